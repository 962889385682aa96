// A sensor's recorded history, from the server.
import { request } from './api.js';
import { calendar, DAY } from './calendar.js';

const UNITS = { lx: 'lux', K: 'kelvin', Hz: 'hertz', '/': 'ratio', count: 'count', 'umol/s/m2': 'photon_flux' };
/** Where a field reads better in another way than its unit says. */
const EXCEPTIONS = {
  illuminance: { decimals: 2 },
  ppfd: { digits: 3, decimals: 2 },
  saturated: { unit: 'ratio', decimals: 1 },
  index: { unit: 'none' },
};

// One query at a time: the server refuses them while eight wait, and a browser has only six connections.
let queue = Promise.resolve();

export function historySource(sensor) {
  const path = (query) => `${sensor.path}/history?${new URLSearchParams(query)}`;
  const ask = (query) => {
    const answer = queue.then(() => request(path(query)));
    queue = answer.catch(() => {});
    return answer;
  };

  let description;
  async function describe() {
    const { units, time } = await ask({ from: '1s', step: '1s', fields: 'all' });
    const fields = Object.keys(units)
      .filter((name) => `${name}_min` in units)
      .map((name) => ({ name, unit: UNITS[units[name]], ...EXCEPTIONS[name] }));
    const ahead = time.at(-1) - Date.now() / 1000;
    return { fields, now: () => Date.now() / 1000 + ahead };
  }

  return {
    /** The recorded `fields`, and `now` by the server's clock. */
    describe: async () => (description ??= await describe()),

    /** The server's series, with its `calendar` and the span `from` and `to` that it covers. */
    async series(query) {
      const series = await ask(query);
      return { ...series, calendar: calendar(series.timezone), from: series.time[0], to: series.time.at(-1) + series.step };
    },

    /** Points a link at the CSV of a series that has been drawn. */
    offer(link, series, fields, subject) {
      const { from, time, step, calendar } = series;
      const to = time.at(-1) + (step >= DAY ? 1 : step); // A day may have only 23 hours.
      link.href = `api/v1${path({ from, to, step: `${step}s`, fields, format: 'csv' })}`;
      link.download = `${sensor.id}-${subject}-${calendar.isoDate(from)}.csv`;
    },
  };
}

// The light so far today.
import { el, panel, setText } from './dom.js';
import { figures, readout, whenSettled } from './figures.js';
import { estimate, percent } from './units.js';

const LUX_HOURS = { name: 'lux_hours', unit: 'lux_hour', decimals: 1 };
const DLI = { name: 'dli', unit: 'photon_sum', digits: 3, decimals: 2 };

/** The field in which a sensor's daily totals are shown. */
export function totalOf(sensor) {
  return sensor.readings.some(({ name }) => name === 'ppfd') ? DLI : LUX_HOURS;
}

export function todayPanel(sensor, site) {
  const field = totalOf(sensor);
  const total = readout(field, field.decimals);
  const kind = el('p.note');
  const gaps = el('p.note', { 'data-field': 'lower_bound' });
  const extremes = ['minimum', 'maximum'].map((name) => ({ name, unit: 'lux', decimals: 1 }));
  const list = figures(field === DLI ? [...extremes, LUX_HOURS] : extremes);
  const hint = field !== DLI && el('p.note', 'For PPFD and DLI, set this sensor’s ', el('code', 'light-source'), '.');
  const element = panel('today', 'Today so far', total.element, kind, gaps, list.element, hint);
  site.follow(
    `${sensor.path}/today`,
    whenSettled(element, (values) => {
      const known = values[field.name] !== undefined && values.coverage > 0;
      const atLeast = known && values.lower_bound;
      total.show(known ? values : {}, values.coverage === 0 && 'No lux yet', atLeast ? '≥ ' : '');
      list.show(known ? values : {});
      setText(kind, known && field === DLI ? `Daily light integral: ${estimate(values.ppfd_error)}` : '');
      setText(gaps, atLeast ? `A lower bound: readings cover ${percent(values.coverage)} of the day so far.` : '');
    }),
  );
  return element;
}

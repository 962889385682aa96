// Each day's total of light.
import { poll } from './api.js';
import { choice } from './buttons.js';
import { DAY, MINUTE } from './calendar.js';
import { dailyChart } from './daily-chart.js';
import { el, panel } from './dom.js';
import { recall, store } from './stored.js';
import { totalOf } from './today.js';
import { estimate, shown, title, unitOf } from './units.js';

const SPANS = { Week: 7, Month: 30, Year: 365 };

/** The mean takes in the lower bounds too: without the days that saturate, it would be that of the dull ones. */
function caption(series, field, totals) {
  const past = [...totals.keys()].slice(0, -1).filter((i) => totals[i] !== null);
  const mean = past.reduce((sum, i) => sum + totals[i], 0) / past.length;
  const sign = past.some((i) => series.lower_bound[i]) ? '≥ ' : '';
  return [
    past.length > 1 && el('span', `Mean of ${past.length} days: ${sign}${shown(field, mean)}`),
    past.some((i) => !series.lower_bound[i]) && el('span.key.whole', 'Whole day'),
    totals.some((total, i) => total !== null && series.lower_bound[i]) &&
      el('span.key.partial', 'Lower bound: gaps or saturation'),
    field.name === 'dli' && el('span', estimate(series.ppfd_error?.[0])),
  ].filter(Boolean);
}

/** `open` shows a span in the history. */
export function dailyPanel(sensor, source, open) {
  const key = `daily:${sensor.id}`;
  const field = totalOf(sensor);
  const fields = [...new Set(['lux_hours', field.name, 'illuminance'])];
  let days = Object.values(SPANS).find((each) => each === recall(key)) ?? SPANS.Week;

  const spans = choice('Days', SPANS, (chosen) => {
    store(key, (days = chosen));
    refresh();
  });
  const csv = el('a.button', { title: 'Download these days' }, 'CSV');
  const graph = dailyChart(field, open);
  const words = el('p.caption');

  function show(series) {
    const totals = series[field.name].map((total, i) => (series.illuminance[i] === null ? null : total));
    spans.show(days);
    graph.show(series, totals);
    words.replaceChildren(...caption(series, field, totals));
    source.offer(csv, series, fields, 'daily');
    return totals.at(-1) === null ? 10 : MINUTE;
  }

  // The days before today, and today.
  const load = () => source.series({ from: `${days * DAY}s`, step: '1d', fields });
  const refresh = poll(load, show, (reason) => {
    graph.fail(reason);
    words.replaceChildren();
    csv.removeAttribute('href');
  });
  return panel(
    'daily',
    ['Daily light', el('span.detail', `${title(field.name)} · ${unitOf(field).symbol}`)],
    el('div.tools', spans.element, el('div.tools.end', csv)),
    graph.element,
    words,
  );
}

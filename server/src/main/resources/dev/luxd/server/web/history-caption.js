// The words under the history's chart: what it covers, and the figures of the whole span.
import { DAY, MINUTE, durationText } from './calendar.js';
import { el } from './dom.js';
import { estimate, percent, shown } from './units.js';

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** `now` keeps the part of a step that is still to come out of the mean. */
export function caption(series, field, now) {
  const { calendar, from, to, step, time } = series;
  const column = (end) => series[field.name + end];
  const known = (end) => column(end).filter((value) => value !== null);
  const elapsed = time.map((start, i) => Math.max(0, Math.min(time[i + 1] ?? to, now + 1) - start));
  const measured = elapsed.map((seconds, i) => seconds * column('_coverage')[i]);
  const mean = sum(column('').map((value, i) => value * measured[i])) / sum(measured);
  const [first, last] = [from, step >= DAY ? time.at(-1) : to].map((each) => calendar.moment(each, Math.max(step, MINUTE)));
  const figures = sum(measured) > 0 && [
    el('span.key.mean', `Mean ${shown(field, mean)}`),
    el('span.key.band', `${shown(field, Math.min(...known('_min')))} to ${shown(field, Math.max(...known('_max')))}`),
    el('span', `${percent(sum(measured) / sum(elapsed))} covered`),
    field.name === 'ppfd' && el('span', estimate(series.ppfd_error?.[0])),
  ];
  return [
    figures,
    series.saturated?.some(Boolean) && el('span.key.clipped', 'Saturated'),
    el('span.when', `${first} to ${last} · ${calendar.name} · steps of ${durationText(step)}`),
  ]
    .flat()
    .filter(Boolean);
}

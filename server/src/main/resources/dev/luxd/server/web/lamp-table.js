// Measured lamps side by side.
import { el } from './dom.js';
import { isPlotted } from './risk.js';
import { shown, title } from './units.js';
import { FIGURES, verdict } from './verdict.js';

const COLUMNS = [
  { name: 'illuminance', unit: 'lux', digits: 3, heading: 'Light' },
  { name: 'cct', unit: 'kelvin', heading: 'CCT' },
  { name: 'frequency', unit: 'hertz', decimals: 1 },
  ...FIGURES,
];

const heading = (field) => field.heading ?? title(field.name);

/** ISO 8601 in the browser's zone, with its offset. */
export function localTime(milliseconds) {
  const east = -new Date(milliseconds).getTimezoneOffset();
  const offset = new Date(60000 * Math.abs(east)).toISOString().slice(11, 16);
  return `${new Date(milliseconds + 60000 * east).toISOString().slice(0, 19)}${east < 0 ? '-' : '+'}${offset}`;
}

export function shortTime(milliseconds) {
  return localTime(milliseconds).slice(0, 16).replace('T', ' ');
}

function row(lamp, label, action) {
  const { words, tone, instead, advice } = verdict(lamp);
  return el(
    'tr',
    el('td', el('strong', String(lamp.number))),
    el('th', { scope: 'row' }, label(lamp), el('p.note', shortTime(lamp.taken), lamp.simulated && ' · simulated')),
    el('td', { 'data-tone': tone }, words, advice && el('p.note', { title: advice }, instead)),
    COLUMNS.map((field) => el('td.amount', { 'data-heading': heading(field) }, shown(field, lamp[field.name]))),
    action && el('td.action', action(lamp)),
  );
}

/** `label` and `action` make a lamp's cells for its name and for a button. */
export function lampTable(lamps, label = (lamp) => lamp.label, action = undefined) {
  const headings = [
    ...['No.', 'Lamp', 'IEEE 1789'].map((text) => el('th', text)),
    ...COLUMNS.map((field) => el('th.amount', heading(field))),
  ];
  return el(
    'table.lamps',
    el('thead', el('tr', headings, action && el('td'))),
    el(
      'tbody',
      lamps.map((lamp) => row(lamp, label, action)),
    ),
  );
}

/** Names the lamps that the chart cannot show, so that it is not taken for all of them. */
export function notPlotted(lamps) {
  const numbers = lamps.filter((lamp) => !isPlotted(lamp)).map((lamp) => lamp.number);
  return numbers.length ? `Not on the chart, for lack of a frequency or a depth: no. ${numbers.join(', ')}.` : '';
}

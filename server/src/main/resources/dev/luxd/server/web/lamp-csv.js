// Measured lamps as CSV, with the names and units of the API.
import { localTime } from './lamp-table.js';

const FIELDS = 'illuminance cct frequency detected modulation index svm risk reason bandwidth source'.split(' ');

/** A spreadsheet would run `=A1` as a formula and read `3-4` as a date, even in quotes. An apostrophe keeps them text. */
function text(label) {
  const isRead = /^[\s=+\-@＝＋－＠]|^[\d\s.,:/%$€£()eE+-]+$|^(true|false)$/i.test(label);
  return `"${isRead ? "'" : ''}${label.replaceAll('"', '""')}"`;
}

/** The label comes first: where semicolons separate cells, only there do its quotes count. */
export function lampCsv(lamps) {
  const rows = lamps.map((lamp) => [
    text(lamp.label),
    localTime(lamp.taken),
    ...FIELDS.map((name) => lamp[name]),
    Boolean(lamp.simulated),
  ]);
  const lines = [['label', 'time', ...FIELDS, 'simulated'], ...rows].map((cells) => `${cells.join()}\r\n`);
  // The byte-order mark tells Excel that it is UTF-8.
  return new Blob(['\ufeff', ...lines], { type: 'text/csv' });
}

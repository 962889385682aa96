// The printable report of the lamps that this browser has kept for a sensor.
import { byId, el, setText } from './dom.js';
import { axes, drawing, shape } from './drawing.js';
import { spectrum, waveform } from './flicker-plots.js';
import { keptLamps } from './kept-lamps.js';
import { lampTable, localTime, notPlotted } from './lamp-table.js';
import { riskChart } from './risk.js';
import { exact } from './units.js';
import { caveats, verdict } from './verdict.js';

const distinct = (texts) => [...new Set(texts)];

/** Round values from zero, as shares of `most` with their texts. */
function ticks(most, count) {
  const decade = 10 ** Math.floor(Math.log10(most / count));
  const step = [1, 2, 5, 10].map((n) => n * decade).find((each) => most / each <= count);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => [(i * step) / most, exact(i * step)]);
}

function plot(name, { xs, ys, top, unit, quantity }) {
  if (xs.length < 2) return el('p.note', `No ${name.toLowerCase()}`);
  const places = xs.map((x, i) => [x / xs.at(-1), ys[i] / top]);
  const picture = drawing(name, axes(ticks(xs.at(-1), 6), ticks(top, 4)), shape('polyline.trace', places));
  return el('div', el('p.note', `${name}: ${quantity} · ${unit}`), picture);
}

function details(lamp) {
  const { words, tone, advice } = verdict(lamp);
  const plots = [waveform(lamp.waveform ?? {}), spectrum(lamp.spectrum ?? {})];
  return el(
    'section.detailed',
    el('h2', `${lamp.number}. ${lamp.label}`, el('span', { 'data-tone': tone }, words)),
    advice && el('p', advice),
    plots.some(({ xs }) => xs.length) && el('div.pair', plot('Waveform', plots[0]), plot('Spectrum', plots[1])),
  );
}

function overview(lamps) {
  const risk = riskChart();
  risk.show(lamps);
  return [
    lamps.some((lamp) => lamp.simulated) &&
      el('p.notice.bad', el('strong', 'Simulated. '), 'Results marked so are of a simulated sensor, and of no real lamp.'),
    el('div.scrolls', lampTable(lamps)),
    el('p.note', distinct(lamps.map(caveats)).join(' ')),
    el('section.plotted', el('h2', 'IEEE 1789', el('span.detail', '% modulation · Hz')), risk.element, el('p.note', notPlotted(lamps))),
  ].filter(Boolean);
}

keptLamps(new URLSearchParams(location.search).get('sensor'), (lamps) => {
  const now = localTime(Date.now());
  document.title = `Flicker report ${now.slice(0, 10)}`;
  setText(byId('date'), now.slice(0, 10));
  const none = el('p.notice', 'This browser has kept no lamps for this sensor. Measure some on the main page.');
  document.querySelector('main').replaceChildren(...(lamps.length ? [...overview(lamps), ...lamps.map(details)] : [none]));
  const instruments = distinct(lamps.map((lamp) => lamp.instrument)).join('; ');
  const offsets = distinct(lamps.map((lamp) => `UTC${localTime(lamp.taken).slice(19)}`)).join(' or ');
  setText(byId('instrument'), `Measured with ${instruments}. Times are ${offsets}.`);
  document.querySelector('.method').hidden = !lamps.length;
});
byId('print').onclick = () => print();

// A flicker result: its figures, waveform and spectrum, and its place on the IEEE 1789 chart.
import { chart, colour } from './chart.js';
import { el, panel, setText } from './dom.js';
import { figures, readout, whenSettled } from './figures.js';
import { riskChart } from './risk.js';
import { rounded } from './units.js';

const VERDICTS = {
  none: ['No observable effect', 'good'],
  low: ['Low risk', 'warn'],
  high: ['High risk', 'bad'],
  unknown: ['Risk unknown', ''],
};

function summary(path, site) {
  const frequency = readout({ name: 'frequency', unit: 'hertz' }, 1);
  const verdict = el('p.lamp', { 'data-field': 'risk' });
  verdict.hidden = true;
  const list = figures([
    { name: 'modulation', unit: 'ratio', decimals: 1 },
    { name: 'index', decimals: 3 },
    { name: 'svm', decimals: 2 },
    { name: 'bandwidth', unit: 'hertz', decimals: 0 },
  ]);
  const element = panel(
    'summary',
    ['Flicker', el('span.detail.awaited', 'measuring…')],
    frequency.element,
    verdict,
    list.element,
  );
  site.follow(
    path,
    whenSettled(element, (values) => {
      const [words, tone] = VERDICTS[values.risk] ?? ['', ''];
      frequency.show(values, words && (values.risk === 'unknown' || values.detected ? 'Unresolved' : 'Steady'));
      setText(verdict, words);
      verdict.hidden = !words;
      verdict.dataset.tone = tone;
      list.show(values);
    }),
  );
  return element;
}

/** Evenly spaced ratios, shown in percent. */
function plot(path, site, { name, field, unit, scale, least }) {
  const graph = chart(`${name} of the light`, {
    y: { scale: { range: (self, min, max) => [0, Math.max(least, 1.15 * max)] } },
    x: { scale: { range: (self, min, max) => [0, max || 1] } },
    series: { fill: () => colour('wash') },
    point: (x, y) => `${rounded(y, 3, 2)} % at ${rounded(x, 3, 2)} ${unit}`,
  });
  const element = panel(name.toLowerCase(), [name, el('span.detail', `% ${field} · ${unit}`)], graph.element);
  site.follow(
    path,
    whenSettled(element, ({ [field]: points = [], step }) => {
      graph.show(
        points.map((y, i) => i * step * scale),
        points.map((y) => 100 * y),
        `No ${name.toLowerCase()}`,
      );
    }),
  );
  return element;
}

export function flickerRow(path, site) {
  const risk = riskChart();
  const riskPanel = panel('risk', ['IEEE 1789', el('span.detail', '% modulation · Hz')], risk.element);
  site.follow(path, whenSettled(riskPanel, risk.show));
  return el(
    'div.row.flicker',
    summary(path, site),
    plot(`${path}/waveform`, site, { name: 'Waveform', field: 'level', unit: 'ms', scale: 1000, least: 120 }),
    plot(`${path}/spectrum`, site, { name: 'Spectrum', field: 'amplitude', unit: 'Hz', scale: 1, least: 1 }),
    riskPanel,
  );
}

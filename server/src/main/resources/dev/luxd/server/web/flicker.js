// The latest flicker result: its figures and age, waveform and spectrum, and its place on the IEEE 1789 chart.
import { chart, colour } from './chart.js';
import { el, panel, setText } from './dom.js';
import { figures, readout, whenSettled } from './figures.js';
import { spectrum, waveform } from './flicker-plots.js';
import { riskChart } from './risk.js';
import { rounded } from './units.js';
import { FIGURES, caveats, verdict } from './verdict.js';

function age(path, site) {
  const element = el('span.detail.age');
  let measuredAt;
  const tell = () => {
    const seconds = Math.max(0, Math.round((Date.now() - measuredAt) / 1000));
    const text = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    setText(element, measuredAt ? `measured ${text} ago` : '');
  };
  site.follow(path, ({ values, age: seconds = 0 }) => {
    measuredAt = values && Date.now() - 1000 * seconds;
    tell();
  });
  setInterval(tell, 1000);
  return element;
}

/** The figures, and a strip of what they leave out. */
function summary(path, site) {
  const frequency = readout({ name: 'frequency', unit: 'hertz' }, 1);
  const indicator = el('p.indicator', { 'data-field': 'risk', hidden: '' });
  const list = figures([...FIGURES, { name: 'bandwidth', unit: 'hertz', decimals: 0 }]);
  const title = ['Flicker', el('span.detail.awaited', 'measuring…'), age(path, site)];
  const element = panel('summary', title, frequency.element, indicator, list.element);
  const [why, limits] = [el('strong', { 'data-field': 'reason' }), el('span')];
  const remarks = el('p.note.remarks', { hidden: '' }, why, ' ', limits);
  site.follow(
    path,
    whenSettled(element, (values) => {
      const { words = '', tone = '', instead, advice = '' } = values.risk ? verdict(values) : {};
      frequency.show(values, instead);
      setText(indicator, words);
      indicator.dataset.tone = tone;
      indicator.hidden = remarks.hidden = !words;
      list.show(values);
      setText(why, advice);
      setText(limits, caveats(values));
    }),
  );
  return [element, remarks];
}

function plot(path, site, name, pointsOf) {
  let points = pointsOf({});
  const graph = chart(`${name} of the light`, {
    y: { scale: { range: () => [0, points.top] } },
    x: { scale: { range: (self, min, max) => [0, max || 1] } },
    series: { fill: () => colour('wash') },
    point: (x, y) => `${rounded(y, 3, 2)} % at ${rounded(x, 3, 2)} ${points.unit}`,
  });
  const detail = el('span.detail');
  const element = panel(name.toLowerCase(), [name, detail], graph.element);
  site.follow(
    path,
    whenSettled(element, (values) => {
      points = pointsOf(values);
      setText(detail, `${points.quantity} · ${points.unit}`);
      graph.show(points.xs, points.ys, `No ${name.toLowerCase()}`);
    }),
  );
  return element;
}

export function flickerRow(path, site) {
  const risk = riskChart();
  const riskPanel = panel('risk', ['IEEE 1789', el('span.detail', '% modulation · Hz')], risk.element);
  site.follow(
    path,
    whenSettled(riskPanel, (values) => risk.show([values])),
  );
  return el(
    'div.row.flicker',
    summary(path, site),
    plot(`${path}/waveform`, site, 'Waveform', waveform),
    plot(`${path}/spectrum`, site, 'Spectrum', spectrum),
    riskPanel,
  );
}

// uPlot, in the page's colours and at its container's size.
import { el } from './dom.js';
import { exact } from './units.js';

const FONT = `11px ${getComputedStyle(document.body).fontFamily}`;

/** The present value of one of the style sheet's colours. */
export function colour(name) {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
}

export function tick(value) {
  if (value >= 1e6) return `${exact(value / 1e6)}M`;
  return value >= 1000 ? `${exact(value / 1000)}k` : exact(value);
}

function axis(options) {
  return {
    font: FONT,
    stroke: () => colour('muted'),
    grid: { stroke: () => colour('grid'), width: 1 },
    ticks: { show: false },
    values: (plot, splits) => splits.map(tick),
    ...options,
  };
}

/**
 * A chart of one series, and perhaps of a `band` between two more. `x` and `y` each have a `scale` and an `axis` as uPlot
 * takes them; `point` puts the values under the pointer, or their index, into words. `show` takes the data, the words
 * for the case that there is none, and the band's upper and lower edges.
 */
export function chart(label, { x, y, series, band, hooks, point }) {
  const tip = el('span.tip');
  const element = el('div.chart', { role: 'img', 'aria-label': label }, tip);
  const describe = ({ cursor: { idx }, data }) => {
    const [xs, ys] = [data[0], data.at(-1)];
    tip.textContent = ys[idx] === undefined ? '' : point(xs[idx], ys[idx], idx);
  };
  const line = { stroke: () => colour('trace'), width: 1.75, pxAlign: 0, points: { show: false } };
  const edges = band ? [0, 1].map(() => ({ width: 0, pxAlign: 0, points: { show: false } })) : [];
  const plot = new uPlot(
    {
      width: 300,
      height: 150,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false }, bind: { dblclick: () => null } },
      scales: { x: { time: false, ...x.scale }, y: { ...y.scale } },
      axes: [axis({ size: 24, space: 55, ...x.axis }), axis({ size: 42, space: 26, ...y.axis })],
      series: [{}, ...edges, { ...line, ...series }],
      bands: band ? [{ series: [1, 2], fill: band }] : [],
      hooks: { setCursor: [describe], ...hooks },
    },
    [[], [], ...edges.map(() => [])],
    element,
  );
  new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: element.clientHeight })).observe(element);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw(false));

  const show = (xs, ys, instead = '', ...bandEdges) => {
    element.dataset.empty = ys.some((value) => value !== null) ? '' : instead;
    plot.setData([xs, ...bandEdges, ys]);
  };
  return { element, plot, show };
}

// A chart in SVG, which stays sharp on paper and takes any size without a script. Places are shares from the bottom left.
import { el, svg } from './dom.js';

/** The attributes that put a text or a mark at a place. */
export function at([x, y], [nameX, nameY] = ['x', 'y']) {
  return { [nameX]: `${100 * x}%`, [nameY]: `${100 * (1 - y)}%` };
}

/** A `polygon` or `polyline` through some places. */
export function shape(selector, places) {
  const points = places.map(([x, y]) => `${1000 * x},${1000 * (1 - y)}`).join(' ');
  return svg('svg', { viewBox: '0 0 1000 1000', preserveAspectRatio: 'none' }, svg(selector, { points }));
}

/** Grid lines and their labels. Each tick is `[share, text]`. */
export function axes(xTicks, yTicks) {
  const line = (from, to) => svg('line.grid', at(from, ['x1', 'y1']), at(to, ['x2', 'y2']));
  return [
    ...xTicks.flatMap(([x, text]) => [line([x, 0], [x, 1]), svg('text.middle', at([x, 0]), { dy: 12 }, text)]),
    ...yTicks.flatMap(([y, text]) => [line([0, y], [1, y]), svg('text.end', at([0, y]), { dx: -6 }, text)]),
  ];
}

export function drawing(label, ...content) {
  return el('div.drawing', { role: 'img', 'aria-label': label }, svg('svg', ...content));
}

// The chart of IEEE 1789-2015: modulation against frequency, with lamps as points.
import { svg } from './dom.js';
import { at, axes, drawing, shape } from './drawing.js';

const [SLOWEST, FASTEST, SHALLOWEST, DEEPEST] = [1, 10000, 0.1, 100];

const share = (value, least, most) => Math.max(0, Math.min(1, Math.log(value / least) / Math.log(most / least)));
const place = ([hertz, percent]) => [share(hertz, SLOWEST, FASTEST), share(percent, SHALLOWEST, DEEPEST)];

/** The corners, in hertz and percent, of the area below a limit that has one slope up to 90 Hz and another above. */
function below(slow, fast, end) {
  return [
    [SHALLOWEST / slow, SHALLOWEST],
    [90, 90 * slow],
    [90, 90 * fast],
    [end, DEEPEST],
    [FASTEST, DEEPEST],
    [FASTEST, SHALLOWEST],
  ];
}

function fasterThan(hertz) {
  return [
    [hertz, SHALLOWEST],
    [hertz, DEEPEST],
    [FASTEST, DEEPEST],
    [FASTEST, SHALLOWEST],
  ];
}

const ZONES = [
  { name: 'High risk', tone: 'bad', middle: [6, 25], corners: fasterThan(SLOWEST) },
  { name: 'Low', tone: 'warn', middle: [20, 0.32], corners: below(0.025, 0.08, 1250) },
  { name: 'No effect', tone: 'good', middle: [115, 0.17], corners: below(0.01, 0.0333, 3000) },
];

export function isPlotted({ frequency, modulation }) {
  return frequency !== undefined && modulation !== undefined;
}

function unmeasured(bandwidth) {
  const middle = at(place([Math.sqrt(bandwidth * FASTEST), 2]));
  return [
    shape('polygon.unmeasured', fasterThan(bandwidth).map(place)),
    svg('text.middle', middle, { dy: -7 }, 'Not'),
    svg('text.middle', middle, { dy: 7 }, 'measured'),
  ];
}

/** Mains lamps share a frequency, so the number of a point that is close to others takes the next free side. */
function points(lamps) {
  const numbers = [];
  const leftToRight = lamps.filter(isPlotted).sort((a, b) => a.frequency - b.frequency);
  return leftToRight.flatMap(({ frequency, modulation, number }) => {
    const [x, y] = place([frequency, 100 * modulation]);
    const taken = numbers.filter((other) => Math.abs(other.x - x) < 0.06 && Math.abs(other.y - y) < 0.06);
    let slot = 0;
    while (taken.some((other) => other.slot === slot)) slot++;
    numbers.push({ x, y, slot });
    const dx = (slot % 2 ? 1 : -1) * (14 + 15 * Math.floor(slot / 2));
    return [
      svg('circle.point', at([x, y], ['cx', 'cy']), { r: 5 }),
      ...(number ? [svg('text.middle.number', at([x, y]), { dx }, String(number))] : []),
    ];
  });
}

/** `show` takes flicker results, each perhaps with a `number` to write beside it. */
export function riskChart() {
  const [shade, marks] = [svg('g'), svg('g')];
  const element = drawing(
    'IEEE 1789 chart',
    ZONES.map(({ tone, corners }) => shape(`polygon.${tone}`, corners.map(place))),
    shade,
    axes(
      ['1', '10', '100', '1k', '10k'].map((text, i) => [i / 4, text]),
      ['0.1', '1', '10', '100'].map((text, i) => [i / 3, text]),
    ),
    ZONES.map(({ name, tone, middle }) => svg('text.middle', at(place(middle)), { 'data-tone': tone }, name)),
    marks,
  );
  const show = (lamps) => {
    const bandwidth = Math.max(...lamps.map((lamp) => lamp.bandwidth ?? 0));
    shade.replaceChildren(...(bandwidth > 0 ? unmeasured(bandwidth) : []));
    marks.replaceChildren(...points(lamps));
  };
  return { element, show };
}

// The chart of IEEE 1789-2015: modulation against frequency, with the lamp as a point.
import { chart, colour, tick } from './chart.js';

const [SLOWEST, FASTEST, SHALLOWEST, DEEPEST] = [1, 10000, 0.1, 100];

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

const ZONES = [
  {
    name: 'High risk',
    tone: 'bad',
    at: [6, 25],
    corners: [
      [SLOWEST, SHALLOWEST],
      [SLOWEST, DEEPEST],
      [FASTEST, DEEPEST],
      [FASTEST, SHALLOWEST],
    ],
  },
  { name: 'Low', tone: 'warn', at: [400, 18], corners: below(0.025, 0.08, 1250) },
  { name: 'No effect', tone: 'good', at: [1000, 0.35], corners: below(0.01, 0.0333, 3000) },
];

function paintZones(plot) {
  const { ctx } = plot;
  const pixel = ([hertz, percent]) => [plot.valToPos(hertz, 'x', true), plot.valToPos(percent, 'y', true)];
  ctx.save();
  ctx.font = plot.axes[0].font[0];
  ctx.textAlign = 'center';
  ctx.textBaseline = 'middle';
  for (const { tone, corners } of ZONES) {
    ctx.beginPath();
    corners.forEach((corner) => ctx.lineTo(...pixel(corner)));
    ctx.fillStyle = colour(`${tone}-wash`);
    ctx.fill();
  }
  for (const { name, tone, at } of ZONES) {
    ctx.fillStyle = colour(tone);
    ctx.fillText(name, ...pixel(at));
  }
  ctx.restore();
}

function decades(range, splits) {
  return {
    scale: { distr: 3, range: () => range },
    axis: { splits: () => splits, filter: (plot, all) => all, values: () => splits.map(tick) },
  };
}

export function riskChart() {
  const graph = chart('The lamp on the IEEE 1789 chart', {
    x: decades([SLOWEST, FASTEST], [1, 10, 100, 1000, 10000]),
    y: decades([SHALLOWEST, DEEPEST], [0.1, 1, 10, 100]),
    series: { points: { show: true, size: 12, width: 2, fill: () => colour('text'), stroke: () => colour('card') } },
    hooks: { drawClear: [paintZones] },
  });
  const show = ({ frequency, modulation }) => {
    const known = frequency !== undefined && modulation !== undefined;
    graph.show([known ? frequency : SLOWEST], [known ? Math.max(SHALLOWEST, 100 * modulation) : null]);
  };
  show({});
  return { element: graph.element, show };
}

// The primary reading over the time that this page has been open, for a server that keeps no history.
import { durationText } from './calendar.js';
import { chart, colour } from './chart.js';
import { el, panel } from './dom.js';
import { shown, title, unitOf } from './units.js';

const [SHORTEST, LONGEST] = [30, 300]; // Seconds on the axis.
const FEWEST = 30; // Frames that are kept whatever their age.

function ago(seconds) {
  return seconds === 0 ? 'now' : `−${durationText(-seconds)}`;
}

export function livePanel(sensor, site) {
  const [field] = sensor.readings;
  const graph = chart(`Recent history of ${title(field.name)}`, {
    x: {
      scale: { range: (plot, oldest) => [Math.min(oldest, -SHORTEST), 0] },
      axis: {
        incrs: [5, 10, 30, 60, 120, 300, 600, 1800, 3600, 21600, 86400],
        values: (plot, splits) => splits.map(ago),
      },
    },
    y: { scale: { range: (plot, least, most) => [0, 1.15 * most || 1] } },
    series: {
      fill: () => colour('wash'),
      points: { show: (plot) => plot.data[0].length < 3, size: 5, fill: () => colour('trace') },
    },
    point: (seconds, value) => `${shown(field, value)}, ${Math.round(-seconds)} s ago`,
  });
  const frames = [];

  function draw() {
    const now = Date.now() / 1000;
    while (frames.length > FEWEST && frames[0].at < now - LONGEST) frames.shift();
    if (!document.hidden) {
      graph.show(
        frames.map((frame) => frame.at - now),
        frames.map((frame) => frame.value),
        'No readings',
      );
    }
  }

  site.follow(`${sensor.path}/als`, ({ values = {}, pending, age = 0 }) => {
    const last = frames.at(-1);
    const repeated = values.time !== undefined && values.time === last?.time;
    if (!pending && !repeated) {
      // A null is a gap in the line.
      const at = Math.max(Date.now() / 1000 - Math.max(0, age), last?.at ?? 0);
      frames.push({ at, time: values.time, value: values[field.name] ?? null });
      draw();
    }
  });
  setInterval(draw, 1000);
  const hint = el(
    'p.note',
    'History is off, so a reload clears this graph. To keep it and get daily totals, add ',
    el('code', 'history: {}'),
    ' to the configuration and restart luxd.',
  );
  return panel('history', ['Live', el('span.detail', unitOf(field).symbol)], graph.element, hint);
}

// A bar for each day's total. One that is only a lower bound is grey, and marked where there is room.
import { DAY, timeAxis } from './calendar.js';
import { chart, colour } from './chart.js';
import { onDrag } from './drag.js';
import { percent, rounded, shown } from './units.js';

const [MARK_PX, NUMBER_PX] = [9, 36]; // How wide a day must be for each.

/** `open` is given the span of a day that was clicked, or of days that were dragged over. */
export function dailyChart(field, open) {
  let view;
  const isToday = (i) => i === view.time.length - 1;
  const end = (i) => view.time[i + 1] ?? view.to;
  const brief = (total) => (total >= 1000 ? `${rounded(total / 1000, 2, 1)}k` : rounded(total, 3, 1));

  function paintBars(plot) {
    if (!view) return;
    const { ctx, bbox } = plot;
    const pixel = (time) => Math.round(plot.valToPos(time, 'x', true));
    const room = bbox.width / view.time.length / devicePixelRatio;
    const margin = room < 4 ? 0 : Math.round(0.12 * room * devicePixelRatio);
    const [whole, partial, text] = ['bar', 'partial', 'muted'].map(colour);
    ctx.save();
    Object.assign(ctx, { font: plot.axes[0].font[0], textAlign: 'center', textBaseline: 'bottom' });
    view.totals.forEach((total, i) => {
      if (total === null) return;
      const [left, right] = [pixel(view.time[i]) + margin, pixel(end(i)) - margin];
      const height = Math.max(devicePixelRatio, bbox.top + bbox.height - plot.valToPos(total, 'y', true));
      const top = bbox.top + bbox.height - height;
      Object.assign(ctx, { fillStyle: view.lower_bound[i] ? partial : whole, globalAlpha: isToday(i) ? 0.45 : 1 });
      ctx.fillRect(left, top, Math.max(1, right - left), height);
      const label = (view.lower_bound[i] && room >= MARK_PX ? '≥' : '') + (room >= NUMBER_PX ? brief(total) : '');
      Object.assign(ctx, { fillStyle: text, globalAlpha: 1 });
      ctx.fillText(label, (left + right) / 2, top - 2);
    });
    ctx.restore();
  }

  function describe(x, total, i) {
    const day = isToday(i) ? 'Today so far' : view.calendar.date(view.time[i]);
    if (total === null) return `${day} · no readings`;
    if (!view.lower_bound[i]) return `${day} · ${shown(field, total)}`;
    return `${day} · at least ${shown(field, total)} · ${percent(view.illuminance_coverage[i])} covered`;
  }

  const x = timeAxis(() => view, { finest: DAY, shift: DAY / 2, space: 38 });
  const graph = chart('Daily totals', {
    x: { ...x, axis: { ...x.axis, grid: { show: false } } },
    y: { scale: { range: (plot, least, most) => [0, 1.2 * most || 1] }, axis: { size: 48 } },
    series: { paths: () => null },
    hooks: { draw: [paintBars] },
    point: describe,
  });
  // A finger's tap only shows the figures: it has no other way to point.
  onDrag(graph.plot, { select: open, tap: (i, pointer) => pointer !== 'touch' && open(view.time[i], end(i)) });

  function show(series, totals) {
    view = { ...series, totals };
    const noons = series.time.map((time) => time + DAY / 2);
    graph.show(noons, totals, 'No readings in this time');
  }

  function fail(reason) {
    view = undefined;
    graph.show([], [], `No history: ${reason}`);
  }
  return { element: graph.element, show, fail };
}

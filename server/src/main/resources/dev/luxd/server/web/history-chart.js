// One field of a series: its mean as a line, a band from minimum to maximum, and a mark where the sensor was saturated.
import { timeAxis } from './calendar.js';
import { chart, colour, tick } from './chart.js';
import { onDrag } from './drag.js';
import { percent, shown, unitOf } from './units.js';

const MOST_DECADES = 6;
const FAR_FROM_ZERO = ['cct', 'x', 'y', 'duv'];

/** The axis's range, and where a value lies on it. On a logarithmic one, darkness lies at the bottom. */
function scaleOf(field, amounts, logarithmic) {
  const [least, most] = amounts.length ? [Math.min(...amounts), Math.max(...amounts)] : [0, 0];
  if (logarithmic) {
    const top = Math.ceil(Math.log10(most || 1) + 0.01);
    const faintest = Math.min(10 ** (top - 1), ...amounts.filter((amount) => amount > 0));
    const bottom = Math.max(top - MOST_DECADES, Math.floor(Math.log10(faintest)));
    return { range: [bottom, top], place: (amount) => Math.log10(Math.max(10 ** bottom, amount)) };
  }
  const margin = Math.max(0.15 * (most - least), 0.01 * Math.abs(most), 0.001);
  const range = FAR_FROM_ZERO.includes(field.name) ? [least - margin, most + margin] : [0, 1.15 * most || 1];
  return { range, place: (amount) => amount };
}

/** A value between two gaps has no line, so it gets a dot. */
function isolated({ data }) {
  const means = data.at(-1);
  const gap = (i) => (means[i] ?? null) === null;
  return [...means.keys()].filter((i) => !gap(i) && gap(i - 1) && gap(i + 1));
}

export function historyChart(zoom) {
  let view;

  function paintSaturation(plot) {
    const { ctx, bbox } = plot;
    const pixel = (time) => Math.round(plot.valToPos(time, 'x', true));
    view?.saturated?.forEach((share, i) => {
      if (!share) return;
      const left = pixel(view.time[i]);
      const width = Math.max(1, pixel(view.time[i + 1] ?? view.to) - left);
      ctx.fillStyle = colour('bad-wash');
      if (share > 0.5) ctx.fillRect(left, bbox.top, width, bbox.height);
      ctx.fillStyle = colour('bad');
      ctx.fillRect(left, bbox.top, width, 3 * devicePixelRatio);
    });
  }

  function describe(x, y, i) {
    const { field, calendar, time, step, saturated } = view;
    const [mean, least, most, coverage] = ['', '_min', '_max', '_coverage'].map((end) => view[field.name + end][i]);
    return [
      calendar.moment(time[i], step),
      mean === null ? !saturated?.[i] && 'no readings' : shown(field, mean),
      least !== most && `${shown(field, least)} to ${shown(field, most)}`,
      saturated?.[i] ? `${percent(saturated[i])} saturated` : mean !== null && coverage < 1 && `${percent(coverage)} covered`,
    ]
      .filter(Boolean)
      .join(' · ');
  }

  function decade(power) {
    if (!Number.isInteger(power)) return null;
    return (power === view.range[0] ? '≤' : '') + tick(10 ** power);
  }

  const graph = chart('History', {
    x: timeAxis(() => view),
    y: {
      scale: { range: () => view?.range ?? [0, 1] },
      axis: { size: 48, values: (plot, splits) => splits.map(view?.logarithmic ? decade : tick) },
    },
    series: { width: 1.5, points: { show: false, filter: isolated, size: 4, fill: () => colour('trace') } },
    band: () => colour('band'),
    hooks: { drawClear: [paintSaturation] },
    point: describe,
  });
  onDrag(graph.plot, { select: zoom });

  function show(series, field, logarithmic) {
    const { scale } = unitOf(field);
    const each = (column, change) => column.map((value) => (value === null ? null : change(value)));
    const columns = ['', '_max', '_min'].map((end) => each(series[field.name + end], (value) => scale * value));
    const amounts = columns.flat().filter((amount) => amount !== null);
    const { range, place } = scaleOf(field, amounts, logarithmic);
    view = { ...series, field, range, logarithmic };
    const [means, ...edges] = columns.map((column) => each(column, place));
    const middles = series.time.map((time) => time + series.step / 2);
    graph.show(middles, means, series.saturated?.some(Boolean) ? 'Saturated' : 'No readings in this time', ...edges);
  }

  function fail(reason) {
    view = undefined;
    graph.show([], [], `No history: ${reason}`, [], []);
  }
  return { element: graph.element, show, fail };
}

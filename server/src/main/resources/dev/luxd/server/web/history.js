// The recorded history of a sensor, with the controls that choose its span and field.
import { poll } from './api.js';
import { button, choice } from './buttons.js';
import { DAY, HOUR, MINUTE } from './calendar.js';
import { el, panel, setText } from './dom.js';
import { caption } from './history-caption.js';
import { historyChart } from './history-chart.js';
import { recall, store } from './stored.js';
import { title, unitOf } from './units.js';

const SPANS = { '5 min': 5 * MINUTE, Hour: HOUR, Day: DAY, Week: 7 * DAY, Year: 365 * DAY };
const SHORTEST = 10;
const BY_DAY_FROM = 45 * DAY; // With finer steps, days and nights would be too close to tell apart.
const SIGNED = ['duv'];

export function historyPanel(sensor, source) {
  const key = `history:${sensor.id}`;
  // `to` is missing while the chart follows the present. `preset` is the span that a zoom returns to.
  let view = { ...recall(key) };
  view.length = view.preset = Object.values(SPANS).find((length) => length === view.preset);
  let now;

  function change(part) {
    view = { ...view, ...part };
    store(key, { preset: view.preset, name: view.name, logarithmic: view.logarithmic });
    element.setAttribute('aria-busy', true);
    refresh();
  }

  function zoom(from, to) {
    change({ to: Math.round(to), length: Math.max(SHORTEST, Math.round(to) - Math.round(from)) });
  }

  function move(spans) {
    if (!now) return;
    const to = Math.round((view.to ?? now()) + spans * view.length);
    change({ to: to < now() - view.length / 10 ? to : undefined });
  }

  const spans = choice('Span', SPANS, (length) => change({ preset: length, length, to: undefined }));
  const later = button('›', () => move(1), 'Later');
  const reset = button('Back to now', () => change({ length: view.preset, to: undefined }));
  const fieldList = el('select', { 'aria-label': 'Field' });
  fieldList.onchange = () => change({ name: fieldList.value });
  const log = button('Log', () => change({ logarithmic: !view.logarithmic }), 'Logarithmic scale');
  const csv = el('a.button', { title: 'Download this span, with every field' }, 'CSV');
  const detail = el('span.detail');
  const graph = historyChart(zoom);
  const words = el('p.caption');
  reset.hidden = true;
  const element = panel(
    'history',
    ['History', detail],
    el(
      'div.tools',
      spans.element,
      el('div.joined', [button('‹', () => move(-1), 'Earlier'), later]),
      reset,
      el('div.tools.end', fieldList, log, csv),
    ),
    graph.element,
    words,
  );

  /** A day, unless recording has only just begun. */
  async function firstSpan({ name }) {
    const earlier = await source.series({ from: '1d', to: '2h', step: '1h', fields: name });
    return earlier[name].some((value) => value !== null) ? DAY : SPANS['5 min'];
  }

  async function load() {
    const { fields, now: clock } = await source.describe();
    now = clock;
    const field = fields.find(({ name }) => name === view.name) ?? fields[0];
    const first = view.preset ?? (await firstSpan(field));
    view = { ...view, preset: view.preset ?? first, length: view.length ?? first };
    const { to, length } = view;
    const series = await source.series({
      ...(to ? { from: to - length, to } : { from: `${length}s` }),
      ...(length > BY_DAY_FROM && { step: '1d' }),
      fields: fields.filter((each) => each === field || each.name === 'saturated').map(({ name }) => name),
    });
    return { series, field, fields };
  }

  function show({ series, field, fields }) {
    if (!fieldList.length) fieldList.append(...fields.map(({ name }) => el('option', { value: name }, title(name))));
    if (fieldList.value !== field.name) fieldList.value = field.name;
    log.disabled = SIGNED.includes(field.name);
    const logarithmic = Boolean(view.logarithmic) && !log.disabled;
    log.setAttribute('aria-pressed', logarithmic);
    spans.show(view.length);
    later.disabled = !view.to;
    reset.hidden = !view.to && view.length === view.preset;
    setText(detail, [unitOf(field).symbol, 'drag to zoom'].filter(Boolean).join(' · '));
    graph.show(series, field, logarithmic);
    words.replaceChildren(...caption(series, field, now()));
    source.offer(csv, series, fields.map(({ name }) => name), 'history');
    element.setAttribute('aria-busy', false);
    return view.to ? MINUTE : Math.min(MINUTE, series.step);
  }

  const refresh = poll(load, show, (reason) => {
    graph.fail(reason);
    words.replaceChildren();
    csv.removeAttribute('href');
    element.setAttribute('aria-busy', false);
  });
  return { element, zoom };
}

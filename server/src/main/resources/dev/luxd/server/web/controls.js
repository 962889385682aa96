// The control for each kind of setting. It calls `change` with what the user chose, and `show` sets it.
import { el } from './dom.js';
import { ABSENT, exact, title, unitOf } from './units.js';

const NOTCHES = 100;

function labelled(setting, input) {
  return el('label', el('span', title(setting.name)), input);
}

function toggle(setting, change) {
  const box = el('input', { type: 'checkbox', role: 'switch', name: setting.name });
  box.onchange = () => change(box.checked);
  return { element: labelled(setting, box), show: (on) => (box.checked = Boolean(on)) };
}

function steps(setting, change) {
  const { symbol, scale } = unitOf(setting);
  const options = setting.steps.map((step) => el('option', { value: step }, `${exact(step * scale)} ${symbol}`));
  const list = el('select', { name: setting.name }, options);
  list.onchange = () => change(Number(list.value));
  const show = (value) => {
    if (list.value !== String(value)) list.value = value;
  };
  return { element: labelled(setting, list), show };
}

/** The server reads the text, so it takes all that a text PUT does. A bare number is in the unit beside the box. */
function range(setting, change) {
  const { symbol, scale } = unitOf(setting);
  const limits = `${exact(setting.min * scale)} to ${exact(setting.max * scale)} ${symbol}`;
  const box = el('input', {
    name: setting.name,
    inputmode: 'decimal',
    autocomplete: 'off',
    placeholder: ABSENT,
    title: limits,
  });
  let known = '';
  let typing = false;
  const revert = () => {
    typing = false;
    box.value = known;
  };
  const commit = () => {
    if (typing) change(/[\d.,]\s*$/.test(box.value) ? `${box.value.trim()} ${symbol}` : box.value);
    typing = false;
  };
  box.oninput = () => (typing = true);
  box.onblur = commit;
  box.onkeydown = ({ key }) => ({ Enter: commit, Escape: revert })[key]?.();
  const show = (value) => {
    known = value === undefined ? '' : exact(value * scale);
    if (!typing && box.value !== known) revert();
  };
  return { element: labelled(setting, el('span.entry', box, el('span.unit', symbol))), show };
}

/** Logarithmic where the range is far wider than the usual value, but linear near its minimum, so that it reaches zero. */
function withSlider(setting, change) {
  const { min, max, start } = setting;
  const knee = start > 0 && max / start >= 100 ? start / 50 : 100 * max;
  const length = Math.asinh((max - min) / knee);
  const entry = range(setting, change);
  const slider = el('input', { type: 'range', max: NOTCHES, 'aria-label': title(setting.name) });
  const { symbol, scale } = unitOf(setting);
  const amount = () => Number((min + knee * Math.sinh((length * slider.value) / NOTCHES)).toPrecision(3));
  const tell = (value) => {
    entry.show(value);
    slider.style.setProperty('--filled', `${(100 * slider.value) / NOTCHES}%`);
    slider.setAttribute('aria-valuetext', value === undefined ? ABSENT : `${exact(value * scale)} ${symbol}`);
  };
  slider.oninput = () => tell(amount());
  slider.onchange = () => change(amount());
  const show = (value) => {
    slider.value = (NOTCHES * Math.asinh(((value ?? min) - min) / knee)) / length;
    tell(value);
  };
  return { element: el('div.sliding', entry.element, slider), show };
}

export function control(setting, sliders, change) {
  return { toggle, steps, range: sliders ? withSlider : range }[setting.kind](setting, change);
}

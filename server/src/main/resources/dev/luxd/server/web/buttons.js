// Buttons, alone and as a choice of one.
import { el } from './dom.js';

/** `name` is for a button whose text does not say what it does. */
export function button(text, press, name) {
  const element = el('button', { type: 'button' }, name && { 'aria-label': name, title: name }, text);
  element.onclick = press;
  return element;
}

/** A button for each of `options`, which maps texts to values. `show` marks the one of a value, if any. */
export function choice(label, options, choose) {
  const values = Object.values(options);
  const buttons = Object.keys(options).map((text, i) => button(text, () => choose(values[i])));
  const show = (value) => buttons.forEach((each, i) => each.setAttribute('aria-pressed', values[i] === value));
  return { element: el('div.joined', { role: 'group', 'aria-label': label }, buttons), show };
}

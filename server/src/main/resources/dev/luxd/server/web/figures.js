// Numbers with their names: one large, or a list of small ones.
import { el, setText } from './dom.js';
import { ABSENT, rounded, shown, title, unitOf } from './units.js';

/** `show` takes the values, the words for the case that this field is not among them, and a sign such as ≥. */
export function readout(field, finest) {
  const number = el('span', { 'data-field': field.name }, ABSENT);
  const unit = el('span.unit');
  const element = el('p.readout', number, unit);
  const show = (values, instead, sign = '') => {
    const value = values[field.name];
    const absent = value === undefined;
    element.classList.toggle('words', absent);
    setText(number, absent ? instead || ABSENT : sign + rounded(value, field.digits, finest));
    setText(unit, absent ? '' : unitOf(field).symbol);
  };
  return { element, show };
}

export function figures(fields) {
  const cells = fields.map((field) => el('dd', { 'data-field': field.name }, ABSENT));
  const element = el(
    'dl.figures',
    fields.map((field, i) => el('div', el('dt', title(field.name)), cells[i])),
  );
  const show = (values) => fields.forEach((field, i) => setText(cells[i], shown(field, values[field.name])));
  return { element, show };
}

/** Gives `show` each state's values. While new ones are awaited the last stay, greyed, so that the page does not blink. */
export function whenSettled(element, show) {
  return (state) => {
    element.setAttribute('aria-busy', Boolean(state.pending));
    if (!state.pending) show(state.values ?? {}, state);
  };
}

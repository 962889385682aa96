// Makes elements. Text only ever becomes text nodes.

function build(create, selector, content) {
  const [tag, ...marks] = selector.split(/(?=[.#])/);
  const element = create(tag);
  for (const mark of marks) {
    if (mark[0] === '#') element.id = mark.slice(1);
    else element.classList.add(mark.slice(1));
  }
  for (const item of content.flat().filter(Boolean)) {
    if (item.constructor === Object) Object.entries(item).forEach((pair) => element.setAttribute(...pair));
    else element.append(item);
  }
  return element;
}

/** `el('p.note#id', {title: 'attribute'}, child, 'text')`. A child that is false or missing is skipped. */
export function el(selector, ...content) {
  return build((tag) => document.createElement(tag), selector, content);
}

/** Likewise, inside a drawing. */
export function svg(selector, ...content) {
  return build((tag) => document.createElementNS('http://www.w3.org/2000/svg', tag), selector, content);
}

export function byId(id) {
  return document.getElementById(id);
}

/** Leaves equal text alone, so that a selection survives and a screen reader stays quiet. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A titled part of a card. */
export function panel(kind, title, ...content) {
  return el(`div.panel.${kind}`, el('h3', title), ...content);
}

// The primary reading, the colour temperature, and a frame's other figures.
import { el, panel } from './dom.js';
import { figures, readout, whenSettled } from './figures.js';
import { title } from './units.js';

const [WARMEST, COOLEST] = [1800, 12000];

/** Even in mired, which is close to how the colours look. */
function temperature(field) {
  const figure = figures([field]);
  const mark = el('i');
  const show = (values) => {
    figure.show(values);
    const place = (1 / WARMEST - 1 / values.cct) / (1 / WARMEST - 1 / COOLEST);
    mark.hidden = Number.isNaN(place);
    mark.style.left = `${100 * Math.max(0, Math.min(1, place))}%`;
  };
  return { element: el('div.temperature', figure.element, el('div.kelvins', mark)), show };
}

export function lightPanel(sensor, site) {
  const [primary, ...others] = sensor.readings;
  const cct = others.find((field) => field.name === 'cct');
  const shownElsewhere = ['cct', 'saturated', ...sensor.channels.map((channel) => channel.field)];
  const minor = others.filter((field) => !shownElsewhere.includes(field.name));
  const parts = [readout(primary, primary.unit === 'count' ? 0 : 3), cct && temperature(cct), figures(minor)].filter(
    Boolean,
  );
  const element = panel(
    'primary',
    title(primary.name),
    parts.map((part) => part.element),
  );
  site.follow(
    `${sensor.path}/als`,
    whenSettled(element, (values) => {
      element.classList.toggle('saturated', Boolean(values.saturated));
      parts.forEach((part) => part.show(values, values.saturated && 'Saturated'));
    }),
  );

  if (sensor.resources.includes(`${sensor.path}/proximity`)) {
    const proximity = figures([{ name: 'proximity', unit: 'count' }]);
    element.append(proximity.element);
    site.follow(`${sensor.path}/proximity`, whenSettled(element, proximity.show));
  }
  return element;
}

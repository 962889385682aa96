// The primary reading, the colour temperature, and a frame's other figures.
import { el, panel, setText } from './dom.js';
import { figures, readout, whenSettled } from './figures.js';
import { estimate, title } from './units.js';

const [WARMEST, COOLEST] = [1800, 12000];

/** The scale is linear in mired, which is close to how the colours look. */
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

function plantLight(field) {
  const figure = figures([{ ...field, digits: 3, decimals: 2 }]);
  const note = el('p.note', { 'data-field': 'ppfd_error' });
  const show = (values) => {
    figure.show(values);
    setText(note, values.ppfd === undefined ? '' : estimate(values.ppfd_error));
  };
  return { element: el('div.plant', figure.element, note), show };
}

/** Why a frame is saturated, and what to do. */
function saturationAdvice(sensor, site) {
  const element = el('p.note', { 'data-field': 'saturated', hidden: '' });
  site.follow(`${sensor.path}/settings`, ({ values }) => {
    const advice =
      values?.auto === false
        ? 'is too bright for this gain and exposure. Turn on Auto range in the settings, or lower them.'
        : 'is too bright for this sensor. Move the sensor away, or fit a neutral filter and calibrate it.';
    setText(element, `The light, or each pulse of a dimmed lamp, ${advice}`);
  });
  return { element, show: (values) => (element.hidden = !values.saturated) };
}

export function lightPanel(sensor, site) {
  const [primary, ...others] = sensor.readings;
  const [ppfd, cct] = ['ppfd', 'cct'].map((name) => others.find((field) => field.name === name));
  const shownElsewhere = ['ppfd', 'ppfd_error', 'cct', 'saturated', ...sensor.channels.map((channel) => channel.field)];
  const minor = others.filter((field) => !shownElsewhere.includes(field.name));
  const extras = [
    ppfd && { ...plantLight(ppfd), fields: [ppfd] },
    cct && { ...temperature(cct), fields: [cct] },
    { ...figures(minor), fields: minor },
  ].filter(Boolean);
  extras.forEach((part) => (part.element.hidden = true));
  const parts = [readout(primary, primary.unit === 'count' ? 0 : 3), saturationAdvice(sensor, site), ...extras];
  const element = panel(
    'primary',
    title(primary.name),
    parts.map((part) => part.element),
  );
  site.follow(
    `${sensor.path}/als`,
    whenSettled(element, (values) => {
      element.classList.toggle('saturated', Boolean(values.saturated));
      const counted = sensor.channels.some(({ field }) => values[field] !== undefined);
      const instead = values.saturated ? 'Saturated' : counted && 'Counts only';
      parts.forEach((part) => part.show(values, instead));
      // A sensor behind a kernel driver may never give colour, so these figures appear with the first value.
      extras.forEach((part) => (part.element.hidden &&= !part.fields.some(({ name }) => name in values)));
    }),
  );

  if (sensor.resources.includes(`${sensor.path}/proximity`)) {
    const proximity = figures([{ name: 'proximity', unit: 'count' }]);
    element.append(proximity.element);
    site.follow(`${sensor.path}/proximity`, whenSettled(element, proximity.show));
  }
  return element;
}

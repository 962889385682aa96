// The form that measures a lamp's flicker now, and keeps the result under a label.
import { request } from './api.js';
import { el, setText } from './dom.js';
import { LONGEST_LABEL, MOST_LAMPS } from './kept-lamps.js';

const FRESH_MS = 2000; // An older frame may be of the lamp before.

/** `complain` is given what went wrong, or nothing. A browser that may not write can only keep the latest result. */
export function measureForm(sensor, site, lamps, complain) {
  const path = `${sensor.path}/flicker`;
  const latest = {};
  for (const name of ['als', 'flicker']) {
    site.follow(`${sensor.path}/${name}`, ({ values, age = 0 }) => (latest[name] = { values, at: Date.now() - 1000 * age }));
  }

  /** A plot is left out if another result has come meanwhile. */
  async function plotOf(result, name) {
    const plot = await request(`${path}/${name}`).catch(() => undefined);
    return plot?.time === result.time ? plot : undefined;
  }

  async function measure() {
    if (lamps.count() >= MOST_LAMPS) throw new Error(`${MOST_LAMPS} lamps are kept already; remove one`);
    const began = Date.now();
    const { values, at } = site.readOnly ? latest.flicker : { values: await request(path, 'POST'), at: Date.now() };
    if (!values) throw new Error('there is no result yet');
    if (lamps.has(values)) throw new Error('this result is kept already; wait for the next');
    const { illuminance, cct } = (latest.als.at > began - FRESH_MS && latest.als.values) || {};
    return {
      ...values,
      illuminance,
      cct,
      taken: Math.round(at),
      instrument: `${sensor.chip.toUpperCase()} “${sensor.title}” on ${site.name}, luxd ${site.version}`,
      waveform: await plotOf(values, 'waveform'),
      spectrum: await plotOf(values, 'spectrum'),
    };
  }

  const label = el('input', {
    name: 'label',
    maxlength: LONGEST_LABEL,
    autocomplete: 'off',
    placeholder: 'The lamp’s label',
    'aria-label': 'Label',
  });
  const action = site.readOnly ? 'Keep the latest' : 'Measure';
  const start = el('button.main', action);
  const form = el('form.tools.measure', el('span.entry', label), start);
  form.onsubmit = async (event) => {
    event.preventDefault();
    const text = label.value.trim();
    start.disabled = true;
    setText(start, 'Measuring…');
    complain();
    try {
      lamps.add({ ...(await measure()), label: text || `Lamp ${lamps.count() + 1}` });
      if (label.value.trim() === text) label.value = '';
    } catch (refusal) {
      complain(`Nothing was kept: ${refusal.message}.`);
    }
    start.disabled = false;
    setText(start, action);
  };
  return form;
}

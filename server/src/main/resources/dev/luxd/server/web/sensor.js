// One sensor's card.
import { channelsPanel } from './channels.js';
import { comparison } from './comparison.js';
import { dailyPanel } from './daily.js';
import { el, setText } from './dom.js';
import { flickerRow } from './flicker.js';
import { form } from './form.js';
import { historyPanel } from './history.js';
import { lightPanel } from './light.js';
import { livePanel } from './live.js';
import { historySource } from './series.js';
import { todayPanel } from './today.js';

/** The word and the tone for a sensor's state. */
function condition(values, pending) {
  if (!values) return [pending ? 'Starting' : 'Unknown', ''];
  return values.status === 'failed' ? ['Failed', 'bad'] : ['Measuring', 'good'];
}

function header(sensor, site) {
  const indicator = el('span.indicator', { role: 'status' });
  const detail = el('span.detail');
  const failure = el('div', { role: 'alert' });
  site.follow(sensor.path, ({ values, pending }) => {
    const failed = values?.status === 'failed';
    const [words, tone] = condition(values, pending);
    setText(indicator, words);
    indicator.dataset.tone = tone;
    const names = [sensor.title !== sensor.id && sensor.id, sensor.chip.toUpperCase(), values?.driver, values?.uid];
    setText(detail, names.filter(Boolean).join(' · '));
    failure.replaceChildren(failed ? el('p.notice.bad', el('strong', 'The sensor has failed: '), values.error) : '');
  });
  return [el('header', el('h2', sensor.title), sensor.simulated && el('span.badge', 'Simulated'), detail, indicator), failure];
}

function settings(sensor, site) {
  const details = el('details.settings', el('summary', el('h3', 'Settings')), form(`${sensor.path}/settings`, site));
  details.open = site.sensors.length === 1;
  return details;
}

function lightRows(sensor, site) {
  const has = (name) => sensor.resources.includes(`${sensor.path}/${name}`);
  const [light, channels] = [lightPanel(sensor, site), channelsPanel(sensor, site)];
  if (!has('history')) return [el('div.row.light', light, livePanel(sensor, site), channels)];
  const source = historySource(sensor);
  const history = historyPanel(sensor, source);
  if (!has('today')) return [el('div.row.light', light, history.element, channels)];
  const totals = el('div.row.totals', todayPanel(sensor, site), dailyPanel(sensor, source, history.zoom));
  // A channel or two fit under the reading.
  (sensor.channels.filter(({ alternate }) => !alternate).length > 2 ? totals : light).append(channels);
  return [el('div.row.light', light, history.element), totals];
}

export function sensorCard(sensor, site) {
  return el(
    'section.card',
    { 'aria-label': `Sensor ${sensor.id}`, 'data-path': sensor.path },
    header(sensor, site),
    lightRows(sensor, site),
    sensor.resources.includes(`${sensor.path}/flicker`) && [
      flickerRow(`${sensor.path}/flicker`, site),
      comparison(sensor, site),
    ],
    settings(sensor, site),
  );
}

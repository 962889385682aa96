// One sensor's card.
import { channelsPanel } from './channels.js';
import { el, setText } from './dom.js';
import { flickerRow } from './flicker.js';
import { form } from './form.js';
import { historyPanel } from './history.js';
import { lightPanel } from './light.js';

function header(sensor, site) {
  const lamp = el('span.lamp', { role: 'status' });
  const detail = el('span.detail');
  const failure = el('div', { role: 'alert' });
  site.follow(sensor.path, ({ values, pending }) => {
    const failed = values?.status === 'failed';
    setText(lamp, pending ? 'Starting' : !values ? 'Unknown' : failed ? 'Failed' : 'Measuring');
    lamp.dataset.tone = !values ? '' : failed ? 'bad' : 'good';
    const names = [sensor.title !== sensor.id && sensor.id, sensor.chip.toUpperCase(), values?.driver, values?.uid];
    setText(detail, names.filter(Boolean).join(' · '));
    failure.replaceChildren(failed ? el('p.notice.bad', el('strong', 'The sensor has failed: '), values.error) : '');
  });
  return [el('header', el('h2', sensor.title), sensor.simulated && el('span.badge', 'Simulated'), detail, lamp), failure];
}

function settings(sensor, site) {
  const details = el('details.settings', el('summary', el('h3', 'Settings')), form(`${sensor.path}/settings`, site));
  details.open = site.sensors.length === 1;
  return details;
}

export function sensorCard(sensor, site) {
  return el(
    'section.card',
    { 'aria-label': `Sensor ${sensor.id}`, 'data-path': sensor.path },
    header(sensor, site),
    el('div.row.light', lightPanel(sensor, site), historyPanel(sensor, site), channelsPanel(sensor, site)),
    sensor.resources.includes(`${sensor.path}/flicker`) && flickerRow(`${sensor.path}/flicker`, site),
    settings(sensor, site),
  );
}

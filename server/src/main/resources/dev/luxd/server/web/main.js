// Builds the page from the server's outline, and keeps it in step with the connection.
import { byId, el, setText } from './dom.js';
import { logoutButton, readOnlyNotice } from './login.js';
import { scenePanel } from './scene.js';
import { sensorCard } from './sensor.js';
import { connect } from './server.js';
import { historyNotice } from './status.js';

const main = document.querySelector('main');
const listeners = new Map();
let built;

/** `listener` is given every state of a resource: `{values}`, `{pending: true}`, or neither if there are no values. */
function follow(path, listener) {
  listeners.set(path, [...(listeners.get(path) ?? []), listener]);
}

function build(outline) {
  document.title = `${outline.name} · luxd`;
  setText(byId('name'), outline.name);
  setText(byId('version'), `luxd ${outline.version}`);
  const site = { ...outline, follow };
  if (outline.loggedIn) byId('link').after(logoutButton());
  main.append(
    ...[
      outline.readOnly && readOnlyNotice(outline),
      outline.sensors.some(({ path, resources }) => resources.includes(`${path}/history`)) && historyNotice(),
      outline.forms['/simulation'] && scenePanel(site),
      ...outline.sensors.map((sensor) => sensorCard(sensor, site)),
    ].filter(Boolean),
  );
}

function showLink(text, tone, ...notice) {
  setText(byId('link'), text);
  byId('link').dataset.tone = tone;
  byId('outage').replaceChildren(...notice);
}

connect({
  outline(outline) {
    const text = JSON.stringify(outline);
    if (!built) {
      built = text;
      build(outline);
    } else if (built !== text) {
      location.reload(); // The server has come back with other sensors, rules or files.
    }
    showLink('Live', 'good');
  },
  state(state) {
    listeners.get(state.path)?.forEach((listener) => listener(state));
  },
  lost(refused) {
    const why = refused ? 'The server refuses this page; too many may be open.' : 'The server does not answer.';
    showLink('Disconnected', 'bad', el('p.notice.bad', el('strong', 'Disconnected. '), `${why} Trying again…`));
    listeners.forEach((all) => all.forEach((listener) => listener({})));
  },
});

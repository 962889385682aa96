// The settings of one resource: a control for each, written when it is changed.
import { write } from './api.js';
import { control } from './controls.js';
import { el, setText } from './dom.js';

const SETTLE_MS = 200; // Arrow keys change a control at every step, and each write may reach the disk.

const RANGING_OFF = 'Automatic ranging is off, also after a restart, so brighter light may saturate the sensor. Turn on auto range to undo that.';

export function form(path, site, { sliders = false } = {}) {
  const problem = el('p.problem', { role: 'alert' });
  const note = el('p.note', { role: 'status' });
  const editing = new Map(); // A mark for each edit that the server has yet to answer.
  let current;
  let queue = Promise.resolve();

  const refresh = () => controls.forEach((each) => editing.has(each.name) || each.show(current?.[each.name]));

  async function send(name, value, mark) {
    if (editing.get(name) !== mark) return;
    try {
      const before = current;
      const applied = await write(path, { [name]: value });
      if (current === before) current = applied; // Otherwise an event has come meanwhile, which may be newer.
      setText(problem, '');
    } catch (refusal) {
      setText(problem, refusal.message);
    }
    if (editing.get(name) === mark) editing.delete(name);
    refresh();
  }

  const controls = site.forms[path].map((setting) => ({
    name: setting.name,
    ...control(setting, sliders, (value) => {
      const mark = {};
      editing.set(setting.name, mark);
      setTimeout(() => (queue = queue.then(() => send(setting.name, value, mark))), SETTLE_MS);
    }),
  }));
  const fields = el(
    'fieldset.controls',
    { disabled: '' },
    controls.map((each) => each.element),
  );

  site.follow(path, ({ values }) => {
    current = values;
    setText(note, values?.auto === false ? RANGING_OFF : '');
    fields.disabled = !values || Boolean(site.readOnly);
    refresh();
  });
  return el('div.form', fields, note, problem);
}

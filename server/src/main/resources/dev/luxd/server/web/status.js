// The warning that history is not being saved.
import { poll, request } from './api.js';
import { el, setText } from './dom.js';

const EVERY_S = 30; // The server saves once a minute.

export function historyNotice() {
  const reason = el('span');
  const element = el(
    'p.notice.bad#history-error',
    { role: 'alert', hidden: '' },
    el('strong', 'History is not being saved: '),
    reason,
    '. The last three hours wait in memory until it can be.',
  );
  const show = ({ history_error: error = '' }) => {
    element.hidden = !error;
    setText(reason, error);
    return EVERY_S;
  };
  poll(
    () => request('/status'),
    show,
    () => show({}),
  );
  return element;
}

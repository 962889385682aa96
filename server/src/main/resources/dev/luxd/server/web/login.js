// Says why the page is read-only, and logs in and out. Either reloads the page, whose rights come with its outline.
import { send } from './api.js';
import { el, setText } from './dom.js';

/** A password is safe on its way only with HTTPS, or if it does not leave this machine. */
const isExposed = () => location.protocol === 'http:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(location.hostname);

async function post(path, body) {
  await send(path, { method: 'POST', body });
  location.reload();
}

function loginForm() {
  const password = el('input', {
    type: 'password',
    name: 'password',
    autocomplete: 'current-password',
    placeholder: 'Password',
    'aria-label': 'Password',
    required: '',
  });
  const button = el('button', 'Log in');
  const problem = el('p.problem', { role: 'alert' });
  const form = el(
    'form.notice.login#read-only',
    el('p', el('strong', 'Read-only. '), 'Log in to change settings.'),
    el('div.credentials', el('span.entry', password), button),
    isExposed() &&
      el('p.exposed', { 'data-tone': 'warn' }, 'This connection is not encrypted: the password travels in the clear.'),
    problem,
  );
  form.onsubmit = async (event) => {
    event.preventDefault();
    button.disabled = true;
    setText(problem, '');
    try {
      await post('login', password.value);
    } catch (refusal) {
      setText(problem, refusal.message.replace(/^./, (first) => first.toUpperCase()));
      button.disabled = false;
      password.select();
    }
  };
  return form;
}

/** The notice of a page that may not write. */
export function readOnlyNotice(outline) {
  if (outline.hasLogin) return loginForm();
  return el(
    'p.notice#read-only',
    el('strong', 'Read-only. '),
    'To change settings from here, give the server a password: run ',
    el('code', 'luxd passwd FILE'),
    ' on it, and name that file as ',
    el('code', 'password-file'),
    ' in the ',
    el('code', 'web'),
    ' section of its configuration.',
  );
}

export function logoutButton() {
  const button = el('button#logout', 'Log out');
  button.onclick = () => post('logout').catch(() => setText(button, 'Still logged in: try again'));
  return button;
}

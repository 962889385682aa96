// Requests to the server, and asking again while the page is in view.
const TIMEOUT_MS = 40000; // A measurement of flicker may take 30 s.
const WRITE_TIMEOUT_MS = 8000;
const RETRY_S = 5;

/** Gives the response, or throws the server's reason. */
export async function send(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error('the server does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

/** Gives a resource's JSON, or throws the server's reason. */
export async function request(path, method = 'GET') {
  const response = await send(`api/v1${path}`, { method, signal: AbortSignal.timeout(TIMEOUT_MS) });
  return response.json();
}

/** Sets fields of a resource. Gives the applied values, or throws the server's reason. */
export async function write(path, values) {
  const response = await send(`api/v1${path}`, {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(values),
    signal: AbortSignal.timeout(WRITE_TIMEOUT_MS),
  });
  return response.json();
}

/**
 * Calls `load`, and gives its result to `show`, which returns the seconds until the next time. A failure goes to `fail`.
 * The returned function starts over at once; an answer that is still on its way is then dropped.
 */
export function poll(load, show, fail) {
  let timer;
  let latest;
  async function refresh() {
    clearTimeout(timer);
    const mark = (latest = {});
    if (document.hidden) return;
    const [outcome] = await Promise.allSettled([load()]);
    if (mark !== latest) return;
    if (outcome.reason) fail(outcome.reason.message);
    timer = setTimeout(refresh, 1000 * (outcome.reason ? RETRY_S : show(outcome.value)));
  }
  document.addEventListener('visibilitychange', refresh);
  refresh();
  return refresh;
}

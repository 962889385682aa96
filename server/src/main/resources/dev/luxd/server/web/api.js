// Requests to /api/v1, and asking again while the page is in view.
const TIMEOUT_MS = 40000; // A measurement of flicker may take 30 s.

/** Gives a resource's JSON, or throws the server's reason. */
export async function request(path, method = 'GET') {
  const response = await fetch(`api/v1${path}`, { method, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(() => {
    throw new Error('the server does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/**
 * Calls `load`, and gives its result to `show`, which returns the seconds until the next time. A failure goes to `fail`.
 * The returned function starts over at once; an answer that is still on its way is then dropped.
 */
export function poll(load, show, fail, retrySeconds = 5) {
  let timer;
  let latest;
  async function refresh() {
    clearTimeout(timer);
    const mark = (latest = {});
    if (document.hidden) return;
    const [outcome] = await Promise.allSettled([load()]);
    if (mark !== latest) return;
    if (outcome.reason) fail(outcome.reason.message);
    timer = setTimeout(refresh, 1000 * (outcome.reason ? retrySeconds : show(outcome.value)));
  }
  document.addEventListener('visibilitychange', refresh);
  refresh();
  return refresh;
}

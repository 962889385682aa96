// The page's two ways to the server: a stream of events, and writes.
const RETRY_MS = 1500;
const SILENCE_MS = 8000; // The server speaks every two seconds.

/** Calls `on.outline` on each connection, `on.state` on each change, and `on.lost` once for each outage. */
export function connect(on) {
  let source;
  let timer;
  let down = false;

  function after(ms, action) {
    clearTimeout(timer);
    timer = setTimeout(action, ms);
  }

  function lose(refused) {
    source.close();
    after(RETRY_MS, open);
    if (!down) on.lost(refused);
    down = true;
  }

  function open() {
    source?.close();
    source = new EventSource('events');
    // A browser gives up by itself only on an answer that is not a stream.
    source.onerror = () => lose(source.readyState === EventSource.CLOSED);
    after(SILENCE_MS, lose);
    for (const name of ['outline', 'state', 'alive']) {
      source.addEventListener(name, (event) => {
        down = false;
        after(SILENCE_MS, lose);
        on[name]?.(JSON.parse(event.data));
      });
    }
    source.addEventListener('again', open);
  }

  open();
}

/** Sets fields of a resource. Gives the applied values, or throws the server's reason. */
export async function write(path, values) {
  const response = await fetch(`api/v1${path}`, {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(values),
    signal: AbortSignal.timeout(SILENCE_MS),
  }).catch(() => {
    throw new Error('the server does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

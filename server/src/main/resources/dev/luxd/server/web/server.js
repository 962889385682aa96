// The stream of events from the server.
const RETRY_MS = 1500;
const SILENCE_MS = 8000; // The server sends an event at least every two seconds.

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

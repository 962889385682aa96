// The labelled flicker measurements of one sensor, in this browser's storage. Its tabs share them.
import { recall, store } from './stored.js';

export const [MOST_LAMPS, LONGEST_LABEL] = [50, 80];

/**
 * Each lamp has the fields of `/flicker`, `label`, `taken` in milliseconds by the browser's clock, `instrument`, and
 * where they are known `illuminance`, `cct`, `waveform` and `spectrum`. `show` is given them all, each with its `number`,
 * and whether they are stored.
 */
export function keptLamps(sensorId, show) {
  const key = `lamps:${sensorId}`;
  let unstored; // Takes the place of a storage that is full or turned off.

  function all() {
    const lamps = unstored ?? recall(key);
    return Array.isArray(lamps) ? lamps : [];
  }

  function tell() {
    show(
      all().map((lamp, i) => ({ ...lamp, number: i + 1 })),
      !unstored,
    );
  }

  function replace(lamps) {
    unstored = store(key, lamps) ? undefined : lamps;
    tell();
  }

  addEventListener('storage', (event) => (event.key ?? key).endsWith(key) && tell());
  queueMicrotask(tell);
  return {
    count: () => all().length,
    add: (lamp) => replace([...all(), lamp]),
    rename: ({ taken }, label) => replace(all().map((lamp) => (lamp.taken === taken ? { ...lamp, label } : lamp))),
    remove: ({ taken }) => replace(all().filter((lamp) => lamp.taken !== taken)),
    clear: () => replace([]),
    has: ({ time }) => time !== undefined && all().some((lamp) => lamp.time === time),
  };
}

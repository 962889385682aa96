// Dates and times in the server's time zone, which need not be the browser's. Times are Unix seconds.
export const [MINUTE, HOUR, DAY] = [60, 3600, 86400];

const MONTH = 30 * DAY;
const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const FIRST_MONDAY = 4 * DAY;
const TICK_STEPS = [
  [1, 2, 5, 10, 15, 30],
  [1, 2, 5, 10, 15, 30].map((n) => n * MINUTE),
  [1, 2, 3, 6, 12].map((n) => n * HOUR),
  [1, 2, 7, 14].map((n) => n * DAY),
  [1, 2, 3, 6, 12].map((n) => n * MONTH),
].flat();

/** Whole seconds, in the largest unit that divides them. */
export function durationText(seconds) {
  const units = { day: DAY, h: HOUR, min: MINUTE, s: 1 };
  const unit = Object.keys(units).find((name) => seconds % units[name] === 0);
  return `${seconds / units[unit]} ${unit}`;
}

/** A zone's name, and its offset at a time. Java also has zones such as `GMT+02:00` and `Z`, which browsers refuse. */
function rules(zone) {
  const seconds = (text) => {
    const [, sign, hours = 0, minutes = 0] = text.match(/([+−-])(\d\d):(\d\d)/) ?? [];
    return (sign === '+' ? 1 : -1) * (hours * HOUR + minutes * MINUTE);
  };
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
    return { name: zone, offset: (time) => seconds(format.format(1000 * time)) };
  } catch {
    return { name: seconds(zone) ? zone : 'UTC', offset: () => seconds(zone) };
  }
}

export function calendar(zone) {
  const { name, offset } = rules(zone);
  // A "wall" time is what a clock in the zone shows, counted as if that were UTC.
  const wall = (time) => new Date(1000 * (time + offset(time)));
  const fromWall = (seconds) => seconds - offset(seconds - offset(seconds));
  const clock = (time, step) => wall(time).toISOString().slice(11, step < MINUTE ? 19 : 16);
  const dayOfMonth = (time) => `${wall(time).getUTCDate()} ${MONTHS[wall(time).getUTCMonth()]}`;
  const day = (time) => `${WEEKDAYS[wall(time).getUTCDay()]} ${dayOfMonth(time)}`;
  const date = (time) => `${day(time)} ${wall(time).getUTCFullYear()}`;

  function tickText(time, step) {
    const month = wall(time).getUTCMonth();
    if (step >= MONTH) return month ? MONTHS[month] : String(wall(time).getUTCFullYear());
    if (step > DAY) return dayOfMonth(time);
    if (step === DAY) return `${WEEKDAYS[wall(time).getUTCDay()]} ${wall(time).getUTCDate()}`;
    return clock(time, 1) === '00:00:00' ? dayOfMonth(time) : clock(time, step);
  }

  /** The first round time of a step at or before `from`, and then each next one, by their number. */
  function roundTimes(from, step) {
    const start = wall(from);
    if (step >= MONTH) return (i) => fromWall(Date.UTC(start.getUTCFullYear(), (i * step) / MONTH) / 1000);
    const first = Math.floor((start / 1000 - FIRST_MONDAY) / step) * step + FIRST_MONDAY;
    // Up to an hour they are evenly spaced, even where the clocks change.
    return step <= HOUR ? (i) => first - offset(from) + i * step : (i) => fromWall(first + i * step);
  }

  return {
    name,
    date,
    /** A step of a series. */
    moment: (time, step) => (step >= DAY ? date(time) : `${day(time)} ${clock(time, step)}`),
    isoDate: (time) => wall(time).toISOString().slice(0, 10),

    /** At most so many round times within a span, with their texts. */
    ticks(from, to, most, finest = 1) {
      const step = TICK_STEPS.find((each) => each >= finest && (to - from) / each <= most) ?? TICK_STEPS.at(-1);
      const at = roundTimes(from, step);
      const times = [];
      for (let i = 0; at(i) < to; i++) if (at(i) >= from) times.push(at(i));
      return times.map((time) => ({ time, text: tickText(time, step) }));
    },
  };
}

/** The uPlot options of a time axis. `view` gives the present `{calendar, from, to}`; `shift` moves the ticks by so many seconds. */
export function timeAxis(view, { finest, shift = 0, space = 64 } = {}) {
  let ticks = [];
  return {
    scale: { range: () => [view()?.from ?? 0, view()?.to ?? 1] },
    axis: {
      splits: (plot, axis, from, to) => {
        ticks = view()?.calendar.ticks(from, to, plot.bbox.width / devicePixelRatio / space, finest) ?? [];
        return ticks.map(({ time }) => time + shift);
      },
      values: () => ticks.map(({ text }) => text),
    },
  };
}

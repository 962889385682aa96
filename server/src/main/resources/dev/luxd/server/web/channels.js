// How much light each channel sees, and apart from that, how far it is from clipping.
import { el, panel, setText } from './dom.js';
import { whenSettled } from './figures.js';
import { ABSENT, percent, rounded, title } from './units.js';

const LITTLE_HEADROOM = 0.1;

function bar(channel) {
  const fill = el('i');
  const track = el('span.track', fill);
  const [count, room] = [el('span.count', ABSENT), el('span.headroom')];
  const element = el('li', { 'data-channel': channel.name }, el('span', title(channel.name)), track, count, room);
  /** `share` is of the brightest channel, and missing where the channels cannot be compared. */
  const show = ({ light, share, headroom, clipped }) => {
    track.style.visibility = light !== undefined && share === undefined ? 'hidden' : '';
    fill.style.width = `${clipped ? 100 : 100 * (share ?? 0)}%`;
    const level = headroom < LITTLE_HEADROOM ? 'high' : '';
    element.dataset.level = clipped ? 'clipped' : level;
    const decimals = Number.isInteger(light) ? 0 : 2;
    setText(count, light === undefined ? ABSENT : rounded(light, 3, decimals));
    const left = headroom === undefined ? '' : percent(headroom);
    setText(room, clipped ? 'clipped' : left);
  };
  return { ...channel, element, show };
}

/** What a frame says of each channel. Ranging gives each its own gain, so only counts divided by it tell of the light. */
function read(channels, values, fullScale) {
  // A frame leaves out the count of a channel that is clipped, or that gave way to another, such as a dark count.
  const replaced = channels.some(({ alternate, field }) => alternate && field in values);
  const rows = channels.map(({ name, field, alternate }) => {
    const counts = values[field];
    if (counts === undefined) return { clipped: fullScale > 0 && !replaced && !alternate };
    // The pulses of a dimmed lamp can saturate a frame whose counts are low.
    const headroom = fullScale && !values.saturated ? Math.max(0, 1 - counts / fullScale) : undefined;
    const gain = values[`gain_${name}`] ?? values.gain;
    return { light: counts / (gain ?? 1), comparable: gain !== undefined, headroom };
  });
  const compared = rows.filter((row) => row.comparable);
  const brightest = Math.max(...compared.map((row) => row.light));
  if (channels.length > 1) compared.forEach((row) => (row.share = row.light / brightest || 0));
  return rows;
}

export function channelsPanel(sensor, site) {
  const bars = sensor.channels.map(bar);
  const alternates = bars.filter((each) => each.alternate);
  alternates.forEach((each) => (each.element.hidden = true));
  const [countHead, roomHead] = [el('span'), el('span.headroom', { title: 'The share of full scale that is left' })];
  const element = panel(
    'channels',
    'Channels',
    el(
      'ul.bars',
      el('li.heads', countHead, roomHead),
      bars.map((each) => each.element),
    ),
  );

  site.follow(
    `${sensor.path}/als`,
    whenSettled(element, (values, { fullScale }) => {
      const rows = read(bars, values, fullScale);
      alternates.forEach((each) => (each.element.hidden = !(each.field in values)));
      bars.forEach((each, i) => each.show(rows[i]));
      element.hidden = bars.every((each) => each.element.hidden);
      setText(countHead, rows.some((row) => row.comparable) ? 'Counts at gain 1' : 'Counts');
      setText(roomHead, fullScale ? 'Headroom' : '');
    }),
  );
  return element;
}

// How full each channel is.
import { el, panel, setText } from './dom.js';
import { whenSettled } from './figures.js';
import { ABSENT, rounded, title } from './units.js';

const NEARLY_FULL = 0.9;

function bar({ name, field, alternate }) {
  const fill = el('i');
  const track = el('span.track', fill);
  const count = el('span.count', ABSENT);
  const element = el('li', { 'data-channel': name }, el('span', title(name)), track, count);
  const show = (counts, fullScale, clipped) => {
    const share = clipped ? 1 : Math.min(1, (fullScale && counts / fullScale) || 0);
    track.style.visibility = counts !== undefined && !fullScale ? 'hidden' : ''; // The full scale is unknown.
    fill.style.width = `${100 * share}%`;
    element.dataset.level = clipped ? 'clipped' : share > NEARLY_FULL ? 'high' : '';
    setText(count, clipped ? 'clipped' : counts === undefined ? ABSENT : rounded(counts, 1, 0));
  };
  return { field, alternate, element, show };
}

export function channelsPanel(sensor, site) {
  const bars = sensor.channels.map(bar);
  const alternates = bars.filter((each) => each.alternate);
  alternates.forEach((each) => (each.element.hidden = true));
  const scale = el('span.detail');
  const element = panel(
    'channels',
    ['Channels', scale],
    el(
      'ul.bars',
      bars.map((each) => each.element),
    ),
  );

  site.follow(
    `${sensor.path}/als`,
    whenSettled(element, (values, { fullScale }) => {
      const counts = ({ field }) => values[field];
      alternates.forEach((each) => (each.element.hidden = counts(each) === undefined));
      // A frame leaves out the count of a channel that is clipped, or that gave way to another, such as a dark count.
      const missingMeansClipped = fullScale > 0 && alternates.every((each) => each.element.hidden);
      bars.forEach((each) => each.show(counts(each), fullScale, missingMeansClipped && counts(each) === undefined));
      element.hidden = bars.every((each) => each.element.hidden);
      setText(scale, fullScale ? `full scale ${rounded(fullScale, 1, 0)}` : '');
    }),
  );
  return element;
}

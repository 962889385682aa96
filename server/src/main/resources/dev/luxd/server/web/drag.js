// Dragging across a chart and tapping it, with a mouse or a finger. uPlot's own selection knows only the mouse.
import { el } from './dom.js';

const LEAST_PX = 10;

/** `select` is given the two values of x that were dragged between; `tap` the index under a click, and the kind of pointer. */
export function onDrag(plot, { select, tap }) {
  const area = plot.over;
  const shade = el('div.selection', { hidden: '' });
  area.append(shade);
  let start;

  const place = ({ clientX }) => Math.max(0, Math.min(area.clientWidth, clientX - area.getBoundingClientRect().left));
  const ends = (event) => [start, place(event)].sort((a, b) => a - b);
  const stop = () => {
    start = undefined;
    shade.hidden = true;
  };

  area.onpointerdown = (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    start = place(event);
    area.setPointerCapture(event.pointerId);
    plot.setCursor({ left: start, top: 1 });
  };
  area.onpointermove = (event) => {
    if (start === undefined) return;
    const [left, right] = ends(event);
    shade.hidden = right - left < LEAST_PX;
    Object.assign(shade.style, { left: `${left}px`, width: `${right - left}px` });
    plot.setCursor({ left: place(event), top: 1 });
  };
  area.onpointerup = (event) => {
    if (start === undefined) return;
    const [left, right] = ends(event);
    stop();
    if (right - left < LEAST_PX) tap?.(plot.posToIdx(left), event.pointerType);
    else select(plot.posToVal(left, 'x'), plot.posToVal(right, 'x'));
  };
  area.onpointercancel = stop; // The finger is scrolling the page.
}

// What the pointer, the wheel, the keys and the zoom buttons do to the plot.

import { button } from "../dom";
import type { XY } from "../messages";
import { model, update } from "../model";
import { clamp } from "../numbers";
import { shortestWithin } from "./choosing";
import { options, shownOptions } from "./criteria";
import { exposureAxis, isZoomed, pan, plot, positionOf, zoom } from "./plot";

const reachPixels = 40;
/** A press that moves this far is a drag, and selects nothing. */
const minDragPixels = 8;

// Factors on the range shown.
const stepZoom = { in: 0.5, out: 2 };
const wheelZoom = { in: 0.8, out: 1.25 };

/** How many options each key moves the selection by. */
const keySteps: Record<string, number | undefined> = {
  ArrowLeft: -1,
  ArrowUp: -1,
  ArrowRight: 1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

export function controlPlot(): void {
  button("zoom-in").onclick = () => zoom(stepZoom.in);
  button("zoom-out").onclick = () => zoom(stepZoom.out);
  plot.addEventListener("wheel", followWheel, { passive: false });
  followPointer();
  plot.onkeydown = followKeys;
}

function pointOf(event: MouseEvent): XY {
  const box = plot.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

function nearestOption([x, y]: XY): number | null {
  let nearest: number | null = null;
  let nearestGap = reachPixels;
  for (const option of shownOptions()) {
    const position = positionOf(option);
    if (!position) continue;
    const gap = Math.hypot(position[0] - x, position[1] - y);
    if (gap < nearestGap) {
      nearest = option;
      nearestGap = gap;
    }
  }
  return nearest;
}

function followWheel(event: WheelEvent): void {
  event.preventDefault();
  const [x] = pointOf(event);
  zoom(event.deltaY < 0 ? wheelZoom.in : wheelZoom.out, x);
}

function followPointer(): void {
  let drag: { isLimit: boolean; x: number; travel: number } | null = null;
  plot.onpointerdown = (event) => {
    const [x] = pointOf(event);
    drag = { isLimit: (event.target as Element).id === "limit-handle", x, travel: 0 };
    plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    const [x] = pointOf(event);
    if (drag?.isLimit) {
      const limit = limitAt(x);
      update({ limit, selected: shortestWithin(limit ?? Infinity), hovered: null });
    } else if (drag) {
      if (isZoomed()) pan(drag.x - x);
      drag.travel += Math.abs(drag.x - x);
      drag.x = x;
    } else {
      update({ hovered: nearestOption(pointOf(event)) });
    }
  };
  plot.onpointerup = (event) => {
    const isClick = drag && !drag.isLimit && drag.travel < minDragPixels;
    if (isClick) update({ selected: nearestOption(pointOf(event)) ?? model.selected });
    drag = null;
  };
  plot.onpointercancel = () => {
    drag = null;
  };
  plot.onpointerleave = () => update({ hovered: null });
}

/** Dragged to the right edge, the limit is lifted. */
function limitAt(x: number): number | null {
  if (x >= exposureAxis.end) return null;
  const exposure = exposureAxis.valueAt(Math.max(x, exposureAxis.start));
  return Math.max(Number(exposure.toPrecision(4)), 0);
}

function followKeys(event: KeyboardEvent): void {
  const step = keySteps[event.key];
  if (step !== undefined) moveSelection(step);
  else if (event.key === "+" || event.key === "=") zoom(stepZoom.in);
  else if (event.key === "-") zoom(stepZoom.out);
  else if (event.key === "Enter") button("go").click();
  else return;
  event.preventDefault();
}

function moveSelection(step: number): void {
  const shown = shownOptions();
  const selected = shown[clamp(shown.indexOf(model.selected ?? -1) + step, 0, shown.length - 1)];
  if (selected === undefined) return;
  update({ selected, hovered: null });
  if (positionOf(selected)) return;

  // It is out of view, so it is brought to the middle.
  const middleX = (exposureAxis.start + exposureAxis.end) / 2;
  pan(exposureAxis.pixelOf(options()[selected]?.exposure ?? 0) - middleX);
}

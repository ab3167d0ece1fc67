// The Pareto front as a plot: exposure across, distance up.

import { optionColor } from "../colors";
import { send } from "../commands";
import { button, byId, input, shape } from "../dom";
import { model, update, watch } from "../model";
import { costs, options, picks, shortestWithin } from "./analysis";
import { Axis } from "./axis";

const plot = byId("plot", SVGSVGElement);
const [body, marks] = [shape("g", {}), shape("g", {})];
const margin = { left: 46, right: 18, top: 24, bottom: 36 };
let across = new Axis(0, 1, 0, 1);
let up = across;
/** The range of exposure shown; null for all of it. */
let range: [number, number] | null = null;
/** Set from a zoom until the vehicle is asked to refine the front to it. */
let refineTimer: number | undefined;
const refineAfterMs = 350;

export function showPlot(): void {
  plot.append(body, marks);
  watch(["front"], () => {
    const refined = model.front?.refined;
    if (model.front?.status !== "superseded" && refineTimer === undefined) range = refined ? (range ?? [refined.fromExposure, refined.toExposure])
      : null;
    draw();
  });
  watch(["selected", "hovered", "limit"], drawMarks);
  new ResizeObserver(draw).observe(plot);
  input("logarithmic").onchange = () => show(null);
  button("zoom-in").onclick = () => zoom(0.5);
  button("zoom-out").onclick = () => zoom(2);
  plot.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 0.8 : 1.25, pointOf(event)[0]);
  }, { passive: false });
  followPointer();
  plot.onkeydown = followKeys;
}

function draw(): void {
  const all = options();
  const [safest, shortest] = [all[0], all.at(-1)];
  if (!safest || !shortest || plot.clientWidth === 0) return;
  const [left, right, top, bottom] = [margin.left, plot.clientWidth - margin.right, margin.top, plot.clientHeight - margin.bottom];
  const logarithmic = input("logarithmic").checked && safest.exposure > 0;
  across = range ? new Axis(...range, left, right, logarithmic) : Axis.around(...extent(), left, right, logarithmic);
  const shown = all.filter((option) => option.exposure >= across.low && option.exposure <= across.high);
  up = Axis.around((shown.at(-1) ?? shortest).distance, (shown[0] ?? safest).distance, bottom, top);

  body.replaceChildren(
    ...across.ticks().filter((value) => value >= 0).flatMap((value) => [
      shape("path", { class: "grid", d: `M${across.pixelOf(value)} ${top}V${bottom}` }),
      shape("text", { x: across.pixelOf(value), y: bottom + 15, "text-anchor": "middle" }, String(value)),
    ]),
    ...up.ticks().flatMap((value) => [
      shape("path", { class: "grid", d: `M${left} ${up.pixelOf(value)}H${right}` }),
      shape("text", { x: left - 5, y: up.pixelOf(value) + 4, "text-anchor": "end" }, String(value)),
    ]),
    shape("text", { x: (left + right) / 2, y: bottom + 32, "text-anchor": "middle" }, "Exposure"),
    shape("text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, "Distance (m)"),
    ...all.flatMap((_, option) => dot(option, { class: "dot", r: 3.5, "data-option": option })),
    ...labels(),
  );
  drawMarks();
}

function place(option: number | null | undefined): [number, number] | null {
  const found = options()[option ?? -1];
  return found && found.exposure >= across.low && found.exposure <= across.high ? [across.pixelOf(found.exposure), up.pixelOf(found.distance)] : null;
}

function dot(option: number | null, attributes: Record<string, string | number>): SVGElement[] {
  const at = place(option);
  return at ? [shape("circle", { cx: at[0], cy: at[1], fill: optionColor(option ?? 0, options().length), ...attributes })] : [];
}

function labels(): SVGElement[] {
  let lowest = -Infinity;
  return picks().flatMap((pick) => {
    const [at, from] = [place(pick.option), place(pick.from)];
    if (!at) return [];
    const isAtRight = at[0] > across.end - 80;
    lowest = isAtRight ? at[1] - 12 : Math.max(at[1] + 4, lowest + 14);
    return [
      ...(from ? [shape("path", { class: "step", d: `M${from.join(" ")}H${at[0]}V${at[1]}` })] : []),
      ...dot(pick.option, { r: 5.5, stroke: "#fff", "stroke-width": 1.5 }),
      shape("text", { class: "label", x: at[0] + (isAtRight ? 4 : 12), y: lowest, "text-anchor": isAtRight ? "end" : "start" }, pick.name),
    ];
  });
}

function drawMarks(): void {
  const x = model.limit === null ? across.end : Math.min(Math.max(across.pixelOf(model.limit) || 0, across.start), across.end);
  const handle = Math.min(x, across.end + margin.right - 23);
  marks.replaceChildren(
    shape("rect", { class: "beyond", x, y: up.end, width: across.end - x, height: Math.max(up.start - up.end, 0) }),
    shape("path", { class: "limit", d: `M${x} 18V${up.start}`, opacity: model.limit === null ? 0.3 : 1 }),
    shape("rect", { id: "limit-handle", x: handle - 22, y: 1, width: 44, height: 19, rx: 9 }),
    shape("text", { class: "limit-text", x: handle, y: 15, "text-anchor": "middle" }, "Limit"),
    ...dot(model.hovered, { class: "mark", id: "hovered-dot", r: 6 }),
    ...dot(model.selected, { class: "mark", id: "selected-dot", r: 8 }),
  );
  const selected = options()[model.selected ?? -1];
  plot.ariaValueMax = String(options().length - 1);
  plot.ariaValueNow = String(model.selected ?? 0);
  plot.ariaValueText = selected ? costs(selected) : "No route is chosen";
}

function show(next: [number, number] | null): void {
  const [least, most] = extent();
  range = next && (next[0] > least || next[1] < most) && next[1] >= least && next[0] <= most ? next : null;
  draw();
  clearTimeout(refineTimer);
  refineTimer = setTimeout(refine, refineAfterMs);
}

/** The range of the whole front, of which a refined one is a part. */
function extent(): [number, number] {
  const refined = model.front?.refined;
  return refined ? [refined.leastExposure, refined.mostExposure] : [options()[0]?.exposure ?? 0, options().at(-1)?.exposure ?? 0];
}

function refine(): void {
  refineTimer = undefined;
  const [fromExposure, toExposure] = range ?? extent();
  if (model.staleness !== null || (!range && !model.front?.refined)) return;
  if (model.state?.mode === "planning") refineTimer = setTimeout(refine, refineAfterMs);
  else void send("Refine", "refine", { planId: model.front?.planId, fromExposure: Math.max(fromExposure, 0), toExposure }, true);
}

/** By default about the selected route, or else about the middle one of those shown. */
function zoom(factor: number, about?: number): void {
  const shown = options().flatMap((_, option) => place(option)?.[0] ?? []);
  const centre = about ?? place(model.selected)?.[0] ?? shown[shown.length >> 1] ?? across.start;
  if (factor > 1 || shown.length > 2) show(
    [across.valueAt(centre + (across.start - centre) * factor), across.valueAt(centre + (across.end - centre) * factor)]);
}

const pan = (pixels: number): void => show([across.valueAt(across.start + pixels), across.valueAt(across.end + pixels)]);

function pointOf(event: MouseEvent): [number, number] {
  const box = plot.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

function nearest([x, y]: [number, number]): number | null {
  let [best, gap]: [number | null, number] = [null, 40];
  options().forEach((_, option) => {
    const at = place(option);
    if (at && Math.hypot(at[0] - x, at[1] - y) < gap) [best, gap] = [option, Math.hypot(at[0] - x, at[1] - y)];
  });
  return best;
}

function followPointer(): void {
  let drag: { isLimit: boolean; x: number; travel: number } | null = null;
  plot.onpointerdown = (event) => {
    drag = { isLimit: (event.target as Element).id === "limit-handle", x: pointOf(event)[0], travel: 0 };
    plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    const [x] = pointOf(event);
    if (drag?.isLimit) {
      const limit = x >= across.end ? null : Math.max(Number(across.valueAt(Math.max(x, across.start)).toPrecision(4)), 0);
      update({ limit, selected: shortestWithin(limit ?? Infinity), hovered: null });
    } else if (drag) {
      if (range) pan(drag.x - x);
      drag = { ...drag, x, travel: drag.travel + Math.abs(drag.x - x) };
    } else {
      update({ hovered: nearest(pointOf(event)) });
    }
  };
  plot.onpointerup = (event) => {
    if (drag && !drag.isLimit && drag.travel < 8) update({ selected: nearest(pointOf(event)) ?? model.selected });
    drag = null;
  };
  plot.onpointercancel = () => (drag = null);
  plot.onpointerleave = () => update({ hovered: null });
}

function followKeys(event: KeyboardEvent): void {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity }[event.key];
  if (step !== undefined) {
    const selected = Math.min(Math.max((model.selected ?? -1) + step, 0), options().length - 1);
    update({ selected, hovered: null });
    if (!place(selected)) pan(across.pixelOf(options()[selected]?.exposure ?? 0) - (across.start + across.end) / 2);
  } else if (["+", "=", "-"].includes(event.key)) zoom(event.key === "-" ? 2 : 0.5);
  else if (event.key === "Enter") button("go").click();
  else return;
  event.preventDefault();
}

// The Pareto front as a plot: exposure across, distance up. This file draws it and zooms it.

import { isWatching } from "../access";
import { send } from "../commands";
import { byId, input, shape } from "../dom";
import type { XY } from "../messages";
import { model, watch } from "../model";
import { clamp, middleOf } from "../numbers";
import { costs, picks } from "./analysis";
import { Axis } from "./axis";
import { isShown, options, palette, shownOptions } from "./criteria";
import { boxAround, placeLabel } from "./labels";

type Range = [low: number, high: number];

export const plot = byId("plot", SVGSVGElement);
/** What changes only with the front, the zoom, the colours or the limits on further criteria. */
const body = shape("g", {});
/** The limit, and the marks on the hovered and the selected dot. */
const marks = shape("g", {});

// In pixels.
const margin = { left: 46, right: 18, top: 24, bottom: 36 };
const handleWidth = 44;
const dotRadius = 3.5;
const markRadius = 8;

const refineAfterMs = 350;

export let exposureAxis = new Axis(0, 1, 0, 1);
let distanceAxis = exposureAxis;
let colorOf = palette();
/** The range of exposure shown; null for all of it. */
let range: Range | null = null;
/** Set from a zoom until the vehicle is asked to refine the front to it. */
let refineTimer: number | undefined;

export const isZoomed = (): boolean => range !== null;

export function showPlot(): void {
  plot.append(body, marks);
  watch(["front"], () => {
    followFrontsRange();
    draw();
  });
  watch(["limits", "colorBy"], draw);
  watch(["selected", "hovered", "limit"], drawMarks);
  new ResizeObserver(draw).observe(plot);
  input("logarithmic").onchange = () => showRange(null);
}

/** A whole front ends the zoom, and a refined one starts it, unless a newer zoom is on its way. */
function followFrontsRange(): void {
  if (model.front?.status === "superseded" || refineTimer !== undefined) return;
  const refined = model.front?.refined;
  if (refined) range ??= [refined.fromExposure, refined.toExposure];
  else range = null;
}

function draw(): void {
  const all = options();
  const safest = all[0];
  if (!safest || plot.clientWidth === 0) return;

  const right = plot.clientWidth - margin.right;
  const bottom = plot.clientHeight - margin.bottom;
  const logarithmic = input("logarithmic").checked && safest.exposure > 0;
  exposureAxis = range
    ? new Axis(...range, margin.left, right, logarithmic)
    : Axis.around(...wholeRange(), margin.left, right, logarithmic);
  const inRange = all.filter((option) => exposureAxis.contains(option.exposure));
  const distances = (inRange.length > 0 ? inRange : all).map((option) => option.distance);
  distanceAxis = Axis.around(Math.min(...distances), Math.max(...distances), bottom, margin.top);
  colorOf = palette();

  // A route that a limit rules out leaves a faint dot, under the others, to show what the limit costs.
  const ruledOut = [...all.keys()].filter((option) => !isShown(option));
  const faint = ruledOut.flatMap((option) => dot(option, { class: "out", r: 2.5 }));
  const dots = shownOptions().flatMap((option) => dot(option, { class: "dot", r: dotRadius, "data-option": option }));
  body.replaceChildren(...axes(), ...faint, ...dots, ...labels(), ...tally());
  drawMarks();
}

/** The grid lines, their values, and the axes' titles. */
function axes(): SVGElement[] {
  const { start: left, end: right } = exposureAxis;
  const { start: bottom, end: top } = distanceAxis;
  const shapes: SVGElement[] = [];
  for (const value of exposureAxis.ticks().filter((tick) => tick >= 0)) {
    const x = exposureAxis.pixelOf(value);
    shapes.push(shape("path", { class: "grid", d: `M${x} ${top}V${bottom}` }));
    shapes.push(shape("text", { x, y: bottom + 15, "text-anchor": "middle" }, String(value)));
  }
  for (const value of distanceAxis.ticks()) {
    const y = distanceAxis.pixelOf(value);
    shapes.push(shape("path", { class: "grid", d: `M${left} ${y}H${right}` }));
    shapes.push(shape("text", { x: left - 5, y: y + 4, "text-anchor": "end" }, String(value)));
  }
  const upright = `translate(11 ${(top + bottom) / 2}) rotate(-90)`;
  shapes.push(shape("text", { x: (left + right) / 2, y: bottom + 32, "text-anchor": "middle" }, "Exposure"));
  shapes.push(shape("text", { transform: upright, "text-anchor": "middle" }, "Distance (m)"));
  return shapes;
}

/** Where an option's dot is, in pixels; null if it is not shown. */
export function positionOf(option: number | null | undefined): XY | null {
  const found = options()[option ?? -1];
  if (!found || !exposureAxis.contains(found.exposure)) return null;
  return [exposureAxis.pixelOf(found.exposure), distanceAxis.pixelOf(found.distance)];
}

function dot(option: number | null, attributes: Record<string, string | number>): SVGElement[] {
  const position = positionOf(option);
  if (!position) return [];
  const [cx, cy] = position;
  return [shape("circle", { cx, cy, fill: colorOf(option ?? 0), ...attributes })];
}

function labels(): SVGElement[] {
  const named = picks().flatMap((pick) => {
    const position = positionOf(pick.option);
    return position ? [{ ...pick, position }] : [];
  });
  const { start: left, end: right } = exposureAxis;
  const { start: bottom, end: top } = distanceAxis;
  const taken = named.map(({ position }) => boxAround(position, markRadius));
  for (const position of shownOptions().map(positionOf)) {
    if (position) taken.push(boxAround(position, dotRadius));
  }
  const shapes: SVGElement[] = [];
  for (const { option, name, position } of named) {
    const place = placeLabel(name, position, { left, top, right, bottom }, taken);
    taken.push(place);
    shapes.push(...dot(option, { r: 5.5, stroke: "#fff", "stroke-width": 1.5 }));
    shapes.push(shape("text", { class: "label", x: place.left, y: place.bottom - 3 }, name));
  }
  return shapes;
}

/** How many routes the limits on further criteria let through, if that is not all. */
function tally(): SVGElement[] {
  const shown = shownOptions().length;
  const all = options().length;
  return shown < all ? [shape("text", { id: "tally", x: margin.left, y: 15 }, `${shown} of ${all} shown`)] : [];
}

function drawMarks(): void {
  marks.replaceChildren(
    ...limitLine(),
    ...dot(model.hovered, { class: "mark", id: "hovered-dot", r: 6 }),
    ...dot(model.selected, { class: "mark", id: "selected-dot", r: markRadius }),
  );
  const selected = options()[model.selected ?? -1];
  plot.ariaValueMax = String(options().length - 1);
  plot.ariaValueNow = String(model.selected ?? 0);
  plot.ariaValueText = selected ? costs(selected) : "No route is chosen";
}

/** With no limit, the line waits at the right edge. */
function limitLine(): SVGElement[] {
  const { start: left, end: right } = exposureAxis;
  const { start: bottom, end: top } = distanceAxis;
  const x = model.limit === null ? right : clamp(exposureAxis.pixelOf(model.limit) || 0, left, right);
  const handleX = Math.min(x, right + margin.right - handleWidth / 2 - 1);
  return [
    shape("rect", { class: "beyond", x, y: top, width: right - x, height: Math.max(bottom - top, 0) }),
    shape("path", { class: "limit", d: `M${x} 18V${bottom}`, opacity: model.limit === null ? 0.3 : 1 }),
    shape("rect", { id: "limit-handle", x: handleX - handleWidth / 2, y: 1, width: handleWidth, height: 19, rx: 9 }),
    shape("text", { class: "limit-text", x: handleX, y: 15, "text-anchor": "middle" }, "Limit"),
  ];
}

function showRange(wanted: Range | null): void {
  range = wanted && showsPartOfFront(wanted) ? wanted : null;
  draw();
  clearTimeout(refineTimer);
  refineTimer = setTimeout(refine, refineAfterMs);
}

/** False for a range that holds all of the front, or none of it. */
function showsPartOfFront([low, high]: Range): boolean {
  const [min, max] = wholeRange();
  const leavesSomeOut = low > min || high < max;
  const overlaps = high >= min && low <= max;
  return leavesSomeOut && overlaps;
}

/** The range of the whole front, of which a refined one is a part. */
function wholeRange(): Range {
  const refined = model.front?.refined;
  if (refined) return [refined.leastExposure, refined.mostExposure];
  return [options()[0]?.exposure ?? 0, options().at(-1)?.exposure ?? 0];
}

function refine(): void {
  refineTimer = undefined;
  const hasWholeFrontAlready = !range && !model.front?.refined;
  if (model.staleness !== null || hasWholeFrontAlready || isWatching()) return;
  if (model.state?.mode === "planning") {
    refineTimer = setTimeout(refine, refineAfterMs);
    return;
  }
  const [low, high] = range ?? wholeRange();
  const fields = { planId: model.front?.planId, fromExposure: Math.max(low, 0), toExposure: high };
  void send("Refine", "refine", fields, true);
}

/** A factor below 1 zooms in: by default about the selected route, or else about the middle one of those shown. */
export function zoom(factor: number, aboutX?: number): void {
  const shownXs = options().flatMap((_, option) => positionOf(option)?.[0] ?? []);
  if (factor <= 1 && shownXs.length <= 2) return;
  const centre = aboutX ?? positionOf(model.selected)?.[0] ?? middleOf(shownXs) ?? exposureAxis.start;
  const left = centre + (exposureAxis.start - centre) * factor;
  const right = centre + (exposureAxis.end - centre) * factor;
  showRange([exposureAxis.valueAt(left), exposureAxis.valueAt(right)]);
}

export function pan(pixels: number): void {
  showRange([exposureAxis.valueAt(exposureAxis.start + pixels), exposureAxis.valueAt(exposureAxis.end + pixels)]);
}

// A new zone, while its corners are being clicked.

import type * as L from "leaflet";
import { zoneColors } from "../colors";
import { button, byId, element } from "../dom";
import { addZone } from "../edits/lists";
import type { Point, XY, ZoneKind } from "../messages";
import { model, update, watch } from "../model";
import { gap } from "../numbers";
import { kindOptions } from "../panels/zones";
import { addCanvas, stroke } from "./canvas";
import { minCorners, outlineOf } from "./zones";

/** A click this near the first or the last corner ends the sketch. */
const closingPixels = 12;
const cornerPixels = 5;

const kind = byId("sketch-kind", HTMLSelectElement);
let pointer: Point | null = null;

export function showSketch(map: L.Map): void {
  const redraw = addCanvas(map, "sketch", paint);
  kind.append(...kindOptions());
  kind.onchange = redraw;
  button("sketch-undo").onclick = () => update({ sketch: model.sketch.slice(0, -1) });
  button("sketch-cancel").onclick = () => update({ tool: null, sketch: [] });
  button("sketch-finish").onclick = finish;
  map.on("keypress", ({ originalEvent }) => {
    if (originalEvent.key === "Enter") finish();
  });
  map.on("mousemove", ({ latlng }) => {
    pointer = { x: latlng.lng, y: latlng.lat };
    if (model.sketch.length > 0) redraw();
  });

  watch(["tool", "sketch"], () => {
    element("sketching").hidden = model.tool !== "zone";
    element("tools").hidden = model.tool === "zone";
    button("sketch-undo").disabled = model.sketch.length === 0;
    button("sketch-finish").disabled = model.sketch.length < minCorners;
    redraw();
  });
}

export function addCorner(at: Point, pixel: number): void {
  const ends = [model.sketch[0], model.sketch.at(-1)];
  const isOnEnd = ends.some((end) => end && gap(end, at) < closingPixels * pixel);
  if (isOnEnd) finish();
  else update({ sketch: [...model.sketch, at] });
}

function finish(): void {
  const polygon = model.sketch;
  if (polygon.length < minCorners) return;
  update({ tool: null, sketch: [] });
  addZone(kind.value as ZoneKind, polygon);
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  if (model.sketch.length === 0) return;
  const color = zoneColors[kind.value as ZoneKind];
  const corners = pointer ? [...model.sketch, pointer] : model.sketch;
  context.fillStyle = `${color}24`;
  context.fill(outlineOf(corners), "evenodd");
  stroke(context, corners.map(({ x, y }): XY => [x, y]), color, 2 * pixel);
  context.fillStyle = "#fff";
  for (const { x, y } of model.sketch) {
    context.beginPath();
    context.arc(x, y, cornerPixels * pixel, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

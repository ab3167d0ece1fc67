// Each threat's pin, the outline of its range and sector, and a handle that aims the picked one.

import type * as L from "leaflet";
import { orange } from "../colors";
import { make, reveal } from "../dom";
import { threats } from "../edits/lists";
import { find } from "../edits/merge";
import type { Point, Threat } from "../messages";
import { model, update, watch } from "../model";
import { degree, gap } from "../numbers";
import { addCanvas, pixelOf } from "./canvas";
import { addMarkers, labelAbove, marker, toPoint } from "./markers";

/** How far a sector with no range is drawn. */
const openSectorPixels = 90;
const minRangeMetres = 0.1;

/** The threat whose pin or handle is being dragged, as it would be if that were dropped now. */
let dragged: Threat | null = null;
let redraw = (): void => undefined;

export function showThreatMarks(map: L.Map): void {
  redraw = addCanvas(map, "threat-outlines", paint);
  const rebuildPins = addMarkers(
    map,
    () => [threats.items, threats.stillInForce(), threats.refusal],
    () => [...threats.stillInForce().map(formerPin), ...threats.items.map(pinOf)],
  );
  const rebuildHandle = addMarkers(
    map,
    () => [find(threats.items, model.pickedThreat), map.getZoom()],
    () => aimHandles(pixelOf(map)),
  );
  threats.watch(() => {
    rebuildPins();
    rebuildHandle();
    redraw();
  });
  watch(["pickedThreat"], rebuildHandle);
  map.on("zoomend", rebuildHandle);
}

const formerPin = (threat: Threat): L.Marker =>
  marker(threat, "threat-pin", `${threat.id}, as the vehicle has it`, false).setZIndexOffset(-1);

function pinOf(threat: Threat): L.Marker {
  const pin = marker(threat, threats.isUnapplied(threat) ? "threat-pin unapplied" : "threat-pin", threat.id);

  // Leaflet would read a string as markup.
  pin.bindTooltip(make("span", {}, threat.id), labelAbove);
  pin.on("click", () => {
    update({ pickedThreat: model.pickedThreat === threat.id ? null : threat.id });
    reveal("#threats .picked");
  });
  changeByDragging(pin, threat, (to) => to);
  return pin;
}

function aimHandles(pixel: number): L.Marker[] {
  const threat = find(threats.items, model.pickedThreat);
  if (!threat || (threat.range === null && !threat.sector)) return [];
  const reach = threat.range ?? openSectorPixels * pixel;
  const yaw = (threat.sector?.yawDegrees ?? 0) * degree;
  const at = { x: threat.x + reach * Math.cos(yaw), y: threat.y + reach * Math.sin(yaw) };
  const handle = marker(at, "handle aim", "Drag to aim it and set its range");
  changeByDragging(handle, threat, (to) => aimedAt(threat, to));
  return [handle];
}

function aimedAt(threat: Threat, target: Point): Partial<Threat> {
  const yawDegrees = Math.round(Math.atan2(target.y - threat.y, target.x - threat.x) / degree);
  const range = Math.max(Number(gap(threat, target).toFixed(1)), minRangeMetres);
  return { range: threat.range === null ? null : range, sector: threat.sector && { ...threat.sector, yawDegrees } };
}

function changeByDragging(held: L.Marker, threat: Threat, changesAt: (to: Point) => Partial<Threat>): void {
  const changes = (): Partial<Threat> => changesAt(toPoint(held.getLatLng()));
  held.on("drag", () => {
    dragged = { ...threat, ...changes() };
    redraw();
  });
  held.on("dragend", () => {
    dragged = null;
    threats.change("Change threat", threat.id, changes());
  });
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  context.strokeStyle = orange;
  context.lineWidth = 1.25 * pixel;
  for (const threat of threats.stillInForce()) paintOutline(context, pixel, threat, false);
  for (const threat of threats.items) {
    paintOutline(context, pixel, dragged?.id === threat.id ? dragged : threat, threats.isUnapplied(threat));
  }
}

function paintOutline(context: CanvasRenderingContext2D, pixel: number, threat: Threat, isUnapplied: boolean): void {
  const { x, y, range, sector, sigma } = threat;
  context.beginPath();
  context.arc(x, y, Math.max(sigma, 0), 0, 2 * Math.PI);
  context.fillStyle = `${orange}40`;
  context.fill();
  if (range === null && !sector) return;

  const reach = Math.max(range ?? openSectorPixels * pixel, 0);
  const width = (sector?.widthDegrees ?? 360) * degree;
  const from = (sector?.yawDegrees ?? 0) * degree - width / 2;
  context.setLineDash(isUnapplied ? [6 * pixel, 5 * pixel] : []);
  context.beginPath();
  if (range !== null) context.arc(x, y, reach, from, from + width);
  for (const side of width < 2 * Math.PI ? [from, from + width] : []) {
    context.moveTo(x, y);
    context.lineTo(x + reach * Math.cos(side), y + reach * Math.sin(side));
  }
  context.stroke();
}

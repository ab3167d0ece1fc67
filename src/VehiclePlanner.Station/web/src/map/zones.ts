// The zones, each with a label that picks it, and handles on the corners of the picked one.

import * as L from "leaflet";
import { zoneColors } from "../colors";
import { make, reveal } from "../dom";
import { zoneNames, zones } from "../edits/lists";
import { find } from "../edits/merge";
import type { Point, Zone } from "../messages";
import { model, update, watch } from "../model";
import { gap } from "../numbers";
import { addCanvas, pixelOf, toLatLng } from "./canvas";
import { addMarkers, marker, toPoint } from "./markers";

export const minCorners = 3;
/** A shorter side has no room for a handle in its middle. */
const minSplitPixels = 60;
/** A keep-in zone covers the site, so its label goes near its top and not in its middle. */
const keepInLabelShare = 0.95;
const hatchPixels = 9;

/** The zone whose corner is being dragged, as it would be if that were dropped now. */
let dragged: Zone | null = null;
let redraw = (): void => undefined;

export function showZoneMarks(map: L.Map): void {
  redraw = addCanvas(map, "zone-areas", (context, pixel) => paint(context, pixel, map.getBounds()));

  // The picked zone's label would be in the way of its handles.
  const labelled = (): Zone[] => zones.items.filter((zone) => zone.id !== model.pickedZone);
  const rebuildLabels = addMarkers(map, labelled, () => labelled().map(labelOf));
  const picked = (): Zone | undefined => find(zones.items, model.pickedZone);
  const rebuildHandles = addMarkers(map, () => [picked(), map.getZoom()], () => {
    const zone = picked();
    return zone ? [...cornerHandles(zone), ...sideHandles(zone, pixelOf(map))] : [];
  });
  const refresh = (): void => {
    rebuildLabels();
    rebuildHandles();
    redraw();
  };
  zones.watch(refresh);
  watch(["pickedZone"], refresh);
  map.on("zoomend", rebuildHandles);

  // While a tool is picked, a click on a label is meant for the tool.
  watch(["tool"], () => map.getContainer().classList.toggle("has-tool", model.tool !== null));
}

function ruleOf({ kind, maxSpeed, level }: Zone): string {
  if (kind === "slow") return `${maxSpeed ?? "?"} m/s`;
  return kind === "exposure" ? `+${level ?? "?"} per m` : zoneNames[kind];
}

function labelOf(zone: Zone): L.Marker {
  const words = make("span", {}, make("b", {}, zone.id), ` ${ruleOf(zone)}`);
  words.style.color = zoneColors[zone.kind];
  const icon = L.divIcon({ className: "zone-label", html: words, iconSize: [0, 0] });
  return L.marker(toLatLng(labelPlace(zone)), { icon, zIndexOffset: -1000 }).on("click", () => {
    update({ pickedZone: zone.id });
    reveal("#zones .picked");
  });
}

const sidesOf = (polygon: Point[]): [Point, Point][] =>
  polygon.map((corner, index) => [corner, polygon[index + 1] ?? polygon[0] ?? corner]);

/** The middle of the widest stretch of a level line that is inside the zone, whatever its shape. */
function labelPlace({ kind, polygon }: Zone): Point {
  const bottom = Math.min(...polygon.map((corner) => corner.y));
  const top = Math.max(...polygon.map((corner) => corner.y));
  const y = bottom + (top - bottom) * (kind === "keepIn" ? keepInLabelShare : 0.5);
  const crossings = sidesOf(polygon)
    .filter(([from, to]) => from.y < y !== to.y < y)
    .map(([from, to]) => from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y))
    .sort((a, b) => a - b);
  let widest = { x: polygon[0]?.x ?? 0, width: 0 };
  for (let index = 0; index + 1 < crossings.length; index += 2) {
    const left = crossings[index] ?? 0;
    const width = (crossings[index + 1] ?? 0) - left;
    if (width > widest.width) widest = { x: left + width / 2, width };
  }
  return { x: widest.x, y };
}

function cornerHandles(zone: Zone): L.Marker[] {
  return zone.polygon.map((corner, index) => {
    const handle = marker(corner, "handle corner", "Drag to move this corner. Double-click to remove it.");
    reshapeByDragging(handle, zone, (to) => zone.polygon.with(index, to));
    return handle.on("dblclick contextmenu", () => {
      if (zone.polygon.length <= minCorners) return;
      zones.change("Change zone", zone.id, { polygon: zone.polygon.toSpliced(index, 1) });
    });
  });
}

function sideHandles(zone: Zone, pixel: number): L.Marker[] {
  return sidesOf(zone.polygon).flatMap(([from, to], index) => {
    if (gap(from, to) < minSplitPixels * pixel) return [];
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    const handle = marker(middle, "handle side", "Drag to add a corner");
    reshapeByDragging(handle, zone, (corner) => zone.polygon.toSpliced(index + 1, 0, corner));
    return [handle];
  });
}

function reshapeByDragging(handle: L.Marker, zone: Zone, polygonWith: (corner: Point) => Point[]): void {
  const polygon = (): Point[] => polygonWith(toPoint(handle.getLatLng()));
  handle.on("drag", () => {
    dragged = { ...zone, polygon: polygon() };
    redraw();
  });
  handle.on("dragend", () => {
    dragged = null;
    zones.change("Change zone", zone.id, { polygon: polygon() });
  });
}

export function outlineOf(polygon: Point[]): Path2D {
  const path = new Path2D();
  for (const { x, y } of polygon) path.lineTo(x, y);
  path.closePath();
  return path;
}

function paint(context: CanvasRenderingContext2D, pixel: number, view: L.LatLngBounds): void {
  const shown = zones.items.map((zone) => (dragged?.id === zone.id ? dragged : zone));
  const isUnapplied = (zone: Zone): boolean => zones.isUnapplied(zone);
  const inForce = [...zones.stillInForce(), ...shown.filter((zone) => !isUnapplied(zone))];
  dimOutside(context, inForce.filter((zone) => zone.kind === "keepIn"), view);

  for (const zone of inForce) {
    const outline = outlineOf(zone.polygon);
    context.strokeStyle = zoneColors[zone.kind];
    context.fillStyle = `${zoneColors[zone.kind]}24`;
    if (zone.kind !== "keepIn") context.fill(outline, "evenodd");
    if (zone.kind === "keepOut") hatch(context, pixel, outline, view);
    context.lineWidth = 2 * pixel;
    context.stroke(outline);
  }

  context.lineWidth = 2 * pixel;
  context.setLineDash([6 * pixel, 5 * pixel]);
  for (const zone of shown.filter(isUnapplied)) {
    context.strokeStyle = zoneColors[zone.kind];
    context.stroke(outlineOf(zone.polygon));
  }
}

/** The vehicle may be in any of the keep-in zones, and nowhere else. */
function dimOutside(context: CanvasRenderingContext2D, keepIns: Zone[], view: L.LatLngBounds): void {
  if (keepIns.length === 0) return;
  context.save();
  context.fillStyle = "#14213d40";
  context.fillRect(view.getWest(), view.getSouth(), view.getEast() - view.getWest(), view.getNorth() - view.getSouth());
  context.globalCompositeOperation = "destination-out";
  context.fillStyle = "#000";
  for (const zone of keepIns) context.fill(outlineOf(zone.polygon), "evenodd");
  context.restore();
}

/** Tells a keep-out zone from exposure without colour. */
function hatch(context: CanvasRenderingContext2D, pixel: number, outline: Path2D, view: L.LatLngBounds): void {
  const height = view.getNorth() - view.getSouth();
  context.save();
  context.clip(outline, "evenodd");
  context.beginPath();
  for (let x = view.getWest() - height; x < view.getEast(); x += hatchPixels * pixel) {
    context.moveTo(x, view.getSouth());
    context.lineTo(x + height, view.getNorth());
  }
  context.globalAlpha = 0.5;
  context.lineWidth = pixel;
  context.stroke();
  context.restore();
}

// What a map has in its margin: north, the position under the pointer, and whose data it shows.

import type * as L from "leaflet";
import { element, fill } from "../dom";
import { toLatLon } from "../earth";
import type { Point } from "../messages";
import { model, watch } from "../model";
import { latLon, metres } from "../words";
import { heightAt } from "./grid";

export function showMargin(map: L.Map): void {
  watch(["info"], () => {
    const datum = model.info?.datum;
    element("north").hidden = !datum;

    // The map's x axis is turned counter-clockwise from east, so on the screen north is turned clockwise.
    element("north").style.rotate = `${datum?.yawDegrees ?? 0}deg`;
  });
  watch(["map", "imagery", "showImagery"], () => {
    const credits = new Set([model.map?.credit, model.showImagery ? model.imagery?.credit : null]);
    fill(element("credit"), [...credits].filter(Boolean).join(" · "));
  });

  // A touch screen has no pointer, so there it follows a tap, and the middle of the view.
  const readOut = ({ lng, lat }: L.LatLng): void => fill(element("position"), describe({ x: lng, y: lat }));
  map.on("mousemove", (event) => readOut(event.latlng));
  map.on("click", (event) => readOut(event.latlng));
  map.on("moveend", () => {
    if (!matchMedia("(hover: hover)").matches || element("position").textContent === "") readOut(map.getCenter());
  });
}

function describe(point: Point): string {
  const datum = model.info?.datum;
  const height = model.grid ? heightAt(model.grid, point) : NaN;
  const parts = [`${point.x.toFixed(1)}, ${metres(point.y)}`];
  if (datum) parts.push(latLon(toLatLon(datum, point)));
  if (!Number.isNaN(height)) parts.push(`height ${metres(height)}`);
  return parts.join(" · ");
}

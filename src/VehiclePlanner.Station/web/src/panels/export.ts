// Saves the chosen route, or the path under way, as a file for other programs.

import { button, element, make } from "../dom";
import { toLatLon } from "../earth";
import { isOffered } from "../front/analysis";
import { options } from "../front/criteria";
import { pointsOf } from "../map/routes";
import type { LatLon, XY } from "../messages";
import { isUnderWay, model, watch } from "../model";

interface Route {
  /** Null for the path under way. */
  option: number | null;
  distance: number;
  exposure: number;
  points: XY[];
}

/** About a millimetre. */
const degreeDecimals = 8;
const gpxNamespace = "http://www.topografix.com/GPX/1/1";

export function showExport(): void {
  button("export-geojson").onclick = () => save("geojson", "application/geo+json", toGeoJson);
  button("export-gpx").onclick = () => save("gpx", "application/gpx+xml", toGpx);
  watch(["front", "selected", "path", "state", "info"], () => {
    // Both formats hold latitudes and longitudes, which a map has only if it has a datum.
    element("export").hidden = !model.info?.datum || !chosenRoute();
  });
}

function chosenRoute(): Route | null {
  const option = isOffered() ? model.selected : null;
  const chosen = options()[option ?? -1];
  if (chosen) {
    const { distance, exposure } = chosen;
    return { option, distance, exposure, points: pointsOf(option) };
  }
  const path = model.path;
  if (!path || !isUnderWay() || path.planId !== model.state?.planId || path.points.length === 0) return null;
  return { option: null, distance: path.distance, exposure: path.exposure, points: path.points };
}

function save(extension: string, type: string, write: (route: Route, places: LatLon[]) => string): void {
  const route = chosenRoute();
  const datum = model.info?.datum;
  if (!route || !datum) return;
  const places = route.points.map(([x, y]) => toLatLon(datum, { x, y }));

  // A line needs two points, even if the vehicle is at its goal already.
  if (places.length === 1) places.push(...places);
  const href = URL.createObjectURL(new Blob([write(route, places)], { type }));
  const stem = `${model.vehicle}-${nameOf(route).toLowerCase().replace(" ", "-")}`;
  make("a", { href, download: `${stem}.${extension}` }).click();
  URL.revokeObjectURL(href);
}

const nameOf = ({ option }: Route): string => (option === null ? "Path" : `Option ${option}`);

const rounded = (degrees: number): string => degrees.toFixed(degreeDecimals);

function toGeoJson({ option, distance, exposure }: Route, places: LatLon[]): string {
  const coordinates = places.map(({ longitude, latitude }) => [Number(rounded(longitude)), Number(rounded(latitude))]);
  const geometry = { type: "LineString", coordinates };
  const feature = { type: "Feature", properties: { option, distance, exposure }, geometry };
  return `${JSON.stringify({ type: "FeatureCollection", attribution: model.map?.credit, features: [feature] })}\n`;
}

function toGpx(route: Route, places: LatLon[]): string {
  const xml = document.implementation.createDocument(null, null);
  function tag(tagName: string, attributes: Record<string, string>, ...children: (Node | string)[]): Element {
    const made = xml.createElementNS(gpxNamespace, tagName);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.append(...children);
    return made;
  }

  const points = places.map((place) => tag("rtept", { lat: rounded(place.latitude), lon: rounded(place.longitude) }));
  const description = tag("desc", {}, `${route.distance.toFixed(1)} m, exposure ${route.exposure}`);
  const gpx = tag("gpx", { version: "1.1", creator: "VehiclePlanner" });
  if (model.map?.credit) gpx.append(tag("metadata", {}, tag("desc", {}, model.map.credit)));
  gpx.append(tag("rte", {}, tag("name", {}, nameOf(route)), description, ...points));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(gpx)}\n`;
}

// The map frame on the Earth, by the same plane as the vehicle's: it touches the WGS 84 ellipsoid at the datum.

import type { Datum, LatLon, Point } from "./messages";
import { degree } from "./numbers";

export const equatorRadiusMetres = 6378137;
const eccentricitySquared = 6.69437999014e-3;
const inverseIterations = 8;

export function toMap(datum: Datum, place: LatLon): Point {
  const origin = meridian(datum.latitude);
  const { axial, polar } = meridian(place.latitude);
  const longitude = (place.longitude - datum.longitude) * degree;
  const outward = axial * Math.cos(longitude) - origin.axial;
  const latitude = datum.latitude * degree;
  const north = Math.cos(latitude) * (polar - origin.polar) - Math.sin(latitude) * outward;
  return rotated({ x: axial * Math.sin(longitude), y: north }, -(datum.yawDegrees ?? 0));
}

/** Corrects a guess again and again. */
export function toLatLon(datum: Datum, point: Point): LatLon {
  const place = { latitude: datum.latitude, longitude: datum.longitude };
  for (let iteration = 0; iteration < inverseIterations; iteration++) {
    const reached = toMap(datum, place);
    const missing = rotated({ x: point.x - reached.x, y: point.y - reached.y }, datum.yawDegrees ?? 0);
    place.longitude += missing.x / meridian(place.latitude).axial / degree;
    place.latitude += missing.y / equatorRadiusMetres / degree;
  }
  place.longitude -= 360 * Math.round(place.longitude / 360);
  return place;
}

/** Distances from the Earth's axis and from the equator's plane. */
function meridian(latitude: number): { axial: number; polar: number } {
  const sin = Math.sin(latitude * degree);
  const normal = equatorRadiusMetres / Math.sqrt(1 - eccentricitySquared * sin * sin);
  return { axial: normal * Math.cos(latitude * degree), polar: normal * (1 - eccentricitySquared) * sin };
}

function rotated({ x, y }: Point, degrees: number): Point {
  const sin = Math.sin(degrees * degree);
  const cos = Math.cos(degrees * degree);
  return { x: x * cos - y * sin, y: x * sin + y * cos };
}

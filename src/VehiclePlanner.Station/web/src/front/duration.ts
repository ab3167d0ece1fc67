// How long a route will take. The vehicle works out its speeds only once it sets out, so this is an estimate.

import type { XY, Zone } from "../messages";
import { model } from "../model";

/** A long leg is judged in pieces, since it may cross a slow zone. */
const pieceMetres = 0.5;
/** About what a skid-steered vehicle loses by turning, whether it slows for a bend or turns on the spot. */
const secondsPerRadian = 1;

/** With no waits and no detours. Null if the vehicle does not say how fast it drives. */
export function secondsAlong(points: XY[]): number | null {
  const { maxSpeed, acceleration } = model.info ?? {};
  if (!maxSpeed || !acceleration) return null;
  const slowZones = model.zones?.zones.filter((zone) => zone.kind === "slow") ?? [];

  // Speeding up and slowing down each lose half of this.
  let seconds = maxSpeed / acceleration + secondsPerRadian * turningAlong(points);
  for (const [step, [x, y]] of points.entries()) {
    const [fromX, fromY] = points[step - 1] ?? [x, y];
    const length = Math.hypot(x - fromX, y - fromY);
    const pieces = Math.ceil(length / pieceMetres);
    for (let piece = 0; piece < pieces; piece++) {
      const share = (piece + 0.5) / pieces;
      const middle: XY = [fromX + share * (x - fromX), fromY + share * (y - fromY)];
      const around = slowZones.filter((zone) => contains(zone.polygon, middle));
      const speed = Math.min(maxSpeed, ...around.map((zone) => zone.maxSpeed ?? maxSpeed));
      seconds += length / pieces / speed;
    }
  }
  return seconds;
}

/** In radians, from the way that the vehicle faces now. */
function turningAlong(points: XY[]): number {
  let heading = model.state?.pose?.yaw ?? null;
  let turning = 0;
  for (const [step, [x, y]] of points.entries()) {
    const [fromX, fromY] = points[step - 1] ?? [x, y];
    if (x === fromX && y === fromY) continue;
    const next = Math.atan2(y - fromY, x - fromX);
    turning += Math.acos(Math.cos(next - (heading ?? next)));
    heading = next;
  }
  return turning;
}

/** A point is inside if a ray from it crosses an odd number of sides. */
function contains(polygon: Zone["polygon"], [x, y]: XY): boolean {
  let isInside = false;
  for (const [corner, to] of polygon.entries()) {
    const from = polygon.at(corner - 1) ?? to;
    if (from.y > y === to.y > y) continue;
    const crossingX = from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x);
    if (crossingX > x) isInside = !isInside;
  }
  return isInside;
}

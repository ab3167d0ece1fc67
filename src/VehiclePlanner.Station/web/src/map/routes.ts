// Every option of the front that is shown, in the colours of its dot.

import type * as L from "leaflet";
import { isOffered } from "../front/analysis";
import { options, palette, shownOptions } from "../front/criteria";
import type { Point, XY } from "../messages";
import { model, watch } from "../model";
import { clamp, middleOf } from "../numbers";
import { addCanvas } from "./canvas";

interface Leg {
  from: XY;
  to: XY;
  /** The options that use it. */
  users: number[];
}

/** Routes share most of their legs, so each leg is kept once. */
let legs: Leg[] = [];

export function pointsOf(option: number | null): XY[] {
  const route = options()[option ?? -1]?.route ?? [];
  return route.flatMap((waypoint) => model.front?.waypoints.slice(waypoint, waypoint + 1) ?? []);
}

export function showRoutes(map: L.Map): void {
  const redraw = addCanvas(map, "routes", paint);
  watch(["colorBy"], redraw);
  watch(["front", "limits"], () => {
    legs = collectLegs();
    redraw();
  });

  let wasOffered = true;
  watch(["state"], () => {
    if (wasOffered !== isOffered()) redraw();
    wasOffered = isOffered();
  });
}

function collectLegs(): Leg[] {
  const waypoints = model.front?.waypoints ?? [];
  const found = new Map<number, Leg>();
  for (const option of shownOptions()) {
    const route = options()[option]?.route ?? [];
    for (const [step, end] of route.entries()) {
      const start = route[step - 1] ?? end;
      const from = waypoints[start];
      const to = waypoints[end];
      if (!from || !to) continue;
      const key = start * waypoints.length + end;
      const known = found.get(key);
      if (known) known.users.push(option);
      else found.set(key, { from, to, users: [option] });
    }
  }
  return [...found.values()];
}

/** The option whose line passes nearest, if any is within reach. */
export function optionNear(point: Point, reach: number): number | null {
  if (!isOffered()) return null;
  let nearestUsers: number[] = [];
  let nearestGap = reach;
  for (const leg of legs) {
    const gap = distanceToLeg(point, leg);
    if (gap < nearestGap) {
      nearestGap = gap;
      nearestUsers = leg.users;
    }
  }
  return middleOf(nearestUsers) ?? null;
}

function distanceToLeg({ x, y }: Point, { from, to }: Leg): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const along = clamp(((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy), 0, 1);
  return Math.hypot(from[0] + along * dx - x, from[1] + along * dy - y);
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  context.globalAlpha = isOffered() ? 0.8 : 0.15;
  context.lineWidth = 1.5 * pixel;
  context.lineCap = "round";
  const lines = new Map<number, Path2D>();
  for (const { from, to, users } of legs) {
    const option = middleOf(users) ?? 0;
    const line = lines.get(option) ?? new Path2D();
    line.moveTo(...from);
    line.lineTo(...to);
    lines.set(option, line);
  }
  const colorOf = palette();
  for (const [option, line] of lines) {
    context.strokeStyle = colorOf(option);
    context.stroke(line);
  }
  context.canvas.dataset.plan = model.front?.planId ?? "";
}

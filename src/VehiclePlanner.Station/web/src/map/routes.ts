// Every option of the front, in the colours of its dot.

import type * as L from "leaflet";
import { optionColor } from "../colors";
import { isOffered, options } from "../front/analysis";
import type { Point, XY } from "../messages";
import { model, watch } from "../model";
import { addCanvas } from "./canvas";

/** Routes share most of their legs, so each leg is kept once, with the options that use it. */
let legs: { from: XY; to: XY; users: number[] }[] = [];

export const pointsOf = (option: number | null): XY[] =>
  (options()[option ?? -1]?.route ?? []).flatMap((waypoint) => model.front?.waypoints.slice(waypoint, waypoint + 1) ?? []);

export function showRoutes(map: L.Map): void {
  const redraw = addCanvas(map, "routes", paint);
  watch(["front"], () => {
    const waypoints = model.front?.waypoints ?? [];
    const found = new Map<number, (typeof legs)[number]>();
    options().forEach(({ route }, option) => route.forEach((end, step) => {
      const start = route[step - 1] ?? end;
      const [from, to, key] = [waypoints[start], waypoints[end], start * waypoints.length + end];
      if (from && to && !found.get(key)?.users.push(option)) found.set(key, { from, to, users: [option] });
    }));
    legs = [...found.values()];
    redraw();
  });

  let wasOffered = true;
  watch(["state"], () => {
    if (wasOffered !== isOffered()) redraw();
    wasOffered = isOffered();
  });
}

/** The option whose line passes nearest, if any is within reach. */
export function optionNear({ x, y }: Point, reach: number): number | null {
  let nearest: number[] = [];
  for (const { from, to, users } of isOffered() ? legs : []) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const along = Math.min(Math.max(((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy), 0), 1);
    const gap = Math.hypot(from[0] + along * dx - x, from[1] + along * dy - y);
    if (gap < reach) [reach, nearest] = [gap, users];
  }
  return nearest[nearest.length >> 1] ?? null;
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  context.globalAlpha = isOffered() ? 0.8 : 0.15;
  context.lineWidth = 1.5 * pixel;
  const lines = new Map<number, Path2D>();
  for (const { from, to, users } of legs) {
    const option = users[users.length >> 1] ?? 0;
    const line = lines.get(option) ?? new Path2D();
    line.moveTo(...from);
    line.lineTo(...to);
    lines.set(option, line);
  }
  for (const [option, line] of lines) {
    context.strokeStyle = optionColor(option, options().length);
    context.stroke(line);
  }
  context.canvas.dataset.plan = model.front?.planId ?? "";
}

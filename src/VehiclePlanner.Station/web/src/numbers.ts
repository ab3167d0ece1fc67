import type { Point } from "./messages";

/** In radians. */
export const degree = Math.PI / 180;

export const gap = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The middle item, or the later of the middle two. */
export const middleOf = <T>(items: T[]): T | undefined => items[Math.floor(items.length / 2)];

/** The first item with the least value. */
export function leastBy<T>(items: T[], valueOf: (item: T) => number): T | undefined {
  const values = items.map(valueOf);
  return items[values.indexOf(Math.min(...values))];
}

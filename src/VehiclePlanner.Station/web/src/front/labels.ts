// Places the names of routes on the plot, each near its dot and clear of the other dots and names.

import type { XY } from "../messages";
import { clamp, leastBy } from "../numbers";

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

// In pixels.
const letterWidth = 7;
const lineHeight = 14;
const gapToDot = 11;
/** A label moves a line further from its dot only to uncover this many square pixels. */
const areaPerLine = 40;

/** Lines above or below the dot, the best first. */
const lineOffsets = [0, -1, 1, -2, 2, -3, 3];

export const boxAround = ([x, y]: XY, radius: number): Box => ({
  left: x - radius,
  top: y - radius,
  right: x + radius,
  bottom: y + radius,
});

/** The place within the frame that covers least of what is taken. The right of the dot is tried first. */
export function placeLabel(name: string, [x, y]: XY, frame: Box, taken: Box[]): Box {
  const width = name.length * letterWidth;
  const boxAt = (wantedLeft: number, lines: number): Box => {
    const left = clamp(wantedLeft, frame.left, Math.max(frame.right - width, frame.left));
    const top = clamp(y + (lines - 0.5) * lineHeight, frame.top, frame.bottom - lineHeight);
    return { left, top, right: left + width, bottom: top + lineHeight };
  };
  const lefts = [x + gapToDot, x - gapToDot - width];
  const places = lineOffsets.flatMap((lines) => lefts.map((left) => boxAt(left, lines)));
  const covered = (place: Box): number => taken.reduce((sum, other) => sum + overlap(place, other), 0);
  const linesAway = (place: Box): number => Math.abs(place.top + lineHeight / 2 - y) / lineHeight;
  return leastBy(places, (place) => covered(place) + areaPerLine * linesAway(place)) ?? boxAt(x, 0);
}

function overlap(a: Box, b: Box): number {
  const width = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  const height = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
  return Math.max(width, 0) * Math.max(height, 0);
}

// The ground's heights, and the hill shading that shows them.

import { inflate, type GridMap } from "../messages";
import { clamp } from "../numbers";
import { makePicture } from "./canvas";

/** Slopes are measured over about this distance, which hides the steps of rounded heights. */
const slopeSpanMetres = 2;
/** Ground that matters to a vehicle is gentle, so slopes are drawn steeper than they are. */
const exaggeration = 2;
/** The shade's opacity on ground that faces away from the light, of 255. */
const maxShadeAlpha = 150;
/** As 0x00BBGGRR. */
const shadeColor = 0x3c4640;

/** In metres for each cell, and NaN where unknown. config/schemas/map.json describes the encoding. */
export async function readHeights({ width, height, heights: packed }: GridMap): Promise<Float32Array | null> {
  if (packed === undefined) return null;
  const bytes = new Uint8Array(await inflate(packed));
  const heights = new Float32Array(width * height);
  let next = 0;
  let centimetres = 0;
  for (let cell = 0; cell < heights.length; cell++) {
    let code = 0;
    let byte = 0x80;
    for (let shift = 0; byte >= 0x80; shift += 7) {
      byte = bytes[next++] ?? 0;
      code |= (byte & 0x7f) << shift;
    }
    if (code !== 0) centimetres += code % 2 === 1 ? (code - 1) / 2 : -code / 2;
    heights[cell] = code === 0 ? NaN : centimetres / 100;
  }
  return heights;
}

/** Lit from the top left of the screen, as the eye expects. */
export function shadeHills({ width, height, resolution, origin }: GridMap, heights: Float32Array): HTMLCanvasElement {
  const lightBearing = 0.75 * Math.PI - origin[2];
  const lightX = Math.cos(lightBearing);
  const lightY = Math.sin(lightBearing);
  const reach = Math.max(Math.round(slopeSpanMetres / resolution / 2), 1);
  const at = (x: number, y: number): number => heights[y * width + x] ?? NaN;

  return makePicture(width, height, (index) => {
    const x = index % width;
    const y = (index - x) / width;
    const left = Math.max(x - reach, 0);
    const right = Math.min(x + reach, width - 1);
    const bottom = Math.max(y - reach, 0);
    const top = Math.min(y + reach, height - 1);
    const riseX = (exaggeration * (at(right, y) - at(left, y))) / ((right - left) * resolution) || 0;
    const riseY = (exaggeration * (at(x, top) - at(x, bottom))) / ((top - bottom) * resolution) || 0;

    // The cosine between the ground's normal and a light that is 45° up.
    const lit = (1 - riseX * lightX - riseY * lightY) / Math.sqrt(2 * (1 + riseX * riseX + riseY * riseY));
    return shadeColor + (Math.round(maxShadeAlpha * clamp(1 - lit, 0, 1)) << 24);
  });
}

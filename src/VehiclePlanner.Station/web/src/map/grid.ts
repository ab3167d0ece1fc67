// The map message, unpacked into pictures.

import * as L from "leaflet";
import { inflate, type GridMap, type Point, type XY } from "../messages";
import { degree } from "../numbers";
import { makePicture, toLatLng } from "./canvas";
import { readHeights, shadeHills } from "./terrain";

export interface Grid {
  message: GridMap;
  /** From cells to metres. */
  toMap: DOMMatrix;
  /** Clear where the ground is free. */
  picture: HTMLCanvasElement;
  /** Around the cells that are not unknown. */
  known: L.LatLngBounds;
  /** Whether some cells block the way but not the view. */
  hasLowObstacles: boolean;
  heights: Float32Array | null;
  relief: HTMLCanvasElement | null;
}

// As 0xAABBGGRR. Unknown ground has the colour of the page behind the map.
const clear = 0;
const wallColor = 0xff4a3428;
const lowObstacleColor = 0x90c99a5b;
const unknownColor = 0xffece4df;

const minWallPercent = 65;

export async function readGrid(message: GridMap): Promise<Grid> {
  const cells = new Int8Array(await inflate(message.cells));
  const heights = await readHeights(message);
  const [x, y, yaw] = message.origin;
  const toMap = new DOMMatrix().translate(x, y).rotate(yaw / degree).scale(message.resolution);
  return {
    message,
    toMap,
    picture: makePicture(message.width, message.height, (index) => colorOfCell(cells[index] ?? -1)),
    known: knownBounds(message, cells, toMap),
    hasLowObstacles: cells.some((cell) => cell > 0 && cell < minWallPercent),
    heights,
    relief: heights && shadeHills(message, heights),
  };
}

/** NaN where it is not known. */
export function heightAt({ message, toMap, heights }: Grid, point: Point): number {
  const { x, y } = toMap.inverse().transformPoint(point);
  if (x < 0 || x >= message.width) return NaN;
  return heights?.[Math.floor(y) * message.width + Math.floor(x)] ?? NaN;
}

function colorOfCell(cell: number): number {
  if (cell < 0) return unknownColor;
  if (cell === 0) return clear;
  return cell >= minWallPercent ? wallColor : lowObstacleColor;
}

function knownBounds(message: GridMap, cells: Int8Array, toMap: DOMMatrix): L.LatLngBounds {
  let left = message.width;
  let right = 0;
  let bottom = message.height;
  let top = 0;
  for (let y = 0; y < message.height; y++) {
    for (let x = 0; x < message.width; x++) {
      const isUnknown = (cells[y * message.width + x] ?? -1) < 0;
      if (isUnknown) continue;
      left = Math.min(left, x);
      right = Math.max(right, x + 1);
      bottom = Math.min(bottom, y);
      top = Math.max(top, y + 1);
    }
  }
  const corners: XY[] = [[left, bottom], [left, top], [right, bottom], [right, top]];
  return L.latLngBounds(corners.map(([x, y]) => toLatLng(toMap.transformPoint({ x, y }))));
}

// The user's own imagery, which the station serves as Web Mercator tiles. Each is placed in the map frame by the datum.

import type * as L from "leaflet";
import { element, input } from "../dom";
import { equatorRadiusMetres, toLatLon, toMap } from "../earth";
import type { Datum, Imagery, LatLon, Point } from "../messages";
import { model, update, watch } from "../model";
import { degree } from "../numbers";

/** Of tiles at one zoom. The last row and column are included. */
interface Block {
  zoom: number;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

const tilePixels = 256;
const maxTilesInView = 300;
const maxTilesKept = 2 * maxTilesInView;
/** A browser has six connections to the station, and Stop must never wait for one. */
const maxLoading = 2;
/** Neighbours overlap by this many screen pixels, or a hairline shows between them. */
const overlapPixels = 1;
/** Laid over the imagery, so that routes and shading stand out from it. */
const fadeColor = "#ffffff66";

/** By "zoom/x/y", the least recently drawn first. Null while it loads, or if there is none. */
const tiles = new Map<string, ImageBitmap | null>();
/** The tiles that the last picture lacked. */
let wanted: string[] = [];
let loading = 0;
let redrawGround = (): void => undefined;

export function followImagery(redraw: () => void): void {
  redrawGround = redraw;
  watch(["run"], () => {
    if (model.run !== "") void describe();
  });
  input("show-imagery").onchange = () => update({ showImagery: input("show-imagery").checked });
  watch(["imagery", "showImagery", "info"], () => {
    element("imagery-switch").hidden = !model.imagery;
    input("show-imagery").disabled = !model.info?.datum;
    element("imagery-switch").title = model.info?.datum ? "" : "The map has no datum, so imagery cannot be placed.";
    redraw();
  });
}

/** Returns how many tiles it drew. */
export function paintImagery(context: CanvasRenderingContext2D, pixel: number, view: L.LatLngBounds): number {
  const datum = model.info?.datum;
  wanted = [];
  if (!model.imagery || !model.showImagery || !datum) return 0;

  let drawn = 0;
  for (const { zoom, left, right, top, bottom } of blocksOf(model.imagery, datum, view, pixel)) {
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const tile = take(`${zoom}/${x}/${y}`);
        if (!tile) continue;
        paintTile(context, pixel, tile, (across, down) => toMap(datum, placeOf(zoom, x + across, y + down)));
        drawn++;
      }
    }
  }
  if (drawn > 0) fade(context);
  loadMore();
  return drawn;
}

function fade(context: CanvasRenderingContext2D): void {
  context.save();
  context.resetTransform();
  context.globalCompositeOperation = "source-atop";
  context.fillStyle = fadeColor;
  context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  context.restore();
}

async function describe(): Promise<void> {
  const response = await fetch("api/imagery").catch(() => null);
  tiles.clear();
  update({ imagery: response?.status === 200 ? ((await response.json()) as Imagery) : null });
}

/** The zoom that suits the screen, over a coarser one that fills its gaps. */
function blocksOf(imagery: Imagery, datum: Datum, view: L.LatLngBounds, pixel: number): Block[] {
  const worldMetres = 2 * Math.PI * equatorRadiusMetres * Math.cos(datum.latitude * degree);
  const sharpZoom = Math.round(Math.log2(worldMetres / tilePixels / pixel));
  const fine = imagery.zooms.find((zoom) => zoom >= sharpZoom) ?? imagery.zooms.at(-1) ?? 0;
  const coarse = imagery.zooms.findLast((zoom) => zoom < fine - 1);
  const corners = [view.getSouthWest(), view.getSouthEast(), view.getNorthWest(), view.getNorthEast()];
  const places = corners.map(({ lng, lat }) => toLatLon(datum, { x: lng, y: lat }));
  const zooms = coarse === undefined ? [fine] : [coarse, fine];
  return zooms
    .map((zoom) => blockOf(zoom, places, imagery))
    .filter(({ left, right, top, bottom }) => (right - left + 1) * (bottom - top + 1) <= maxTilesInView);
}

function blockOf(zoom: number, places: LatLon[], { south, west, north, east }: Imagery): Block {
  const latitudes = places.map((place) => place.latitude);
  const longitudes = places.map((place) => place.longitude);
  const column = (longitude: number): number => Math.floor((0.5 + longitude / 360) * 2 ** zoom);
  const row = (latitude: number): number =>
    Math.floor((0.5 - Math.asinh(Math.tan(latitude * degree)) / (2 * Math.PI)) * 2 ** zoom);
  return {
    zoom,
    left: column(Math.max(Math.min(...longitudes), west)),
    right: column(Math.min(Math.max(...longitudes), east)),
    top: row(Math.min(Math.max(...latitudes), north)),
    bottom: row(Math.max(Math.min(...latitudes), south)),
  };
}

/** Of a tile's top left corner. */
const placeOf = (zoom: number, x: number, y: number): LatLon => ({
  latitude: Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / 2 ** zoom))) / degree,
  longitude: 360 * (x / 2 ** zoom - 0.5),
});

/** `pointAt` takes shares of the tile's side. A tile is small enough for three corners to place it. */
function paintTile(
  context: CanvasRenderingContext2D,
  pixel: number,
  tile: ImageBitmap,
  pointAt: (across: number, down: number) => Point,
): void {
  const corner = pointAt(0, 0);
  const right = pointAt(1, 0);
  const below = pointAt(0, 1);
  const side = 1 + (overlapPixels * pixel) / Math.hypot(right.x - corner.x, right.y - corner.y);
  context.save();
  context.transform(right.x - corner.x, right.y - corner.y, below.x - corner.x, below.y - corner.y, corner.x, corner.y);
  context.drawImage(tile, 0, 0, side, side);
  context.restore();
}

function take(key: string): ImageBitmap | null {
  const tile = tiles.get(key);
  if (tile === undefined) {
    wanted.push(key);
    return null;
  }
  tiles.delete(key);
  tiles.set(key, tile);
  return tile;
}

function loadMore(): void {
  while (loading < maxLoading) {
    const key = wanted.shift();
    if (key === undefined) return;
    void load(key);
  }
}

async function load(key: string): Promise<void> {
  loading++;
  tiles.set(key, null);
  try {
    const response = await fetch(`api/tiles/${key}`);
    if (response.status === 200) tiles.set(key, await createImageBitmap(await response.blob()));
    if (tiles.get(key)) redrawGround();
  } catch {
    // A damaged tile leaves a gap.
  }
  for (const oldest of [...tiles.keys()].slice(0, -maxTilesKept)) tiles.delete(oldest);
  loading--;
  loadMore();
}

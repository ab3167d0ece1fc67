// The station's pictures of the exposure, and of what the picked threat sees.

import { element, fill } from "../dom";
import { threats } from "../edits/lists";
import { find } from "../edits/merge";
import { inflate, type Messages, type Point, type Raster } from "../messages";
import { model, watch } from "../model";
import { makePicture } from "./canvas";

interface Overlay {
  raster: Raster;
  pixels: Uint8Array;
  picture: HTMLCanvasElement;
}

// The shading has 16 steps for each doubling, and shows the top seven doublings.
const stepsPerBand = 16;
export const bands = 7;
const maxShadingAlpha = 170;

// As 0xAABBGGRR.
const shadingColor = 0x001f5ef0;
const seenColor = 0x50d03a8a;

let shading: Overlay | null = null;
let view: Overlay | null = null;
/** Rises with each request for a view, so that a late answer is dropped. */
let viewRequests = 0;

export function followExposure(redraw: () => void): void {
  watch(["shading"], () => {
    if (model.shading) void loadShading(model.shading).then(redraw);
  });
  watch(["shading", "pickedThreat"], () => void loadView().then(redraw));
}

/** Paints in cells. */
export function paintExposure(context: CanvasRenderingContext2D, mapId: string): void {
  for (const overlay of [shading, view]) {
    if (overlay?.raster.mapId !== mapId) continue;
    const { width, height, cellsPerPixel } = overlay.raster;
    context.drawImage(overlay.picture, 0, 0, width * cellsPerPixel, height * cellsPerPixel);
  }
}

export function bandAt(cell: Point): number {
  if (!shading) return 0;
  const { width, cellsPerPixel } = shading.raster;
  const row = Math.floor(cell.y / cellsPerPixel);
  const column = Math.floor(cell.x / cellsPerPixel);
  return bandOf(shading.pixels[row * width + column] ?? 0);
}

const bandOf = (step: number): number => Math.max(bands - Math.floor((255 - step) / stepsPerBand), 0);

async function unpack(raster: Raster, colorOf: (pixel: number) => number): Promise<Overlay> {
  const pixels = new Uint8Array(await inflate(raster.pixels));
  return { raster, pixels, picture: makePicture(raster.width, raster.height, (index) => colorOf(pixels[index] ?? 0)) };
}

async function loadShading(message: Messages["shading"]): Promise<void> {
  const unpacked = await unpack(message, (step) => {
    const strength = bandOf(step) / bands;
    return shadingColor + (Math.round(maxShadingAlpha * strength ** 1.6) << 24);
  });
  if (model.shading !== message) return;
  shading = unpacked;
  element("legend").hidden = message.brightest === null;
  fill(element("legend-low"), ((message.brightest ?? 0) / 2 ** bands).toPrecision(1));
  fill(element("legend-high"), (message.brightest ?? 0).toPrecision(1));
}

async function loadView(): Promise<void> {
  const request = ++viewRequests;
  const threat = find(threats.items, model.pickedThreat);
  const isLimited = threat && (threat.lineOfSight || threat.range !== null || threat.sector !== null);
  const unpacked = isLimited ? await fetchView(threat.id) : null;
  if (request !== viewRequests) return;
  view = unpacked;
  element("legend-seen").hidden = view === null;
  fill(element("legend-observer"), threat?.id ?? "");
}

async function fetchView(threat: string): Promise<Overlay | null> {
  try {
    const response = await fetch(`api/view?${new URLSearchParams({ vehicle: model.vehicle, threat }).toString()}`);
    if (response.status !== 200) return null;
    return await unpack((await response.json()) as Raster, (isSeen) => (isSeen ? seenColor : 0));
  } catch {
    // The header says that the station does not answer.
    return null;
  }
}

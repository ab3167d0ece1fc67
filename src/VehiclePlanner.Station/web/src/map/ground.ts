// What seldom changes, from the bottom up: terrain, imagery, exposure, the occupancy grid, and the roadmap.

import type * as L from "leaflet";
import { element } from "../dom";
import type { GridMap } from "../messages";
import { model, update, watch } from "../model";
import { addCanvas } from "./canvas";
import { followExposure, paintExposure } from "./exposure";
import { readGrid, type Grid } from "./grid";
import { followImagery, paintImagery } from "./imagery";
import { followRoadmap, paintRoadmap } from "./roadmap";

const overhangShare = 0.25;
/** Lets imagery show through walls and unknown ground. */
const gridAlphaOverImagery = 0.7;

/** Returns a way to fit the view to the known ground. */
export function showGround(map: L.Map): () => void {
  const redraw = addCanvas(map, "ground", (context, pixel) => paint(map, context, pixel), overhangShare);
  const fit = (): void => {
    if (model.grid) map.fitBounds(model.grid.known, { paddingTopLeft: [16, 66], paddingBottomRight: [16, 50] });
  };

  async function load(message: GridMap): Promise<void> {
    const grid = await readGrid(message);
    if (model.map !== message) return;
    const isNewGround = !model.grid?.known.intersects(grid.known);
    const hasOutgrownView = model.state?.mapping && !map.getBounds().contains(grid.known);
    update({ grid });
    if (isNewGround || hasOutgrownView) fit();
  }

  watch(["map"], () => {
    if (model.map) void load(model.map);
    else update({ grid: null });
  });
  watch(["grid"], () => {
    element("legend-cells").hidden = !model.grid?.hasLowObstacles;
    redraw();
  });
  followImagery(redraw);
  followExposure(redraw);
  followRoadmap(redraw);
  return fit;
}

function paint(map: L.Map, context: CanvasRenderingContext2D, pixel: number): void {
  const grid = model.grid;
  if (!grid) return;
  inCells(context, pixel, grid, () => {
    context.fillStyle = "#fff";
    context.fillRect(0, 0, grid.message.width, grid.message.height);
    if (grid.relief) context.drawImage(grid.relief, 0, 0);
  });
  const tiles = paintImagery(context, pixel, map.getBounds().pad(overhangShare));
  inCells(context, pixel, grid, () => {
    paintExposure(context, grid.message.mapId);
    context.globalAlpha = tiles > 0 ? gridAlphaOverImagery : 1;
    context.drawImage(grid.picture, 0, 0);
  });
  const links = paintRoadmap(context, pixel, grid);

  // Tests read what was drawn from here.
  context.canvas.dataset.tiles = String(tiles);
  context.canvas.dataset.links = String(links);
}

function inCells(context: CanvasRenderingContext2D, pixel: number, { toMap, message }: Grid, draw: () => void): void {
  context.save();
  context.transform(toMap.a, toMap.b, toMap.c, toMap.d, toMap.e, toMap.f);
  context.imageSmoothingEnabled = pixel > message.resolution / 3;

  // Or a fence that is thinner than a pixel comes and goes.
  context.imageSmoothingQuality = "medium";
  draw();
  context.restore();
}

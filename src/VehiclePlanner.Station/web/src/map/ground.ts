// What seldom changes: the occupancy grid, the exposure over it, and the roadmap.

import * as L from "leaflet";
import { scaleColor } from "../colors";
import { element, fill } from "../dom";
import { inflate, type GridMap, type Messages, type XY } from "../messages";
import { model, watch } from "../model";
import { addCanvas } from "./canvas";

/** The shading has 16 steps for each doubling, and shows the top seven doublings. */
const [stepsPerBand, bands] = [16, 7];

let grid: { of: GridMap; picture: HTMLCanvasElement; known: L.LatLngBounds } | undefined;
let shade: { of: Messages["shading"]; picture: HTMLCanvasElement; pixels: Uint8Array } | undefined;
let roadmap: { of: Messages["roadmap"]; links: Int32Array } | undefined;

/** Returns a way to fit the view to the known ground. */
export function showGround(map: L.Map): () => void {
  const redraw = addCanvas(map, "ground", paint, 0.25);
  const fit = (): void => {
    if (grid) map.fitBounds(grid.known, { paddingTopLeft: [16, 66], paddingBottomRight: [16, 50] });
  };
  const onArrival = <K extends "map" | "shading" | "roadmap">(topic: K, packed: (of: Messages[K]) =>
    string, take: (of: Messages[K], bytes: ArrayBuffer) => void): void =>
    watch([topic], () => {
      const of = model[topic] as Messages[K] | undefined;
      if (!of) return;
      void inflate(packed(of)).then((bytes) => {
        if (model[topic] === of) take(of, bytes);
        redraw();
      });
    });

  onArrival("map", (of) => of.cells, (of, bytes) => {
    const before = grid?.known;
    grid = readGrid(of, new Int8Array(bytes));
    if (!before?.intersects(grid.known) || (model.state?.mapping && !map.getBounds().contains(grid.known))) fit();
  });
  onArrival("shading", (of) => of.pixels, (of, bytes) => {
    const pixels = new Uint8Array(bytes);
    shade = { of, pixels,
      picture: picture(of.width, of.height, (index) => 0x1f5ef0 + (Math.round(170 * (band(pixels[index] ?? 0) / bands) ** 1.6) << 24)) };
    element("legend").hidden = of.brightest === null;
    fill(element("legend-low"), ((of.brightest ?? 0) / 2 ** bands).toPrecision(1));
    fill(element("legend-high"), (of.brightest ?? 0).toPrecision(1));
  });
  onArrival("roadmap", (of) => of.links, (of, bytes) => (roadmap = { of, links: new Int32Array(bytes) }));
  watch(["map"], () => {
    if (!model.map) grid = undefined;
    redraw();
  });
  watch(["showRoadmap"], redraw);
  return fit;
}

const band = (step: number): number => Math.max(bands - Math.floor((255 - step) / stepsPerBand), 0);

/** `colorAt` gives 0xAABBGGRR. */
function picture(width: number, height: number, colorAt: (index: number) => number): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const image = new ImageData(width, height);
  const words = new Uint32Array(image.data.buffer);
  for (let index = 0; index < words.length; index++) words[index] = colorAt(index);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

const cellsToMap = ({ origin: [x, y, yaw], resolution }: GridMap): DOMMatrix =>
  new DOMMatrix().translate(x, y).rotate((yaw * 180) / Math.PI).scale(resolution);

function readGrid(of: GridMap, cells: Int8Array): NonNullable<typeof grid> {
  let [left, right, bottom, top] = [of.width, 0, of.height, 0];
  const drawn = picture(of.width, of.height, (index) => {
    const cell = cells[index] ?? -1;
    if (cell < 0) return 0;
    const [x, y] = [index % of.width, Math.floor(index / of.width)];
    [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x + 1), Math.min(bottom, y), Math.max(top, y + 1)];
    return cell === 0 ? 0xffffffff : cell >= 65 ? 0xff4a3428 : 0xffb8aaa0;
  });
  const corners: XY[] = [[left, bottom], [left, top], [right, bottom], [right, top]];
  return { of, picture: drawn,
    known: L.latLngBounds(corners.map(([x, y]) => cellsToMap(of).transformPoint({ x, y })).map(({ x, y }) => L.latLng(y, x))) };
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  if (!grid) return;
  const { a, b, c, d, e, f } = cellsToMap(grid.of);
  context.save();
  context.transform(a, b, c, d, e, f);
  context.imageSmoothingEnabled = pixel > grid.of.resolution / 3;
  context.drawImage(grid.picture, 0, 0);
  if (shade?.of.mapId === grid.of.mapId) {
    context.globalCompositeOperation = "multiply";
    context.drawImage(shade.picture, 0, 0, shade.of.width * shade.of.cellsPerPixel, shade.of.height * shade.of.cellsPerPixel);
  }
  context.restore();
  const links = model.showRoadmap && roadmap?.of.mapId === grid.of.mapId ? paintRoadmap(context, pixel, cellsToMap(grid.of).inverse(), roadmap) : 0;
  context.canvas.dataset.links = String(links);
}

/** Links are stroked in short batches of one colour: one long path is slow to fill, and so is a stroke for each link. */
function paintRoadmap(context: CanvasRenderingContext2D, pixel: number, toCells: DOMMatrix,
  { of: { nodes }, links }: NonNullable<typeof roadmap>): number {
  const bandOfNode = nodes.map(([x, y]) => {
    const cell = toCells.transformPoint({ x, y });
    return shade ? band(shade.pixels[Math.floor(cell.y / shade.of.cellsPerPixel) * shade.of.width + Math.floor(cell.x / shade.of.cellsPerPixel)] ?? 0)
      : 0;
  });
  context.lineWidth = pixel / 2;
  context.globalAlpha = 0.6;
  for (let shown = 0; shown <= bands; shown++) {
    context.strokeStyle = scaleColor(shown / bands);
    context.beginPath();
    for (let link = 0, batched = 0; link < links.length; link += 2) {
      const [from, to] = [nodes[links[link] ?? 0], nodes[links[link + 1] ?? 0]];
      if (bandOfNode[links[link] ?? 0] !== shown || !from || !to) continue;
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0], to[1]);
      if (++batched % 200 !== 0) continue;
      context.stroke();
      context.beginPath();
    }
    context.stroke();
  }
  return links.length / 2;
}

// What seldom changes: the occupancy grid, the exposure over it, and the roadmap.

import * as L from "leaflet";
import { scaleColor } from "../colors";
import { element, fill } from "../dom";
import { inflate, type GridMap, type Messages, type XY } from "../messages";
import { model, watch } from "../model";
import { addCanvas, toLatLng } from "./canvas";

interface Grid {
  message: GridMap;
  picture: HTMLCanvasElement;
  /** Around the cells that are not unknown. */
  known: L.LatLngBounds;
}

interface Shading {
  message: Messages["shading"];
  picture: HTMLCanvasElement;
  pixels: Uint8Array;
}

interface Roadmap {
  message: Messages["roadmap"];
  /** Pairs of node indices. */
  links: Int32Array;
}

// The shading has 16 steps for each doubling, and shows the top seven doublings.
const stepsPerBand = 16;
const bands = 7;
const maxShadingAlpha = 170;

// As 0xAABBGGRR.
const shadingColor = 0x001f5ef0;
const freeColor = 0xffffffff;
const occupiedColor = 0xff4a3428;
const doubtfulColor = 0xffb8aaa0;
const transparent = 0;

const minOccupiedPercent = 65;
const overhangShare = 0.25;
const linksPerStroke = 200;

let grid: Grid | undefined;
let shading: Shading | undefined;
let roadmap: Roadmap | undefined;

/** Returns a way to fit the view to the known ground. */
export function showGround(map: L.Map): () => void {
  const redraw = addCanvas(map, "ground", paint, overhangShare);
  const fit = (): void => {
    if (grid) map.fitBounds(grid.known, { paddingTopLeft: [16, 66], paddingBottomRight: [16, 50] });
  };

  /** Inflates the compressed part of each message on a topic, and uses it unless a newer one has come meanwhile. */
  function onArrival<K extends "map" | "shading" | "roadmap">(
    topic: K,
    compressedPart: (message: Messages[K]) => string,
    use: (message: Messages[K], bytes: ArrayBuffer) => void,
  ): void {
    watch([topic], () => {
      const message = model[topic] as Messages[K] | undefined;
      if (!message) return;
      void inflate(compressedPart(message)).then((bytes) => {
        if (model[topic] === message) use(message, bytes);
        redraw();
      });
    });
  }

  onArrival("map", (message) => message.cells, (message, bytes) => {
    const before = grid?.known;
    grid = readGrid(message, new Int8Array(bytes));
    const isNewGround = !before?.intersects(grid.known);
    const hasOutgrownView = model.state?.mapping && !map.getBounds().contains(grid.known);
    if (isNewGround || hasOutgrownView) fit();
  });
  onArrival("shading", (message) => message.pixels, (message, bytes) => {
    shading = readShading(message, new Uint8Array(bytes));
    drawLegend(message.brightest);
  });
  onArrival("roadmap", (message) => message.links, (message, bytes) => {
    roadmap = { message, links: new Int32Array(bytes) };
  });
  watch(["map"], () => {
    if (!model.map) grid = undefined;
    redraw();
  });
  watch(["showRoadmap"], redraw);
  return fit;
}

function drawLegend(brightest: number | null): void {
  element("legend").hidden = brightest === null;
  fill(element("legend-low"), ((brightest ?? 0) / 2 ** bands).toPrecision(1));
  fill(element("legend-high"), (brightest ?? 0).toPrecision(1));
}

const bandOf = (step: number): number => Math.max(bands - Math.floor((255 - step) / stepsPerBand), 0);

/** `colorAt` gives 0xAABBGGRR. */
function makePicture(width: number, height: number, colorAt: (index: number) => number): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const image = new ImageData(width, height);
  const words = new Uint32Array(image.data.buffer);
  for (let index = 0; index < words.length; index++) words[index] = colorAt(index);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

const cellsToMap = ({ origin: [x, y, yaw], resolution }: GridMap): DOMMatrix =>
  new DOMMatrix().translate(x, y).rotate((yaw * 180) / Math.PI).scale(resolution);

function readGrid(message: GridMap, cells: Int8Array): Grid {
  const picture = makePicture(message.width, message.height, (index) => colorOfCell(cells[index] ?? -1));
  return { message, picture, known: knownBounds(message, cells) };
}

function colorOfCell(cell: number): number {
  if (cell < 0) return transparent;
  if (cell === 0) return freeColor;
  return cell >= minOccupiedPercent ? occupiedColor : doubtfulColor;
}

function knownBounds(message: GridMap, cells: Int8Array): L.LatLngBounds {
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
  const toMap = cellsToMap(message);
  return L.latLngBounds(corners.map(([x, y]) => toLatLng(toMap.transformPoint({ x, y }))));
}

function readShading(message: Messages["shading"], pixels: Uint8Array): Shading {
  const picture = makePicture(message.width, message.height, (index) => {
    const strength = bandOf(pixels[index] ?? 0) / bands;
    const alpha = Math.round(maxShadingAlpha * strength ** 1.6);
    return shadingColor + (alpha << 24);
  });
  return { message, picture, pixels };
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  if (!grid) return;
  const toMap = cellsToMap(grid.message);
  context.save();
  context.transform(toMap.a, toMap.b, toMap.c, toMap.d, toMap.e, toMap.f);
  context.imageSmoothingEnabled = pixel > grid.message.resolution / 3;
  context.drawImage(grid.picture, 0, 0);
  if (shading?.message.mapId === grid.message.mapId) {
    const { width, height, cellsPerPixel } = shading.message;
    context.globalCompositeOperation = "multiply";
    context.drawImage(shading.picture, 0, 0, width * cellsPerPixel, height * cellsPerPixel);
  }
  context.restore();

  let linksDrawn = 0;
  if (model.showRoadmap && roadmap?.message.mapId === grid.message.mapId) {
    paintRoadmap(context, pixel, toMap.inverse(), roadmap);
    linksDrawn = roadmap.links.length / 2;
  }
  context.canvas.dataset.links = String(linksDrawn);
}

function bandAt(cell: DOMPoint): number {
  if (!shading) return 0;
  const { width, cellsPerPixel } = shading.message;
  const row = Math.floor(cell.y / cellsPerPixel);
  const column = Math.floor(cell.x / cellsPerPixel);
  return bandOf(shading.pixels[row * width + column] ?? 0);
}

/** Links are stroked in short batches of one colour: one long path is slow to fill, and so is a stroke for each. */
function paintRoadmap(context: CanvasRenderingContext2D, pixel: number, toCells: DOMMatrix, shown: Roadmap): void {
  const nodes = shown.message.nodes;
  const links = shown.links;
  const bandOfNode = nodes.map(([x, y]) => bandAt(toCells.transformPoint({ x, y })));
  context.lineWidth = pixel / 2;
  context.globalAlpha = 0.6;
  for (let band = 0; band <= bands; band++) {
    context.strokeStyle = scaleColor(band / bands);
    context.beginPath();
    let batched = 0;
    for (let link = 0; link < links.length; link += 2) {
      const fromNode = links[link] ?? 0;
      const from = nodes[fromNode];
      const to = nodes[links[link + 1] ?? 0];
      if (bandOfNode[fromNode] !== band || !from || !to) continue;
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0], to[1]);
      batched++;
      if (batched % linksPerStroke === 0) {
        context.stroke();
        context.beginPath();
      }
    }
    context.stroke();
  }
}

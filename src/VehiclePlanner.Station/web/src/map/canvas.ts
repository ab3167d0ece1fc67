import * as L from "leaflet";
import type { Point, XY } from "../messages";

/** Draws in metres of the map frame. `pixel` is the size of a screen pixel in metres. */
export type Painter = (context: CanvasRenderingContext2D, pixel: number) => void;

const maxPixelRatio = 2;

export const toLatLng = ({ x, y }: Point): L.LatLng => L.latLng(y, x);

/** The size of a screen pixel in metres. */
export const pixelOf = (map: L.Map): number => 2 ** -map.getZoom();

/**
 * Adds a canvas that covers the view and a share of its size around it, and returns a way to redraw it. While the view
 * moves, Leaflet only shifts and scales the finished picture, so panning costs the same however much is drawn.
 */
export function addCanvas(map: L.Map, id: string, paint: Painter, overhang = 0): () => void {
  const canvas = Object.assign(document.createElement("canvas"), { id });
  const context = canvas.getContext("2d");

  // This overlay takes any element, though it is typed for SVG.
  const overlay = L.svgOverlay(canvas as unknown as SVGElement, map.getBounds()).addTo(map);
  let isDue = false;

  const draw = (): void => {
    isDue = false;
    if (!context) return;
    const size = map.getSize().multiplyBy(1 + 2 * overhang).round();
    const density = Math.min(devicePixelRatio, maxPixelRatio);
    const corner = map.getSize().multiplyBy(-overhang).round();
    const bounds = L.latLngBounds(map.containerPointToLatLng(corner), map.containerPointToLatLng(corner.add(size)));
    const pixel = (bounds.getEast() - bounds.getWest()) / size.x;
    overlay.setBounds(bounds);
    const width = Math.round(size.x * density);
    const height = Math.round(size.y * density);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.clearRect(0, 0, width, height);
    context.save();
    try {
      context.scale(density / pixel, -density / pixel);
      context.translate(-bounds.getWest(), -bounds.getNorth());
      context.lineJoin = "round";
      paint(context, pixel);
    } finally {
      context.restore();
    }
  };
  const redraw = (): void => {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
  };
  map.on("moveend resize", redraw);
  return redraw;
}

export function stroke(context: CanvasRenderingContext2D, points: XY[], color: string, width: number): void {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.strokeStyle = color;
  context.lineWidth = width;
  context.stroke();
}

/** `colorAt` gives 0xAABBGGRR. */
export function makePicture(width: number, height: number, colorAt: (index: number) => number): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const image = new ImageData(width, height);
  const words = new Uint32Array(image.data.buffer);
  for (let index = 0; index < words.length; index++) words[index] = colorAt(index);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

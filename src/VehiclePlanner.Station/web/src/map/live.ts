// What changes from moment to moment: the marked routes, the path, what the LIDAR sees, and the vehicle.

import type * as L from "leaflet";
import { blue, ink, red } from "../colors";
import { palette } from "../front/criteria";
import type { Point, XY } from "../messages";
import { isUnderWay, model, watch } from "../model";
import { addCanvas, stroke } from "./canvas";
import { pointsOf } from "./routes";

const husky = { length: 0.99, width: 0.67 };
const grey = "#7d8699";
const yellow = "#ffc400";
const maxTrailPoints = 20_000;
const trailSpacingMetres = 0.1;
const minVehiclePixels = 18;
const defaultRadiusMetres = 0.6;

/** Where this page has seen the vehicle since it last set out. */
let trail: XY[] = [];

export function showLive(map: L.Map): void {
  let wasUnderWay = false;
  watch(["state"], () => {
    if (isUnderWay() && !wasUnderWay) trail = [];
    wasUnderWay = isUnderWay();
    extendTrail();
  });
  const redraw = addCanvas(map, "live", paint);
  watch(["info", "state", "staleness", "path", "scan", "showScan"], redraw);
  watch(["front", "selected", "hovered", "colorBy", "poseAnchor"], redraw);
}

function extendTrail(): void {
  const pose = model.state?.pose;
  const mayMove = isUnderWay() || model.state?.mapping === true;
  if (!pose || !mayMove) return;
  const last = trail.at(-1);
  const hasMoved = !last || Math.hypot(pose.x - last[0], pose.y - last[1]) > trailSpacingMetres;
  if (hasMoved) trail = [...trail.slice(-maxTrailPoints), [pose.x, pose.y]];
}

function paint(context: CanvasRenderingContext2D, pixel: number): void {
  const line = (points: XY[], color: string, casing: string, width: number): void => {
    stroke(context, points, casing, (width + 4) * pixel);
    stroke(context, points, color, width * pixel);
  };
  const squares = (points: XY[], color: string, side: number): void => {
    context.fillStyle = color;
    for (const [x, y] of points) context.fillRect(x - side / 2, y - side / 2, side, side);
  };

  const isLive = model.staleness === null;
  context.lineCap = "round";
  if (model.showScan && model.scan && isLive) {
    squares(model.scan.points, "#0090e0", 2.5 * pixel);
    squares(model.scan.obstacles, red, Math.max(0.1, 4 * pixel));
  }
  const isFollowed = isUnderWay() && model.path?.planId === model.state?.planId;
  const colorOf = palette();
  if (model.hovered !== null) line(pointsOf(model.hovered), colorOf(model.hovered), "#fff", 4);
  if (model.selected !== null) {
    // The white edge lifts it out of a close bundle of routes.
    stroke(context, pointsOf(model.selected), "#fff", 13 * pixel);
    line(pointsOf(model.selected), colorOf(model.selected), ink, 4);
  }
  if (isFollowed && model.path) line(model.path.points, model.path.active && isLive ? blue : grey, "#fff", 5);
  line(trail, yellow, ink, 2);

  const nearest = model.front?.nearestGoal ?? model.front?.movedGoal;
  if (nearest && model.state?.goal) {
    squares([[nearest.x, nearest.y]], "#fff", 14 * pixel);
    squares([[nearest.x, nearest.y]], blue, 10 * pixel);
  }

  const pose = model.state?.pose;
  if (pose) paintVehicle(context, pixel, pose, pose.yaw, pose.positionSigma, isLive ? yellow : grey);
  if (model.poseAnchor) paintVehicle(context, pixel, model.poseAnchor, null, 0, "#fff");

  // Tests read what was drawn from here.
  context.canvas.dataset.trail = String(trail.length);
  context.canvas.dataset.selected = String(model.selected ?? "");
  context.canvas.dataset.hovered = String(model.hovered ?? "");
}

/** To scale, unless that would make it too small to see. With no heading it is the disc that covers every heading. */
function paintVehicle(
  context: CanvasRenderingContext2D,
  pixel: number,
  { x, y }: Point,
  yaw: number | null,
  sigma: number,
  color: string,
): void {
  const radius = model.info?.robotRadius ?? defaultRadiusMetres;
  const body = model.info?.vehicle ?? husky;
  context.save();
  context.translate(x, y);
  context.beginPath();
  context.arc(0, 0, radius + 2 * sigma, 0, 2 * Math.PI);
  context.fillStyle = "#14213d1c";
  context.fill();

  const scale = Math.max(1, (minVehiclePixels * pixel) / body.length);
  context.scale(scale, scale);
  context.rotate(yaw ?? 0);
  context.fillStyle = color;
  context.strokeStyle = ink;
  context.lineWidth = (2 * pixel) / scale;
  context.beginPath();
  if (yaw === null) context.arc(0, 0, body.length / 2, 0, 2 * Math.PI);
  else context.roundRect(-body.length / 2, -body.width / 2, body.length, body.width, 0.1);
  context.fill();
  context.stroke();
  if (yaw !== null) {
    context.fillStyle = ink;
    context.scale(body.length / husky.length, body.width / husky.width);
    context.fill(new Path2D("M0.38 0L-0.15 0.22L-0.03 0L-0.15 -0.22Z"));
  }
  context.restore();
}

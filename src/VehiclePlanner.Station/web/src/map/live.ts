// What changes from moment to moment: the marked routes, the path, what the LIDAR sees, and the vehicle.

import type * as L from "leaflet";
import { blue, ink, optionColor, red } from "../colors";
import { options } from "../front/analysis";
import type { Point, XY } from "../messages";
import { isUnderWay, model, watch } from "../model";
import { addCanvas, stroke } from "./canvas";
import { pointsOf } from "./routes";

const husky = { length: 0.99, width: 0.67 };
const grey = "#7d8699";
const mostTrailPoints = 20_000;

/** Where this page has seen the vehicle since it last set out. */
let trail: XY[] = [];

export function showLive(map: L.Map): void {
  let wasUnderWay = false;
  watch(["state"], () => {
    if (isUnderWay() && !wasUnderWay) trail = [];
    wasUnderWay = isUnderWay();
    const [pose, last] = [model.state?.pose, trail.at(-1)];
    const isMoving = isUnderWay() || model.state?.mapping === true;
    if (pose && isMoving && (!last || Math.hypot(pose.x - last[0], pose.y - last[1]) > 0.1)) trail =
      [...trail.slice(-mostTrailPoints), [pose.x, pose.y]];
  });
  watch(["state", "staleness", "front", "selected", "hovered", "path", "scan", "showScan", "poseAnchor"], addCanvas(map, "live", paint));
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

  context.lineCap = "round";
  if (model.showScan && model.scan && model.staleness === null) {
    squares(model.scan.points, "#0090e0", 2.5 * pixel);
    squares(model.scan.obstacles, red, Math.max(0.1, 4 * pixel));
  }
  const isFollowed = isUnderWay() && model.path?.planId === model.state?.planId;
  if (model.hovered !== null) line(pointsOf(model.hovered), optionColor(model.hovered, options().length), "#fff", 4);
  if (model.selected !== null) line(pointsOf(model.selected), optionColor(model.selected, options().length), ink, 4);
  if (isFollowed && model.path) line(model.path.points, model.path.active && model.staleness === null ? blue : grey, "#fff", 5);
  line(trail, "#ffc400", ink, 2);

  const pose = model.state?.pose;
  if (pose) paintVehicle(context, pixel, pose, pose.yaw, pose.positionSigma, model.staleness === null ? "#ffc400" : grey);
  if (model.poseAnchor) paintVehicle(context, pixel, model.poseAnchor, null, 0, "#fff");
  Object.assign(context.canvas.dataset, { trail: trail.length, selected: model.selected ?? "", hovered: model.hovered ?? "" });
}

/** To scale, unless that would make it too small to see. With no heading it is the disc that covers every heading. */
function paintVehicle(context: CanvasRenderingContext2D, pixel: number, { x, y }: Point, yaw: number | null, sigma: number, color: string): void {
  const radius = model.info?.robotRadius ?? 0.6;
  context.save();
  context.translate(x, y);
  context.beginPath();
  context.arc(0, 0, radius + 2 * sigma, 0, 2 * Math.PI);
  context.fillStyle = "#14213d1c";
  context.fill();

  const scale = Math.max(1, (18 * pixel) / husky.length);
  context.scale(scale, scale);
  context.rotate(yaw ?? 0);
  Object.assign(context, { fillStyle: color, strokeStyle: ink, lineWidth: (2 * pixel) / scale });
  context.beginPath();
  if (yaw === null) context.arc(0, 0, husky.length / 2, 0, 2 * Math.PI);
  else context.roundRect(-husky.length / 2, -husky.width / 2, husky.length, husky.width, 0.1);
  context.fill();
  context.stroke();
  if (yaw !== null) {
    context.fillStyle = ink;
    context.fill(new Path2D("M0.38 0L-0.15 0.22L-0.03 0L-0.15 -0.22Z"));
  }
  context.restore();
}

// The map, and what a click on it does.

import * as L from "leaflet";
import { post, send } from "../commands";
import { button, element, fill, input } from "../dom";
import { addThreat, zones } from "../edits/lists";
import { find } from "../edits/merge";
import type { Point } from "../messages";
import { activeTool, model, update, watch, type Tool } from "../model";
import { setGoal } from "../panels/goal";
import { pixelOf } from "./canvas";
import { showGoalPin } from "./goal";
import { showGround } from "./ground";
import { showLive } from "./live";
import { showMargin } from "./margin";
import { toPoint } from "./markers";
import { optionNear, showRoutes } from "./routes";
import { addCorner, showSketch } from "./sketch";
import { showThreatMarks } from "./threats";
import { showZoneMarks } from "./zones";

const routeReachPixels = 9;
const shapingHint = "Drag the zone's handles. Click the map when done";

export function showMap(): void {
  const map = L.map("map", {
    crs: L.CRS.Simple, center: [0, 0], zoom: 4, minZoom: -6, maxZoom: 10, zoomSnap: 0,
    zoomControl: false, attributionControl: false, doubleClickZoom: false, zoomAnimation: false,
  });
  L.control.scale({ imperial: false }).addTo(map);
  L.control.zoom({ position: "bottomleft" }).addTo(map);
  button("fit").onclick = showGround(map);
  showZoneMarks(map);
  showThreatMarks(map);
  showRoutes(map);
  showLive(map);
  showSketch(map);
  showGoalPin(map);
  showMargin(map);
  showTools();
  input("show-scan").onchange = () => update({ showScan: input("show-scan").checked });
  input("show-roadmap").onchange = () => update({ showRoadmap: input("show-roadmap").checked });

  // With a tool picked, a click on a route is meant for the tool.
  const routeAt = ({ latlng }: L.LeafletMouseEvent): number | null => {
    if (model.tool !== null) return null;
    const reachMetres = routeReachPixels * pixelOf(map);
    return optionNear({ x: latlng.lng, y: latlng.lat }, reachMetres);
  };
  map.on("mousemove", (event) => update({ hovered: routeAt(event) }));
  map.on("mouseout", () => update({ hovered: null }));
  watch(["hovered"], () => element("map").classList.toggle("on-route", model.hovered !== null));
  map.on("click", (event) => {
    const selected = routeAt(event);

    // A click that misses a zone's handle must not set a goal.
    if (isShapingZone()) update({ pickedZone: null });
    else if (selected === null) useTool(toPoint(event.latlng), pixelOf(map));
    else update({ selected });
  });
}

const isShapingZone = (): boolean => model.tool === null && find(zones.items, model.pickedZone) !== undefined;

function showTools(): void {
  const tools = [...element("tools").querySelectorAll("button")];
  for (const tool of tools) {
    tool.onclick = () => {
      const clicked = tool.dataset.tool as Tool;
      update({ tool: model.tool === clicked ? null : clicked, poseAnchor: null, sketch: [], pickedZone: null });
    };
  }
  watch(["tool", "poseAnchor", "pickedZone", "state", "isDemo"], () => {
    for (const tool of tools) {
      tool.hidden = tool.dataset.tool === "obstacle" && !model.isDemo;
      tool.ariaPressed = String(tool.dataset.tool === activeTool());
    }
    fill(element("hint"), isShapingZone() ? shapingHint : hintFor(activeTool() ?? "goal"));
  });
}

function hintFor(tool: Tool): string {
  switch (tool) {
    case "goal": {
      const lacksGoal = model.state?.goal === null && !model.state.mapping;
      return model.tool !== null || lacksGoal ? "Click where the vehicle should go" : "";
    }
    case "threat":
      return "Click where the threat is";
    case "zone":
      return "";
    case "obstacle":
      return "Click to drop a drum in the simulated world, or on one to take it away";
    case "pose":
      return model.poseAnchor ? "Now click where it faces" : "Click where the vehicle is";
  }
}

function useTool(at: Point, pixel: number): void {
  const tool = activeTool();
  const anchor = model.poseAnchor;
  if (tool === "zone") {
    addCorner(at, pixel);
    return;
  }
  if (tool === "pose" && !anchor) {
    update({ poseAnchor: at });
    return;
  }
  update({ tool: null, poseAnchor: null });
  if (tool === "goal") void setGoal(at);
  else if (tool === "threat") addThreat(at);
  else if (tool === "obstacle") void post("obstacle", at);
  else if (anchor) void send("Pose", "setPose", { ...anchor, yaw: Math.atan2(at.y - anchor.y, at.x - anchor.x) });
}

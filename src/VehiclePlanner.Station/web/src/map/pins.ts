// The threats and the goal, which can be dragged.

import * as L from "leaflet";
import { make } from "../dom";
import type { Point } from "../messages";
import { isUnderWay, model, watch } from "../model";
import { setGoal } from "../panels/goal";
import { editThreat } from "../panels/threats";
import { toLatLng } from "./canvas";

const labelAbove: L.TooltipOptions = { permanent: true, direction: "top", offset: [0, -14] };

export const toPoint = ({ lat, lng }: L.LatLng): Point => ({ x: Number(lng.toFixed(2)), y: Number(lat.toFixed(2)) });

const pin = (at: Point, className: string, title: string): L.Marker =>
  L.marker(toLatLng(at), { icon: L.divIcon({ className, iconSize: [28, 28] }), draggable: true, title });

export function showPins(map: L.Map): void {
  const threats = L.layerGroup().addTo(map);
  watch(["threats"], () => {
    threats.clearLayers();
    for (const threat of model.threats?.threats ?? []) {
      const marker = pin(threat, "threat-pin", threat.id).addTo(threats);

      // Leaflet would read a string as markup.
      marker.bindTooltip(make("span", {}, threat.id), labelAbove);
      marker.on("dragend", () => void editThreat(threat.id, toPoint(marker.getLatLng())));
    }
  });

  const goal = pin({ x: 0, y: 0 }, "goal-pin", "Goal").bindTooltip("Goal", labelAbove);
  let isHeld = false;
  goal.on("dragstart", () => {
    isHeld = true;
  });
  goal.on("dragend", () => {
    void setGoal(toPoint(goal.getLatLng())).then(() => {
      isHeld = false;
    });
  });
  watch(["state"], () => {
    if (isHeld) return;
    if (model.state?.goal) goal.setLatLng(toLatLng(model.state.goal)).addTo(map);
    else goal.remove();
    if (isUnderWay()) goal.dragging?.disable();
    else goal.dragging?.enable();
  });
}

// The goal's pin, which can be dragged.

import type * as L from "leaflet";
import { isUnderWay, model, watch } from "../model";
import { setGoal } from "../panels/goal";
import { toLatLng } from "./canvas";
import { labelAbove, marker, toPoint } from "./markers";

export function showGoalPin(map: L.Map): void {
  const goal = marker({ x: 0, y: 0 }, "goal-pin", "Goal").bindTooltip("Goal", labelAbove);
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

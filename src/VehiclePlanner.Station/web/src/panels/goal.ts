import { send, showOutcome } from "../commands";
import { byId, element, input } from "../dom";
import type { Point } from "../messages";
import { model, watch } from "../model";
import { parsePair } from "../words";

const unit = byId("goal-unit", HTMLSelectElement);
const nearDatumDegrees = 0.1;
const formatHelp =
  "A goal is two numbers with a comma between them and decimal points within them, " +
  "such as 22.5, 21 or 41.575, -93.751.";

export function setGoal(goal: Point): Promise<boolean> {
  input("goal").value = `${goal.x}, ${goal.y}`;
  unit.value = "metres";
  return send("Goal", "setGoal", { goal });
}

export function showGoal(): void {
  const typed = input("goal");
  let isGuessed = false;
  unit.onchange = () => {
    typed.placeholder = unit.value === "metres" ? "x, y" : "latitude, longitude";
    isGuessed = false;
  };

  // A position pasted from a map switches the unit, in plain sight and before anything is sent. Other numbers
  // switch it back.
  typed.oninput = () => {
    const pair = parsePair(typed.value);
    const datum = model.info?.datum;
    const operatorChoseDegrees = unit.value === "degrees" && !isGuessed;
    if (!pair || !datum || operatorChoseDegrees) return;
    const hasThreeDecimals = /\.\d{3}/.test(typed.value);
    const isNearDatum = Math.hypot(pair[0] - datum.latitude, pair[1] - datum.longitude) < nearDatumDegrees;
    isGuessed = hasThreeDecimals && isNearDatum;
    unit.value = isGuessed ? "degrees" : "metres";
  };

  element("goal-form").onsubmit = (event) => {
    event.preventDefault();
    const pair = parsePair(typed.value);
    if (!pair) showOutcome(formatHelp);
    else if (unit.value === "metres") void setGoal({ x: pair[0], y: pair[1] });
    else void send("Goal", "setGoal", { goal: { latitude: pair[0], longitude: pair[1] } });
  };

  watch(["state"], () => {
    const goal = model.state?.goal;
    const isUntouched = typed.value === "" && document.activeElement !== typed;
    if (goal && isUntouched) typed.value = `${Number(goal.x.toFixed(2))}, ${Number(goal.y.toFixed(2))}`;
  });
}

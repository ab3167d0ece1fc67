import { send, showOutcome } from "../commands";
import { button, byId, element, fill, input } from "../dom";
import type { Point } from "../messages";
import { isUnderWay, model, watch } from "../model";
import { gap } from "../numbers";
import { parsePlace } from "../places";
import { metres, parseNumber, parsePair } from "../words";

const unit = byId("goal-unit", HTMLSelectElement);
const nearDatumDegrees = 0.1;
const formatHelp =
  "A goal is two numbers with a comma between them and decimal points within them, " +
  "such as 22.5, 21 or 41.575, -93.751 or 41.575 N, 93.751 W.";

export function setGoal(goal: Point): Promise<boolean> {
  input("goal").value = `${goal.x}, ${goal.y}`;
  unit.value = "metres";
  return sendGoal(goal);
}

/** NaN if what is typed is no number, and undefined if nothing is. */
function optionalNumber(id: string): number | undefined {
  const text = input(id).value.replace("°", "").trim();
  return text === "" ? undefined : parseNumber(text);
}

/** Adds the tolerance and the heading, if they are filled in. */
function sendGoal(place: object): Promise<boolean> {
  const tolerance = optionalNumber("tolerance");
  const degrees = optionalNumber("heading");
  if (Number.isNaN(tolerance) || Number.isNaN(degrees)) {
    showOutcome("The tolerance and the heading must each be a number, such as 0.5 or 90, or empty.");
    return Promise.resolve(false);
  }
  const yaw = degrees === undefined ? undefined : ((degrees % 360) * Math.PI) / 180;
  return send("Goal", "setGoal", { goal: { ...place, yaw }, tolerance });
}

/** They apply to every goal, so they stay in sight while the fields are folded away. */
function drawTerms(): void {
  const tolerance = input("tolerance").value.trim();
  const heading = input("heading").value.replace("°", "").trim();
  const terms = [tolerance && `within ${tolerance} m`, heading && `facing ${heading}°`].filter(Boolean);
  fill(element("goal-terms-title"), terms.length > 0 ? `Arrive ${terms.join(", ")}` : "Tolerance and heading");
}

function showNearestGoal(): void {
  const offer = button("nearest-goal");
  offer.onclick = () => {
    const nearest = model.front?.nearestGoal;
    if (nearest) void setGoal({ x: Number(nearest.x.toFixed(2)), y: Number(nearest.y.toFixed(2)) });
  };
  watch(["front", "state"], () => {
    const nearest = model.front?.nearestGoal;
    const goal = model.front?.goal;
    const isAnswered = isUnderWay() ? model.state?.mode === "holding" : model.state?.mode === "idle";
    offer.hidden = !nearest || !isAnswered;
    if (nearest && goal) fill(offer, `Plan to the nearest goal, ${metres(gap(nearest, goal))} away`);
  });
}

export function showGoal(): void {
  showNearestGoal();
  element("goal-terms").oninput = drawTerms;
  drawTerms();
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
    if (operatorChoseDegrees) return;
    if (parsePlace(typed.value)) {
      isGuessed = true;
      unit.value = "degrees";
    }
    if (!pair) return;
    const hasThreeDecimals = /\.\d{3}/.test(typed.value);
    const fromDatum = datum ? Math.hypot(pair[0] - datum.latitude, pair[1] - datum.longitude) : Infinity;
    isGuessed = hasThreeDecimals && fromDatum < nearDatumDegrees;
    unit.value = isGuessed ? "degrees" : "metres";
  };

  element("goal-form").onsubmit = (event) => {
    event.preventDefault();
    const pair = parsePair(typed.value);
    const place = parsePlace(typed.value);
    if (place) void sendGoal(place);
    else if (!pair) showOutcome(formatHelp);
    else if (unit.value === "metres") void setGoal({ x: pair[0], y: pair[1] });
    else void sendGoal({ latitude: pair[0], longitude: pair[1] });
  };

  watch(["state"], () => {
    const goal = model.state?.goal;
    const isUntouched = typed.value === "" && document.activeElement !== typed;
    if (goal && isUntouched) typed.value = `${Number(goal.x.toFixed(2))}, ${Number(goal.y.toFixed(2))}`;
  });
}

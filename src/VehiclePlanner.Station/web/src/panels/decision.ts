// Selecting only previews. Whatever moves the vehicle takes a second press, on another button.

import { send } from "../commands";
import { button, element, fill, make } from "../dom";
import { costs, isOffered, options, trade } from "../front/analysis";
import type { Option } from "../messages";
import { isDriving, isUnderWay, model, update, watch } from "../model";
import { exposure } from "../words";

/** The motion that waits for confirmation, and the situation in which it was asked for. */
let pending: { situation: string; carryOut: () => Promise<boolean> } | null = null;

const situation = (): string =>
  JSON.stringify([model.front?.planId, model.selected, model.limit, model.state?.mode, model.staleness]);

export function showDecision(): void {
  const ask = (carryOut: () => Promise<boolean>) => (): void => {
    pending = { situation: situation(), carryOut };
    draw();
    button("confirm").focus();
  };
  const dismiss = (): void => {
    pending = null;
    draw();
  };

  button("go").onclick = ask(go);
  button("resume").onclick = ask(() => send("Resume", "resume"));
  button("confirm").onclick = (event) => {
    // The second half of a double click is not a decision.
    if (event.detail > 1) return;
    void pending?.carryOut();
    dismiss();
  };
  // Nor is a key that is held down.
  button("confirm").onkeydown = (event) => !event.repeat;
  button("back").onclick = dismiss;
  element("last-command").addEventListener("change", dismiss);
  button("cancel").onclick = () => void send("Cancel", "cancel");
  watch(["state", "staleness", "front", "selected", "hovered", "limit"], draw);
}

async function go(): Promise<boolean> {
  const allowance = isOverLimit() ? null : model.limit;
  const isAccepted = await send("Go", "select", { planId: model.front?.planId, option: model.selected, allowance });
  if (isAccepted) update({ selected: null });
  return isAccepted;
}

const isOverLimit = (): boolean => (options()[model.selected ?? -1]?.exposure ?? 0) > (model.limit ?? Infinity);

function draw(): void {
  if (pending?.situation !== situation()) pending = null;
  const mode = model.state?.mode;
  const isConfirming = pending !== null;
  const hasError = model.state?.problems.some((problem) => problem.level === "error");
  const isReady = model.staleness === null && !hasError;
  const takesChoice = mode === "choosing" || mode === "holding";
  const offersResume = mode === "holding" && model.selected === null;

  button("go").hidden = isConfirming || offersResume || isDriving();
  button("go").disabled = !isReady || model.selected === null || !takesChoice;
  button("resume").hidden = isConfirming || !offersResume;
  button("resume").disabled = model.staleness !== null;
  button("back").hidden = !isConfirming;
  button("confirm").hidden = !isConfirming;
  button("cancel").hidden = isConfirming;
  element("decision").hidden = !model.state?.goal;
  fill(element("summary"), ...summary());
}

function summary(): (Node | string)[] {
  const safest = options()[0];
  if (!safest || (isUnderWay() && !isOffered())) return [];

  // What is being confirmed must not change under the pointer.
  const hovered = pending ? null : model.hovered;
  const shown = options()[hovered ?? model.selected ?? -1];
  if (shown) return [make("b", {}, costs(shown)), make("br"), remarkOn(shown, safest), ...allowanceOf(shown)];

  const isTooLow = model.limit !== null && model.limit < safest.exposure;
  const heading = isTooLow ? "No route is within the limit" : "Choose a route";
  return [make("b", {}, heading), make("br"), "Click a dot or a line. Nothing moves until you confirm."];
}

/** The figure that Go would make the mission's allowance. */
function allowanceOf(shown: Option): (Node | string)[] {
  const limit = model.limit !== null && shown.exposure <= model.limit ? model.limit : null;
  const allowance = limit ?? shown.allowance;
  if (allowance === undefined) return [];
  const words = make("span", { id: "allowance" }, `Allowance ${exposure(allowance)}`);
  words.append(limit === null ? ": the most that it may spend." : ", your limit.");
  if (shown.allowance !== undefined && allowance < shown.allowance) {
    words.className = "warning";
    words.append(` With less than ${exposure(shown.allowance)} it may hold on the way.`);
  }
  return [make("br"), words];
}

function remarkOn(shown: Option, safest: Option): Node | string {
  if (shown.exposure > (model.limit ?? Infinity)) {
    return make("span", { className: "error" }, "This route is over your limit.");
  }
  const among = model.front?.refined ? " shown" : "";
  if (shown === safest) return `No route${among} is less exposed.`;
  return `Against the safest${among}, ${trade(safest, shown)}.`;
}

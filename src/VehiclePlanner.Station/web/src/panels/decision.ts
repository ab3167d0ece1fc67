// Selecting only previews. Whatever moves the vehicle takes a second press, on another button.

import { send } from "../commands";
import { button, element, fill, make } from "../dom";
import { costs, isOffered, options, trade } from "../front/analysis";
import { isUnderWay, model, update, watch } from "../model";

/** The motion that waits for confirmation, and the situation in which it was asked for. */
let pending: { situation: string; carryOut: () => Promise<boolean> } | null = null;

const situation = (): string => JSON.stringify([model.front?.planId, model.selected, model.limit, model.state?.mode, model.staleness]);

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
  button("confirm").onkeydown = (event) => !event.repeat;
  button("back").onclick = dismiss;
  element("last-command").addEventListener("change", dismiss);
  button("cancel").onclick = () => void send("Cancel", "cancel");
  watch(["state", "staleness", "front", "selected", "hovered", "limit"], draw);
}

async function go(): Promise<boolean> {
  const isAccepted = await send("Go", "select",
    { planId: model.front?.planId, option: model.selected, allowance: isOverLimit() ? null : model.limit });
  if (isAccepted) update({ selected: null });
  return isAccepted;
}

const isOverLimit = (): boolean => (options()[model.selected ?? -1]?.exposure ?? 0) > (model.limit ?? Infinity);

function draw(): void {
  if (pending?.situation !== situation()) pending = null;
  const mode = model.state?.mode;
  const isReady = model.staleness === null && !model.state?.problems.some((problem) => problem.level === "error");
  const offersResume = mode === "holding" && model.selected === null;
  button("go").hidden = pending !== null || offersResume || (isUnderWay() && mode !== "holding");
  button("go").disabled = !isReady || model.selected === null || (mode !== "choosing" && mode !== "holding");
  button("resume").hidden = pending !== null || !offersResume;
  button("resume").disabled = model.staleness !== null;
  button("confirm").hidden = button("back").hidden = pending === null;
  button("cancel").hidden = pending !== null;
  element("decision").hidden = !model.state?.goal;
  fill(element("summary"), ...summary());
}

function summary(): (Node | string)[] {
  const [safest, shown] = [options()[0], options()[(pending ? null : model.hovered) ?? model.selected ?? -1]];
  if (!safest || (isUnderWay() && !isOffered())) return [];
  if (!shown) {
    const isTooLow = model.limit !== null && model.limit < safest.exposure;
    return [make("b", {}, isTooLow ? "No route is within the limit" : "Choose a route"), make("br"),
      "Click a dot or a line. Nothing moves until you confirm."];
  }
  const among = model.front?.refined ? " shown" : "";
  const remark = shown.exposure > (model.limit ?? Infinity) ? make("span", { className: "error" }, "This route is over your limit.")
    : shown === safest ? `No route${among} is less exposed.` : `Against the safest${among}, ${trade(safest, shown)}.`;
  return [make("b", {}, costs(shown)), make("br"), remark];
}

// Selecting only previews. Whatever moves the vehicle takes a second press, on another button.

import { send } from "../commands";
import { button, element, fill } from "../dom";
import { isOffered } from "../front/analysis";
import { isShown, limitsInForce, options } from "../front/criteria";
import { isDriving, model, update, watch } from "../model";
import { summary } from "./summary";

/** The motion that waits for confirmation, and the situation in which it was asked for. */
let pending: { situation: string; carryOut: () => Promise<boolean> } | null = null;

function situation(): string {
  const choice = [model.front?.planId, model.selected, model.limit, limitsInForce()];
  return JSON.stringify([choice, model.state?.mode, model.staleness]);
}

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
  watch(["state", "staleness", "front", "selected", "hovered", "limit", "limits"], draw);
}

async function go(): Promise<boolean> {
  const allowance = isOverLimit() ? null : model.limit;
  const limits = limitsInForce().length > 0 ? Object.fromEntries(limitsInForce()) : undefined;
  const fields = { planId: model.front?.planId, option: model.selected, allowance, limits };
  const isAccepted = await send("Go", "select", fields);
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
  button("go").disabled = !isReady || !isShown(model.selected) || !takesChoice;
  button("resume").hidden = isConfirming || !offersResume;
  button("resume").disabled = model.staleness !== null;
  button("back").hidden = !isConfirming;
  button("confirm").hidden = !isConfirming;
  button("cancel").hidden = isConfirming;
  element("decision").hidden = !model.state?.goal;

  // What is being confirmed must not change under the pointer.
  const hovered = isConfirming ? null : model.hovered;
  fill(element("summary"), ...(isOffered() ? summary(hovered ?? model.selected) : []));
}

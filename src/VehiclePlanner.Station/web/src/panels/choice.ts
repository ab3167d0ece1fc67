// The words around the plot: how the plan went, the routes worth naming, and the typed limit.

import { showOutcome } from "../commands";
import { element, fill, input, make } from "../dom";
import { comparison, costs, isOffered, picks, type Pick } from "../front/analysis";
import { shortestWithin } from "../front/choosing";
import { options, palette } from "../front/criteria";
import type { Front } from "../messages";
import { model, update, watch } from "../model";
import { gap } from "../numbers";
import { metres, parseNumber, percent, phrase } from "../words";

export function showChoice(): void {
  watch(["front", "state"], drawStatus);
  watch(["front", "limits", "colorBy"], () => element("picks").replaceChildren(...picks().map(pickButton)));
  watch(["front", "limits", "colorBy", "selected"], () => {
    for (const pick of element("picks").querySelectorAll("button")) {
      pick.ariaCurrent = String(pick.value === String(model.selected));
    }
  });
  showLimit();
}

function drawStatus(): void {
  const [level, words] = status();
  element("front-status").className = level;
  fill(element("front-status"), words);
  element("front").hidden = options().length === 0 || !isOffered();
  element("front-status").hidden = !isOffered();
  element("front").classList.toggle("superseded", model.state?.mode === "planning");
}

function pickButton(pick: Pick): HTMLButtonElement {
  const swatch = make("i");
  swatch.style.background = palette()(pick.option);
  const properties = {
    value: String(pick.option),
    onclick: () => update({ selected: pick.option }),
    onpointerenter: () => update({ hovered: pick.option }),
    onpointerleave: () => update({ hovered: null }),
  };
  const figures = make("span", {}, make("b", {}, pick.name), " ", costs(pick.route));
  return make("button", properties, swatch, figures, make("small", {}, comparison(pick.route)));
}

function showLimit(): void {
  const typed = input("limit");
  watch(["limit"], () => {
    typed.value = String(model.limit ?? "");
  });
  typed.onchange = () => {
    const limit = parseNumber(typed.value);
    if (typed.value.trim() === "") update({ limit: null });
    else if (limit >= 0) update({ limit, selected: shortestWithin(limit) });
    else showOutcome("The limit must be a number with a decimal point, such as 0.35, or empty for none.");
  };
}

function status(): [level: string, words: string] {
  const front = model.front;
  if (model.state?.mode === "planning") {
    return ["warning", options().length > 0 ? "Superseded: a new front is being planned." : "Planning…"];
  }
  if (model.state?.mode === "arrived") return ["good", "Arrived. Click the map or type the next goal."];
  if (!front || front.status === "none") {
    return ["muted", "Click the map or type a goal, to see every worthwhile route to it."];
  }
  if (front.options.length === 0) return ["error", `${phrase(front.status)}. ${front.message ?? ""}`];

  const { goal, movedGoal } = front;
  const moved = goal && movedGoal ? ` The way ends ${metres(gap(movedGoal, goal))} from the goal.` : "";
  const scope = front.refined ? " in this range," : "";
  const count = front.options.length === 1 ? "1 route" : `${front.options.length} routes${scope}`;
  const time = `in ${front.timings?.totalMs.toFixed(0) ?? "?"} ms of a ${front.budgetMs ?? "?"} ms budget`;
  const rough = front.polish === "partial" ? " Time ran out before all were smoothed, so some could be better." : "";
  const words = `${count} ${time}.${boundOf(front)}${rough}${moved}`;
  if (front.status !== "partial") return [rough ? "warning" : "muted", words];
  const cutShort = `the search was cut short after ${front.levelsDone ?? 0} of ${front.levels ?? 0} levels`;
  return ["warning", `Partial: ${cutShort}, so better routes may exist. ${words}`];
}

/** A bound is rounded up, or it would promise more than was proved. */
function boundOf({ errorBound }: Front): string {
  if (errorBound == null) return "";
  const stepsInOne = errorBound < 0.1 ? 1000 : 100;
  const steps = Math.ceil(Number((errorBound * stepsInOne).toPrecision(9)));
  return ` Error at most ${percent(steps / stepsInOne)}.`;
}

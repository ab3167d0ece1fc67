// The words around the plot: how the plan went, the routes worth naming, and the typed limit.

import { optionColor } from "../colors";
import { showOutcome } from "../commands";
import { element, fill, input, make } from "../dom";
import { isOffered, options, picks, shortestWithin, type Pick } from "../front/analysis";
import { model, update, watch } from "../model";
import { gap } from "../numbers";
import { metres, parseNumber, percent, phrase } from "../words";

export function showChoice(): void {
  watch(["front", "state"], drawStatus);
  watch(["front"], () => element("picks").replaceChildren(...picks().map(pickButton)));
  watch(["front", "selected"], () => {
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
  swatch.style.background = optionColor(pick.option, options().length);
  const properties = {
    value: String(pick.option),
    onclick: () => update({ selected: pick.option }),
    onpointerenter: () => update({ hovered: pick.option }),
    onpointerleave: () => update({ hovered: null }),
  };
  return make("button", properties, swatch, make("b", {}, pick.name), pick.words);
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
  const bound = front.errorBound == null ? "" : ` Error at most ${percent(front.errorBound)}.`;
  if (front.status !== "partial") return ["muted", `${count} ${time}.${bound}${moved}`];
  const cutShort = `the search was cut short after ${front.levelsDone ?? 0} of ${front.levels ?? 0} levels`;
  return ["warning", `Partial: ${cutShort}, so better routes may exist. ${count} ${time}.${bound}${moved}`];
}

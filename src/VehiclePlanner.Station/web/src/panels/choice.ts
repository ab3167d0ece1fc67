// The words around the plot: how the plan went, the routes worth naming, and the typed limit.

import { optionColor } from "../colors";
import { tell } from "../commands";
import { element, fill, input, make } from "../dom";
import { isOffered, options, picks, shortestWithin } from "../front/analysis";
import { model, update, watch } from "../model";
import { parseNumber, phrase } from "../words";

export function showChoice(): void {
  watch(["front", "state"], () => {
    const [level, words] = status();
    element("front-status").className = level;
    fill(element("front-status"), words);
    element("front").hidden = options().length === 0 || !isOffered();
    element("front-status").hidden = !isOffered();
    element("front").classList.toggle("superseded", model.state?.mode === "planning");
  });

  watch(["front"], () => element("picks").replaceChildren(...picks().map((pick) => {
    const swatch = make("i");
    swatch.style.background = optionColor(pick.option, options().length);
    return make("button", {
      value: String(pick.option),
      onclick: () => update({ selected: pick.option }),
      onpointerenter: () => update({ hovered: pick.option }),
      onpointerleave: () => update({ hovered: null }),
    }, swatch, make("b", {}, pick.name), pick.words);
  })));
  watch(["front", "selected"], () => {
    for (const pick of element("picks").querySelectorAll("button")) pick.ariaCurrent = String(pick.value === String(model.selected));
  });

  const typed = input("limit");
  watch(["limit"], () => (typed.value = String(model.limit ?? "")));
  typed.onchange = () => {
    const limit = parseNumber(typed.value);
    if (typed.value.trim() === "") update({ limit: null });
    else if (limit >= 0) update({ limit, selected: shortestWithin(limit) });
    else tell("The limit must be a number with a decimal point, such as 0.35, or empty for none.");
  };
}

function status(): [level: string, words: string] {
  const front = model.front;
  if (model.state?.mode === "planning") return ["warning", options().length > 0 ? "Superseded: a new front is being planned." : "Planning…"];
  if (model.state?.mode === "arrived") return ["good", "Arrived. Click the map or type the next goal."];
  if (!front || front.status === "none") return ["muted", "Click the map or type a goal, to see every worthwhile route to it."];
  if (front.options.length === 0) return ["error", `${phrase(front.status)}. ${front.message ?? ""}`];
  const count = front.options.length === 1 ? "1 route" : `${front.options.length} routes${front.refined ? " in this range," : ""}`;
  const time = `in ${front.timings?.totalMs.toFixed(0) ?? "?"} ms of a ${front.budgetMs ?? "?"} ms budget`;
  return front.status === "partial"
    ? ["warning", `Partial: the search was cut short after ${front.levelsDone ?? 0} of ${front.levels ?? 0} levels, `
      + `so better routes may exist. ${count} ${time}.`]
    : ["muted", `${count} ${time}.`];
}

import { element, make } from "../dom";
import type { State } from "../messages";
import { model, watch } from "../model";
import { titleOf } from "../phases";
import { exposure, metres } from "../words";

const maxEntries = 200;

/** Adds an entry, and returns a way to reword it. */
export function log(words: string, level = ""): (words: string, level: string) => void {
  const text = make("span", { className: level }, words);
  const time = make("time", {}, new Date().toTimeString().slice(0, "hh:mm:ss".length));
  element("log").prepend(make("li", {}, time, text));
  element("log").children[maxEntries]?.remove();
  return (textContent, className) => Object.assign(text, { textContent, className });
}

export function logChanges(): void {
  let before: State | undefined;
  watch(["state"], () => {
    const state = model.state;
    if (!state) return;
    if (!before || titleOf(state) !== titleOf(before)) log(titleOf(state));
    for (const problem of state.problems) {
      if (!before?.problems.some((known) => known.code === problem.code)) log(problem.message, problem.level);
    }
    before = state;
  });
  watch(["staleness"], () => {
    if (before) log(model.staleness ?? "Data is live.", model.staleness === null ? "good" : "warning");
  });
  watch(["path"], () => {
    const path = model.path;
    if (!path?.active) return;
    const title = path.option === null ? "Replanned" : "Route";
    log(`${title}: ${metres(path.distance)}, exposure ${exposure(path.exposure)}`);
  });
}

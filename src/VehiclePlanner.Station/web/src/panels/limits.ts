// A slider for each further criterion, and the choice of which one colours the routes.

import { scaleGradient } from "../colors";
import { showOutcome } from "../commands";
import { byId, element, fill, make } from "../dom";
import { setLimit } from "../front/choosing";
import { coloringCriterion, defaultAllowance, furtherCriteria, options, rangeOf } from "../front/criteria";
import { model, update, watch } from "../model";
import { amount, parseNumber, phrase, unitOf } from "../words";

interface Row {
  name: string;
  element: HTMLElement;
  slider: HTMLInputElement;
  typed: HTMLInputElement;
}

/** A slider has at least this many steps, each a power of ten, so that its limits are round numbers. */
const minSteps = 40;
const minStepMetres = 0.01;

const colorBy = byId("color-by", HTMLSelectElement);
let rows: Row[] = [];

export function showLimits(): void {
  colorBy.onchange = () => update({ colorBy: colorBy.value });
  element("color-scale").style.background = scaleGradient;
  watch(["front"], makeRows);
  watch(["front", "limits"], () => rows.forEach(drawRow));
  watch(["front", "colorBy"], drawLegend);
}

/** The rows outlast a front with the same criteria, so that a slider in the hand is not taken away. */
function makeRows(): void {
  const names = furtherCriteria();
  element("criteria").hidden = names.length === 0;
  fill(element("limit-name"), names.length === 0 ? "Limit" : "Exposure limit");
  if (names.length === rows.length && rows.every((row, place) => row.name === names[place])) return;
  rows = names.map(makeRow);
  element("sliders").replaceChildren(...rows.map((row) => row.element));
  colorBy.replaceChildren(...["exposure", ...names].map((name) => make("option", { value: name }, name)));
}

function makeRow(name: string): Row {
  const slider = make("input", { type: "range", ariaLabel: `Limit on ${name}` });
  slider.oninput = () => setLimit(name, slider.value === slider.max ? null : slider.valueAsNumber);

  const typed = make("input", { inputMode: "decimal", placeholder: "none", ariaLabel: `Limit on ${name}, typed` });
  typed.onchange = () => {
    const limit = parseNumber(typed.value);
    if (typed.value.trim() === "") setLimit(name, null);
    else if (limit >= 0 && Number.isFinite(limit)) setLimit(name, limit);
    else showOutcome(`The limit on ${name} must be a number with a decimal point, such as 2.5, or empty for none.`);
  };

  const title = make("span", { title: name }, `${phrase(name)} limit`);
  const row = make("div", { className: "row small" }, title, slider, typed, make("span", {}, unitOf(name)));
  row.dataset.criterion = name;
  return { name, element: row, slider, typed };
}

/** A slider runs from the least cost of any route to the greatest allowance. One step beyond that is no limit. */
function drawRow({ name, slider, typed }: Row): void {
  if (options().length === 0) return;
  const [least, most] = rangeOf(name);
  const greatest = Math.max(most, ...options().map((option) => defaultAllowance(option, name) ?? 0));
  const roundStep = 10 ** Math.floor(Math.log10((greatest - least || 1) / minSteps));
  const step = unitOf(name) === "m" ? Math.max(roundStep, minStepMetres) : roundStep;

  // The rounding turns 0.30000000000000004 into 0.3.
  const valueAt = (steps: number): string => String(Number((steps * step).toPrecision(12)));
  slider.step = valueAt(1);
  slider.min = valueAt(Math.ceil(least / step));
  slider.max = valueAt(Math.ceil(greatest / step) + 1);

  const limit = model.limits.get(name);
  slider.value = String(limit ?? slider.max);
  slider.ariaValueText = limit === undefined ? "No limit" : amount(name, limit);
  slider.classList.toggle("limited", limit !== undefined);
  typed.value = String(limit ?? "");
}

/** Exposure needs no legend, since the plot's own axis is one. */
function drawLegend(): void {
  const name = coloringCriterion();
  colorBy.value = name ?? "exposure";
  element("color-legend").hidden = name === null;
  if (name === null || options().length === 0) return;
  const [least, most] = rangeOf(name);
  fill(element("color-low"), amount(name, least));
  fill(element("color-high"), amount(name, most));
}

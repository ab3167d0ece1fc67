// What is worth pointing out on a front. Its options run from the safest to the shortest.

import type { Option } from "../messages";
import { isUnderWay, model } from "../model";
import { exposure, metres, percent } from "../words";

export interface Pick {
  option: number;
  name: string;
  words: string;
  /** The option that a bargain is measured from. */
  from?: number;
}

/** A move along the front to a shorter route. */
interface Step {
  from: number;
  option: number;
  /** Metres saved for the exposure added. */
  worth: number;
  words: string;
}

// A bargain saves at least this much, in metres and as a share of the front's range of distances.
const minSavingMetres = 0.1;
const minSavingShare = 0.04;
/** A bargain adds at most this share to the exposure. */
const maxPrice = 0.1;
/** Added to each price, or the tiniest steps would win. */
const basePrice = 0.02;
const maxStepOptions = 64;

export const options = (): Option[] => model.front?.options ?? [];

/** Under way, the front that was chosen from is history. Only one made during a hold is an offer. */
export const isOffered = (): boolean =>
  !isUnderWay() || (model.state?.mode === "holding" && model.front?.planId !== model.state.planId);

export const shortestWithin = (limit: number): number | null => {
  const option = options().findLastIndex((candidate) => candidate.exposure <= limit);
  return option < 0 ? null : option;
};

export const costs = (option: Option): string => `${metres(option.distance)}, exposure ${exposure(option.exposure)}`;

export function trade(from: Option, to: Option): string {
  return `${describeIncrease(to.exposure / from.exposure)} saves ${metres(from.distance - to.distance)}`;
}

function describeIncrease(ratio: number): string {
  if (ratio < 2) return `${percent(ratio - 1)} more exposure`;
  return Number.isFinite(ratio) ? `${ratio.toFixed(1)} times the exposure` : "this exposure";
}

const picksOfFront = new WeakMap<Option[], Pick[]>();

export function picks(): Pick[] {
  const all = options();
  const safest = all[0];
  const shortest = all.at(-1);
  if (!safest || !shortest) return [];
  if (all.length === 1) return [{ option: 0, name: "Only route", words: costs(safest) }];
  const cached = picksOfFront.get(all);
  if (cached) return cached;

  const among = model.front?.refined ? " shown" : "";
  const minSaving = Math.max(minSavingShare * (safest.distance - shortest.distance), minSavingMetres);
  const found = [
    { option: 0, name: `Safest${among}`, words: costs(safest) },
    ...bargains(all, minSaving),
    { option: all.length - 1, name: `Shortest${among}`, words: costs(shortest) },
  ];
  picksOfFront.set(all, found);
  return found;
}

/** The two steps that save the most distance for a little more exposure, and do not overlap. */
function bargains(all: Option[], minSaving: number): Pick[] {
  const steps = cheapSteps(all, minSaving);
  steps.sort((a, b) => b.worth - a.worth);
  const best = steps[0];
  if (!best) return [];
  const next = steps.find((step) => step.option < best.from || step.from > best.option);
  const chosen = next ? [best, next] : [best];
  chosen.sort((a, b) => a.option - b.option);
  return chosen.map((step, index) => ({ ...step, name: `Bargain ${"AB".charAt(index)}` }));
}

function cheapSteps(all: Option[], minSaving: number): Step[] {
  const steps: Step[] = [];
  for (const [from, start] of all.entries()) {
    // The last option is named already, as the shortest.
    const limit = Math.min(from + maxStepOptions, all.length - 1);
    for (let option = from + 1; option < limit; option++) {
      const end = all[option] ?? start;
      const saving = start.distance - end.distance;
      const price = end.exposure / start.exposure - 1;
      if (price <= maxPrice && saving >= minSaving) {
        steps.push({ from, option, worth: saving / (price + basePrice), words: trade(start, end) });
      }
    }
  }
  return steps;
}

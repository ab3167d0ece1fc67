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

export const options = (): Option[] => model.front?.options ?? [];

/** Under way, the front that was chosen from is history. Only one made during a hold is an offer. */
export const isOffered = (): boolean => !isUnderWay() || (model.state?.mode === "holding" && model.front?.planId !== model.state.planId);

export const shortestWithin = (limit: number): number | null => {
  const option = options().findLastIndex((candidate) => candidate.exposure <= limit);
  return option < 0 ? null : option;
};

export const costs = (option: Option): string => `${metres(option.distance)}, exposure ${exposure(option.exposure)}`;

export function trade(from: Option, to: Option): string {
  const ratio = to.exposure / from.exposure;
  const more = ratio < 2 ? `${percent(ratio - 1)} more exposure` : Number.isFinite(ratio) ? `${ratio.toFixed(1)} times the exposure`
    : "this exposure";
  return `${more} saves ${metres(from.distance - to.distance)}`;
}

const known = new WeakMap<Option[], Pick[]>();

export function picks(): Pick[] {
  const all = options();
  const [safest, shortest] = [all[0], all.at(-1)];
  if (!safest || !shortest) return [];
  if (all.length === 1) return [{ option: 0, name: "Only route", words: costs(safest) }];
  const among = model.front?.refined ? " shown" : "";
  const found = known.get(all) ?? [
    { option: 0, name: `Safest${among}`, words: costs(safest) },
    ...bargains(all, 0.04 * (safest.distance - shortest.distance)),
    { option: all.length - 1, name: `Shortest${among}`, words: costs(shortest) },
  ];
  known.set(all, found);
  return found;
}

/** The two steps that save the most distance for a little more exposure. Two per cent is added to each price, or the tiniest steps would win. */
function bargains(all: Option[], leastSaving: number): Pick[] {
  const steps: (Pick & { from: number; worth: number })[] = [];
  all.forEach((start, from) => {
    for (let option = from + 1; option < Math.min(from + 64, all.length - 1); option++) {
      const end = all[option] ?? start;
      const [saving, price] = [start.distance - end.distance, end.exposure / start.exposure - 1];
      if (price <= 0.1 && saving >= Math.max(leastSaving, 0.1)) steps.push(
        { from, option, worth: saving / (price + 0.02), name: "", words: trade(start, end) });
    }
  });
  steps.sort((a, b) => b.worth - a.worth);
  const best = steps[0];
  const next = steps.find((step) => best && (step.option < best.from || step.from > best.option));
  return [best, next].flatMap((step) => step ?? []).sort((a, b) => a.option - b.option)
    .map((step, place) => ({ ...step, name: `Bargain ${"AB".charAt(place)}` }));
}

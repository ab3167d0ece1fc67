// Which route is chosen when a limit or the front changes.

import type { Front, Option } from "../messages";
import { model, update, type Model } from "../model";
import { leastBy } from "../numbers";
import { defaultAllowance, limitsInForce, options, shownOptions } from "./criteria";

/**
 * The shortest route within this exposure, of those that the other limits let through. One that only just keeps another
 * limit would probably end in a hold, so it is the last resort.
 */
export function shortestWithin(exposure: number): number | null {
  const all = options();
  const within = shownOptions().filter((option) => (all[option]?.exposure ?? Infinity) <= exposure);
  const roomy = within.filter(hasMargin);
  return leastBy(roomy.length > 0 ? roomy : within, (option) => all[option]?.distance ?? Infinity) ?? null;
}

function hasMargin(option: number): boolean {
  const route = options()[option];
  return route !== undefined && limitsInForce().every(([name, limit]) => (defaultAllowance(route, name) ?? 0) <= limit);
}

/** Limits a further criterion, or lifts its limit, and chooses the shortest route within all the limits. */
export function setLimit(name: string, limit: number | null): void {
  const limits = new Map(model.limits);
  if (limit === null) limits.delete(name);
  else limits.set(name, limit);
  update({ limits, selected: null, hovered: null });
  update({ selected: shortestWithin(model.limit ?? Infinity) });
}

/** The choice and the limits, once this front takes the place of the present one. */
export function choiceOn(next: Front): Partial<Model> {
  // A goal may limit exposure in two ways, and either outranks what the page had before.
  const given = Math.min(next.exposureLimit ?? Infinity, next.limits?.["exposure"] ?? Infinity);
  return {
    selected: carriedOver(next),
    hovered: null,
    limit: Number.isFinite(given) ? given : model.limit,
    limits: new Map([...model.limits, ...Object.entries(next.limits ?? {})]),
  };
}

/**
 * Zooming gives a new front of the same query. The choice moves to its shortest route that is no worse in any cost but
 * distance.
 */
function carriedOver(next: Front): number | null {
  const chosen = options()[model.selected ?? -1];
  const isZoom = Boolean(next.refined ?? model.front?.refined);
  if (!chosen || !isZoom) return null;
  const candidates = next.options.filter((option) => isNoWorse(option, chosen));
  const shortest = leastBy(candidates, (option) => option.distance);
  return shortest ? next.options.indexOf(shortest) : null;
}

function isNoWorse(option: Option, chosen: Option): boolean {
  const ceilings = chosen.costs?.slice(1) ?? [chosen.exposure];
  const costs = option.costs?.slice(1) ?? [option.exposure];
  return costs.every((cost, place) => cost <= (ceilings[place] ?? Infinity));
}

// What is worth pointing out on a front, among the routes that are shown. Every comparison is with the safest of them.

import type { Option } from "../messages";
import { isUnderWay, model } from "../model";
import { leastBy } from "../numbers";
import { amount, exposure, metres } from "../words";
import { costIn, furtherCriteria, options, shownOptions } from "./criteria";

export interface Pick {
  option: number;
  route: Option;
  name: string;
}

/** A move along the front to a shorter route. */
interface Step {
  from: Option;
  to: Option;
  /** Metres saved for the exposure added. */
  worth: number;
}

// A bargain saves at least this much, in metres and as a share of the front's range of distances.
const minSavingMetres = 0.1;
const minSavingShare = 0.04;
/** A bargain adds at most this share to the exposure. */
const maxPrice = 0.1;
/** Added to each price, or the tiniest steps would win. */
const basePrice = 0.02;
const maxStepOptions = 64;

/** Under way, the front that was chosen from is history. Only one made during a hold is an offer. */
export const isOffered = (): boolean =>
  !isUnderWay() || (model.state?.mode === "holding" && model.front?.planId !== model.state.planId);

const shownRoutes = (): Option[] => shownOptions().flatMap((option) => options()[option] ?? []);

/** Follows a name such as "Safest" while a zoom or a limit hides some of the routes. */
export const among = (): string => (model.front?.refined || shownOptions().length < options().length ? " shown" : "");

/** The baseline of every comparison. */
export const safestShown = (): Option | undefined => staircase(shownRoutes())[0];

export function costs(route: Option): string {
  const further = furtherCriteria().map((name) => `${name}\u00a0${amount(name, costIn(route, name))}`);
  return [metres(route.distance), `exposure\u00a0${exposure(route.exposure)}`, ...further].join(", ");
}

/** Such as "3.1 m shorter than Safest, with 0.12 more exposure". Empty for the baseline itself. */
export function comparison(route: Option): string {
  const safest = safestShown();
  if (!safest || route === safest) return "";
  const saving = safest.distance - route.distance;
  const length = `${metres(Math.abs(saving))} ${saving < 0 ? "longer" : "shorter"}`;
  return `${length} than Safest${among()}, with ${exposure(route.exposure - safest.exposure)} more exposure`;
}

/** By rising exposure. A route that earns several names has them all. */
export function picks(): Pick[] {
  const names = new Map<Option, string>();
  for (const [route, name] of namedRoutes()) {
    const earlier = names.get(route);
    names.set(route, earlier ? `${earlier}, ${name.charAt(0).toLowerCase()}${name.slice(1)}` : name);
  }
  const found = [...names].map(([route, name]) => ({ option: options().indexOf(route), route, name }));
  return found.sort((a, b) => a.option - b.option);
}

function namedRoutes(): [route: Option, name: string][] {
  const shown = shownRoutes();
  const stairs = staircase(shown);
  const safest = stairs[0];
  const shortest = stairs.at(-1);
  if (!safest || !shortest) return [];
  if (shown.length === 1) return [[safest, `Only route${among()}`]];

  const named: [Option, string][] = safest === shortest
    ? [[safest, `Safest and shortest${among()}`]]
    : [[safest, `Safest${among()}`], [shortest, `Shortest${among()}`]];
  const knee = kneeOf(stairs, safest, shortest);
  if (knee) named.push([knee, "Knee"]);
  for (const name of furtherCriteria()) {
    named.push([leastBy(shown, (route) => costIn(route, name)) ?? safest, `Least ${name}`]);
  }

  // A bargain is judged by two costs, and could be dear in a third.
  if (furtherCriteria().length > 0) return named;
  const minSaving = Math.max(minSavingShare * (safest.distance - shortest.distance), minSavingMetres);
  const others = bargains(stairs, minSaving).filter((route) => route !== knee);
  for (const [index, route] of others.entries()) named.push([route, `Bargain ${"AB".charAt(index)}`]);
  return named;
}

/** The routes that no other beats in both distance and exposure, from the safest to the shortest. */
function staircase(routes: Option[]): Option[] {
  const stairs: Option[] = [];
  for (const route of routes) {
    const last = stairs.at(-1);
    if (last && route.distance >= last.distance) continue;
    if (last?.exposure === route.exposure) stairs.pop();
    stairs.push(route);
  }
  return stairs;
}

/** Where the front bends most: the route furthest below the straight line from the safest to the shortest. */
function kneeOf(stairs: Option[], safest: Option, shortest: Option): Option | undefined {
  const heightAboveLine = (route: Option): number => {
    const exposureShare = (route.exposure - safest.exposure) / (shortest.exposure - safest.exposure);
    const savingShare = (safest.distance - route.distance) / (safest.distance - shortest.distance);
    return exposureShare - savingShare;
  };
  const lowest = leastBy(stairs.slice(1, -1), heightAboveLine);
  return lowest && heightAboveLine(lowest) < 0 ? lowest : undefined;
}

/** The ends of the two steps that save the most distance for a little more exposure, and do not overlap. */
function bargains(stairs: Option[], minSaving: number): Option[] {
  const steps = cheapSteps(stairs, minSaving);
  steps.sort((a, b) => b.worth - a.worth);
  const best = steps[0];
  if (!best) return [];
  const next = steps.find((step) => step.to.exposure < best.from.exposure || step.from.exposure > best.to.exposure);
  const ends = next ? [best.to, next.to] : [best.to];
  return ends.sort((a, b) => a.exposure - b.exposure);
}

function cheapSteps(stairs: Option[], minSaving: number): Step[] {
  const steps: Step[] = [];
  for (const [place, from] of stairs.entries()) {
    // The last route is named already, as the shortest.
    const end = Math.min(place + maxStepOptions, stairs.length - 1);
    for (const to of stairs.slice(place + 1, end)) {
      const saving = from.distance - to.distance;
      const price = to.exposure / from.exposure - 1;
      if (price <= maxPrice && saving >= minSaving) steps.push({ from, to, worth: saving / (price + basePrice) });
    }
  }
  return steps;
}

// A front's options, and their costs beyond distance and exposure, such as climb. Those are the further criteria.

import { scaleColor } from "../colors";
import type { Option } from "../messages";
import { model } from "../model";

/** Distance and exposure come first in a front's criteria, and in each option's costs. */
const firstFurther = 2;

/** By rising exposure. Only without further criteria does the distance fall all along them. */
export const options = (): Option[] => model.front?.options ?? [];

export const furtherCriteria = (): string[] => model.front?.criteria?.slice(firstFurther) ?? [];

export const costIn = (option: Option, name: string): number =>
  option.costs?.[model.front?.criteria?.indexOf(name) ?? -1] ?? 0;

/** What a mission by this route may spend of a further criterion, unless the operator sets a limit. */
export const defaultAllowance = (option: Option, name: string): number | undefined =>
  Object.entries(option.allowances ?? {}).find(([key]) => key === name)?.[1];

export function rangeOf(name: string): [least: number, most: number] {
  const all = options().map((option) => costIn(option, name));
  return [Math.min(...all), Math.max(...all)];
}

/** The operator's limits on the criteria that this front has. */
export const limitsInForce = (): [name: string, limit: number][] =>
  [...model.limits].filter(([name]) => furtherCriteria().includes(name));

/** Whether the limits on the further criteria let a route through. One that they do not cannot be chosen. */
export function isShown(option: number | null): boolean {
  const found = options()[option ?? -1];
  return found !== undefined && limitsInForce().every(([name, limit]) => costIn(found, name) <= limit);
}

export const shownOptions = (): number[] => [...options().keys()].filter(isShown);

/** The further criterion that colours the routes: the first, until the operator picks one. Null for exposure. */
export function coloringCriterion(): string | null {
  if (model.colorBy === "exposure") return null;
  const further = furtherCriteria();
  return further.find((name) => name === model.colorBy) ?? further[0] ?? null;
}

/** Returns a way to colour each option of the present front. */
export function palette(): (option: number) => string {
  const all = options();
  const name = coloringCriterion();
  if (name === null) return (option) => scaleColor(all.length > 1 ? option / (all.length - 1) : 0.5);
  const [least, most] = rangeOf(name);
  const shares = all.map((option) => (most > least ? (costIn(option, name) - least) / (most - least) : 0));
  return (option) => scaleColor(shares[option] ?? 0);
}

// What the operator is about to agree to: a route's costs, its time, and the mission's allowances.

import { make } from "../dom";
import { among, comparison, costs, safestShown } from "../front/analysis";
import { defaultAllowance, furtherCriteria, isShown, options } from "../front/criteria";
import { secondsAlong } from "../front/duration";
import { pointsOf } from "../map/routes";
import type { Option } from "../messages";
import { model } from "../model";
import { amount, duration, phrase } from "../words";

/** Its lines. With no route chosen they say what to do. */
export function summary(option: number | null): HTMLElement[] {
  if (options().length === 0) return [];
  const route = options()[option ?? -1];
  if (!route || !isShown(option)) return advice();

  const isOverLimit = route.exposure > (model.limit ?? Infinity);
  const remark = isOverLimit
    ? make("span", { className: "error" }, "This route is over your limit.")
    : make("span", {}, `${comparison(route) || `No route${among()} is less exposed`}.`);
  return [make("b", {}, costs(route)), remark, ...timeOf(option), ...allowancesOf(route, isOverLimit)];
}

function advice(): HTMLElement[] {
  const safest = safestShown();
  if (safest && safest.exposure <= (model.limit ?? Infinity)) {
    const how = "Click a dot or a line. Nothing moves until you confirm.";
    return [make("b", {}, "Choose a route"), make("span", {}, how)];
  }
  const limits = furtherCriteria().length > 0 ? "limits" : "limit";
  return [make("b", {}, `No route is within the ${limits}`), make("span", {}, "Raise a limit, or empty its field.")];
}

function timeOf(option: number | null): HTMLElement[] {
  const seconds = secondsAlong(pointsOf(option));
  if (seconds === null) return [];
  return [make("span", { id: "duration" }, `Takes about ${duration(seconds)}, if the way is clear.`)];
}

/** The figures that Go would make the mission's allowances. */
function allowancesOf(route: Option, isOverLimit: boolean): HTMLElement[] {
  const further = furtherCriteria();
  const title = further.length > 0 ? "Exposure allowance" : "Allowance";
  const ofExposure = allowanceLine(title, "exposure", isOverLimit ? null : model.limit, route.allowance);
  ofExposure.id = "allowance";
  const others = further.map((name) =>
    allowanceLine(`${phrase(name)} allowance`, name, model.limits.get(name) ?? null, defaultAllowance(route, name)),
  );
  return [ofExposure, ...others];
}

function allowanceLine(title: string, name: string, limit: number | null, byDefault?: number): HTMLElement {
  const line = make("span");
  const allowance = limit ?? byDefault;
  if (allowance === undefined) return line;
  line.append(`${title} ${amount(name, allowance)}`);
  line.append(limit === null ? ": the most that it may spend." : ", your limit.");
  if (byDefault !== undefined && allowance < byDefault) {
    line.className = "warning";
    line.append(` With less than ${amount(name, byDefault)} it may hold on the way.`);
  }
  return line;
}

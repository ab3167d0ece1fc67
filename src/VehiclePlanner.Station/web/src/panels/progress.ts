import { byId, element, fill, make } from "../dom";
import type { Progress } from "../messages";
import { model, watch } from "../model";
import { activityOf } from "../phases";
import { amount, duration, exposure, metres, phrase } from "../words";

export function showProgress(): void {
  const setBar = (id: string, done: number, whole: number): void => {
    byId(id, HTMLProgressElement).value = whole > 0 ? done / whole : 0;
  };
  watch(["state"], () => {
    const activity = model.state ? activityOf(model.state) : "";
    element("activity").hidden = activity === "";
    fill(element("activity"), activity);
    const progress = model.state?.progress;
    element("progress").hidden = !progress;
    if (!progress) return;
    const { distanceDone, distanceToGo, secondsToGo, exposureSpent, exposureToGo, allowance, replans } = progress;
    const toGo = make("b", {}, `${metres(distanceToGo)} to go`);
    fill(element("distance-words"), toGo, `, about ${duration(secondsToGo)}`);
    fill(element("replans"), describeReplans(replans));
    const spent = make("b", {}, `Exposure ${exposure(exposureSpent)}`);
    const ahead = exposure(exposureToGo ?? Infinity);
    fill(element("exposure-words"), spent, ` of ${exposure(allowance)} allowed, ${ahead} ahead`);
    setBar("distance-bar", distanceDone, distanceDone + distanceToGo);
    setBar("exposure-bar", exposureSpent, allowance);
    fill(element("criteria-progress"), ...criteriaRows(progress));
  });
}

function criteriaRows({ criteria = [] }: Progress): HTMLElement[] {
  return criteria.flatMap(({ name, spent, toGo, allowance }) => {
    const used = make("b", {}, `${phrase(name)} ${amount(name, spent)}`);
    const rest = ` of ${amount(name, allowance)} allowed, ${amount(name, toGo ?? Infinity)} ahead`;
    const value = allowance > 0 ? spent / allowance : 0;
    const bar = make("progress", { value, ariaLabel: `${phrase(name)} spent of the allowance` });
    return [make("span", {}, used, rest), bar];
  });
}

function describeReplans(count: number): string {
  if (count === 0) return "";
  return count === 1 ? "1 replan" : `${count} replans`;
}

import { byId, element, fill, make } from "../dom";
import { model, watch } from "../model";
import { activityOf } from "../phases";
import { exposure, metres } from "../words";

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
    fill(element("distance-words"), toGo, `, about ${secondsToGo.toFixed(0)} s`);
    fill(element("replans"), describeReplans(replans));
    const spent = make("b", {}, `Exposure ${exposure(exposureSpent)}`);
    const ahead = exposure(exposureToGo ?? Infinity);
    fill(element("exposure-words"), spent, ` of ${exposure(allowance)} allowed, ${ahead} ahead`);
    setBar("distance-bar", distanceDone, distanceDone + distanceToGo);
    setBar("exposure-bar", exposureSpent, allowance);
  });
}

function describeReplans(count: number): string {
  if (count === 0) return "";
  return count === 1 ? "1 replan" : `${count} replans`;
}

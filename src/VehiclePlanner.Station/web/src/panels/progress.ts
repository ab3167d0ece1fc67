import { byId, element, fill, make } from "../dom";
import { model, watch } from "../model";
import { exposure, metres } from "../words";

export function showProgress(): void {
  const setBar = (id: string, done: number, whole: number): void => {
    byId(id, HTMLProgressElement).value = whole > 0 ? done / whole : 0;
  };
  watch(["state"], () => {
    const progress = model.state?.progress;
    element("progress").hidden = !progress;
    if (!progress) return;
    const { distanceDone, distanceToGo, secondsToGo, exposureSpent, exposureToGo, allowance, replans } = progress;
    fill(element("distance-words"), make("b", {}, `${metres(distanceToGo)} to go`), `, about ${secondsToGo.toFixed(0)} s`);
    fill(element("replans"), replans === 0 ? "" : replans === 1 ? "1 replan" : `${replans} replans`);
    fill(element("exposure-words"), make("b", {}, `Exposure ${exposure(exposureSpent)}`),
      ` of ${exposure(allowance)} allowed, ${exposure(exposureToGo ?? Infinity)} ahead`);
    setBar("distance-bar", distanceDone, distanceDone + distanceToGo);
    setBar("exposure-bar", exposureSpent, allowance);
  });
}

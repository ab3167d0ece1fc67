import { send } from "../commands";
import { button, byId, element, fill, make } from "../dom";
import { model, watch } from "../model";
import { phrase } from "../words";

export function showHeader(): void {
  const stop = (): void => void send("Stop", "pause");
  button("stop").onclick = stop;
  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.type === "text";
    if (event.key !== "Escape" && (event.key !== " " || isTyping)) return;
    event.preventDefault();
    if (!event.repeat) stop();
  }, { capture: true });

  // Loading the page afresh leaves nothing of one vehicle in another's picture.
  const vehicles = byId("vehicle", HTMLSelectElement);
  vehicles.onchange = () => (location.search = new URLSearchParams({ vehicle: vehicles.value }).toString());
  watch(["fleet", "vehicle"], () => {
    const ids = [...new Set([model.vehicle, ...Object.keys(model.fleet)])].sort();
    const nameOf = (id: string): string => (id === "" || model.fleet[id] === "online" ? id : `${id} (${model.fleet[id] ?? "not seen"})`);
    fill(vehicles, ...ids.map((id) => make("option", { value: id }, nameOf(id))));
    vehicles.value = model.vehicle;
    document.title = `${model.vehicle} · VehiclePlanner`;
  });

  watch(["state", "staleness"], () => {
    const mode = model.staleness === null && model.state ? model.state.mode : "stale";
    element("mode").dataset.mode = mode;
    fill(element("mode"), mode === "stale" ? "No live data" : phrase(mode === "idle" && model.state?.mapping ? "mapping" : mode));
    showAlarm();
  });
  element("last-command").onchange = showAlarm;

  setInterval(() => {
    const seconds = (performance.now() - model.stateAt) / 1000;
    fill(element("age"), Number.isFinite(seconds) ? `Data ${seconds.toFixed(seconds < 10 ? 1 : 0)} s old` : "");
  }, 500);
}

/** What the operator must not miss goes over the map, in full. */
function showAlarm(): void {
  const command = element("last-command");
  const hold = model.state?.hold;
  const words = [
    command.dataset.outcome === "refused" ? command.textContent : "",
    model.staleness ?? (hold ? `Holding. ${hold.message} ${hold.remedy}` : ""),
  ].filter(Boolean);
  fill(element("alarm"), ...words.flatMap((line) => [line, make("br")]));
  element("alarm").hidden = words.length === 0;
}

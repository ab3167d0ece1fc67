import { send } from "../commands";
import { button, byId, element, fill, isTyping, make } from "../dom";
import { isDriving, model, watch } from "../model";
import { titleOf } from "../phases";

const ageRefreshMs = 500;

export function showHeader(): void {
  showStop();
  showVehicleMenu();
  watch(["state", "staleness"], () => {
    drawMode();
    showAlarm();
  });
  element("last-command").onchange = showAlarm;
  setInterval(drawAge, ageRefreshMs);
}

function showStop(): void {
  const stop = (): void => void send("Stop", "pause");
  const onKey = (event: KeyboardEvent): void => {
    const isStopKey = event.key === "Escape" || (event.key === " " && !isTyping(event));
    if (!isStopKey) return;
    event.preventDefault();
    if (!event.repeat) stop();
  };
  button("stop").onclick = stop;
  addEventListener("keydown", onKey, { capture: true });
}

function showVehicleMenu(): void {
  const vehicles = byId("vehicle", HTMLSelectElement);
  vehicles.onchange = () => {
    // Loading the page afresh leaves nothing of one vehicle in another's picture.
    location.search = new URLSearchParams({ vehicle: vehicles.value }).toString();
  };
  watch(["fleet", "vehicle"], () => {
    const ids = [...new Set([model.vehicle, ...Object.keys(model.fleet)])].sort();
    fill(vehicles, ...ids.map((id) => make("option", { value: id }, menuLabel(id))));
    vehicles.value = model.vehicle;
    document.title = `${model.vehicle} · VehiclePlanner`;
  });
}

function menuLabel(id: string): string {
  const status = model.fleet[id] ?? "not seen";
  return id === "" || status === "online" ? id : `${id} (${status})`;
}

function drawMode(): void {
  const badge = element("mode");
  if (model.staleness !== null || !model.state) {
    badge.dataset.mode = "stale";
    fill(badge, "No live data");
    return;
  }
  badge.dataset.mode = isDriving() ? "executing" : model.state.mode;
  fill(badge, titleOf(model.state));
}

function drawAge(): void {
  const seconds = (performance.now() - model.stateAt) / 1000;
  const decimals = seconds < 10 ? 1 : 0;
  fill(element("age"), Number.isFinite(seconds) ? `Data ${seconds.toFixed(decimals)} s old` : "");
}

/** What the operator must not miss goes above the panels, in full. It leaves the map clear. */
function showAlarm(): void {
  const command = element("last-command");
  const hold = model.state?.hold;
  const words = [
    command.hasAttribute("data-alarm") ? command.textContent : "",
    model.staleness ?? (hold ? `Holding. ${hold.message} ${hold.remedy}` : ""),
  ].filter(Boolean);
  fill(element("alarm"), ...words.flatMap((line) => [line, make("br")]));
  element("alarm").hidden = words.length === 0;
}

// Building a map, and driving by hand to do it. The vehicle moves only while a key or a button is held.

import { send } from "../commands";
import { button, element, fill, input, isTyping } from "../dom";
import { isDriving, model, watch } from "../model";

/** By key, in m/s and rad/s. */
const motions: Record<string, { speed: number; turnRate: number } | undefined> = {
  KeyW: { speed: 0.4, turnRate: 0 },
  KeyS: { speed: -0.3, turnRate: 0 },
  KeyA: { speed: 0, turnRate: 0.6 },
  KeyD: { speed: 0, turnRate: -0.6 },
};
const confirmWithinMs = 4000;
const repeatMs = 120;
const held = new Set<string>();

const mayReverse = (): boolean => (model.info?.reverseSpeed ?? 0) > 0;

export function showManual(): void {
  showMapping();
  const armed = input("jog-on");
  const pads = [...element("jog").querySelectorAll("button")];
  const draw = (): void => {
    armed.disabled = model.staleness !== null || isDriving();
    if (armed.disabled) armed.checked = false;
    if (!armed.checked) held.clear();
    for (const pad of pads) pad.disabled = !armed.checked;
    button("reverse").hidden = !mayReverse();
    element("jog").hidden = model.info?.drive !== true;
  };
  armed.onchange = draw;
  watch(["state", "staleness", "info"], draw);

  for (const pad of pads) {
    pad.onpointerdown = () => press(pad.dataset.key ?? "");
    const release = (): boolean => held.delete(pad.dataset.key ?? "");
    pad.onpointerup = release;
    pad.onpointerleave = release;
    pad.onpointercancel = release;
    pad.oncontextmenu = () => false;
  }
  addEventListener("keydown", (event) => {
    const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
    if (armed.checked && !isTyping(event) && !event.repeat && !hasModifier) press(event.code);
  });
  addEventListener("keyup", (event) => held.delete(event.code));

  // After a stop, a refusal or a switch of window, a key that is still down must be pressed anew.
  addEventListener("blur", () => held.clear());
  element("last-command").addEventListener("change", () => held.clear());
  setInterval(jog, repeatMs);
}

function press(key: string): void {
  if (!motions[key] || input("jog-on").disabled || !input("jog-on").checked) return;
  if (key === "KeyS" && !mayReverse()) return;
  held.add(key);
  jog();
}

function jog(): void {
  if (held.size === 0) return;
  let speed = 0;
  let turnRate = 0;
  for (const key of held) {
    speed += motions[key]?.speed ?? 0;
    turnRate += motions[key]?.turnRate ?? 0;
  }
  void send("Drive", "jog", { speed, turnRate }, true);
}

/** Makes a button that acts on the second of two presses. Returns the function that draws it. */
function askTwice(id: string, label: () => string, act: () => void): () => void {
  let askedAt = -Infinity;
  const isAsking = (): boolean => performance.now() - askedAt < confirmWithinMs;
  const draw = (): void => {
    fill(button(id), isAsking() ? "Press again to confirm" : label());
  };
  button(id).onclick = () => {
    if (isAsking()) {
      act();
      askedAt = -Infinity;
    } else {
      askedAt = performance.now();
    }
    draw();
  };
  return draw;
}

function showMapping(): void {
  const isMapping = (): boolean => model.state?.mapping === true;

  // Both throw away an unsaved map, and starting stops planning too, so they are asked twice.
  const startLabel = (): string => (isMapping() ? "Start over" : "Start a new map");
  const drawStart = askTwice("start-mapping", startLabel, () => void send("Start mapping", "startMapping"));
  const drawDiscard = askTwice("discard-map", () => "Discard", () => void send("Discard map", "discardMap"));
  const draw = (): void => {
    drawStart();
    drawDiscard();
    button("discard-map").disabled = !isMapping();
    button("save-map").disabled = !isMapping();
  };
  button("save-map").onclick = () => void send("Save map", "saveMap");
  watch(["state"], draw);
}

// Building a map, and driving by hand to do it. The vehicle moves only while a key or a button is held.

import { send } from "../commands";
import { button, element, fill, input } from "../dom";
import { model, watch } from "../model";

const motions: Record<string, [speed: number, turnRate: number] | undefined> = { KeyW: [0.4, 0], KeyA: [0, 0.6], KeyD: [0, -0.6] };
const repeatMs = 120;
const held = new Set<string>();

export function showManual(): void {
  showMapping();
  const armed = input("jog-on");
  const pads = [...element("jog").querySelectorAll("button")];
  const draw = (): void => {
    armed.disabled = model.staleness !== null || model.state?.mode === "executing";
    armed.checked &&= !armed.disabled;
    if (!armed.checked) held.clear();
    for (const pad of pads) pad.disabled = !armed.checked;
    element("jog").hidden = model.info?.drive !== true;
  };
  armed.onchange = draw;
  watch(["state", "staleness", "info"], draw);

  for (const pad of pads) {
    pad.onpointerdown = () => press(pad.dataset.key ?? "");
    pad.onpointerup = pad.onpointerleave = pad.onpointercancel = () => held.delete(pad.dataset.key ?? "");
    pad.oncontextmenu = () => false;
  }
  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.type === "text";
    if (armed.checked && !isTyping && !event.repeat && !event.ctrlKey && !event.metaKey && !event.altKey) press(event.code);
  });
  addEventListener("keyup", (event) => held.delete(event.code));

  // After a stop, a refusal or a switch of window, a key that is still down must be pressed anew.
  addEventListener("blur", () => held.clear());
  element("last-command").addEventListener("change", () => held.clear());
  setInterval(jog, repeatMs);
}

function press(key: string): void {
  if (!motions[key] || input("jog-on").disabled || !input("jog-on").checked) return;
  held.add(key);
  jog();
}

function jog(): void {
  const sum = (part: 0 | 1): number => [...held].reduce((total, key) => total + (motions[key]?.[part] ?? 0), 0);
  if (held.size > 0) void send("Drive", "jog", { speed: sum(0), turnRate: sum(1) }, true);
}

function showMapping(): void {
  // Starting throws away an unsaved map and stops planning until the next save, so it is asked twice.
  let askedAt = -Infinity;
  const isAsking = (): boolean => performance.now() - askedAt < 4000;
  const draw = (): void => {
    const isMapping = model.state?.mapping === true;
    fill(button("start-mapping"), isAsking() ? "Press again to confirm" : isMapping ? "Start over" : "Start a new map");
    button("save-map").disabled = !isMapping;
  };
  button("start-mapping").onclick = () => {
    if (isAsking()) void send("Start mapping", "startMapping");
    askedAt = isAsking() ? -Infinity : performance.now();
    draw();
  };
  button("save-map").onclick = () => void send("Save map", "saveMap");
  watch(["state"], draw);
}

// A page that was opened with the watching token says so, and offers nothing that commands. The station enforces it.

import "./access.css";
import { element, make } from "./dom";

/** The controls that send commands, and the parts of the page that hold only such controls. */
const commanding = [
  "[data-commands]", "#stop", "#tools", "#goal-form", "#goal-terms", "#nearest-goal", "#decision", "#unconfirmed",
  "#clear-obstacles", "#threats", "#zones", "#start-mapping", "#discard-map", "#save-map", "#jog",
].join(",");
const enabledControls = `:is(button, input, select):enabled:is(${commanding}, :is(${commanding}) *)`;

/** Unknown until the station has answered. */
let canCommand: boolean | undefined;

export const isWatching = (): boolean => canCommand === false;

export function takeRole(mayCommand: boolean): void {
  if (canCommand === mayCommand) return;

  // Another tab of this browser has opened the station with the other token.
  if (canCommand !== undefined) location.reload();
  else if (!mayCommand) showWatching();
  canCommand = mayCommand;
}

function showWatching(): void {
  document.body.classList.add("watching");
  const title = "This page cannot command or stop the vehicle, and does not count as its operator.";
  element("mode").after(make("strong", { id: "role", role: "status", title }, "Watching only"));

  // The panels enable and rebuild their controls as the state changes.
  disableControls();
  const changes = { subtree: true, childList: true, attributeFilter: ["disabled"] };
  new MutationObserver(disableControls).observe(document.body, changes);
  for (const type of ["pointerdown", "mousedown", "touchstart"]) addEventListener(type, preventDrag, { capture: true });
}

function disableControls(): void {
  for (const control of document.querySelectorAll(enabledControls)) control.setAttribute("disabled", "");
}

/** A pin can still be clicked, to show what its threat sees. */
function preventDrag(event: Event): void {
  if (event.target instanceof Element && event.target.closest(".leaflet-marker-draggable")) event.stopPropagation();
}

// A tab that nobody can see is no operator. It gets a short time, for a glance at another window.

import { element, make } from "./dom";

const graceSeconds = 10;
const titleMark = "Hidden: not operating · ";

/** By the wall clock, which goes on while the computer sleeps. Null while the tab is in view. */
let hiddenAt: number | null = null;

/** Whether this tab counts as an operator. One that does not says so, in its title and above the map. */
export function checkPresence(): boolean {
  const isHidden = document.visibilityState === "hidden";
  const hasLapsed = hiddenAt !== null && Math.abs(Date.now() - hiddenAt) >= 1000 * graceSeconds;
  hiddenAt = isHidden ? (hiddenAt ?? Date.now()) : null;
  if (hasLapsed) showNotice();

  const isAbsent = isHidden && hasLapsed;
  const plainTitle = document.title.replace(titleMark, "");
  const title = isAbsent ? titleMark + plainTitle : plainTitle;
  if (document.title !== title) document.title = title;
  return !isAbsent;
}

/** It stays until it is dismissed, since it can only be read afterwards. */
function showNotice(): void {
  if (document.getElementById("was-hidden")) return;
  const heading = make("b", {}, `This tab was hidden for over ${graceSeconds} s, and stopped counting as an operator.`);
  const advice = " Without an operator, a mission holds until you resume it. Keep the tab in view while it drives.";
  const notice = make("div", { id: "was-hidden", className: "notice", role: "alert" });
  const dismiss = make("button", { onclick: () => notice.remove() }, "Dismiss");
  notice.append(make("p", { className: "grow" }, heading, advice), dismiss);
  element("notices").append(notice);
}

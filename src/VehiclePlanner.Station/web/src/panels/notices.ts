// Questions over the map, which stay until the operator answers them.

import { button, element, fill, make } from "../dom";
import { threats, zones } from "../edits/lists";
import type { Named } from "../edits/merge";
import type { SharedList } from "../edits/shared-list";
import { model, watch } from "../model";

export function showNotices(): void {
  showUnapplied(threats);
  showUnapplied(zones);
  showConfirmation();
}

function showUnapplied<T extends Named>(list: SharedList<T>): void {
  const words = make("p", { className: "grow" });
  const apply = (): void => void list.apply(`Apply ${list.noun}`);
  const notice = make(
    "div",
    { id: `unapplied-${list.noun}`, className: "notice", role: "alert" },
    words,
    make("button", { className: "primary", onclick: apply }, "Apply again"),
    make("button", { onclick: () => list.discard() }, "Discard my edit"),
  );
  element("notices").append(notice);
  list.watch(() => {
    notice.hidden = list.refusal === null;
    const heading = make("b", {}, `Your edit of the ${list.noun} is not in force.`);
    fill(words, heading, ` ${list.refusal ?? ""} Your edit is kept, and drawn dashed.`);
  });
}

/** Threats and zones belong to the map that they were set on. The vehicle plans on another only once told to. */
function showConfirmation(): void {
  const hasProblem = (code: string): boolean => model.state?.problems.some((known) => known.code === code) === true;
  const unconfirmed = (): (typeof threats | typeof zones)[] => [
    ...(hasProblem("threatsNotSet") ? [threats] : []),
    ...(hasProblem("zonesNotSet") ? [zones] : []),
  ];

  button("confirm-site").onclick = () => {
    for (const list of unconfirmed()) void list.apply(`Confirm ${list.noun}`);
  };
  watch(["state", "staleness"], () => {
    const lists = unconfirmed();
    const nouns = lists.map((list) => list.noun).join(" and ");
    const areLost = lists.some((list) => list.items.length === 0);
    const advice = areLost ? "Any that the vehicle had are lost." : "Check that they lie where they should.";
    element("unconfirmed").hidden = lists.length === 0 || model.staleness !== null;
    fill(element("unconfirmed-words"), make("b", {}, `The ${nouns} were not set on this map.`), ` ${advice}`);
    fill(button("confirm-site"), `Confirm ${nouns}`);
  });
}

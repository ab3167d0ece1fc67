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
  button("confirm-site").onclick = () => {
    for (const list of unconfirmed()) void list.apply(`Confirm ${list.noun}`);
  };
  watch(["state", "staleness", "info", "threats", "zones"], () => {
    const lists = unconfirmed();
    const nouns = lists.map((list) => list.noun).join(" and ");
    const areLost = lists.some((list) => list.items.length === 0);
    const advice = areLost ? "Any that the vehicle had are lost." : "Check that they lie where they should.";
    element("unconfirmed").hidden = lists.length === 0 || model.staleness !== null;
    fill(element("unconfirmed-words"), make("b", {}, `The ${nouns} were not set on this map.`), ` ${advice}`);
    fill(button("confirm-site"), `Confirm ${nouns}`);
  });
}

/** The state names only the first list that stops planning, so each is also judged by the id of its map. */
function unconfirmed(): (typeof threats | typeof zones)[] {
  const has = (code: string): boolean => model.state?.problems.some((problem) => problem.code === code) ?? false;
  if (!has("threatsNotSet") && !has("zonesNotSet")) return [];
  const isOfAnotherMap = (mapId: string | null, count: number): boolean =>
    mapId === null || (count > 0 && mapId !== model.info?.mapId);
  const areThreatsElsewhere = model.threats && isOfAnotherMap(model.threats.mapId, model.threats.threats.length);
  const areZonesElsewhere = model.zones && isOfAnotherMap(model.zones.mapId, model.zones.zones.length);
  const lists: (typeof threats | typeof zones)[] = [];
  if (model.threats && (areThreatsElsewhere || has("threatsNotSet"))) lists.push(threats);
  if (model.zones && (areZonesElsewhere || has("zonesNotSet") || has("zonesNotBinding"))) lists.push(zones);
  return lists;
}

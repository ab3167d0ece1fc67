import { element, make } from "../dom";
import { showForms, type ItemForm } from "../edits/forms";
import { termsOf, zoneNames, zones } from "../edits/lists";
import type { Zone, ZoneKind } from "../messages";
import { model, update, watch } from "../model";

export const kindOptions = (): HTMLOptionElement[] =>
  Object.entries(zoneNames).map(([value, name]) => make("option", { value }, name));

export function showZones(): void {
  const whenEmpty = "None. Choose Draw zone, then click its corners.";
  const mark = showForms({ list: zones, parent: element("zones"), noun: "zone", whenEmpty, build });
  watch(["pickedZone"], () => mark(model.pickedZone));
  zones.watch(() => mark(model.pickedZone));
}

function build(form: ItemForm<Zone>): void {
  const kind = make("select", { name: "kind", ariaLabel: "Kind" }, ...kindOptions());
  kind.onchange = () => form.change(termsOf(kind.value as ZoneKind));
  const maxSpeed = form.numberField({
    name: "maxSpeed",
    label: "At most, m/s",
    read: (zone) => zone.maxSpeed,
    write: (value) => ({ maxSpeed: value }),
  });
  const level = form.numberField({
    name: "level",
    label: "Per metre",
    help: "The exposure that each metre in it adds",
    read: (zone) => zone.level,
    write: (value) => ({ level: value }),
  });
  form.onRefresh((zone) => {
    kind.value = zone.kind;
    maxSpeed.hidden = zone.kind !== "slow";
    level.hidden = zone.kind !== "exposure";
  });

  form.element.append(form.nameField(), kind, maxSpeed, level, form.deleteButton());
  form.onPick((pickedZone) => update({ pickedZone }));
}

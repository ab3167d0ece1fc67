// The threats and the zones, as the operator edits them.

import type { Point, Threat, Zone, ZoneKind } from "../messages";
import { model, update, watch } from "../model";
import { freeId } from "./merge";
import { SharedList } from "./shared-list";

export const threats = new SharedList<Threat>("threats", "setThreats", (items, baseRevision) => ({
  threats: items.map(withoutDefaults),

  // A daemon that is too old to publish zones would refuse this field.
  baseRevision: model.zones && baseRevision,
}));

export const zones = new SharedList<Zone>("zones", "setZones", (items, baseRevision) => ({
  zones: items,
  baseRevision,
}));

export const zoneNames: Record<ZoneKind, string> = {
  keepOut: "Keep out",
  keepIn: "Keep in",
  slow: "Slow",
  exposure: "Exposure",
};

/** For the fields that a vehicle leaves out when they have these values. */
export const threatDefaults = {
  severity: 1,
  minRadius: 0,
  maxRadius: null,
  lineOfSight: false,
  range: null,
  sector: null,
  sigma: 0,
  height: 2,
};

/** In m/s. */
const firstMaxSpeed = 0.3;
/** For each metre. */
const firstLevel = 0.1;

function withoutDefaults(threat: Threat): object {
  const defaults: Record<string, unknown> = threatDefaults;
  return Object.fromEntries(Object.entries(threat).filter(([key, value]) => value !== defaults[key]));
}

export function followLists(): void {
  watch(["threats"], () => {
    if (!model.threats) return;
    const items = model.threats.threats.map((threat) => ({ ...threatDefaults, ...threat }));
    threats.receive({ revision: model.threats.revision, items });
  });
  watch(["zones"], () => {
    if (!model.zones) return;
    const items = model.zones.zones.map((zone) => ({ maxSpeed: null, level: null, ...zone }));
    zones.receive({ revision: model.zones.revision, items });
  });
}

export function addThreat(at: Point): void {
  threats.add("Add threat", { id: freeId("threat", threats.items), ...at, ...threatDefaults });
}

export function addZone(kind: ZoneKind, polygon: Point[]): void {
  const id = freeId("zone", zones.items);
  zones.add("Add zone", { id, polygon, ...termsOf(kind) });
  update({ pickedZone: id });
}

/** A kind, with a first value for the number that it needs. */
export const termsOf = (kind: ZoneKind): Pick<Zone, "kind" | "maxSpeed" | "level"> => ({
  kind,
  maxSpeed: kind === "slow" ? firstMaxSpeed : null,
  level: kind === "exposure" ? firstLevel : null,
});

// All that the page knows. Panels and layers redraw when a part that they watch changes.

import { isWatching } from "./access";
import type { Grid } from "./map/grid";
import type { Imagery, Messages, Point } from "./messages";

export type Tool = "goal" | "threat" | "zone" | "pose" | "obstacle";

export interface Model extends Partial<Messages> {
  /** Changes when the station restarts. */
  run: string;
  vehicle: string;
  /** Each vehicle's connection status. */
  fleet: Record<string, string>;
  /** When the newest state left the broker, by `performance.now()`. */
  stateAt: number;
  /** Why the data cannot be trusted; null when it is live. */
  staleness: string | null;
  selected: number | null;
  hovered: number | null;
  /** On exposure. */
  limit: number | null;
  /** On the further criteria, by name. */
  limits: ReadonlyMap<string, number>;
  /** The criterion that colours the routes. Null until the operator picks one. */
  colorBy: string | null;
  /** Null until the operator picks one. */
  tool: Tool | null;
  /** The first of the two clicks that set a pose. */
  poseAnchor: Point | null;
  /** The corners so far of a zone that is being drawn. */
  sketch: Point[];
  /** The ids of those that have handles on the map. */
  pickedThreat: string | null;
  pickedZone: string | null;
  /** The map, once it is unpacked. */
  grid: Grid | null;
  imagery: Imagery | null;
  showImagery: boolean;
  showScan: boolean;
  showRoadmap: boolean;
  isDemo: boolean;
}

const current: Model = {
  run: "",
  vehicle: "",
  fleet: {},
  stateAt: -Infinity,
  staleness: "Connecting to the station.",
  selected: null,
  hovered: null,
  limit: null,
  limits: new Map(),
  colorBy: null,
  tool: null,
  poseAnchor: null,
  sketch: [],
  pickedThreat: null,
  pickedZone: null,
  grid: null,
  imagery: null,
  showImagery: true,
  showScan: true,
  showRoadmap: false,
  isDemo: false,
};
const watchers: { keys: (keyof Model)[]; redraw: () => void }[] = [];

export const model: Readonly<Model> = current;

export function watch(keys: (keyof Model)[], redraw: () => void): void {
  watchers.push({ keys, redraw });
  redraw();
}

export function update(changes: Partial<Model>): void {
  const changed = (Object.keys(changes) as (keyof Model)[]).filter((key) => changes[key] !== current[key]);
  Object.assign(current, changes);
  for (const { keys, redraw } of watchers) {
    try {
      if (keys.some((key) => changed.includes(key))) redraw();
    } catch (error) {
      // A message that one panel cannot draw must not freeze the others.
      reportError(error);
    }
  }
}

/** A mission's mode is "planning" whenever it has no path to follow, though the vehicle may then be moving. */
export function isUnderWay(): boolean {
  if (!model.state) return false;
  const { mode, phase, progress } = model.state;
  const isBetweenPaths = mode === "planning" && phase !== undefined && phase !== "searching";
  return mode === "executing" || mode === "holding" || isBetweenPaths || Boolean(progress);
}

/** Whether the vehicle may move without a further word from the operator. */
export const isDriving = (): boolean => isUnderWay() && model.state?.mode !== "holding";

/** A stray click must not replace the goal of a mission under way, so then the tool has to be picked first. */
export const activeTool = (): Tool | null => model.tool ?? (isUnderWay() || isWatching() ? null : "goal");

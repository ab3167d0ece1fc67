// All that the page knows. Panels and layers redraw when a part that they watch changes.

import type { Messages, Point } from "./messages";

export type Tool = "goal" | "threat" | "pose" | "obstacle";

export interface Model extends Partial<Messages> {
  vehicle: string;
  /** Each vehicle's connection status. */
  fleet: Record<string, string>;
  /** When the newest state left the broker, by `performance.now()`. */
  stateAt: number;
  /** Why the data cannot be trusted; null when it is live. */
  staleness: string | null;
  selected: number | null;
  hovered: number | null;
  limit: number | null;
  /** Null until the operator picks one. */
  tool: Tool | null;
  /** The first of the two clicks that set a pose. */
  poseAnchor: Point | null;
  showScan: boolean;
  showRoadmap: boolean;
  isDemo: boolean;
}

const current: Model = {
  vehicle: "",
  fleet: {},
  stateAt: -Infinity,
  staleness: "Connecting to the station.",
  selected: null,
  hovered: null,
  limit: null,
  tool: null,
  poseAnchor: null,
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

export const isUnderWay = (): boolean =>
  model.state?.mode === "executing" || model.state?.mode === "holding" || Boolean(model.state?.progress);

/** A stray click must not replace the goal of a mission under way, so then the tool has to be picked first. */
export const activeTool = (): Tool | null => model.tool ?? (isUnderWay() ? null : "goal");

// What the vehicle is doing, in the operator's words.

import type { State } from "./messages";
import { phrase } from "./words";

/** The phases of a mission under way. The mode says enough of the others. */
const activities: Record<string, string | undefined> = {
  awaitingPath: "Standing while it plans the way ahead.",
  following: "Following its path.",
  waiting: "Waiting for the way to clear. It will go on by itself.",
  backing: "Backing out to where it has room. It will go on by itself.",
  findingHeading: "Driving slowly straight ahead, to learn from GPS which way it faces.",
};

/** A word or two. A phase that this page does not know is shown by its name. */
export function titleOf({ mode, phase, mapping }: State): string {
  if (mode === "idle" && mapping) return "Mapping";
  const isPlanning = phase === undefined || phase === "searching" || phase === "awaitingPath";
  return phrase(mode === "planning" && !isPlanning ? phase : mode);
}

/** A sentence; empty unless a mission is under way. */
export const activityOf = ({ phase }: State): string => activities[phase ?? ""] ?? "";

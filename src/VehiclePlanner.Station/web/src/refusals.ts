// The vehicle words a refusal for whoever wrote the command. The page did, so it is reworded for the operator.

import type { Messages } from "./messages";
import { phrase } from "./words";

/** By the reply's reason, where its message would speak of things that an operator never sees. */
const wordsOfReason = new Map([
  ["staleToken", "It came too late, or the vehicle stopped meanwhile. Look again, and repeat it if you still want it."],
  ["stalePlan", "Something changed on the vehicle first. Look again, and repeat it if you still want it."],
]);

/** What the page calls the fields whose keys are not plain words. */
const namesOfKey = new Map([
  ["allowance", "limit"],
  ["fromExposure", "lowest exposure shown"],
  ["id", "name"],
  ["limits", "limit"],
  ["maxRadius", "“Flat beyond”"],
  ["maxSpeed", "speed"],
  ["minRadius", "“Flat within”"],
  ["option", "route's number"],
  ["polygon", "outline"],
  ["sigma", "uncertainty"],
  ["toExposure", "highest exposure shown"],
  ["widthDegrees", "width"],
  ["yaw", "heading"],
  ["yawDegrees", "facing"],
]);

/** @param fields Those of the command that was refused. */
export function causeOf({ reason, message }: Messages["reply"], fields: object): string {
  const known = wordsOfReason.get(reason ?? "");
  if (known) return known;
  if (message === undefined) return `${phrase(reason ?? "noReasonWasGiven")}.`;

  // A message may begin with a place in the command and a field, as in "command:1: 'threats[1].severity' must be…".
  const words = message.replace(/^command(:\d+)?: /, "");
  const unknown = /^unknown key '([^']*)'/.exec(words)?.[1];
  if (unknown) return `The vehicle does not know of ${nameOf(unknown, fields)}. It may run an older release.`;
  const plain = words.replace(/^'([^']*)'/, (_, path: string) => nameOf(path, fields));
  return plain.charAt(0).toUpperCase() + plain.slice(1);
}

/** "goal.latitude" becomes "the latitude of the goal", and "threats[0].severity" becomes "the severity of “mast”". */
function nameOf(path: string, fields: object): string {
  const names = path.split(".").map((step) => nameOfStep(step, fields));
  return names.reverse().join(" of ");
}

function nameOfStep(step: string, fields: object): string {
  const [, key = step, index] = /^(\w+)\[(\d+)\]$/.exec(step) ?? [];
  const name = namesOfKey.get(key) ?? phrase(key).toLowerCase();
  if (index === undefined) return `the ${name}`;
  if (key === "polygon") return `corner ${Number(index) + 1}`;
  const list = (fields as Record<string, { id?: string }[] | undefined>)[key];
  const id = list?.[Number(index)]?.id;
  return id ? `“${id}”` : `number ${Number(index) + 1} of the ${name}`;
}

// Sends commands, and shows each as sent, accepted, or refused with the reason.

import { element } from "./dom";
import type { Messages } from "./messages";
import { model } from "./model";
import { log } from "./panels/log";
import { causeOf } from "./refusals";

/** Why a command was not carried out. */
export interface Failure {
  /** The vehicle's code for it, if it replied. */
  reason?: string;
  words: string;
}

interface Manner {
  isRoutine: boolean;
  raisesAlarm: boolean;
}

const replyTimeoutMs = 5000;
/** A reply that comes after its timeout is still shown, up to this age. */
const lateReplyMs = 10 * replyTimeoutMs;
/** What to do with the reply to each command, by its id. */
const awaited = new Map<string, (reply: Messages["reply"]) => void>();
let newestId = "";

/** Resolves to why it could not be handed to the broker, or to null. */
export async function post(kind: string, body: object): Promise<string | null> {
  try {
    const response = await fetch(`api/${kind}?vehicle=${encodeURIComponent(model.vehicle)}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(replyTimeoutMs),
    });
    return response.ok ? null : await response.text();
  } catch {
    return "The station does not answer.";
  }
}

/** Resolves to whether the vehicle accepted it. A routine command is shown only if it fails. */
export async function send(title: string, type: string, fields: object = {}, isRoutine = false): Promise<boolean> {
  return (await exchange(title, type, fields, { isRoutine, raisesAlarm: true })) === null;
}

/** Resolves to why the command was not carried out, or to null. The caller must show that, since no alarm does. */
export const request = (title: string, type: string, fields: object): Promise<Failure | null> =>
  exchange(title, type, fields, { isRoutine: false, raisesAlarm: false });

function exchange(title: string, type: string, fields: object, manner: Manner): Promise<Failure | null> {
  const { isRoutine, raisesAlarm } = manner;
  const id = `page-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
  let rewordEntry: ReturnType<typeof log> | undefined;
  const show = (outcome: "sent" | "accepted" | "refused", words: string): void => {
    if (isRoutine && outcome !== "refused") return;
    rewordEntry ??= log("");
    rewordEntry(`${title}: ${words}`, outcome === "refused" ? "error" : "");
    if (newestId === id || isRoutine) showOutcome(`${title}: ${words}`, outcome, raisesAlarm);
  };
  if (!isRoutine) newestId = id;
  show("sent", "sent");
  return new Promise((resolve) => {
    const fail = (words: string): void => {
      if (awaited.has(id)) show("refused", words);
      resolve({ words: words.charAt(0).toUpperCase() + words.slice(1) });
    };
    awaited.set(id, (reply) => {
      const cause = causeOf(reply, fields);
      if (reply.accepted) show("accepted", "accepted");
      else show("refused", `refused. ${cause}`);
      resolve(reply.accepted ? null : { reason: reply.reason, words: cause });
    });
    setTimeout(fail, replyTimeoutMs, "no reply. The vehicle may not have received it.");
    setTimeout(() => awaited.delete(id), lateReplyMs);
    void post("command", { id, type, token: model.state?.token, ...fields }).then((cause) => {
      if (cause === null) return;
      fail(`not delivered. ${cause}`);
      awaited.delete(id);
    });
  });
}

export function receiveReply(reply: Messages["reply"]): void {
  awaited.get(reply.id ?? "")?.(reply);
  awaited.delete(reply.id ?? "");
}

/** Shows a command's outcome, or why none was sent. */
export function showOutcome(words: string, outcome = "refused", raisesAlarm = true): void {
  const status = element("last-command");
  status.title = words;
  status.textContent = words;
  status.dataset.outcome = outcome;
  status.toggleAttribute("data-alarm", raisesAlarm && outcome === "refused");
  status.dispatchEvent(new Event("change"));
}

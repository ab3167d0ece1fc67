// Sends commands, and shows each as sent, accepted, or refused with the reason.

import { element } from "./dom";
import type { Messages } from "./messages";
import { model } from "./model";
import { log } from "./panels/log";

const replyPatienceMs = 5000;
const awaited = new Map<string, (reply: Messages["reply"]) => void>();
let newest = "";

/** Resolves to why it could not be handed to the broker, or to null. */
export async function post(kind: string, body: object): Promise<string | null> {
  try {
    const response = await fetch(`api/${kind}?vehicle=${encodeURIComponent(model.vehicle)}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(replyPatienceMs),
    });
    return response.ok ? null : await response.text();
  } catch {
    return "The station does not answer.";
  }
}

/** Resolves to whether the vehicle accepted it. A routine command is shown only if it fails. */
export function send(title: string, type: string, fields: object = {}, isRoutine = false): Promise<boolean> {
  const id = `page-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
  let entry: ReturnType<typeof log> | undefined;
  const show = (outcome: "sent" | "accepted" | "refused", words: string): void => {
    if (isRoutine && outcome !== "refused") return;
    entry ??= log("");
    entry(`${title}: ${words}`, outcome === "refused" ? "error" : "");
    if (newest === id || isRoutine) tell(`${title}: ${words}`, outcome);
  };
  if (!isRoutine) newest = id;
  show("sent", "sent");
  return new Promise((resolve) => {
    const fail = (words: string): void => {
      if (awaited.has(id)) show("refused", words);
      resolve(false);
    };
    awaited.set(id, (reply) => {
      show(reply.accepted ? "accepted" : "refused", reply.accepted ? "accepted" : `refused. ${reply.message ?? reply.reason ?? ""}`);
      resolve(reply.accepted);
    });
    setTimeout(fail, replyPatienceMs, "no reply. The vehicle may not have received it.");
    setTimeout(() => awaited.delete(id), 10 * replyPatienceMs);
    void post("command", { id, type, token: model.state?.token, ...fields }).then((cause) => {
      if (cause === null) return;
      fail(`not delivered. ${cause}`);
      awaited.delete(id);
    });
  });
}

export function settle(reply: Messages["reply"]): void {
  awaited.get(reply.id ?? "")?.(reply);
  awaited.delete(reply.id ?? "");
}

/** Shows a command's outcome, or why none was sent. */
export function tell(words: string, outcome = "refused"): void {
  const status = element("last-command");
  status.textContent = status.title = words;
  status.dataset.outcome = outcome;
  status.dispatchEvent(new Event("change"));
}

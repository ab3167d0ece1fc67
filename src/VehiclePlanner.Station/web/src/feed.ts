// Keeps the model up to date from the station, and answers live state with heartbeats.

import { isWatching, takeRole } from "./access";
import { post, receiveReply } from "./commands";
import { choiceOn } from "./front/choosing";
import type { Messages } from "./messages";
import { model, update, type Model } from "./model";
import { checkPresence } from "./presence";

type News = {
  [T in keyof Messages]: { vehicle: string; topic: T; ageMs: number; body: Messages[T] };
}[keyof Messages];

interface Answer {
  run: string;
  vehicle: string;
  trouble: string | null;
  isDemo: boolean;
  canCommand: boolean;
  after: number;
  news: News[];
}

const staleAfterMs = 1500;
const stalenessCheckMs = 200;
const liveTimeoutMs = 10_000;
const bulkTimeoutMs = 120_000;
const retryMs = 300;
const minHeartbeatIntervalMs = 900;

let trouble: string | null = "Connecting to the station.";
let lastHeartbeat = -Infinity;

export function startFeed(): void {
  const vehicle = new URLSearchParams(location.search).get("vehicle") ?? "";
  void follow("live", vehicle, liveTimeoutMs);
  void follow("bulk", vehicle, bulkTimeoutMs);
  setInterval(() => update({ staleness: staleness(model.stateAt) }), stalenessCheckMs);
  document.addEventListener("visibilitychange", isOperator);
}

async function follow(lane: "live" | "bulk", vehicle: string, timeoutMs: number): Promise<never> {
  let cursor = { run: "", after: "0" };
  for (;;) {
    try {
      const query = new URLSearchParams({ lane, vehicle, ...cursor }).toString();
      const response = await fetch(`api/feed?${query}`, { signal: AbortSignal.timeout(timeoutMs) });
      const answeredAt = performance.now();
      // The type tells the station's own refusal from a failure to reach it.
      if (!response.ok) throw new RangeError(await response.text());
      const answer = (await response.json()) as Answer;
      cursor = { run: answer.run, after: String(answer.after) };
      trouble = answer.trouble;
      takeRole(answer.canCommand);
      applyAnswer(answer, answeredAt);
    } catch (error) {
      if (lane === "live") trouble = error instanceof RangeError ? error.message : "The station does not answer.";
      await new Promise((resolve) => setTimeout(resolve, retryMs));
    }
  }
}

function applyAnswer(answer: Answer, answeredAt: number): void {
  const changes: Partial<Model> = { run: answer.run, vehicle: answer.vehicle, isDemo: answer.isDemo };
  for (const news of answer.news) {
    switch (news.topic) {
      case "connection":
        changes.fleet = { ...(changes.fleet ?? model.fleet), [news.vehicle]: news.body.status };
        break;
      case "reply":
        receiveReply(news.body);
        break;
      case "front":
        if (!isShownAlready(news.body)) changes.front = news.body;
        break;
      case "state":
        changes.state = news.body;
        changes.stateAt = answeredAt - news.ageMs;
        break;
      default:
        Object.assign(changes, { [news.topic]: news.body });
    }
  }
  if (changes.front) Object.assign(changes, choiceOn(changes.front));
  update({ ...changes, staleness: staleness(changes.stateAt ?? model.stateAt) });
  if (isOperator() && changes.state) sendHeartbeat(changes.state.token);
}

const isOperator = (): boolean => !isWatching() && checkPresence();

/** A front that is sent again, as after a reconnection, must not clear the operator's choice. */
const isShownAlready = (front: Messages["front"]): boolean =>
  front.planId === model.front?.planId && front.status === model.front.status;

function staleness(stateAt: number): string | null {
  if (performance.now() - stateAt < staleAfterMs) return null;
  const status = model.fleet[model.vehicle];
  if (trouble !== null) return trouble;
  if (status === undefined) return `The broker knows no vehicle called ${model.vehicle}. Is its daemon running?`;
  return status === "offline" ? "The vehicle's daemon has stopped." : "No state is coming from the vehicle.";
}

/** Driven by arriving state and not by a timer, which a browser slows in a background tab. */
function sendHeartbeat(token: string): void {
  if (performance.now() - lastHeartbeat < minHeartbeatIntervalMs) return;
  lastHeartbeat = performance.now();
  const lacksRoadmap = model.showRoadmap && model.roadmap?.mapId !== model.map?.mapId;
  const views: string[] = [];
  if (model.showScan) views.push("scan");
  if (lacksRoadmap) views.push("roadmap");
  void post("heartbeat", { token, views });
}

// Keeps the model up to date from the station, and answers live state with heartbeats.

import { post, settle } from "./commands";
import type { Messages } from "./messages";
import { model, update } from "./model";

type News = { [T in keyof Messages]: { vehicle: string; topic: T; ageMs: number; body: Messages[T] } }[keyof Messages];

interface Answer {
  run: string;
  vehicle: string;
  trouble: string | null;
  isDemo: boolean;
  after: number;
  news: News[];
}

const staleAfterMs = 1500;
let trouble: string | null = "Connecting to the station.";
let lastHeartbeat = -Infinity;

export function startFeed(): void {
  const vehicle = new URLSearchParams(location.search).get("vehicle") ?? "";
  void follow("live", vehicle, 10_000);
  void follow("bulk", vehicle, 120_000);
  setInterval(() => update({ staleness: staleness(model.stateAt) }), 200);
}

async function follow(lane: "live" | "bulk", vehicle: string, patienceMs: number): Promise<never> {
  let place = { run: "", after: "0" };
  for (;;) {
    try {
      const response = await fetch(`api/feed?${new URLSearchParams({ lane, vehicle, ...place }).toString()}`,
        { signal: AbortSignal.timeout(patienceMs) });
      const answeredAt = performance.now();
      if (!response.ok) throw new RangeError(await response.text());
      const answer = (await response.json()) as Answer;
      place = { run: answer.run, after: String(answer.after) };
      trouble = answer.trouble;
      take(answer, answeredAt);
    } catch (error) {
      if (lane === "live") trouble = error instanceof RangeError ? error.message : "The station does not answer.";
      await new Promise((resolve) => setTimeout(resolve, 300));
    }
  }
}

function take(answer: Answer, answeredAt: number): void {
  const changes: Parameters<typeof update>[0] = { vehicle: answer.vehicle, isDemo: answer.isDemo };
  for (const news of answer.news) {
    if (news.topic === "connection") changes.fleet = { ...(changes.fleet ?? model.fleet), [news.vehicle]: news.body.status };
    else if (news.topic === "reply") settle(news.body);
    else if (news.topic === "front" && news.body.planId === model.front?.planId && news.body.status === model.front.status) continue;
    else Object.assign(changes, { [news.topic]: news.body });
    if (news.topic === "state") changes.stateAt = answeredAt - news.ageMs;
  }
  if (changes.front) Object.assign(changes,
    { selected: carriedOver(changes.front), hovered: null, limit: changes.front.exposureLimit ?? model.limit });
  update({ ...changes, staleness: staleness(changes.stateAt ?? model.stateAt) });
  if (changes.state) beat(changes.state.token);
}

/** Zooming gives a new front of the same query, on which the choice moves to the shortest route that is no more exposed. */
function carriedOver(next: Messages["front"]): number | null {
  const chosen = model.front?.options[model.selected ?? -1];
  const option = chosen && (next.refined ?? model.front?.refined) ? next.options.findLastIndex(({ exposure }) => exposure <= chosen.exposure) : -1;
  return option < 0 ? null : option;
}

function staleness(stateAt: number): string | null {
  if (performance.now() - stateAt < staleAfterMs) return null;
  const status = model.fleet[model.vehicle];
  if (trouble !== null) return trouble;
  if (status === undefined) return `The broker knows no vehicle called ${model.vehicle}. Is its daemon running?`;
  return status === "offline" ? "The vehicle's daemon has stopped." : "No state is coming from the vehicle.";
}

/** Driven by arriving state and not by a timer, which a browser slows in a background tab. */
function beat(token: string): void {
  if (performance.now() - lastHeartbeat < 900) return;
  lastHeartbeat = performance.now();
  const lacksRoadmap = model.showRoadmap && model.roadmap?.mapId !== model.map?.mapId;
  void post("heartbeat", { token, views: [...(model.showScan ? ["scan"] : []), ...(lacksRoadmap ? ["roadmap"] : [])] });
}

import { send } from "../commands";
import { button, element, fill, make } from "../dom";
import { toLatLon } from "../earth";
import type { Device, Problem, State } from "../messages";
import { model, watch } from "../model";
import { latLon, percent, phrase } from "../words";

interface Fact {
  name: string;
  value: string;
  level: "" | "good" | "warning";
}

/** By NMEA's fix quality. */
const fixNames: Record<number, string> = {
  1: "Stand-alone",
  2: "Differential",
  3: "Precise",
  4: "RTK fixed",
  5: "RTK float",
  9: "SBAS",
};

export function showVehicle(): void {
  button("clear-obstacles").onclick = () => void send("Clear obstacles", "clearObstacles");
  watch(["state", "staleness"], () => {
    button("clear-obstacles").disabled = model.staleness !== null;
    const problems = model.state?.problems ?? [];
    const [level, words] = readiness(problems);
    element("readiness").className = `tag ${level}`;
    element("readiness").textContent = words;
    fill(element("problems"), ...problems.map(problemItem));
    const facts = model.state ? factsOf(model.state) : [];
    fill(element("facts"), ...facts.flatMap(factRow));
  });
}

function readiness(problems: Problem[]): [level: string, words: string] {
  if (model.staleness !== null) return ["muted", "Unknown"];
  if (problems.some((problem) => problem.level === "error")) return ["error", "Not ready"];
  if (problems.length > 0) return ["warning", "Ready, with warnings"];
  return ["good", "Ready"];
}

const problemItem = ({ level, message, remedy }: Problem): HTMLElement =>
  make("li", { className: level }, make("b", {}, message), " ", make("span", {}, remedy));

const factRow = ({ name, value, level }: Fact): HTMLElement[] => [
  make("dt", {}, name),
  make("dd", { className: model.staleness === null ? level : "muted" }, value),
];

function factsOf({ pose, speed, tracking, devices }: State): Fact[] {
  const facts: Fact[] = [
    { name: "Pose", value: describePose(pose), level: "" },
    { name: "Speed", value: `${Math.abs(speed).toFixed(1)} m/s`, level: "" },
  ];
  const datum = model.info?.datum;
  if (pose && datum) facts.splice(1, 0, { name: "Place", value: latLon(toLatLon(datum, pose)), level: "" });
  if (tracking !== null) {
    facts.push({ name: "Scan match", value: phrase(tracking), level: tracking === "locked" ? "good" : "warning" });
  }
  for (const [name, device] of Object.entries(devices)) {
    facts.push({
      name: name === "base" ? "Base" : name.toUpperCase(),
      value: describeDevice(device),
      level: device.status === "ok" ? "good" : "warning",
    });
  }
  return facts;
}

function describePose(pose: State["pose"]): string {
  if (!pose) return "Unknown";
  const heading = pose.yaw == null ? "heading unknown" : `${Math.round((pose.yaw * 180) / Math.PI)}°`;
  return `${pose.x.toFixed(1)}, ${pose.y.toFixed(1)} ± ${pose.positionSigma.toFixed(2)} m, ${heading}`;
}

function describeDevice({ status, quality, satellites, sigma, volts, charge }: Device): string {
  if (status !== "ok") return phrase(status);
  if (volts != null) {
    const battery = `OK, battery ${volts.toFixed(1)} V`;
    return charge == null ? battery : `${battery}, ${percent(charge)}`;
  }
  if (quality === undefined) return "OK";
  return `${fixNames[quality] ?? "Fix"}, ${satellites ?? "?"} satellites, ± ${sigma?.toFixed(2) ?? "?"} m`;
}

import { element, fill, make } from "../dom";
import type { Device, State } from "../messages";
import { model, watch } from "../model";
import { percent, phrase } from "../words";

const fixNames: Record<number, string> = { 1: "Stand-alone", 2: "Differential", 3: "Precise", 4: "RTK fixed", 5: "RTK float", 9: "SBAS" };

export function showVehicle(): void {
  watch(["state", "staleness"], () => {
    const state = model.state;
    const problems = state?.problems ?? [];
    const [level, words] = model.staleness !== null ? ["muted", "Unknown"]
      : problems.some((problem) => problem.level === "error") ? ["error", "Not ready"]
      : problems.length > 0 ? ["warning", "Ready, with warnings"] : ["good", "Ready"];
    Object.assign(element("readiness"), { className: `tag ${level}`, textContent: words });
    fill(element("problems"),
      ...problems.map((problem) => make("li", { className: problem.level }, make("b", {}, problem.message), " ", make("span", {}, problem.remedy))));
    fill(element("facts"), ...(state ? facts(state) : []).flatMap(([name, value, className = ""]) => [
      make("dt", {}, name),
      make("dd", { className: model.staleness === null ? className : "muted" }, value),
    ]));
  });
}

function facts({ pose, speed, tracking, devices }: State): [name: string, value: string, level?: string][] {
  const heading = pose?.yaw == null ? "heading unknown" : `${Math.round((pose.yaw * 180) / Math.PI)}°`;
  return [
    ["Pose", pose ? `${pose.x.toFixed(1)}, ${pose.y.toFixed(1)} ± ${pose.positionSigma.toFixed(2)} m, ${heading}` : "Unknown"],
    ["Speed", `${Math.abs(speed).toFixed(1)} m/s`],
    ...(tracking === null ? [] : [["Scan match", phrase(tracking), tracking === "locked" ? "good" : "warning"] satisfies [string, string, string]]),
    ...Object.entries(devices).map(([name, device]): [string, string, string] => [
      name === "base" ? "Base" : name.toUpperCase(),
      describe(device),
      device.status === "ok" ? "good" : "warning",
    ]),
  ];
}

function describe({ status, quality, satellites, sigma, volts, charge }: Device): string {
  if (status !== "ok") return phrase(status);
  if (volts != null) return `OK, battery ${volts.toFixed(1)} V${charge == null ? "" : `, ${percent(charge)}`}`;
  return quality === undefined ? "OK" : `${fixNames[quality] ?? "Fix"}, ${satellites ?? "?"} satellites, ± ${sigma?.toFixed(2) ?? "?"} m`;
}

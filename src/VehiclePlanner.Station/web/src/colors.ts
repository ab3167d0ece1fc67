import type { ZoneKind } from "./messages";
import { clamp } from "./numbers";

export const ink = "#14213d";
export const blue = "#1250c4";
export const red = "#c1121f";
export const orange = "#d9530f";

export const zoneColors: Record<ZoneKind, string> = {
  keepOut: red,
  keepIn: "#0b6b3a",
  slow: "#006d8f",
  exposure: "#a84a00",
};

// Viridis without its yellow end, which is lost on white. Lightness falls steadily, so the order needs no colour
// vision.
const stops = [[122, 209, 81], [34, 168, 132], [42, 120, 142], [65, 68, 135], [68, 1, 84]] as const;

/** From 0, the least cost, to 1, the greatest. */
export function scaleColor(share: number): string {
  const place = clamp(share, 0, 1) * (stops.length - 1);
  const low = stops[Math.floor(place)] ?? stops[0];
  const high = stops[Math.ceil(place)] ?? low;
  const blend = place % 1;
  const channels = low.map((value, channel) => Math.round(value + ((high[channel] ?? value) - value) * blend));
  return `rgb(${channels.join(" ")})`;
}

/** The same scale from left to right, for a legend. */
export const scaleGradient = `linear-gradient(90deg, ${stops.map((stop) => `rgb(${stop.join(" ")})`).join(", ")})`;

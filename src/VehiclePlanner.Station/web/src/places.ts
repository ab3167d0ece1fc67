// Reads a latitude and a longitude that say what they are, by compass letters or degree signs.

import type { LatLon } from "./messages";
import { parsePair } from "./words";

const number = String.raw`\d+(?:\.\d+)?`;
/** Degrees, and perhaps minutes and seconds. */
const angle = String.raw`(${number})\s*(?:[°º]\s*(?:(${number})\s*['′’]\s*(?:(${number})\s*(?:["″”]|'')\s*)?)?)?`;
const lettersAfter = new RegExp(String.raw`^${angle}([NSEW])[\s,;]*${angle}([NSEW])$`);
const lettersBefore = new RegExp(String.raw`^([NSEW])\s*${angle}[\s,;]*([NSEW])\s*${angle}$`);

/** Such as "41.575° N, 93.751° W", "W93.751 N41.575", `41°34'30"N 93°45'W` or "41.575°, -93.751°". */
export function parsePlace(text: string): LatLon | null {
  const bare = text.replace(/[()[\]]/g, "").trim().toUpperCase();
  const parts = (lettersAfter.exec(bare) ?? lettersBefore.exec(bare))?.slice(1);
  if (!parts) {
    const pair = bare.includes("°") ? parsePair(bare.replaceAll("°", "")) : null;
    return pair && { latitude: pair[0], longitude: pair[1] };
  }

  const half = parts.length / 2;
  const coordinates = [parts.slice(0, half), parts.slice(half)].map(coordinateOf);
  const latitude = coordinates.find(({ letter }) => "NS".includes(letter))?.degrees ?? NaN;
  const longitude = coordinates.find(({ letter }) => "EW".includes(letter))?.degrees ?? NaN;
  return Number.isFinite(latitude + longitude) ? { latitude, longitude } : null;
}

/** From a letter and up to three numbers. South and west are negative. */
function coordinateOf(parts: (string | undefined)[]): { letter: string; degrees: number } {
  const letter = parts.find((part) => /^[NSEW]$/.test(part ?? "")) ?? "";
  const [whole = 0, minutes = 0, seconds = 0] = parts.filter((part) => part && part !== letter).map(Number);
  const size = Math.max(minutes, seconds) < 60 ? whole + minutes / 60 + seconds / 3600 : NaN;
  return { letter, degrees: "SW".includes(letter) ? -size : size };
}

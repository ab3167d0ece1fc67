import type { LatLon } from "./messages";

export const metres = (value: number): string => `${value.toFixed(1)}\u00a0m`;

export const exposure = (value: number): string => String(Number(value.toPrecision(4)));

export const percent = (share: number): string => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}\u00a0%`;

/** To about a decimetre, in a form that the goal's field takes. */
export function latLon({ latitude, longitude }: LatLon): string {
  const northing = `${Math.abs(latitude).toFixed(6)}°\u00a0${latitude < 0 ? "S" : "N"}`;
  const easting = `${Math.abs(longitude).toFixed(6)}°\u00a0${longitude < 0 ? "W" : "E"}`;
  return `${northing}, ${easting}`;
}

/** "goalBlocked" becomes "Goal blocked". */
export const phrase = (name: string): string =>
  name.charAt(0).toUpperCase() + name.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** NaN unless the whole text is one number with a decimal point. */
export function parseNumber(text: string): number {
  const plain = text.trim().replace("−", "-");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

/** Two plain numbers as people type or paste them: "-8,-7", "(2 3)". */
export function parsePair(text: string): [number, number] | null {
  const parts = text.replace(/[()[\]]/g, "").trim().split(/\s*[,;]\s*|\s+/);
  const [first = NaN, second = NaN] = parts.map(parseNumber);
  return parts.length === 2 && Number.isFinite(first + second) ? [first, second] : null;
}

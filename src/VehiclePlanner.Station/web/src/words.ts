import type { LatLon } from "./messages";

export const metres = (value: number): string => `${value.toFixed(1)}\u00a0m`;

export const exposure = (value: number): string => String(Number(value.toPrecision(4)));

/** Of a criterion. A layer's cost has none. */
export const unitOf = (name: string): string => (name === "distance" || name === "climb" ? "m" : "");

/** A cost in any criterion. One in metres is given to the centimetre. */
export const amount = (name: string, value: number): string =>
  unitOf(name) === "m" ? `${Number(value.toFixed(2))}\u00a0m` : exposure(value);

export function duration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 120) return `${seconds.toFixed(0)}\u00a0s`;
  if (minutes < 120) return `${minutes}\u00a0min`;
  return `${Math.floor(minutes / 60)}\u00a0h ${minutes % 60}\u00a0min`;
}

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

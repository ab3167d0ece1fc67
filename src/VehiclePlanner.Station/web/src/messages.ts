// The parts of the vehicle's messages that the page reads. config/schemas has them in full.

export type XY = [x: number, y: number];

export interface Point {
  x: number;
  y: number;
}

export interface LatLon {
  latitude: number;
  longitude: number;
}

export interface Datum extends LatLon {
  /** The direction of the map's x axis, counter-clockwise from east. */
  yawDegrees?: number;
}

export interface Threat extends Point {
  id: string;
  severity: number;
  minRadius: number;
  maxRadius: number | null;
  lineOfSight: boolean;
  range: number | null;
  sector: { yawDegrees: number; widthDegrees: number } | null;
  sigma: number;
  height: number;
}

export type ZoneKind = "keepOut" | "keepIn" | "slow" | "exposure";

export interface Zone {
  id: string;
  kind: ZoneKind;
  polygon: Point[];
  maxSpeed: number | null;
  level: number | null;
}

interface ListHeader {
  /** Of the map that the list was set on. Null if the stored list was lost. */
  mapId: string | null;
  revision: number;
}

/** As it arrives: these fields may be left out. */
type Lacking<T, K extends keyof T> = Omit<T, K> & Partial<Pick<T, K>>;

export interface Option {
  distance: number;
  exposure: number;
  /** What a mission by this route may spend, unless the operator sets a limit. */
  allowance?: number;
  /** In the order of the front's criteria. */
  costs?: number[];
  /** The same as `allowance`, for each further criterion. */
  allowances?: Record<string, number>;
  route: number[];
}

export interface Front {
  planId: string | null;
  status: string;
  message?: string;
  goal?: Point;
  nearestGoal?: Point;
  movedGoal?: Point;
  levels?: number;
  levelsDone?: number;
  budgetMs?: number;
  /** The share by which the best routes may at most be better than these. */
  errorBound?: number | null;
  polish?: "complete" | "partial";
  /** Only if there are more than distance and exposure, which come first. */
  criteria?: string[];
  exposureLimit?: number | null;
  limits?: Record<string, number>;
  commandId?: string | null;
  refined?: { fromExposure: number; toExposure: number; leastExposure: number; mostExposure: number } | null;
  timings?: { totalMs: number };
  waypoints: XY[];
  options: Option[];
}

export interface Problem {
  code: string;
  level: "warning" | "error";
  message: string;
  remedy: string;
}

export interface Device {
  status: string;
  message: string;
  quality?: number;
  satellites?: number | null;
  sigma?: number;
  volts?: number | null;
  charge?: number | null;
}

export interface Progress {
  distanceDone: number;
  distanceToGo: number;
  secondsToGo: number;
  exposureSpent: number;
  exposureToGo: number | null;
  allowance: number;
  replans: number;
  /** Each allowance but that of exposure. */
  criteria?: { name: string; spent: number; toGo: number | null; allowance: number }[];
}

export interface State {
  token: string;
  mode: "starting" | "idle" | "planning" | "choosing" | "executing" | "holding" | "arrived";
  phase?: string;
  planId: string | null;
  pose: (Point & { yaw: number | null; positionSigma: number }) | null;
  goal: Point | null;
  progress: Progress | null;
  hold: Problem | null;
  speed: number;
  tracking: string | null;
  mapping: boolean;
  devices: Record<string, Device>;
  problems: Problem[];
}

export interface GridMap {
  mapId: string;
  width: number;
  height: number;
  resolution: number;
  origin: [x: number, y: number, yaw: number];
  cells: string;
  heights?: string;
  credit?: string;
}

/** A picture over the map's cells that the station has made, with a byte for each pixel. */
export interface Raster {
  mapId: string;
  width: number;
  height: number;
  cellsPerPixel: number;
  pixels: string;
}

/** The tiles that the station has. Its bounds are in degrees. */
export interface Imagery {
  south: number;
  west: number;
  north: number;
  east: number;
  /** In rising order. */
  zooms: number[];
  credit: string | null;
}

export interface Messages {
  connection: { status: string };
  info: {
    drive: boolean;
    mapId: string | null;
    robotRadius: number;
    vehicle?: { length: number; width: number };
    maxSpeed?: number;
    acceleration?: number;
    reverseSpeed?: number;
    datum: Datum | null;
  };
  map: GridMap;
  threats: ListHeader & { threats: Lacking<Threat, "range" | "sector" | "sigma" | "height">[] };
  zones: ListHeader & { zones: Lacking<Zone, "maxSpeed" | "level">[] };
  state: State;
  front: Front;
  path: {
    planId: string | null;
    option: number | null;
    revision: number;
    active: boolean;
    distance: number;
    exposure: number;
    points: XY[];
  };
  reply: { id: string | null; accepted: boolean; reason?: string; message?: string };
  scan: { points: XY[]; obstacles: XY[] };
  roadmap: { mapId: string; nodes: XY[]; links: string };
  /** Made by the station, not the vehicle. */
  shading: Raster & { brightest: number | null };
}

export async function inflate(base64: string): Promise<ArrayBuffer> {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(inflated).arrayBuffer();
}

import * as L from "leaflet";
import { isSame } from "../edits/merge";
import type { Point } from "../messages";
import { toLatLng } from "./canvas";

const markerPixels = 28;

export const labelAbove: L.TooltipOptions = { permanent: true, direction: "top", offset: [0, -markerPixels / 2] };

/** To the centimetre. */
export const toPoint = ({ lat, lng }: L.LatLng): Point => ({ x: Number(lng.toFixed(2)), y: Number(lat.toFixed(2)) });

export function marker(at: Point, className: string, title: string, draggable = true): L.Marker {
  const icon = L.divIcon({ className, iconSize: [markerPixels, markerPixels] });

  // A click that no marker listens for goes to the map, where it would set a goal.
  return L.marker(toLatLng(at), { icon, draggable, title }).on("click", () => undefined);
}

/**
 * Adds markers, and returns a way to bring them up to date. A marker that is replaced slips from under the pointer, so
 * `build` makes them anew only if `shown` gives something different, and never during a drag.
 */
export function addMarkers(map: L.Map, shown: () => unknown[], build: () => L.Marker[]): () => void {
  const group = L.layerGroup().addTo(map);
  let isHeld = false;
  let built: unknown;
  const rebuild = (): void => {
    const due = shown();
    if (isHeld || isSame(due, built)) return;
    built = due;
    group.clearLayers();
    for (const made of build()) {
      made.addTo(group).on("dragstart", () => {
        isHeld = true;
      });

      // Leaflet is not done with a marker until this event is over.
      made.on("dragend", () => setTimeout(release));
    }
  };
  const release = (): void => {
    isHeld = false;
    built = undefined;
    rebuild();
  };
  return rebuild;
}

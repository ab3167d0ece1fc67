// The graph that the planner searches, coloured by exposure.

import { scaleColor } from "../colors";
import { inflate, type Messages } from "../messages";
import { model, watch } from "../model";
import { bandAt, bands } from "./exposure";
import type { Grid } from "./grid";

const linksPerStroke = 200;

/** Its links are pairs of node indices. */
let roadmap: { message: Messages["roadmap"]; links: Int32Array } | undefined;

export function followRoadmap(redraw: () => void): void {
  watch(["roadmap"], () => {
    const message = model.roadmap;
    if (!message) return;
    void inflate(message.links).then((bytes) => {
      if (model.roadmap === message) roadmap = { message, links: new Int32Array(bytes) };
      redraw();
    });
  });
  watch(["showRoadmap"], redraw);
}

/**
 * Returns how many links it drew. They are stroked in short batches of one colour: one long path is slow to fill, and
 * so is a stroke for each.
 */
export function paintRoadmap(context: CanvasRenderingContext2D, pixel: number, grid: Grid): number {
  if (!model.showRoadmap || roadmap?.message.mapId !== grid.message.mapId) return 0;
  const nodes = roadmap.message.nodes;
  const links = roadmap.links;
  const toCells = grid.toMap.inverse();
  const bandOfNode = nodes.map(([x, y]) => bandAt(toCells.transformPoint({ x, y })));
  context.lineWidth = pixel / 2;
  context.globalAlpha = 0.6;
  for (let band = 0; band <= bands; band++) {
    context.strokeStyle = scaleColor(band / bands);
    context.beginPath();
    let batched = 0;
    for (let link = 0; link < links.length; link += 2) {
      const fromNode = links[link] ?? 0;
      const from = nodes[fromNode];
      const to = nodes[links[link + 1] ?? 0];
      if (bandOfNode[fromNode] !== band || !from || !to) continue;
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0], to[1]);
      batched++;
      if (batched % linksPerStroke === 0) {
        context.stroke();
        context.beginPath();
      }
    }
    context.stroke();
  }
  return links.length / 2;
}

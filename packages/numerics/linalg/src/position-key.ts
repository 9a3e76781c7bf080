import type { Vector3 } from "@optatc/core";

/** Positions are told apart on a grid this fine, which is offset so that no round number lies on an edge of it. */
const [GRID, OFFSET] = [1e-3, 1.2345e-4];

/** A text that is equal for positions that are equal but for rounding. */
export function positionKey(position: Vector3): string {
  return position.map((x) => Math.round((x + OFFSET) / GRID)).join();
}

import type { Vector3 } from "@optatc/core";
import { type RunResult, type Units } from "@optatc/results";
import { COLOURS, type LegendEntry } from "./chart.js";
import type { Paint } from "./drawing.js";
import type { Fields, ReportInput } from "./types.js";

/** What every figure of the last run starts from. */
export interface Scene extends Fields {
  readonly input: ReportInput;
  readonly run: RunResult;
  readonly units: Units;
  readonly spacing: number;
}

/** How an atom looks in a plot. */
export const ATOM: LegendEntry = { label: "atom", colour: COLOURS.blue, symbol: "circle" };
/** How a node of the mesh looks. */
export const NODE: LegendEntry = { label: "mesh node", colour: COLOURS.vermilion, symbol: "circle" };

/** The paints of the core, the overlap and the continuum. */
export const ZONE_PAINTS: readonly Paint[] = [
  { fill: "#d4e9f7" },
  { fill: "#fbe0a6", edge: "#d2a23c", dense: "#eec978" },
  { fill: "#f5f5f5", edge: "#777777", dense: "#b8b8b8" },
];

/** The legend of the zones that the mesh has. */
export function zoneLegend({ mesh, run }: Scene): LegendEntry[] {
  return ["atoms only", run.mismatch === undefined ? "blending" : "overlap", "continuum"].flatMap(
    (label, zone) =>
      mesh.zones.includes(zone) ? [{ label, colour: ZONE_PAINTS[zone].fill, symbol: "square" as const }] : [],
  );
}

/** What the atoms that are not free are called. */
export function heldLabel({ run, mesh }: Scene): string {
  if (mesh.zones.length === 0) return "clamped atom";
  return run.mismatch === undefined ? "blended or held" : "control atom";
}

/** The length of each vector of a flat array. */
export function lengths(flat: Float64Array): Float64Array {
  const result = new Float64Array(flat.length / 3);
  for (let k = 0; k < result.length; k++)
    result[k] = Math.sqrt(flat[3 * k] ** 2 + flat[3 * k + 1] ** 2 + flat[3 * k + 2] ** 2);
  return result;
}

/** The distance of each point from the nearest centre, in the first `dimension` coordinates. */
export function distances(flat: Float64Array, centres: readonly Vector3[], dimension: number): Float64Array {
  const result = new Float64Array(flat.length / 3).fill(Infinity);
  for (const centre of centres) {
    for (let k = 0; k < result.length; k++) {
      let square = 0;
      for (let axis = 0; axis < dimension; axis++) square += (flat[3 * k + axis] - centre[axis]) ** 2;
      result[k] = Math.min(result[k], Math.sqrt(square));
    }
  }
  return result;
}

/** 1 for each vertex of an element outside the core, where the continuum has a displacement. */
export function continuumVertices({ dimension, positions, elements, zones }: Fields["mesh"]): Uint8Array {
  const flags = new Uint8Array(positions.length / 3);
  for (let k = 0; k < elements.length; k++)
    if (zones[Math.floor(k / (dimension + 1))] > 0) flags[elements[k]] = 1;
  return flags;
}

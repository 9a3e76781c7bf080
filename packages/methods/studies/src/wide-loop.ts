import type { Vector3 } from "@optatc/core";
import type { Coupling } from "@optatc/coupling";
import { compile, PROBLEM_LIMITS, type Problem } from "@optatc/defects";
import { fromAxes, planeNormal, volumePerAtom } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { exteriorOf, sizesFor, type MethodOptions } from "./methods.js";

/** A loop of this many atoms is placed in a moment. It stands in for one that is over four times as large. */
const STAND_IN = 1000;

/**
 * Refuses a lone loop that is too wide for a method, without placing its atoms, which takes seconds.
 * A smaller loop's centres, spread over its disc, need a little fewer nodes than its own.
 */
export function checkWideLoop(
  problem: Problem,
  methods: readonly (string | Coupling)[],
  options: MethodOptions,
): void {
  const { lattice } = problem.crystal;
  const [loop, ...others] = problem.defects ?? [];
  if (loop?.kind !== "loop" || others.length > 0 || problem.dislocation || lattice.dimension < 3) return;
  const { burgers, plane, count = 0 } = loop;
  if (!burgers || !(count > 4 * STAND_IN && count <= PROBLEM_LIMITS.sites)) return;

  const small = compile({ ...problem, defects: [{ ...loop, count: STAND_IN }] });
  const vector = fromAxes(lattice, burgers, "burgers");
  const normal = vec.unit(plane ? planeNormal(lattice, plane, "plane") : vector);
  const radius = Math.sqrt((count * volumePerAtom(lattice)) / Math.abs(Math.PI * vec.dot(vector, normal)));
  const middle = vec.mean(small.centres);
  const inPlane = (point: Vector3): Vector3 =>
    vec.add(vec.sub(point, middle), normal, -vec.dot(vec.sub(point, middle), normal));
  const stretch = radius / Math.max(...small.centres.map((centre) => vec.norm(inPlane(centre))));
  const centres = small.centres.map((centre) => vec.add(centre, inPlane(centre), stretch - 1));
  for (const method of methods) {
    const exterior = exteriorOf({ ...small, centres }, method, options);
    const sizes = options.tolerance === undefined ? sizesFor(exterior, options) : [exterior.nextSize([])];
    for (const size of sizes) if (size !== undefined) exterior.check(size);
  }
}

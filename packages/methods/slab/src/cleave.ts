import type { ErrorBudget, Vector3 } from "@optatc/core";
import {
  atomAt,
  checkSize,
  layoutOf,
  leastDepth,
  MOST_ATOMS,
  rangeOf,
  wrapped,
  type Stack,
} from "@optatc/defects";
import { mat, vec } from "@optatc/linalg";
import { energyBudget, nextDepth } from "./depths.js";
import { monitorAt, relax, type Relaxed, type SlabSettings } from "./relax.js";
import { tensionAlong } from "./surface-stress.js";

/** A position names the atom that lies within this many spacings of it. */
const ON_SITE = 1e-3;

/** The two relaxed faces of a cut. Vectors are in the crystal's axes. */
export interface Cleavage {
  /** The sum of their energies, in the unit of results. */
  readonly energy: number;
  /** Its error. */
  readonly budget: ErrorBudget;
  /** Their mean stress along a unit vector of the plane, in the potential's own units. */
  tension(direction: Vector3): number;
  /** How far the atom at a position moves against the deep layers of its half, if the cut lies at the height `level`. */
  offset(position: Vector3, level: number): Vector3;
}

function offsetIn({ layout, depth, displacements }: Relaxed, position: Vector3, level: number): Vector3 {
  const { stack } = layout;
  const { frame, step, height, periods, motif, crystal } = stack;
  const place = vec.add(
    vec.sub(mat.apply(frame, position), [0, 0, height]),
    step,
    Math.round((height - level) / step[2]),
  );
  const [first, end] = rangeOf(layout, depth);
  const lowest = motif.length * (Math.floor(place[2] / step[2]) - 1);
  for (let n = Math.max(first, lowest); n < Math.min(end, lowest + 3 * motif.length); n++) {
    const atom = atomAt(stack, n);
    if (vec.norm(wrapped(periods, vec.sub(atom.position, place))) < ON_SITE * crystal.lattice.spacing)
      return mat.apply(mat.transpose(frame), displacements({ ...atom, n, copy: [0, 0] }));
  }
  return vec.zero;
}

/** Parts a stack at its cut, and relaxes both faces in ever deeper slabs until their energy is within the tolerance. */
export async function cleave(
  stack: Stack,
  settings: SlabSettings & { readonly tolerance: number },
): Promise<Cleavage> {
  const layout = layoutOf(stack, "parted");
  const depths = [leastDepth(stack)];
  checkSize(layout, depths[0], MOST_ATOMS.first, "Give a plane with smaller indices");
  let relaxed = await relax(layout, depths[0], undefined, settings, monitorAt(depths[0], settings));
  let budget: ErrorBudget | undefined;
  for (let depth; (depth = nextDepth(layout, depths, [budget], settings.tolerance)); depths.push(depth)) {
    const before = relaxed;
    relaxed = await relax(layout, depth, before.displacements, settings, monitorAt(depth, settings));
    budget = energyBudget(relaxed, before);
  }
  return {
    energy: relaxed.energy,
    budget: budget ?? relaxed.budget,
    tension: (direction) => tensionAlong(relaxed, mat.apply(stack.frame, direction)),
    offset: (position, level) => offsetIn(relaxed, position, level),
  };
}

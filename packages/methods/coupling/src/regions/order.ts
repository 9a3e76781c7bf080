import { InputError, type Slopes } from "@optatc/core";
import type { Mesh } from "@optatc/mesh";
import type { Layout } from "./layout.js";

/** Refuses elements of an order that the problem cannot have. */
export function checkOrder({ crystal, reference }: Layout, order: number, form: string): void {
  if (order === 1) return;
  if (order !== 2)
    throw new InputError(`method.order is ${order}. Give 1 for linear elements or 2 for quadratic ones.`);
  const refuse = (why: string): never => {
    throw new InputError(`method.order = 2 ${why}. Use order = 1.`);
  };
  if (crystal.lattice.dimension === 1)
    refuse("needs two or three dimensions: a chain has the paper's own mesh");
  if (reference.boundary.radius < Infinity)
    refuse("needs the infinite crystal: the steps of a body's boundary would undo what it gains");
  if (form === "total" && reference.farField.strength > 0)
    refuse("couples only a dislocation's corrector, not its total displacement (gamma = 1)");
}

/**
 * The slopes with quadratic elements, from those with linear ones. What limits then is the Cauchy-Born error, which is
 * one order smaller only in a Bravais lattice whose far field has no strain. The energy keeps the error of its blending.
 */
export function quadraticRates({ crystal, motif, reference }: Layout, linear: Slopes): Slopes {
  if (motif.length > 1 || reference.farField.strength > 0) return linear;
  const gain = 1 / crystal.lattice.dimension;
  return {
    ...linear,
    ...(linear.energyNorm !== undefined && { energyNorm: linear.energyNorm - gain }),
    ...(linear.maxNorm !== undefined && { maxNorm: linear.maxNorm - gain }),
  };
}

/** Gives `zone` to those simplices of `zones` that are zero but have a sibling that is not, so that whole quadratic elements are left. */
export function keepWholeElements({ quadratic }: Mesh, zones: Uint8Array, zone: number): Uint8Array {
  if (!quadratic) return zones;
  const isCut = new Uint8Array(quadratic.simplexCount);
  zones.forEach((own, e) => (isCut[quadratic.parentOf[e]] |= own));
  return zones.map((own, e) => own || (isCut[quadratic.parentOf[e]] && zone));
}

/** For each integration point of a mesh, 1 unless it lies in a simplex whose entry of `zones` is zero. */
export function pointsOutside({ quadratic }: Mesh, zones: Uint8Array): Float64Array {
  if (!quadratic) return Float64Array.from(zones, (zone) => Number(zone !== 0));
  const isInside = new Uint8Array(quadratic.simplexCount);
  zones.forEach((zone, e) => (isInside[quadratic.parentOf[e]] |= Number(zone === 0)));
  return new Float64Array(quadratic.points.elementCount).map((_, p) => 1 - isInside[quadratic.simplexOf(p)]);
}

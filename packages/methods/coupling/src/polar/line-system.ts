import { engineOf } from "@optatc/atomistic";
import type { Equilibrium, LinearMap } from "@optatc/core";
import { lazy } from "../models/fields.js";
import { polarBlend, type Blend } from "./blend.js";
import { PolarSystem } from "./system.js";

/** An energy of some entries of a longer field, from `offset` on. The others are held. */
function lifted(inner: Equilibrium, offset: number): Equilibrium {
  const part = (field: Float64Array): Float64Array => field.subarray(offset);
  const lift =
    (map: LinearMap): LinearMap =>
    (vector, out) =>
      map(part(vector), part(out.fill(0, 0, offset)));
  const atoms = inner.atoms?.();
  return {
    size: offset + inner.size,
    evaluate: (field, residual) => inner.evaluate(part(field), part(residual.fill(0, 0, offset))),
    linearize: (field) => lift(inner.linearize(part(field))),
    precondition: Object.assign(lift(inner.precondition), { ready: inner.precondition.ready }),
    stiffness: inner.stiffness,
    strain: (step) => inner.strain(part(step)),
    atoms: atoms && (() => ({ ...atoms, nodes: atoms.nodes.map((node) => node + offset / 3) })),
  };
}

/** The models around a dislocation, with the energy in which its core is sought. */
export class LineSystem extends PolarSystem {
  private readonly blend = lazy(() => {
    const { sites } = engineOf(this.reference.crystal.potential);
    return sites && polarBlend(this, sites);
  });

  /** The blended energy. An outside engine has no site energies to blend. */
  get blended(): Blend | undefined {
    return this.blend();
  }

  /** An energy whose stationary points lie next to the coupled ones: the blend, or else the atoms' with their controls held. */
  get landscape(): Equilibrium {
    return this.blended?.equilibrium ?? lifted(this.atomistic.equilibrium, this.continuum.size);
  }
}

import { mat, vec } from "@optatc/core";
import { analyseCore } from "@optatc/elasticity";
import type { Dislocation } from "@optatc/lattice";
import type { DislocationCore } from "../solution.js";
import type { Monitor } from "../strategies/monitor.js";
import type { Field } from "./field.js";

/** A core this many spacings from the continuum is held back by it. */
const CLEARANCE = 1.5;

/** Locates a dislocation's core, and refuses one that has glided to the edge of the region that only atoms cover. */
export function checkedCore(dislocation: Dislocation, field: Field, monitor: Monitor): DislocationCore {
  const { layout, coreRadius } = field.decomposition;
  const { positions, displacements } = field.atoms();
  const core = analyseCore(dislocation, positions, displacements);
  const { deformation, spacing } = layout.crystal.lattice;
  for (const position of core.partials ?? [core.position]) {
    const [x, y] = mat.apply(mat.inverse(deformation), position);
    const distance = Math.min(...layout.centres.map((centre) => vec.norm(vec.sub(centre, [x, y, 0]))));
    if (!(distance < Math.max(coreRadius - CLEARANCE * spacing, coreRadius / 2))) {
      monitor.fail(
        "The dislocation's core glides out of the atomistic region",
        "Lower the applied stress, or use a larger r_core",
      );
    }
  }
  return core;
}

import { ConvergenceError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { CauchyBorn } from "@optatc/cauchy-born";
import { analyseCore } from "@optatc/defects";
import type { Dislocation } from "@optatc/lattice";
import type { DislocationCore } from "../solution.js";
import type { Monitor } from "../strategies/monitor.js";
import type { Field } from "./field.js";

/** A core this many spacings from the continuum is held back by it. */
const CLEARANCE = 1.5;
/** A core that stays in its valley moves less than this share of the way to the next. */
const NEXT_VALLEY = 0.9;
/** A shear stress below this share of the energy density is none. */
const UNSTRESSED = 1e-7;

/** A dislocation's core has glided out of the region that only atoms cover. */
export class GlideError extends ConvergenceError {}

/** Whether a stress has pushed the core into another valley. In the infinite crystal it would glide on; here the continuum stops it. */
function isDriven({ crystal, burgers, centre }: Dislocation, core: DislocationCore): boolean {
  const stress = new Float64Array(9);
  const density = new CauchyBorn(crystal).evaluate(new Float64Array(9), stress);
  const loaded = Math.abs(vec.dot(vec.at(stress, 1), vec.unit(burgers))) > UNSTRESSED * Math.abs(density);
  return loaded && vec.norm(vec.sub(core.position, centre)) > NEXT_VALLEY * crystal.lattice.basis[0][0];
}

/** Locates a dislocation's core, and refuses one that has glided to the edge of the region that only atoms cover. */
export function checkedCore(dislocation: Dislocation, field: Field, monitor: Monitor): DislocationCore {
  const { layout, coreRadius } = field.decomposition;
  const { deformation, spacing } = layout.crystal.lattice;
  const isInside = (position: Vector3): boolean => {
    const [x, y] = mat.apply(mat.inverse(deformation), position);
    const distance = Math.min(...layout.centres.map((centre) => vec.norm(vec.sub(centre, [x, y, 0]))));
    return distance < Math.max(coreRadius - CLEARANCE * spacing, coreRadius / 2);
  };
  const { positions, displacements } = field.atoms();
  try {
    const core = analyseCore(dislocation, positions, displacements);
    if ((core.partials ?? [core.position]).every(isInside) && !isDriven(dislocation, core)) return core;
  } catch (error) {
    // The analysis fails only if the Burgers vector is no longer among the atoms.
    if (!(error instanceof ConvergenceError)) throw error;
  }
  const cure =
    dislocation.cores.length > 1
      ? "use a larger r_core, or give the partials' distance as split"
      : "or use a larger r_core";
  throw new GlideError(
    `The dislocation's core glides out of the atomistic region (r_core = ${coreRadius}). Lower any applied stress below the Peierls stress, ${cure}.`,
    monitor.history,
  );
}

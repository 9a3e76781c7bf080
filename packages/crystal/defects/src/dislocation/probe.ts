import { CauchyBorn } from "@optatc/cauchy-born";
import {
  ConvergenceError,
  withUnit,
  type AtomFields,
  type DislocationCore,
  type Vector3,
} from "@optatc/core";
import { deformedCell, isDeformed, type Crystal, type Dislocation } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import type { Probe } from "../reference.js";
import { cleanColumns } from "./clean-columns.js";
import { analyseCore } from "./core-analysis.js";
import { leftSiteWarnings } from "./left-site.js";
import { spreadWarnings } from "./spread.js";

/** A core that stays in its valley moves less than this share of the way to the next. */
const NEXT_VALLEY = 0.9;
/** A core that moves this many spacings is as near to the next site as to its own. A vacancy in iron's screw shifts its centre by under 0.25. */
const DRAWN = 0.4;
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

/** The warning that point defects have moved the line or a partial: from where it rests `alone`, or else by a Burgers vector from where it was put. */
function drawnAway(dislocation: Dislocation, core: DislocationCore, alone?: AtomFields): string[] {
  const { crystal, burgers, centre } = dislocation;
  const { spacing, basis } = crystal.lattice;
  const rest = alone && analyseCore(dislocation, alone.positions, alone.displacements);
  const limit = rest ? DRAWN * spacing : NEXT_VALLEY * Math.max(vec.norm(burgers), basis[0][0]);
  const gap = ([x, y]: Vector3, from: Vector3): number => Math.hypot(x - from[0], y - from[1]);
  const length = (value: number): string => withUnit(value.toFixed(1), "Å", crystal.potential);
  const gone = gap(core.position, rest?.position ?? centre);
  if (gone >= limit)
    return [
      `The dislocation has moved ${length(gone)} from where it ${rest ? "rests without the point defects" : "was put"}. ` +
        "The energies are those of the point defects beside the line where it came to rest. To hold it in place, add --hold-core.",
    ];
  const parted = Math.max(
    0,
    ...(rest?.partials ?? []).map((from, k) => gap(core.partials?.[k] ?? from, from)),
  );
  return parted < limit
    ? []
    : [
        `The point defects have moved a partial by ${length(parted)}, and the energies include that change of the core.`,
      ];
}

/** Locates a dislocation's core, and refuses one that has glided to the edge of the region that only atoms cover. */
export function coreProbe(dislocation: Dislocation, crystal: Crystal): Probe {
  const step = deformedCell(dislocation.crystal.lattice)[2][2];
  return (atoms, { radius, holds, defects, alone, history }) => {
    const { positions, displacements } = cleanColumns(dislocation, crystal, defects, atoms);
    try {
      const core = analyseCore(dislocation, positions, displacements);
      if ((core.partials ?? [core.position]).every(holds) && !isDriven(dislocation, core))
        return {
          core,
          warnings:
            defects.length > 0
              ? [
                  ...drawnAway(dislocation, core, alone),
                  ...leftSiteWarnings(crystal, defects, atoms),
                  ...spreadWarnings(crystal, step, defects, atoms),
                ]
              : [],
        };
    } catch (error) {
      // The analysis fails only if the Burgers vector is no longer among the atoms.
      if (!(error instanceof ConvergenceError)) throw error;
    }
    throw new GlideError(
      isDeformed(crystal.lattice)
        ? "The stress drives the dislocation out of its valley, so it has no state of rest. Lower the stress below the Peierls stress."
        : `The dislocation's core glides out of the atomistic region (r_core = ${radius}). Give a tolerance with polar elements, and the regions will follow it.`,
      history,
    );
  };
}

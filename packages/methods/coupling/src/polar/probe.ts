import { type DislocationCore, type IterationRecord, type Monitor, type Vector3 } from "@optatc/core";
import { GlideError, type Probed } from "@optatc/defects";
import { vec } from "@optatc/linalg";
import type { State } from "../models/nodes.js";
import { PolarField } from "./field.js";
import type { PolarSystem } from "./system.js";

/** A bond belongs to the core if the corrector strains it by more than this. A partial's fault has 0.58, and elastic strains beyond two spacings stay under 0.1. */
const IN_CORE = 0.15;
/** A core this many spacings from the continuum is held back by it. */
const CLEARANCE = 1.5;

/** Where a line's core lies in a relaxed state. */
export interface FoundCore {
  /** The state. */
  readonly field: PolarField;
  /** The core's position, and those of its partials. */
  readonly core?: DislocationCore;
  /** The points of the deformed crystal at which the state differs from its far field by more than an elastic strain. */
  readonly extent: readonly Vector3[];
}

/** The core has glided or spread to the edge of the region that only atoms cover. Regions around what was `found` would hold it. */
export class CoreMoved extends GlideError {
  readonly found: FoundCore;

  constructor(message: string, history: readonly IterationRecord[], found: FoundCore) {
    super(message, history);
    this.found = found;
  }
}

/** What the parts of the problem measure of a state, and where the core lies. It throws {@link CoreMoved} if the mesh holds that back. `bare` is the line without its point defects. */
export function probe(
  { regions, cluster, reference }: PolarSystem,
  state: State,
  { history }: Monitor,
  bare?: PolarField,
): Probed & { found: FoundCore } {
  const { coreRadius: radius, sites, radii, mesh } = regions;
  const { spacing } = reference.crystal.lattice;
  const field = new PolarField(regions, cluster.atomSet, state);
  const atoms = field.atoms();
  const measured = reference.probes.map((measure) =>
    measure(atoms, { radius, holds: () => true, defects: reference.defects, alone: bare?.atoms(), history }),
  );
  const probed: Probed = {
    ...Object.assign({}, ...measured),
    warnings: measured.flatMap(({ warnings = [] }) => warnings),
  };

  const extent: Vector3[] = [];
  for (const [a, b, length] of cluster.edges) {
    if (vec.norm(vec.sub(vec.at(state.atoms, a), vec.at(state.atoms, b))) < IN_CORE * length) continue;
    const [x, y] = regions.position(...vec.at(sites.coordinates, cluster.atomSet.siteOf[a]));
    extent.push([x, y, 0]);
  }
  const found = { field, core: probed.core, extent };
  if (mesh.rings.holding(extent, Math.min(CLEARANCE * spacing, radius / 2)) > radii.core)
    throw new CoreMoved(
      `The dislocation's core glides or spreads out of the region that only atoms cover (r_core = ${radius}). Give a tolerance instead, and the regions will follow it.`,
      history,
      found,
    );
  return { ...probed, found };
}

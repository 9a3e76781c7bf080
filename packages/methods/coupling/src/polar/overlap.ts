import type { Inverse, LinearMap, Overlap, Vector3 } from "@optatc/core";
import { cellVolume, motifSize } from "@optatc/lattice";
import { addScaled, submatrix, vec } from "@optatc/linalg";
import { bondElement } from "@optatc/objective";
import { fieldAtoms } from "../models/field-atoms.js";
import { gather } from "../models/fields.js";
import { Mismatch, type MeanConstraint, type Trace } from "../models/mismatch.js";
import type { State } from "../models/nodes.js";
import { laplacePreconditioner } from "../models/preconditioner.js";
import { laplacianOf } from "./bonds.js";
import { PolarField } from "./field.js";
import { shiftRule } from "./shifts.js";
import type { PolarSystem } from "./system.js";

/** With a motif: what the relaxed shifts of the overlap's atoms add, in this state, to those that are linear in the corrector. */
function remaindersOf({ regions, cluster, trace }: PolarSystem, state: State): Float64Array | undefined {
  if (!shiftRule(regions.reference)) return undefined;
  const field = new PolarField(regions, cluster.atomSet, state);
  const [remainders, value] = [new Float64Array(3 * cluster.outer.length), new Float64Array(3)];
  trace.values(state.continuum, remainders);
  cluster.outer.forEach((atom, k) => {
    const [i, j, m] = vec.at(regions.sites.coordinates, cluster.atomSet.siteOf[atom]);
    field.smoothAt(regions.position(i, j, m), value, m);
    remainders.set(vec.sub(vec.at(value, 0), vec.at(remainders, k)), 3 * k);
  });
  return remainders;
}

/** The atoms that the mesh covers, with the bonds between them as its elements. */
function overlapOf({ regions, cluster }: PolarSystem): Overlap {
  const { outer, radii, edges, bondWeight, atomSet } = cluster;
  const { lattice } = regions.reference.crystal;
  const covered = edges.filter(([a, b]) => Math.min(radii[a], radii[b]) >= regions.radii.core);
  const { positions, displacements, period } = fieldAtoms(lattice, atomSet);
  return {
    size: outer.length,
    spacing: lattice.spacing,
    coreRadius: regions.radii.core,
    atomisticRadius: regions.radii.atoms,
    positions: gather(positions, outer),
    radii: Float64Array.from(outer, (atom) => radii[atom]),
    volumes: new Float64Array(outer.length).fill(cellVolume(lattice) / motifSize(lattice)),
    laplacian: submatrix(laplacianOf(radii.length, covered, bondWeight), outer),
    *elements() {
      const placeOf = new Int32Array(radii.length);
      outer.forEach((atom, k) => (placeOf[atom] = k));
      const placed = (atom: number): Vector3 => vec.add(vec.at(positions, atom), vec.at(displacements, atom));
      for (const [a, b, length] of covered) {
        // The far field closes the seam, so a bond across it has its direction from the displaced atoms.
        const apart = vec.sub(placed(b), placed(a));
        const direction = period ? vec.add(apart, period, -Math.round(apart[2] / period[2])) : apart;
        const bond = vec.scale(direction, length / vec.norm(direction));
        yield bondElement(placeOf[a], placeOf[b], bond, bondWeight);
      }
    },
  };
}

/** The objective on polar elements: the differences of uᵃ and of uᶜ are compared along each bond of the overlap. */
export class BondMismatch extends Mismatch {
  readonly atoms: Int32Array;
  readonly constraints: readonly MeanConstraint[];
  readonly regionOf: Int32Array;
  readonly trace: Trace;
  readonly preconditioners: readonly [Inverse, Inverse];

  /** @param state - A state near the solution. */
  constructor(system: PolarSystem, state: State) {
    super(overlapOf(system), system.resources, system.objective);
    const { cluster, domain, trace, resources, choose } = system;
    const { outer, radii, laplacian } = cluster;
    this.atoms = outer;
    const remainders = remaindersOf(system, state);
    const values: LinearMap = (field, out) => {
      trace.values(field, out);
      if (remainders) addScaled(out, 1, remainders);
    };
    this.trace = { values, changes: trace.values, pull: trace.pull };
    const weights = new Float64Array(outer.length).fill(1 / outer.length);
    this.constraints = [{ nodes: Int32Array.from(outer.keys()), weights, region: 0 }];
    this.regionOf = new Int32Array(radii.length);
    const onAtoms = {
      laplacian: () => laplacian,
      solves: () => true,
      floating: true,
      nodeCount: radii.length,
      rowOf: (atom: number) => atom,
    };
    this.preconditioners = [laplacePreconditioner(onAtoms, choose, resources), domain.precondition];
  }
}

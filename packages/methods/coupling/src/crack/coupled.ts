import type { EnergyModel, LinearMap } from "@optatc/core";
import { addScaled, dot, multiply, Triplets } from "@optatc/linalg";
import { forEachEntry } from "../models/blended.js";
import { gather } from "../models/fields.js";
import type { State } from "../models/nodes.js";
import { Subproblem } from "../models/subproblem.js";
import type { SolverOptions } from "../options.js";
import { joinedEquilibrium } from "../polar/blend.js";
import { laplacianOf } from "../polar/bonds.js";
import { BondMismatch } from "../polar/overlap.js";
import { PolarSystem } from "../polar/system.js";
import { solveReduced } from "../strategies/reduced.js";
import { unitLoad, type CrackReference, type Loading } from "./loading.js";
import { isStableAt, TooStrained } from "./strained.js";

/** The continuum's Hessian is renewed once K has changed by this share. */
const STALE = 0.1;
/** The bonds within this share of the mesh's hole are braced while the models are coupled. */
const BRACED = 0.6;
/** The share of the mismatch that is left as iteration error. */
const ACCURACY = 3e-3;

/** The atoms' equilibrium with springs that keep the bonds near the tip as they are in a state. */
function braced({ cluster, regions }: PolarSystem, state: Float64Array): Subproblem {
  const { parts } = cluster.problem;
  const { model } = parts;
  const near = cluster.edges.filter(([a, b]) => Math.max(cluster.radii[a], cluster.radii[b]) < BRACED * regions.radii.core);
  const springs = laplacianOf(model.nodeCount, near, parts.stiffness * cluster.bondWeight);
  const [anchor, stretch, pull] = [state.slice(), state.slice(), state.slice()];
  const addPull = (vector: Float64Array, out: Float64Array): void => {
    multiply(springs, vector, pull, 3);
    addScaled(out, 1, pull);
  };
  return new Subproblem({
    ...parts,
    model: {
      nodeCount: model.nodeCount,
      evaluate(displacement, gradient) {
        const energy = model.evaluate(displacement, gradient);
        stretch.set(displacement);
        addScaled(stretch, -1, anchor);
        addPull(stretch, gradient);
        return energy + dot(stretch, pull) / 2;
      },
      linearize(displacement) {
        const apply = model.linearize(displacement);
        return (direction, out) => {
          apply(direction, out);
          addPull(direction, out);
        };
      },
      hessian(displacement) {
        const sum = new Triplets(anchor.length);
        forEachEntry(model.hessian(displacement), (row, column, value) => sum.add(row, column, value));
        forEachEntry(springs, (row, column, value) => [0, 1, 2].forEach((c) => sum.add(3 * row + c, 3 * column + c, value)));
        return sum.build();
      },
      dispose() {},
    },
  });
}

/**
 * The paper's coupling around a crack's tip, with a landscape in which the tip's jumps can be followed downhill.
 *
 * In that landscape the atoms that the mesh covers follow it, apart from a fixed mismatch, and the first layer of
 * elements passes from the atoms' forces to its own. It needs no site energies, and the faces leave no ghost forces.
 * With the mismatch of a coupled solution, both models' forces vanish there, so that solution is stationary in it.
 */
export function coupledLoading(crack: CrackReference, k: number, coreRadius: number, options: SolverOptions): Loading {
  const system = new PolarSystem(crack(k), coreRadius, { ...options, disperses: false });
  const { regions, cluster, domain, trace, atomistic, continuum } = system;
  const { mesh, radii } = regions;
  const { outer } = cluster;
  const length = continuum.size;
  const shares = new Float64Array(length).map((_, entry) =>
    Math.min(1, Math.log(mesh.radiusOf((entry / 3) | 0) / radii.core) / Math.log(radii.free / radii.core)),
  );
  const [mismatch, moved, forces] = [0, 1, 2].map(() => new Float64Array(atomistic.size));
  const [traced, pulled] = [new Float64Array(3 * outer.length), new Float64Array(length)];
  /** The continuum is linear between calibrations: its forces are `tangent` times its field, plus this. */
  const excess = new Float64Array(length);
  let tangent: { apply: LinearMap; k: number } | undefined;

  const spread = (field: Float64Array): State => {
    const state = system.follow(field, moved, traced);
    addScaled(moved, 1, mismatch);
    return state;
  };
  /** Mixes the atoms' `forces` into the continuum's, which `out` begins with. */
  const mix = (out: Float64Array): void => {
    trace.pull(gather(forces, outer, traced), pulled);
    for (let entry = 0; entry < length; entry++) out[entry] += (1 - shares[entry]) * (pulled[entry] - out[entry]);
    out.set(forces, length);
  };
  const model: EnergyModel = {
    nodeCount: system.size / 3,
    evaluate(field, gradient) {
      const state = spread(field);
      atomistic.evaluate(state.atoms, forces);
      tangent?.apply(state.continuum, gradient.subarray(0, length));
      addScaled(gradient.subarray(0, length), 1, excess);
      mix(gradient);
      // Mixed forces have no energy, so a descent goes by their slope.
      return 0;
    },
    linearize(field) {
      const apply = atomistic.equilibrium.linearize(spread(field).atoms);
      return (direction, out) => {
        const change = system.follow(direction, moved, traced);
        apply(change.atoms, forces);
        tangent?.apply(change.continuum, out.subarray(0, length));
        mix(out);
      };
    },
    hessian() {
      throw new TypeError("A crack's landscape is only searched, and has no assembled Hessian.");
    },
    dispose() {},
  };
  const split = (field: Float64Array): State => {
    const state = spread(field);
    return { atoms: state.atoms.slice(), continuum: state.continuum.slice() };
  };
  const join = (state: State): Float64Array => {
    const field = new Float64Array(system.size);
    field.set(state.continuum);
    field.set(state.atoms, length);
    return field;
  };
  return {
    regions,
    cluster,
    landscape: joinedEquilibrium(system, model, new Float64Array(system.size)),
    nodes: system.coreNodes,
    unit: unitLoad(crack, k, regions, cluster),
    split,
    join,
    calibrate(field, load) {
      const own = field.subarray(0, length);
      if (!tangent || Math.abs(load / tangent.k - 1) > STALE) {
        if (!isStableAt(crack(load), radii.core)) throw new TooStrained(load);
        tangent = { apply: continuum.equilibrium.linearize(own), k: load };
      }
      continuum.evaluate(own, excess);
      tangent.apply(own, pulled);
      addScaled(excess, -1, pulled);
    },
    async couple(field, settings) {
      const state = split(field);
      const objective = new BondMismatch(system, state);
      // Near a jump the mismatch hardly sees the tip's soft mode, and steps that lessen it would wander.
      const models = { atomistic: braced(system, state.atoms), continuum, laplacian: domain.laplacian };
      const iterations = await solveReduced(models, objective, state, ACCURACY, settings);
      tangent = undefined;
      field.set(join(state));
      mismatch.set(state.atoms);
      addScaled(mismatch, -1, system.follow(field, moved, traced).atoms);
      const period = regions.reference.crystal.lattice.basis[2]?.[2] ?? 1;
      return { iterations, mismatch: objective.mismatch(state) / Math.sqrt(period) };
    },
    dispose: () => system.resources.dispose(),
  };
}

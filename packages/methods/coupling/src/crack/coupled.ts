import { unlessLost, type EnergyModel } from "@optatc/core";
import { isEmptied } from "@optatc/lattice";
import { addScaled, dot, multiply, rescale, Triplets } from "@optatc/linalg";
import { forEachEntry } from "../models/blended.js";
import type { State } from "../models/nodes.js";
import { Subproblem } from "../models/subproblem.js";
import type { SolverOptions } from "../options.js";
import { joinedEquilibrium, STAND_IN } from "../polar/blend.js";
import { laplacianOf } from "../polar/bonds.js";
import { BondMismatch } from "../polar/overlap.js";
import type { PolarRegions } from "../polar/regions.js";
import { PolarSystem } from "../polar/system.js";
import { solveReduced } from "../strategies/reduced.js";
import { unitLoad, type CrackReference, type Loading } from "./loading.js";
import { isStableAt, TooStrained } from "./strained.js";

/** The false forces are taken as linear in K, from their values at the load that the models are built for and at this share less. */
const LOWER = 0.05;
/** The crystal's stability is tested under a load that is this share higher than the one at hand, which saves most tests. */
const AHEAD = 0.1;
/** Among the atoms the elements keep this share of their stiffness, since some of their shapes move no atom. */
const FAINT = 0.02;
/** The bonds within this share of the mesh's hole are braced while the models are coupled. */
const BRACED = 0.6;
/** The share of the mismatch that is left as iteration error. */
const ACCURACY = 0.03;
/** The coupling takes up to 8 steps. With many more, the elements begin where the crystal is close to its instability. */
const MOST_STEPS = 14;

/** The atoms' equilibrium with springs that keep the bonds near the tip as they are in a state. */
function braced({ cluster, regions }: PolarSystem, state: Float64Array): Subproblem {
  const { parts } = cluster.problem;
  const { model } = parts;
  const near = cluster.edges.filter(
    ([a, b]) => Math.max(cluster.radii[a], cluster.radii[b]) < BRACED * regions.radii.core,
  );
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
        forEachEntry(springs, (row, column, value) =>
          [0, 1, 2].forEach((c) => sum.add(3 * row + c, 3 * column + c, value)),
        );
        return sum.build();
      },
      dispose() {},
    },
  });
}

/** The weight of each integration point in the landscape. The elements count where the atoms do not: beyond them, and in a notch. */
function weightsOf({ mesh, reference }: PolarRegions): Float64Array {
  return Float64Array.from(mesh.vertexOfPoint, (vertex, point) =>
    mesh.layerOf(point) > 0 || isEmptied(reference.farField.seam, mesh.vertices.positions[vertex])
      ? 1
      : FAINT,
  );
}

/**
 * The paper's coupling around a crack's tip, with a landscape in which the tip's jumps can be followed downhill.
 *
 * That landscape is the energy of all the atoms, of which those that the mesh covers follow it, plus that of the elements
 * beyond them, to second order. It needs no site energies. A dead load takes off the false forces. Once the models
 * are coupled, that load makes their solution stationary, so the landscape only has to carry it a little further.
 */
export function coupledLoading(
  crack: CrackReference,
  k: number,
  coreRadius: number,
  options: SolverOptions,
): Loading {
  const system = new PolarSystem(crack(k), coreRadius, { ...options, disperses: false });
  const { regions, cluster, domain, atomistic, continuum } = system;
  const { radii } = regions;
  const { model: onAtoms, standIn } = atomistic.parts;
  const length = continuum.size;
  const onMesh = domain.modelWithin(STAND_IN, weightsOf(regions)).linearize(new Float64Array(length));
  const [mismatch, moved, forces] = [0, 1, 2].map(() => new Float64Array(atomistic.size));
  const [traced, pulled] = [new Float64Array(3 * cluster.outer.length), new Float64Array(length)];

  const spread = (field: Float64Array): State => {
    const state = system.follow(field, moved, traced);
    addScaled(moved, 1, mismatch);
    return state;
  };
  const model: EnergyModel = {
    nodeCount: system.size / 3,
    evaluate(field, gradient) {
      const state = spread(field);
      onAtoms.evaluate(state.atoms, forces);
      onMesh(state.continuum, gradient.subarray(0, length));
      system.collect(forces, gradient, traced, pulled);
      addScaled(gradient, -1, load);
      // The far elements' energy would drown that of the tip, so a descent goes by the slope alone.
      return 0;
    },
    linearize(field) {
      const { atoms } = spread(field);
      const ofAtoms = standIn?.curvature(atoms) ?? onAtoms.linearize(atoms);
      return (direction, out) => {
        const change = system.follow(direction, moved, traced);
        ofAtoms(change.atoms, forces);
        onMesh(change.continuum, out.subarray(0, length));
        system.collect(forces, out, traced, pulled);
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

  const unit = unitLoad(crack, k, regions, cluster);
  const load = new Float64Array(system.size);
  /** The landscape's forces less the two models' own, at the far field of a load. */
  const ghostsAt = (own: number): Float64Array => {
    const [field, ghosts] = [rescale(join(unit), own - k), new Float64Array(system.size)];
    model.evaluate(field, ghosts);
    const shared = system.ownForces(atomistic.mask(forces), continuum.residual(field.subarray(0, length)));
    const wanted = join(shared);
    system.collect(shared.atoms, wanted, traced, pulled);
    addScaled(ghosts, -1, wanted);
    return ghosts;
  };
  const [ghosts, slope] = [k, (1 - LOWER) * k].map(ghostsAt);
  addScaled(slope, -1, ghosts);
  rescale(slope, -1 / (LOWER * k));
  let safe = 0;
  const calibrate = (own: number): void => {
    if (own > safe && !isStableAt(crack((safe = own * (1 + AHEAD))), radii.core)) throw new TooStrained(own);
    load.set(ghosts);
    addScaled(load, own - k, slope);
  };
  return {
    regions,
    cluster,
    landscape: joinedEquilibrium(system, model, new Float64Array(system.size)),
    nodes: system.coreNodes,
    unit,
    split,
    join,
    calibrate,
    async couple(field, own, settings) {
      const state = split(field);
      const objective = new BondMismatch(system, state);
      // Near a jump the mismatch hardly sees the tip's soft mode, and steps that lessen it would wander.
      const models = { atomistic: braced(system, state.atoms), continuum, laplacian: domain.laplacian };
      const limited = { ...settings, maxIterations: Math.min(settings.maxIterations, MOST_STEPS) };
      const iterations = await solveReduced(models, objective, state, ACCURACY, limited).catch(
        (error: unknown) => {
          if (settings.maxIterations < MOST_STEPS) throw error;
          return unlessLost(error);
        },
      );
      if (iterations === undefined) throw new TooStrained(own);
      field.set(join(state));
      mismatch.set(state.atoms);
      addScaled(mismatch, -1, system.follow(field, moved, traced).atoms);
      const left = new Float64Array(system.size);
      calibrate(own);
      model.evaluate(field, left);
      // The forces on the inner atoms are true ones, which the springs held.
      addScaled(ghosts, 1, left.fill(0, length));
      const period = regions.reference.crystal.lattice.basis[2]?.[2] ?? 1;
      return { iterations, mismatch: objective.mismatch(state) / Math.sqrt(period) };
    },
    dispose: () => system.resources.dispose(),
  };
}

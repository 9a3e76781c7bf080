import {
  InputError,
  type Configuration,
  type EngineSession,
  type ForceEngine,
  type ForceSource,
  type SitePotential,
  type Vector3,
} from "@optatc/core";
import { addScaled, mat, rescale } from "@optatc/linalg";
import { completeCell, type Atoms } from "./atoms.js";
import { AtomisticModel } from "./model.js";
import { SiteSum } from "./site-sum.js";

function openNative(
  potential: SitePotential,
  configuration: Configuration,
  fixedStencil?: Atoms["fixedStencil"],
): EngineSession {
  const { species, cell: opened = [], periodic = opened.map(() => true) } = configuration;
  const shifts = configuration.positions.slice();
  const sites = new Int32Array(shifts.length);
  const atomsIn = (cell: readonly Vector3[]): Atoms => ({
    cell: completeCell(cell, periodic),
    sites,
    shifts,
    species,
    periodic,
    fixedStencil,
  });
  const model = new AtomisticModel(atomsIn(opened), potential);
  const all = new Float64Array(species.length).fill(1);
  const displacementTo = (positions: Float64Array): Float64Array => {
    const displacement = positions.slice();
    addScaled(displacement, -1, shifts);
    return displacement;
  };
  return {
    evaluate(positions, cell) {
      const [atoms, moved] = [atomsIn(cell ?? opened), positions.slice()];
      const sum = new SiteSum(atoms, potential, all);
      const forces = new Float64Array(positions.length);
      // A cell of one call is not worth packing the tables for.
      const energy = cell
        ? sum.evaluate(moved, all, forces)
        : model.evaluate(displacementTo(positions), forces);
      // Few callers want the site energies or the stress, which take a pass of their own.
      let parts: ReturnType<SiteSum["breakdown"]> | undefined;
      const breakdown = (): NonNullable<typeof parts> => (parts ??= sum.breakdown(moved));
      return {
        energy,
        forces: rescale(forces, -1),
        warnings: cell ? [] : model.warnings,
        get energies() {
          return breakdown().energies;
        },
        get stress() {
          if (periodic.filter(Boolean).length < 3) return undefined;
          return breakdown().virial.map((value) => value / Math.abs(mat.determinant(atoms.cell)));
        },
      };
    },
    linearize: (positions) => model.linearize(displacementTo(positions)),
    dispose: () => model.dispose(),
  };
}

/** One for each outside engine, so that what is measured with it can be kept by its identity. */
const outside = new WeakMap<ForceEngine, ForceSource>();

/**
 * What gives the forces of a crystal's `potential`: the sum of its site energies, or the outside engine that it stands for.
 * @param fixedStencil - For a potential with `shells`: which of the atoms, as they are opened, are neighbours.
 */
export function engineOf(potential: SitePotential, fixedStencil?: Atoms["fixedStencil"]): ForceSource {
  const { name, cutoff: range, species = ["X"], engine } = potential;
  if (!engine) {
    const open: ForceSource["open"] = (configuration) => openNative(potential, configuration, fixedStencil);
    return { name, range, species, noise: 0, sites: potential, isCheap: true, open, dispose() {} };
  }
  const source = outside.get(engine) ?? {
    name,
    range,
    species,
    noise: engine.noise ?? 0,
    isCheap: false,
    get atomEvaluations() {
      return engine.atomEvaluations;
    },
    open: (configuration) => engine.open(configuration),
    dispose: () => engine.dispose?.(),
  };
  outside.set(engine, source);
  return source;
}

/** An engine in the form that the library gives to users, as a crystal's `potential`. Read it back with {@link engineOf}. */
export function potentialOf(engine: ForceEngine): SitePotential {
  const { name, range: cutoff, species, crystals } = engine;
  const evaluate = (): never => {
    throw new InputError(`${name} is an outside engine, and gives no site energies. Use a native potential.`);
  };
  return { name, cutoff, species, ...(crystals && { crystals }), engine, evaluate };
}

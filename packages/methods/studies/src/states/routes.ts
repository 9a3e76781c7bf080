import { engineOf } from "@optatc/atomistic";
import {
  ConvergenceError,
  EngineError,
  InputError,
  type Coupled,
  type Equilibrium,
  type Exterior,
} from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import { atomsAt, centresOf, impose, snapshotOf, type Reference, type Snapshot } from "@optatc/defects";
import { atomsOf, minimise, unconstrained } from "@optatc/search";
import { guardingHost } from "../host-guard.js";
import { exteriorOf } from "../methods.js";

/** The core radii of the routes, in spacings, with the widest last. A tight region and a wide one often end apart. */
const RADII = [2.5, 3.5, 5.6];
/** The widths of the routes' cells, in conventional cells beyond the least. */
const CELLS = [0, 1, 3];
/** A route stops at this strain, where its energy is good to about 1e-5 eV. */
const ROUTE_STRAIN = 2e-4;

/** Like a coupling, it first relaxes the free atoms alone, to this strain. */
const CONFINED_STRAIN = 2e-3;
/** Only the basin is sought, so any loose tolerance serves. */
const ROUGH_TOLERANCE = 1e-2;

/** Where the fixed routes to a minimum end. */
export interface Routes {
  /** The lowest state that they reach. */
  readonly lowest: Snapshot;
  /** The energy of each route's end above that of the lowest. */
  readonly gaps: readonly number[];
}

/** The same energy, with all but the free atoms held. */
function confined(equilibrium: Equilibrium): Equilibrium {
  const { nodes, free } = atomsOf(equilibrium);
  const mask = new Uint8Array(equilibrium.size);
  nodes.forEach((node, atom) => mask.fill(free[atom], 3 * node, 3 * node + 3));
  const precondition = (residual: Float64Array, out: Float64Array): void => {
    equilibrium.precondition(
      residual.map((value, k) => value * mask[k]),
      out,
    );
    mask.forEach((moves, k) => (out[k] *= moves));
  };
  return unconstrained(equilibrium, {
    precondition: Object.assign(precondition, { ready: equilibrium.precondition.ready }),
    symmetrise: equilibrium.symmetrise?.bind(equilibrium),
  });
}

/** The exterior and the sizes of the routes. Nothing that the user chose for the mesh enters them. */
function scoutOf(reference: Reference, options: SolverOptions): { exterior: Exterior; sizes: number[] } {
  const { solver, preconditioner, threads, onProgress, signal } = options;
  const tools = { solver, preconditioner, threads, onProgress, signal };
  const cell = !engineOf(reference.crystal.potential).isCheap && exteriorOf(reference, "auto", tools);
  if (cell && cell.sizeOption === "cells")
    return { exterior: cell, sizes: CELLS.map((more) => (cell.nextSize([]) ?? 0) + more) };
  const { spacing } = reference.crystal.lattice;
  // A tolerance gives compact defects a coarse, short mesh.
  const tolerance = reference.loads.length === 0 ? ROUGH_TOLERANCE : undefined;
  const exterior = exteriorOf(reference, "optimization", { ...tools, tolerance });
  return { exterior, sizes: RADII.map((radius) => Number((radius * spacing).toPrecision(3))) };
}

/**
 * Descends from the unrelaxed defects in regions of a few fixed sizes, and continues each in the widest, where their energies
 * compare. The routes depend on the problem alone. Nothing is returned if none can be followed.
 */
export async function followRoutes(
  reference: Reference,
  options: SolverOptions,
): Promise<Routes | undefined> {
  const { exterior, sizes } = scoutOf(reference, options);
  const centres = centresOf(reference);
  const search = guardingHost(reference, minimise);
  const descend = async (
    coupled: Coupled,
    from?: Snapshot,
  ): Promise<{ energy: number; state: Snapshot } | undefined> => {
    const field = await coupled.guess();
    const equilibrium = coupled.equilibrium();
    const atoms = atomsOf(equilibrium);
    if (from) impose(from, atoms, field);
    try {
      if (!from) await search(confined(equilibrium), field, CONFINED_STRAIN, coupled.monitor, "routes");
      const energy = await search(equilibrium, field, ROUTE_STRAIN, coupled.monitor, "routes");
      return { energy, state: snapshotOf(atomsAt(atoms, field), centres, Infinity) };
    } catch (error) {
      if (error instanceof ConvergenceError) return undefined;
      throw error;
    }
  };
  const at = async <T>(size: number, work: (coupled: Coupled) => Promise<T>): Promise<T | undefined> => {
    let coupled: Coupled;
    try {
      exterior.check(size);
      coupled = exterior.couple(size);
    } catch (error) {
      // A region may be too small for the defects, or too large for the limits.
      if (error instanceof InputError && !(error instanceof EngineError)) return undefined;
      throw error;
    }
    return work(coupled).finally(() => coupled.dispose());
  };

  const starts: (Snapshot | undefined)[] = [undefined];
  for (const size of sizes.slice(0, -1)) {
    const end = await at(size, descend);
    if (end) starts.push(end.state);
  }
  return at(sizes[sizes.length - 1], async (wide) => {
    const ends = [];
    for (const start of starts) ends.push(...[(await descend(wide, start)) ?? []].flat());
    if (ends.length === 0) return undefined;
    const lowest = ends.reduce((best, end) => (end.energy < best.energy ? end : best));
    return { lowest: lowest.state, gaps: ends.map(({ energy }) => energy - lowest.energy) };
  });
}

import {
  atomsAt,
  relaxAlone,
  type MovedAtoms,
  type PartStart,
  type PlacedDefect,
  type RelaxedPart,
} from "@optatc/defects";
import { atomsOf } from "@optatc/search";
import type { State } from "../models/nodes.js";
import { firstGuess } from "../models/start.js";
import type { System } from "../models/system.js";
import { CoupledKanzaki } from "./kanzaki.js";
import { ledgerOf, type MeasureSettings } from "./ledger.js";

/** The excess energy and the lattice correction of some of the defects. */
export interface Part {
  readonly energy: number;
  /** The energy before relaxation, on the same scale. */
  readonly unrelaxed: number;
  readonly correction?: number;
}

function movedAtoms(system: System, { atoms }: State): MovedAtoms {
  return atomsAt(atomsOf(system.atomistic.equilibrium), atoms);
}

/** Relaxes only some of the defects, on the same mesh. */
export function alone(
  whole: System,
  defects: readonly PlacedDefect[],
  settings: MeasureSettings,
  start?: PartStart,
): Promise<RelaxedPart<Part>> {
  return whole.withDefects(defects, async (system) => {
    const ledger = ledgerOf(system);
    const field = await firstGuess(system, settings);
    if (start) {
      const { symmetry } = system.cluster;
      start.impose(atomsOf(system.landscape), field);
      symmetry.restrict(start.keeps);
      symmetry.project(field, system.nodeOf);
    }
    const { state, energy } = await ledger.relax(system, field, settings);
    const correction = system.isAtRest
      ? await new CoupledKanzaki(system, ledger.sources(system, state)).correction(settings.monitor)
      : undefined;
    return {
      energy: energy + (correction ?? 0),
      atoms: movedAtoms(system, state),
      result: { energy, unrelaxed: system.cluster.unrelaxedEnergy, correction },
    };
  });
}

/**
 * Each defect alone, relaxed from its state in the whole.
 * @param corrected - Whether the whole has a lattice correction of its own, so that no errors of the mesh need cancel.
 */
export function partsOf(
  system: System,
  state: State,
  settings: MeasureSettings,
  corrected: boolean,
): Promise<Part[]> {
  const { defects, isAtRest, reference, decomposition } = system;
  return relaxAlone(reference.crystal, defects, movedAtoms(system, state), {
    relax: (k, start) => alone(system, [defects[k]], settings, start),
    // Defects that share a core feel nearly the same mesh.
    serves: (distance) => isAtRest && (corrected || distance < decomposition.coreRadius),
  });
}

import { allNumbers, type Coupled, type MeshFields, type Search } from "@optatc/core";
import { atomsAt, likeness, relaxAlone, type Reference } from "@optatc/defects";
import { GREENS_FUNCTION } from "@optatc/harmonic";
import { createMonitor, minimise, nudge, verdictOf, type Watchers } from "@optatc/search";
import { observables } from "./observables.js";
import { Host, type Relaxed } from "./relax.js";
import type { Shape } from "./shape.js";
import { CellField, sampled, stateOf, type CellState } from "./state.js";
import { judge, type Verdict } from "./verdict.js";

/** The method's name. */
export const CORRECTED_CELL = "corrected-cell";

/** The most saddles that are followed down, one after another. */
const MAX_DESCENTS = 8;

/** How a cell is solved. */
export interface CellSettings extends Watchers {
  /** The error in energy that is allowed. Default: as little as a cell can give. */
  readonly tolerance?: number;
  /** At a saddle, follow the soft mode down to a minimum. */
  readonly followSoftMode?: boolean;
}

/** The parts that were relaxed from their state in the whole, and so are no fresh start in the next cell. */
const started = new WeakSet<Relaxed>();

function noMesh(dimension: number): MeshFields {
  const none = new Float64Array(0);
  return {
    dimension,
    positions: none,
    displacements: none,
    elements: new Int32Array(0),
    zones: new Uint8Array(0),
    mismatch: none,
  };
}

/**
 * The defects of a reference configuration in one periodic cell.
 * @param accuracy - The step, in spacings, at which a search stops.
 */
export function couple(
  reference: Reference,
  shape: Shape,
  settings: CellSettings,
  accuracy: number,
): Coupled {
  let began = performance.now();
  const { crystal, defects, centres } = reference;
  const { lattice } = crystal;
  const radius = shape.width / 2;
  const watched = createMonitor(
    { method: CORRECTED_CELL, coreRadius: radius },
    settings,
    `cells = ${shape.cells}`,
  );
  const monitor = {
    ...watched,
    fail: (what: string, cure = "Try more cells, or --method optimization"): never =>
      watched.fail(what, cure),
  };
  // An interaction energy has the errors of the whole and of every part.
  const share = (settings.tolerance ?? 0) / (defects.length > 1 ? defects.length + 1 : 1);
  const host = new Host(crystal, shape);
  const energy = host.open(defects, centres);
  let earlier: CellState | undefined;
  let unrelaxedEnergy: number | undefined;

  const relaxParts = (field: Float64Array): Promise<Relaxed[]> =>
    relaxAlone(crystal, defects, atomsAt(energy.atoms(), field), {
      serves: () => true,
      async relax(k, start) {
        const alone = host.open([defects[k]], defects[k].centres);
        try {
          const before = earlier?.parts[k];
          const own = host.guess(alone, start || (before && started.has(before)) ? undefined : before);
          if (start) {
            start.impose(alone.atoms(), own);
            alone.restrict(start.keeps);
            alone.project(own);
          }
          await host.settle(alone, own, { search: minimise, accuracy, monitor, stage: "interaction" });
          const result = await host.measure(alone, own, share, monitor);
          if (start) started.add(result);
          return { energy: result.energy, atoms: atomsAt(alone.atoms(), own), result };
        } finally {
          alone.dispose();
        }
      },
    });

  const descend = async (
    field: Float64Array,
    search: Search,
    saddle: boolean,
  ): Promise<Verdict | undefined> => {
    for (let descents = 0; ; descents++) {
      await host.settle(energy, field, { search, accuracy, monitor, stage: "relaxation" });
      if (saddle) return undefined;
      const verdict = await judge(energy, field, monitor, earlier?.verdict);
      if (verdict.stability.kind !== "saddle" || !settings.followSoftMode) return verdict;
      if (descents === MAX_DESCENTS) monitor.fail(`No minimum lies below ${MAX_DESCENTS} saddles in a row`);
      nudge(energy, field, verdict.stability.mode);
    }
  };

  return {
    monitor,
    equilibrium: () => energy,
    async guess(start) {
      const state = stateOf(start);
      const { cell } = state?.whole ?? {};
      const alike =
        cell?.motifSize === energy.cell.motifSize &&
        likeness(cell.defects, false) === likeness(defects, false);
      earlier = alike ? state : undefined;
      if (earlier && cell?.crystal !== crystal) earlier = { ...earlier, verdict: undefined };
      // Once the defects' images are out of range, the unrelaxed energy is the same in every cell.
      if (cell?.crystal === crystal && cell.isolated) unrelaxedEnergy ??= earlier?.unrelaxedEnergy;
      unrelaxedEnergy ??= energy.sample(new Float64Array(energy.size)).energy;
      const other = !earlier && start?.state?.();
      return other ? sampled(other, energy) : host.guess(energy, earlier?.whole);
    },
    async solve(field, search, saddle = false) {
      unrelaxedEnergy ??= energy.sample(new Float64Array(energy.size)).energy;
      const verdict = await descend(field, search, saddle);
      const whole = await host.measure(energy, field, share, monitor);
      const parts = defects.length > 1 && !saddle ? await relaxParts(field) : [];
      const state = { whole, parts, unrelaxedEnergy, verdict };
      const { positions, species, periods } = whole.cell;
      const history = [...monitor.history];
      const kept = new CellField(state);
      const solution = {
        method: CORRECTED_CELL,
        cells: shape.cells,
        coreRadius: radius,
        atomisticRadius: radius,
        continuumRadius: radius,
        atomCount: species.length,
        dof: species.length,
        regions: 1,
        iterations: history.filter(({ stage }) => stage !== "interaction" && stage !== GREENS_FUNCTION)
          .length,
        history,
        seconds: (performance.now() - began) / 1000,
        ...(verdict ? verdictOf(verdict.stability) : { stable: false }),
        ...allNumbers(observables(reference, state), monitor),
        warnings: whole.warnings,
        atoms: () => ({
          positions: positions.slice(),
          displacements: whole.field.slice(),
          species: species.slice(),
          free: new Uint8Array(species.length).fill(1),
          cell: periods,
        }),
        mesh: () => noMesh(lattice.dimension),
        state: () => kept,
      };
      began = performance.now();
      return solution;
    },
    dispose() {
      energy.dispose();
      host.harmonic.dispose();
    },
  };
}

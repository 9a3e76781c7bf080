import { densityOf } from "@optatc/cauchy-born";
import {
  allNumbers,
  InputError,
  OPENINGS,
  type Coupled,
  type ErrorBudget,
  type Exterior,
  type Monitor,
  type PlanarStructure,
  type SiteField,
  type Solution,
} from "@optatc/core";
import { checkSize, MOST_ATOMS, type Displacements, type Layout } from "@optatc/defects";
import { roundingTerm, withBudgets } from "@optatc/estimates";
import { verdictOf, type Stability } from "@optatc/search";
import { cleavageRemark, slideWarnings, structureOf } from "./describe.js";
import { energyBudget, nextDepth, regionTerm, thinner } from "./depths.js";
import {
  accuracyFor,
  descend,
  measure,
  monitorAt,
  settle,
  SLAB,
  stabilityIn,
  withSlab,
  type Relaxed,
  type SlabSettings,
} from "./relax.js";
import type { Plane } from "./request.js";
import { Slab } from "./slab.js";
import { surfaceStress } from "./surface-stress.js";

/** A stress is of first order in the step that is left, so a surface is relaxed to this strain. It leaves 1e-4 J/m². */
const STRESS_ACCURACY = 2e-7;

const RECONSTRUCTS = `${OPENINGS.reconstructs}: in a cell that is doubled each way, it is unstable. Its energy is that of the unreconstructed surface.`;

/** A layout, and where its atoms start. */
export interface Start {
  readonly layout: Layout;
  readonly displacements?: Displacements;
}

/** What a slab keeps with its solution. Its atoms are no sites of one lattice, so no other method can start from it. */
class SlabState implements SiteField {
  readonly relaxed: Relaxed;
  readonly stressBudget?: ErrorBudget;

  constructor(relaxed: Relaxed, stressBudget?: ErrorBudget) {
    this.relaxed = relaxed;
    this.stressBudget = stressBudget;
  }

  valueAt(): boolean {
    return false;
  }

  extra(): undefined {
    return undefined;
  }
}

function stateOf(solution?: Solution): SlabState | undefined {
  const state = solution?.state?.();
  return state instanceof SlabState ? state : undefined;
}

/** The relaxed slab of a solution, if it is one of a slab. */
export function relaxedOf(solution?: Solution): Relaxed | undefined {
  return stateOf(solution)?.relaxed;
}

/** A relaxed slab as a solution, with no energy yet and not known to be stable. `began` is the time at which its work began. */
export function solutionOf(
  relaxed: Relaxed,
  planar: PlanarStructure,
  monitor: Monitor,
  began: number,
): Solution {
  const { depth, atoms, layout } = relaxed;
  const reach = depth + layout.stack.crystal.potential.cutoff;
  const none = new Float64Array(0);
  const state = new SlabState(relaxed);
  return {
    method: SLAB,
    coreRadius: depth,
    atomisticRadius: reach,
    continuumRadius: reach,
    atomCount: atoms.species.length,
    dof: atoms.free.reduce((count, free) => count + free, 0),
    regions: 1,
    iterations: monitor.history.length,
    history: [...monitor.history],
    tools: monitor.tools,
    seconds: (performance.now() - began) / 1000,
    stable: false,
    planar,
    warnings: relaxed.warnings,
    atoms: () => structuredClone(atoms),
    mesh: () => ({
      dimension: 3,
      positions: none,
      displacements: none,
      elements: new Int32Array(0),
      zones: new Uint8Array(0),
      mismatch: none,
    }),
    state: () => state,
  };
}

/** A layout in a cell that is twice as wide each way, which holds the modes that most reconstructions start with. */
export function doubled(layout: Layout): Layout {
  return { ...layout, copies: [2, 2] };
}

function couple(
  plane: Plane,
  { layout, displacements }: Start,
  depth: number,
  settings: SlabSettings,
): Coupled {
  const began = performance.now();
  const monitor = monitorAt(depth, settings);
  const slab = new Slab(layout, depth, settings);
  const isSurface = plane.planar.kind === "surface";
  const accuracy = Math.min(accuracyFor(settings), layout.upper === "none" ? STRESS_ACCURACY : Infinity);
  const remark = cleavageRemark(layout);
  const judge = async (field: Float64Array): Promise<Stability> => {
    const own = settings.followSoftMode ? await descend(slab, field, accuracy, monitor) : undefined;
    if (!isSurface || layout.copies[0] > 1) return own ?? stabilityIn(slab, field, monitor);
    return withSlab(doubled(layout), depth, slab.displacementsOf(field), settings, (wide, own) =>
      stabilityIn(wide, own, monitor),
    );
  };
  return {
    monitor,
    equilibrium: () => slab,
    guess: async (start) => slab.fieldOf(relaxedOf(start)?.displacements ?? displacements),
    async solve(field, search, saddle = false) {
      await settle(slab, field, accuracy, monitor, search);
      const stability = saddle ? undefined : await judge(field);
      const relaxed = measure(slab, field);
      const stress = layout.upper === "none" ? surfaceStress(relaxed) : undefined;
      const state = new SlabState(relaxed, stress?.budget);
      return {
        ...solutionOf(relaxed, structureOf(plane, relaxed), monitor, began),
        ...(stability && verdictOf(stability)),
        ...(remark ? { cleavageEnergy: relaxed.energy } : { planarEnergy: relaxed.energy }),
        ...(stress && allNumbers({ surfaceStress: stress.stress }, monitor)),
        ...(remark?.missing && { missingChemicalPotentials: remark.missing }),
        warnings: [
          ...relaxed.warnings,
          ...(isSurface && stability?.kind === "saddle" ? [RECONSTRUCTS] : []),
          ...(remark ? [remark.warning] : []),
          ...slideWarnings(plane, relaxed),
        ],
        state: () => state,
      };
    },
    dispose: () => slab.dispose(),
  };
}

/** Refuses a depth that is too small to hold a plane's field, or that has too many atoms. */
export function checkDepth({ depth: least }: Plane, layout: Layout, depth: number): void {
  if (depth < least * (1 - 1e-9))
    throw new InputError(
      `method.r_core is ${depth}. For a planar defect it is the depth of the free atoms, which must be at least ${Math.ceil(100 * least) / 100} here.`,
    );
  checkSize(layout, depth, MOST_ATOMS.any, "Give a smaller method.r_core");
}

/** A planar defect in a slab, whose size is the depth of its free atoms. */
export function slabExterior(plane: Plane, start: Start, settings: SlabSettings): Exterior {
  const { layout } = start;
  const target = layout.upper === "parted" ? "cleavageEnergy" : "planarEnergy";
  return {
    name: SLAB,
    sizeOption: "coreRadius",
    continues: true,
    rates: {},
    target,
    precision: () => roundingTerm(densityOf(layout.stack.crystal).energyPerAtom).size,
    check: (depth) => checkDepth(plane, layout, depth),
    couple: (depth) => couple(plane, start, depth, settings),
    nextSize(runs) {
      if (runs.length === 0) return plane.depth;
      const depths = runs.map(({ solution }) => solution.coreRadius);
      return nextDepth(layout, depths, [runs.at(-1)?.errorBudget?.[target]], settings.tolerance ?? 0);
    },
    estimate(solution, earlier) {
      const state = stateOf(solution);
      const slabs = earlier.map((run) => ({ depth: run.solution.coreRadius, solution: run.solution }));
      const before = thinner(slabs, solution.coreRadius)?.solution;
      const relaxed = relaxedOf(before);
      if (!state || !relaxed) return { solution };
      const [now = [], then = []] = [solution, before].map((own) => own?.surfaceStress?.flat());
      const change = Math.max(...now.map((entry, k) => Math.abs(entry - then[k])));
      return withBudgets(
        { solution },
        {
          [target]: energyBudget(state.relaxed, relaxed),
          surfaceStress: state.stressBudget && [regionTerm(change), ...state.stressBudget],
        },
      );
    },
    errors: () => undefined,
  };
}

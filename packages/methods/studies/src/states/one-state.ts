import type { Exterior, Search, Solution, Vector3 } from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import {
  atomsAt,
  centresOf,
  compare,
  impose,
  NO_FAR_FIELD,
  snapshotOf,
  type Reference,
  type Snapshot,
} from "@optatc/defects";
import { maxAbs } from "@optatc/linalg";
import { atomsOf, minimise } from "@optatc/search";
import { guardingHost } from "../host-guard.js";
import { followRoutes, type Routes } from "./routes.js";

/** A state is judged by the atoms within this many spacings of the defects. */
const NEAR = 2.5;
/** Defects have rearranged once an atom has moved this many spacings. Vacancies, solutes and single dumbbells stay under 0.25. */
const REARRANGED = 0.3;
/** Two states are different if an atom lies this many spacings apart in them. One state at two sizes differs by under 0.03. */
const APART = 0.12;
/** Routes end apart if their energies differ by this share of the answer. Their own errors are a tenth of it. */
const SAME_ENERGY = 1e-4;
/** Routes cost about three solves, and find few of a large cluster's many minima. They are followed up to this many centres. */
const MOST_CENTRES = 12;

/** The minimum that an exterior gives at one size, from an earlier solution or a snapshot if there is one. */
export async function minimumAt(
  reference: Reference,
  exterior: Exterior,
  size: number,
  start?: Solution,
  state?: Snapshot,
  search: Search = minimise,
): Promise<Solution> {
  const coupled = exterior.couple(size);
  try {
    const field = await coupled.guess(start);
    if (state) impose(state, atomsOf(coupled.equilibrium()), field);
    return await coupled.solve(field, guardingHost(reference, search));
  } finally {
    coupled.dispose();
  }
}

/** Ends a solve whose defects have rearranged, before it spends more on a state that its size chose. */
class Rearranged extends Error {}

function energyOf({ formationEnergy, excessEnergy }: Solution): number {
  return formationEnergy ?? excessEnergy ?? NaN;
}

function sizeOf({ cells, coreRadius }: Solution): string {
  return cells === undefined ? `r_core ${Number(coreRadius.toPrecision(4))}` : `${cells} cells`;
}

/**
 * Leads every size and method of one problem to the same minimum. Point defects that rearrange have many, and a
 * descent picks one by the size of its region. So they restart from the lowest end of some fixed routes, with a warning.
 */
export class OneState {
  private readonly reference: Reference;
  private readonly options: SolverOptions;
  private readonly centres: readonly Vector3[];
  private readonly core?: Snapshot;
  private rearranged = false;
  private routes?: Routes;
  private warning?: string;

  /** @param core - A dislocation's relaxed core, from which a first size starts. */
  constructor(reference: Reference, options: SolverOptions, core?: Snapshot) {
    this.core = core;
    this.reference = reference;
    this.options = options;
    const centres = centresOf(reference);
    const stride = Math.ceil(centres.length / (2 * MOST_CENTRES));
    this.centres = centres.filter((_, k) => k % stride === 0);
  }

  /** The minimum at one size. `previous` is that of the size before, and is the start if `continued`. */
  async minimum(exterior: Exterior, size: number, previous?: Solution, continued = true): Promise<Solution> {
    const { reference } = this;
    const start = continued ? previous : undefined;
    // A far field moves every atom from where it was put, so that is no sign of a rearrangement.
    if (reference.defects.length === 0 || reference.farField !== NO_FAR_FIELD)
      return minimumAt(reference, exterior, size, start, start ? undefined : this.core);

    let solution: Solution | undefined;
    // A start that was led off a saddle has moved for that reason.
    if (!this.rearranged && !(start && this.options.followSoftMode)) {
      solution = await minimumAt(reference, exterior, size, start, undefined, this.watching()).catch(
        (error: unknown) => {
          if (error instanceof Rearranged) return undefined;
          throw error;
        },
      );
      if (!solution) this.routes = await followRoutes(reference, this.options);
    }
    solution ??=
      this.routes && !(start && (this.options.followSoftMode || this.holds(start)))
        ? await minimumAt(reference, exterior, size, undefined, this.routes.lowest)
        : await minimumAt(reference, exterior, size, start);
    if (this.rearranged) this.warning ??= this.rearrangement(solution);
    const warnings = [...solution.warnings, ...(this.warning ? [this.warning] : [])];
    if (previous && this.gap(solution, previous) > APART)
      warnings.push(
        `The state changed between sizes, from ${this.text(energyOf(previous))} at ${sizeOf(previous)} to ${this.text(energyOf(solution))} at ${sizeOf(solution)}.`,
      );
    if (!this.options.followSoftMode && !this.holds(solution))
      warnings.push(
        `At ${sizeOf(solution)} the defects slid on from the routes' lowest state, to ${this.text(energyOf(solution))}. A larger size holds that state better.`,
      );
    return { ...solution, warnings };
  }

  /** A minimisation that notices a rearrangement. A stage that comes again follows a soft mode, and is let be. */
  private watching(): Search {
    const { centres, crystal } = this.reference;
    const { spacing } = crystal.lattice;
    const stages: string[] = [];
    return async (equilibrium, field, tolerance, monitor, stage) => {
      const energy = await minimise(equilibrium, field, tolerance, monitor, stage);
      const isFirstDescent = stages.push(stage) === new Set(stages).size;
      if (
        isFirstDescent &&
        !this.rearranged &&
        equilibrium.atoms &&
        2 * maxAbs(field) > REARRANGED * spacing
      ) {
        this.rearranged =
          this.gap(snapshotOf(atomsAt(equilibrium.atoms(), field), this.centres, NEAR * spacing)) >
          REARRANGED;
        if (this.rearranged && centres.length <= MOST_CENTRES) throw new Rearranged();
      }
      return energy;
    };
  }

  /** The most that an atom near the defects lies apart in two states, in spacings. The second defaults to the unrelaxed one. */
  private gap(...states: (Solution | Snapshot)[]): number {
    const { spacing } = this.reference.crystal.lattice;
    const [one, other] = states.map((state) =>
      "atoms" in state
        ? snapshotOf(state.atoms(), this.centres, NEAR * spacing)
        : new Map([...state].filter(([, { distance }]) => distance <= NEAR * spacing)),
    );
    return compare(one, other).departure / spacing;
  }

  /** Whether a solution is in the state that the routes chose, if they chose one. */
  private holds(solution: Solution): boolean {
    return !this.routes || this.gap(solution, this.routes.lowest) <= APART;
  }

  private text(energy: number): string {
    return `${energy.toPrecision(5)}${this.reference.crystal.potential.units === "reduced" ? "" : " eV"}`;
  }

  private rearrangement(solution: Solution): string {
    const { routes } = this;
    const moved = `The defects have rearranged: an atom moved ${this.gap(solution).toFixed(2)} spacings from where it was put.`;
    if (!routes) return `${moved} Other sizes may end in other minima, so compare a few.`;
    const energy = energyOf(solution);
    const apart = (a: number, b: number): boolean => Math.abs(a - b) > SAME_ENERGY * Math.abs(energy);
    const others = routes.gaps.filter((gap, k) =>
      [0, ...routes.gaps.slice(0, k)].every((seen) => apart(gap, seen)),
    );
    const from = `${moved} The answer starts from the lowest end of ${routes.gaps.length} routes that are the same at every size`;
    if (others.length === 0) return `${from}, and all of them end there. Lower minima may exist.`;
    // A state that has slid on is no measure of where the routes end.
    const ends = this.holds(solution)
      ? `, at about ${this.text(energy)}; others end at about ${others.map((gap) => this.text(energy + gap)).join(" and ")}`
      : `; others end higher, by ${others.map((gap) => this.text(gap)).join(" and ")}`;
    return `${from}${ends}. Lower minima may exist.`;
  }
}

import {
  ONE_END,
  OPENINGS,
  withUnit,
  type Exterior,
  type Search,
  type Solution,
  type State,
  type Vector3,
} from "@optatc/core";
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
import { descendFreely, explore, FEW_STARTS, type Explored } from "./explore.js";
import { above, AS_GIVEN, distinct, energyOf, type SearchOptions } from "./list.js";

/** A state is judged by the atoms within this many spacings of the defects. */
const NEAR = 2.5;
/** Defects have rearranged once an atom has moved this many spacings. Vacancies, solutes and single dumbbells stay under 0.25. */
const REARRANGED = 0.3;
/** Two states are different if an atom lies this many spacings apart in them. One state at two sizes differs by under 0.03. */
const APART = 0.12;
/** Smaller regions cost about three solves, and find few of a large cluster's many minima. They are tried up to this many centres. */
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

/** Ends a solve whose defects have rearranged or left a saddle, before it spends more on a state that chance chose. */
class Undecided extends Error {}

function sizeOf({ cells, coreRadius }: Solution): string {
  return cells === undefined ? `r_core ${Number(coreRadius.toPrecision(4))}` : `${cells} cells`;
}

/**
 * Leads every size and method of one problem to the same state, and lists the others that it meets. Point defects that
 * rearrange have many minima, and a descent picks one by the size of its region. So they restart from the lowest that
 * some fixed starts reach, as any defect does after a search.
 */
export class OneState {
  private readonly reference: Reference;
  private readonly options: SolverOptions & SearchOptions;
  private readonly centres: readonly Vector3[];
  private readonly core?: Snapshot;
  private rearranged = false;
  private explored?: Promise<Explored | undefined>;
  private warning?: string;

  /** @param core - A dislocation's relaxed core, from which a first size starts. */
  constructor(reference: Reference, options: SolverOptions & SearchOptions, core?: Snapshot) {
    this.reference = reference;
    this.options = options;
    this.core = core;
    const centres = centresOf(reference);
    const stride = Math.ceil(centres.length / (2 * MOST_CENTRES));
    this.centres = centres.filter((_, k) => k % stride === 0);
  }

  /** The minimum at one size. `previous` is that of the size before, and is the start if `continued`. */
  async minimum(exterior: Exterior, size: number, previous?: Solution, continued = true): Promise<Solution> {
    const { reference, options } = this;
    const start = continued ? previous : undefined;
    // A start that was led off a saddle has moved for that reason.
    const isWatched = this.isInBulk && !this.explored && !(start && options.followSoftMode);
    if (options.search) this.explore();
    else if (isWatched) {
      const solution = await minimumAt(reference, exterior, size, start, undefined, this.watching()).catch(
        (error: unknown) => {
          if (error instanceof Undecided) return this.explore();
          throw error;
        },
      );
      if (solution) return this.described(solution, previous);
    }
    const explored = await this.explored;
    const goesOn = start && (!explored || this.mayDrift || this.holds(start, explored));
    const solution = goesOn
      ? await minimumAt(reference, exterior, size, start)
      : await minimumAt(
          reference,
          exterior,
          size,
          undefined,
          explored?.lowest ?? this.core,
          options.search || (explored && options.followSoftMode) ? descendFreely : minimise,
        );
    return this.described(solution, previous, explored);
  }

  /** Whether there are point defects and no far field, which would move every atom from where it was put. */
  private get isInBulk(): boolean {
    return this.reference.defects.length > 0 && this.reference.farField === NO_FAR_FIELD;
  }

  private get isSmall(): boolean {
    return this.reference.centres.length <= MOST_CENTRES;
  }

  /** Whether the state may leave the one that was explored, as a loop that glides or a line that follows a soft mode does. */
  private get mayDrift(): boolean {
    return !!this.options.followSoftMode && !(this.isInBulk && this.isSmall);
  }

  /** Begins to try other starts, if that has not been done. */
  private explore(): undefined {
    const { reference, options, core } = this;
    const { search, followSoftMode = false } = options;
    const { isSmall } = this;
    // A cluster that has rearranged has many minima, and one that follows soft modes is meant to end low.
    const isCluster = followSoftMode && this.rearranged && reference.defects.length > 1;
    const starts = {
      confined: this.isInBulk && isSmall && (this.rearranged || !!search),
      followed: this.isInBulk && followSoftMode,
      perturbed: search ?? (!isSmall ? 0 : isCluster ? FEW_STARTS : undefined),
      core,
    };
    this.explored ??= explore(reference, starts, options);
  }

  /** A solution with its list of states, and with what should be known of them. */
  private described(solution: Solution, previous?: Solution, explored?: Explored): Solution {
    const energy = energyOf(solution);
    const holds = !explored || !this.isInBulk || this.holds(solution, explored);
    const met = explored?.states ?? [];
    const own: State = { energy, stable: solution.stable, start: explored?.start ?? AS_GIVEN };
    // A state that has changed since it was found says nothing of the error that the others have in common.
    const states = distinct([own, ...(holds ? above(met, energy) : met)]);
    const warnings = [...solution.warnings];
    if (this.isInBulk) {
      this.rearranged ||= !!this.options.search && this.gap(solution) > REARRANGED;
      const others = states.filter((state) => state !== own);
      if (this.rearranged) warnings.push((this.warning ??= this.rearrangement(solution, others, explored)));
      if (previous && this.gap(solution, previous) > APART)
        warnings.push(
          `The defects changed their structure between sizes, from ${this.text(energyOf(previous))} at ${sizeOf(previous)} to ${this.text(energy)} at ${sizeOf(solution)}. Add --search to look for lower states.`,
        );
      else if (!holds && !this.mayDrift)
        warnings.push(
          `At ${sizeOf(solution)} the defects left the lowest structure that was found for them, and came to rest at ${this.text(energy)}. A larger size holds that structure better.`,
        );
    }
    return {
      ...solution,
      warnings,
      ...(Number.isFinite(energy) && { states }),
      ...(explored && explored.count > 1 && { starts: explored.count }),
    };
  }

  /** A minimisation that gives up once the defects have rearranged. It also does so when a stage comes again, if that may be to follow a soft mode. */
  private watching(): Search {
    const { spacing } = this.reference.crystal.lattice;
    const stages = new Set<string>();
    return async (equilibrium, field, tolerance, monitor, stage) => {
      const isFirstDescent = !stages.has(stage);
      if (!isFirstDescent && this.options.followSoftMode) throw new Undecided();
      stages.add(stage);
      const energy = await minimise(equilibrium, field, tolerance, monitor, stage);
      if (isFirstDescent && equilibrium.atoms && 2 * maxAbs(field) > REARRANGED * spacing) {
        this.rearranged =
          this.gap(snapshotOf(atomsAt(equilibrium.atoms(), field), this.centres, NEAR * spacing)) >
          REARRANGED;
        if (this.rearranged) throw new Undecided();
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

  /** Whether a solution is in the lowest state that was found. */
  private holds(solution: Solution, { lowest }: Explored): boolean {
    return this.gap(solution, lowest) <= APART;
  }

  private text(energy: number): string {
    return withUnit(energy.toPrecision(5), "eV", this.reference.crystal.potential);
  }

  private rearrangement(solution: Solution, others: readonly State[], explored?: Explored): string {
    const moved = `${OPENINGS.rearranged}: an atom moved ${this.gap(solution).toFixed(2)} spacings from where it was put.`;
    if (!explored || explored.count === 1)
      return `${moved} Lower minima may exist: add --search to look for them.`;
    const next = others.slice(0, 2).map(({ energy }) => this.text(energy));
    const ends = next.length === 0 ? ONE_END : `; others end at about ${next.join(" and ")}`;
    return `${moved} The answer is the lowest state that ${explored.count} starts reach${ends}. Lower minima may exist.`;
  }
}

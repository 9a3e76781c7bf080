import { engineOf } from "@optatc/atomistic";
import {
  unlessLost,
  unlessRefused,
  type Coupled,
  type Equilibrium,
  type Exterior,
  type Search,
  type State,
} from "@optatc/core";
import type { SolverOptions } from "@optatc/coupling";
import {
  asOne,
  atomsAt,
  centresOf,
  distanceTo,
  impose,
  perturbationOf,
  snapshotOf,
  spreadVacancies,
  standardForm,
  type MovedAtoms,
  type Reference,
  type Snapshot,
} from "@optatc/defects";
import { positionKey, vec } from "@optatc/linalg";
import { atomsOf, minimise, nudge, stabilityOf, unconstrained } from "@optatc/search";
import { guardingHost } from "../host-guard.js";
import { exteriorOf } from "../methods.js";
import { AS_GIVEN, distinct, energyOf, toolsOf } from "./list.js";

/** The core radii of the regions that defects are relaxed in, in spacings, with the widest last. A tight region and a wide one often end apart. */
const RADII = [2.5, 3.5, 5.6];
/** The same for periodic cells, in conventional cells beyond the least. */
const CELLS = [0, 1, 3];
/** A descent stops at this strain, where its energy is good to about 1e-5 eV. */
const END_STRAIN = 2e-4;
/** Like a coupling, it first relaxes the free atoms alone, to this strain. */
const CONFINED_STRAIN = 2e-3;
/** Only the basin is sought, so any loose tolerance serves. */
const ROUGH_TOLERANCE = 1e-2;
/** Two descents have ended in one state if their energies differ by less than ten times that error. */
const SAME_END = 1e-4;
/**
 * A perturbed atom moves up to this many spacings along each axis, from the unrelaxed state and from the lowest so far.
 * Unrelaxed atoms may lie close already. Neither is enough to move a vacancy.
 */
const AMPLITUDE = { unrelaxed: 0.1, relaxed: 0.2 };
/** The perturbation fades out between these distances from the defects, in spacings. */
const [WHOLE_WITHIN, NONE_BEYOND] = [1.2, 2.2];

/** The most saddles that are followed down from one start. */
const MOST_SADDLES = 8;
/** A saddle may have several ways down, so this many perturbed starts are tried too. Iron's ⟨100⟩ dumbbell falls to 4.19 eV or to 3.52 eV. */
export const FEW_STARTS = 2;

/** What is added to the name of a start that went on from a saddle. */
const FOLLOWED = ", then down a soft mode";

/** Which starts are tried besides the plain one. */
export interface Starts {
  /** Whether the defects are also relaxed in smaller regions first. */
  readonly confined: boolean;
  /** The number of perturbed starts. Default: a few if a saddle is followed, and else none. */
  readonly perturbed?: number;
  /** Whether a start that ends on a saddle also goes on down its soft mode. */
  readonly followed: boolean;
  /** The relaxed core of a dislocation, which then stands for the plain start. */
  readonly core?: Snapshot;
}

/** Where some starts have ended. */
export interface Explored {
  /** The lowest state. */
  readonly lowest: Snapshot;
  /** How that was started. */
  readonly start: string;
  /** The distinct states with their energies at the size of the search, lowest first. None if all starts end alike. */
  readonly states: readonly State[];
  /** The number of starts that came to rest. */
  readonly count: number;
}

/** The end of one descent. */
interface End {
  readonly start: string;
  readonly field: Float64Array;
  readonly energy: number;
  /** The search that led there, which keeps the defects' symmetry or not. */
  readonly search: Search;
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

/** A descent that does not keep the defects' symmetry. */
export const descendFreely: Search = (equilibrium, ...rest) => minimise(unconstrained(equilibrium), ...rest);

/** A method at one size. */
interface Region {
  readonly exterior: Exterior;
  readonly size: number;
}

/** The regions in which states are sought, with the one where they are compared last. Nothing that the user chose for the mesh enters them. */
function regionsOf(reference: Reference, { confined }: Starts, options: SolverOptions): Region[] {
  const tools = toolsOf(options);
  const { crystal, defects, loads } = reference;
  // As one defect, the parts are never solved alone for an interaction energy.
  const whole = { ...reference, defects: defects.length > 1 ? [asOne(defects)] : defects };
  const fastest = exteriorOf(whole, "auto", tools);
  const cells =
    fastest.sizeOption === "cells"
      ? CELLS.map((more) => ({ exterior: fastest, size: (fastest.nextSize([]) ?? 0) + more }))
      : undefined;
  if (cells && !confined) return [cells[1]];
  if (cells && !engineOf(crystal.potential).isCheap) return cells;
  // A tolerance gives compact defects a coarse, short mesh.
  const tolerance = loads.length === 0 ? ROUGH_TOLERANCE : undefined;
  const exterior = exteriorOf(whole, "optimization", { ...tools, tolerance });
  const meshes = RADII.map((radius) => ({
    exterior,
    size: Number((radius * crystal.lattice.spacing).toPrecision(3)),
  }));
  // Many descents are far cheaper in a cell.
  if (confined) return cells ? [...meshes, cells[1]] : meshes;
  return [{ exterior, size: Math.max(meshes[1].size, (tolerance && exterior.nextSize([])) ?? 0) }];
}

/** Works with the models of one size. Nothing is done if that is too small for the defects, or too large for the limits. */
async function within<T>(
  { exterior, size }: Region,
  work: (coupled: Coupled) => Promise<T>,
): Promise<T | undefined> {
  const coupled = unlessRefused(() => {
    exterior.check(size);
    return exterior.couple(size);
  });
  return coupled && work(coupled).finally(() => coupled.dispose());
}

/** Descents from several starts in the models of one size, where their energies compare. */
class Descents {
  private readonly ends: End[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly coupled: Coupled,
  ) {}

  /** Descends from a state, or from the unrelaxed defects, and returns where that ends. */
  async from(start: string, state?: Snapshot): Promise<Snapshot | undefined> {
    const field = await this.coupled.guess();
    if (state) impose(state, atomsOf(this.coupled.equilibrium()), field);
    const end = await this.descend(start, field, minimise, !state).catch(unlessLost);
    return end && this.snapshot(field);
  }

  /** Follows the soft modes of every distinct end until it is no saddle, and returns whether there was any. */
  async followed(): Promise<boolean> {
    const { reference, coupled } = this;
    const equilibrium = coupled.equilibrium();
    const { nodes, free, positions } = atomsOf(equilibrium);
    const [centres, reach] = [centresOf(reference), NONE_BEYOND * reference.crystal.lattice.spacing];
    const near = nodes.filter((_, atom) => free[atom] && distanceTo(centres, positions, atom) < reach);
    let hasSaddle = false;
    for (const first of this.distinctEnds()) {
      let end: End | undefined = first;
      for (let saddles = 0; end && saddles < MOST_SADDLES; saddles++) {
        const stability = await stabilityOf(equilibrium, end.field, near, coupled.monitor).catch(unlessLost);
        if (stability?.kind !== "saddle") break;
        hasSaddle = true;
        const field: Float64Array = end.field.slice();
        nudge(equilibrium, field, stability.mode);
        end = await this.descend(first.start + FOLLOWED, field, descendFreely, false).catch(unlessLost);
      }
    }
    return hasSaddle;
  }

  /** Descends from vacancies that are spread along a dislocation, if there are any. */
  async spread(): Promise<void> {
    const { reference, coupled } = this;
    const field = await coupled.guess();
    if (spreadVacancies(reference.crystal, reference.defects, atomsOf(coupled.equilibrium()), field))
      await this.descend("spread along the line", field, descendFreely, false).catch(unlessLost);
  }

  /** Descends from perturbed starts: in turn the unrelaxed defects, and the lowest state so far. */
  async perturbed(count: number): Promise<void> {
    const { reference, coupled } = this;
    const { spacing } = reference.crystal.lattice;
    const random = perturbationOf(reference);
    const unrelaxed = await coupled.guess();
    const atoms = atomsOf(coupled.equilibrium());
    const near = snapshotOf(atomsAt(atoms, unrelaxed), centresOf(reference), NONE_BEYOND * spacing);
    for (let seed = 1; seed <= count; seed++) {
      const lowest = seed % 2 === 0 ? this.lowestEnd() : undefined;
      const field = (lowest?.field ?? unrelaxed).slice();
      const amplitude = spacing * AMPLITUDE[lowest ? "relaxed" : "unrelaxed"];
      atoms.nodes.forEach((node, atom) => {
        const { position, distance } = near.get(positionKey(vec.at(atoms.positions, atom))) ?? {};
        if (!position || distance === undefined) return;
        const share = Math.min(1, (NONE_BEYOND - distance / spacing) / (NONE_BEYOND - WHOLE_WITHIN));
        field.set(vec.add(vec.at(field, node), random(position, seed), share * amplitude), 3 * node);
      });
      await this.descend(`perturbation ${seed}`, field, descendFreely, true).catch(unlessLost);
    }
  }

  /** The distinct states among the ends. If there are several, each is solved for its energy and its stability. */
  async explored(): Promise<Explored | undefined> {
    const { ends, coupled, reference } = this;
    if (ends.length === 0) return undefined;
    const firsts = this.distinctEnds();
    const solved: (State & { atoms: MovedAtoms })[] = [];
    for (const { start, field, search } of firsts.length > 1 ? firsts : []) {
      const solution = await coupled.solve(field.slice(), guardingHost(reference, search)).catch(unlessLost);
      if (solution)
        solved.push({ start, atoms: solution.atoms(), energy: energyOf(solution), stable: solution.stable });
    }
    const states = distinct(solved);
    const [lowest, rough] = [states.at(0), this.lowestEnd() ?? ends[0]];
    return {
      lowest: lowest ? snapshotOf(lowest.atoms, centresOf(reference), Infinity) : this.snapshot(rough.field),
      start: (lowest ?? rough).start,
      states: states.map(({ start, energy, stable }) => ({ start, energy, stable })),
      count: ends.filter((end) => !end.start.endsWith(FOLLOWED)).length,
    };
  }

  /** The first end of each energy. */
  private distinctEnds(): End[] {
    const { ends } = this;
    return ends.filter((end) => ends.find(({ energy }) => Math.abs(energy - end.energy) <= SAME_END) === end);
  }

  /** The first end that no later one is clearly below. */
  private lowestEnd(): End | undefined {
    return this.ends.reduce<End | undefined>(
      (best, end) => (best && best.energy <= end.energy + SAME_END ? best : end),
      undefined,
    );
  }

  private async descend(start: string, field: Float64Array, search: Search, isRaw: boolean): Promise<End> {
    const { monitor } = this.coupled;
    const [equilibrium, guarded] = [this.coupled.equilibrium(), guardingHost(this.reference, search)];
    if (isRaw) await guarded(confined(equilibrium), field, CONFINED_STRAIN, monitor, "search");
    const end = {
      start,
      field,
      search,
      energy: await guarded(equilibrium, field, END_STRAIN, monitor, "search"),
    };
    this.ends.push(end);
    return end;
  }

  private snapshot(field: Float64Array): Snapshot {
    return snapshotOf(
      atomsAt(atomsOf(this.coupled.equilibrium()), field),
      centresOf(this.reference),
      Infinity,
    );
  }
}

/**
 * Relaxes a problem from several starts at small, fixed sizes and in its standard form, so that what is found depends on the problem alone.
 * Nothing is returned if no start comes to rest.
 */
export async function explore(
  given: Reference,
  starts: Starts,
  options: SolverOptions,
): Promise<Explored | undefined> {
  const { reference, back } = standardForm(given);
  const regions = regionsOf(reference, starts, options);
  const early = new Map<string, Snapshot | undefined>([[AS_GIVEN, starts.core]]);
  for (const region of regions.slice(0, -1)) {
    const state = await within(region, (coupled) => new Descents(reference, coupled).from(AS_GIVEN));
    const size = region.exterior.sizeOption === "cells" ? `${region.size} cells` : `r_core ${region.size}`;
    if (state) early.set(`relaxed at ${size} first`, state);
  }
  const explored = await within(regions[regions.length - 1], async (coupled) => {
    const descents = new Descents(reference, coupled);
    for (const [start, state] of early) await descents.from(start, state);
    const hasSaddle = starts.followed && (await descents.followed());
    const { perturbed = hasSaddle ? FEW_STARTS : 0 } = starts;
    if (perturbed > 0) {
      await descents.spread();
      await descents.perturbed(perturbed);
    }
    return descents.explored();
  });
  return explored && { ...explored, lowest: back(explored.lowest) };
}

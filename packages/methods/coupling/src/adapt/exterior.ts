import { InputError, type Exterior, type Run } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { growthFor, withBudgets } from "@optatc/estimates";
import { targetOf } from "../accuracy/target.js";
import { ACCURACY, firstRadius } from "../accuracy/tolerance.js";
import { couple, decompose } from "../couple.js";
import { meshExterior, type CouplingOptions } from "../exterior.js";
import type { Coupling } from "../methods/coupling.js";
import { resolveMethod } from "../methods/index.js";
import { countNodes } from "../observables/counts.js";
import { fieldOf } from "../observables/field.js";
import { Layout } from "../regions/layout.js";
import { leastAtomisticRadius } from "../regions/sizes.js";
import { adaptiveBudgets } from "./estimate.js";
import { errorIndicators } from "./indicators.js";
import { adapted, type Adapted } from "./mark.js";

/** The nodes grow about this many times from run to run. All earlier runs then cost about two thirds of the last. */
const STEP = 2.5;
/** On the way to a tolerance they grow at least this many times, since an estimate rests on the change. */
const LEAST_STEP = 2;
/** A run is not worth making for fewer than this many times the nodes. */
const WORTHWHILE = 1.25;
/** Without a tolerance or `maxDof`, the last run has up to this many times the nodes of the first. */
const DEFAULT_GROWTH = 16;
/** The most nodes of an adaptive run, which leaves room for the atoms that its indicators need. */
const MAX_ADAPTED = 1_000_000;
/** The first mesh reaches this many times as far as the atoms do. */
const FIRST_REACH = 16;
/** A mesh that turns out too large is planned again this many times, at most. */
const RETRIES = 4;

/** The options that adaptivity chooses itself, with their keys. */
const CHOSEN = {
  atomisticRadius: "r_atomistic",
  continuumRadius: "r_continuum",
  gamma: "gamma",
  norm: "norm",
  meshFactor: "mesh_factor",
} as const;

/** How an adaptive series starts and ends. */
export interface AdaptOptions {
  /** Refines the mesh and the atomistic region by error indicators, from the least `coreRadius` up to `maxDof` or the `tolerance`. Default: no. */
  readonly adapt?: boolean;
  /** The most degrees of freedom of an adaptive run. Default: 1,000,000 with a tolerance, and else 16 times those of the first. */
  readonly maxDof?: number;
}

type Options = CouplingOptions & AdaptOptions & { readonly coreRadius?: number | readonly number[] };

function checkOptions(options: Options, method: Coupling): void {
  const chosen = Object.entries(CHOSEN).find(([name]) => options[name as keyof typeof CHOSEN] !== undefined);
  if (chosen)
    throw new InputError(
      `method.adapt chooses the mesh and its radii itself. Leave out method.${chosen[1]}.`,
    );
  if (method.name === "clamped")
    throw new InputError("Clamped atoms have no mesh for method.adapt to refine. Choose another method.");
}

/** The exterior of a lattice mesh that is refined, with its atomistic region, where the last run's indicators are largest. */
export function adaptiveExterior(
  reference: Reference,
  choice: string | Coupling | undefined,
  options: Options,
): Exterior {
  const { tolerance, overlapRatio } = options;
  const method = resolveMethod(choice);
  checkOptions(options, method);
  const plain = meshExterior(reference, method, { ...options, tolerance: undefined, target: undefined });
  const layout = new Layout(reference);
  const { dimension } = reference.crystal.lattice;
  const target = options.target === "strain" ? "strain" : targetOf(reference, options.target);
  const rate = -dimension * (plain.rates.energyNorm ?? -1 / dimension);
  const nodesOf = (plan: Adapted): number =>
    countNodes(decompose(reference, { ...options, ...plan, method }));

  const first = (): Adapted => {
    const given = [options.coreRadius ?? []].flat();
    const coreRadius =
      given.length > 0 ? Math.min(...given) : Number(firstRadius(layout, options).toPrecision(3));
    const reach =
      Math.max(leastAtomisticRadius(layout, coreRadius), (overlapRatio ?? 0) * coreRadius) +
      layout.spread / 2;
    const plan = {
      coreRadius,
      continuumRadius: Math.ceil(FIRST_REACH * reach),
      meshSize: options.meshSize ?? ((): number => Infinity),
    };
    const nodes = options.maxDof === undefined ? 0 : nodesOf(plan);
    if (nodes > (options.maxDof ?? 0))
      throw new InputError(
        `method.max_dof is ${options.maxDof}, but the first mesh has about ${nodes}. Give more.`,
      );
    return plan;
  };

  const after = (runs: readonly Run[]): Adapted | undefined => {
    const { solution, errorBudget, indicators } = runs[runs.length - 1];
    const most = Math.min(
      MAX_ADAPTED,
      options.maxDof ?? (tolerance ? Infinity : DEFAULT_GROWTH * runs[0].solution.dof),
    );
    const budget = errorBudget?.[target];
    const needed = tolerance && budget ? (growthFor(budget, tolerance) ?? 0) ** dimension : Infinity;
    const room = most / solution.dof;
    const isStuck =
      runs.length > 1 && (solution.dof <= runs[runs.length - 2].solution.dof || indicators?.total === 0);
    if (needed === 0 || room < WORTHWHILE || isStuck) return undefined;
    // Equal steps lead to the goal, so that the last is no small one.
    const goal = Math.min(room, Math.max(needed, LEAST_STEP));
    let added = solution.dof * (goal ** (1 / Math.max(1, Math.round(Math.log(goal) / Math.log(STEP)))) - 1);
    for (let tries = 0; tries <= RETRIES; tries++) {
      const plan = adapted(fieldOf(solution), 0.9 * added, overlapRatio);
      const nodes = room > 2 * STEP ** 2 ? 0 : nodesOf(plan);
      if (nodes <= most) return plan;
      added *= (0.95 * (most - solution.dof)) / (nodes - solution.dof);
    }
    return undefined;
  };

  let plan: Adapted | undefined;
  return {
    ...plain,
    continues: true,
    target,
    nextSize: (runs) => (plan = runs.length === 0 ? first() : after(runs))?.coreRadius,
    couple: (coreRadius) => couple(reference, method, { ...options, ...plan, coreRadius }, ACCURACY),
    estimate(solution, earlier) {
      const indicators = errorIndicators(solution);
      const own = adaptiveBudgets(solution, indicators, earlier, rate);
      return withBudgets(
        { solution, indicators },
        { ...own, ...reference.energyProbe.budgets(solution, own.energy) },
      );
    },
  };
}

import {
  ConvergenceError,
  crossingFrequency,
  type ErrorBudget,
  type HeatUnits,
  type Matrix3,
} from "@optatc/core";
import { extrapolated, scaled, sumOf } from "@optatc/estimates";
import { mat } from "@optatc/linalg";
import { relative } from "../heat/rates.js";
import { spreadOf, type Graph } from "./walk.js";

/** Rounding takes over a walk that spreads by less than this share of its fastest jump. */
const RESOLVED = 1e-24;

/** A minimum or a saddle. */
export interface Level {
  /** Its free energy at each temperature. */
  readonly free: readonly number[];
  /** The error of that in the energy, and in the entropy. */
  readonly errors: { readonly energy: ErrorBudget; readonly entropy: ErrorBudget };
}

/** One kind of edge: a row of saddles that are crossed one after the other, each on some equal paths side by side. */
export interface Channel {
  readonly saddles: readonly { readonly level: Level; readonly paths: number }[];
  /** What is added to the free energy of each, such as that of a distant solute. */
  readonly beside?: readonly Level[];
}

/** All that a diffusion coefficient follows from. */
export interface Walk {
  /** One graph, or three in growing cells whose errors fall like 1 / `sites`. */
  readonly graphs: readonly { readonly sites: number; readonly graph: Graph }[];
  readonly channels: readonly Channel[];
  /** The states of the walker in one primitive cell. One without a level has no free energy. */
  readonly states: readonly { readonly level?: Level; readonly count: number }[];
}

/** The temperatures, and the kind of rates. */
export interface Conditions {
  readonly temperatures: readonly number[];
  /** Without Planck's constant the rates are classical. */
  readonly units: HeatUnits;
}

/** A value with the terms of its error. */
export interface Estimated {
  readonly value: number;
  readonly budget: ErrorBudget;
}

/** The logarithm of a quantity at one temperature. */
interface Logarithm {
  readonly value: number;
  /** Its derivative by −G / k_B T of each level. */
  readonly slopes: ReadonlyMap<Level, number>;
  /** What the finite cell of the walk may leave in it. */
  readonly doubt: number;
}

/** A sum of logarithms, each times a factor. */
function combined(...terms: readonly (readonly [number, Logarithm])[]): Logarithm {
  const slopes = new Map<Level, number>();
  for (const [factor, own] of terms)
    for (const [level, slope] of own.slopes) slopes.set(level, (slopes.get(level) ?? 0) + factor * slope);
  const sum = (key: "value" | "doubt"): number =>
    terms.reduce((total, [factor, own]) => total + factor * own[key], 0);
  return { value: sum("value"), slopes, doubt: sum("doubt") };
}

const constant = (value: number): Logarithm => ({ value, slopes: new Map(), doubt: 0 });

/** The logarithm of the sum of some quantities, or with `power` −1 of the inverse of the sum of their inverses. */
function added(terms: readonly Logarithm[], power = 1): Logarithm {
  const top = Math.max(...terms.map(({ value }) => power * value));
  const shares = terms.map(({ value }) => Math.exp(power * value - top));
  const total = shares.reduce((sum, share) => sum + share, 0);
  return {
    ...combined(...terms.map((own, k) => [shares[k] / total, own] as const)),
    value: power * (top + Math.log(total)),
  };
}

/** The walk at one temperature. Each function takes the axes whose mean is wanted. */
function solved(
  { graphs, channels, states }: Walk,
  { temperatures, units }: Conditions,
  k: number,
): {
  tensor: Matrix3;
  coefficient(axes: readonly number[]): Logarithm;
  correlation(axes: readonly number[]): Logarithm;
} {
  const heat = units.boltzmann * temperatures[k];
  const weightOf = (count: number, levels: readonly Level[]): Logarithm => ({
    value: levels.reduce((sum, { free }) => sum - free[k] / heat, Math.log(count)),
    slopes: new Map(levels.map((level) => [level, 1])),
    doubt: 0,
  });
  const fluxes = channels.map(({ saddles, beside = [] }) =>
    saddles.length > 0
      ? added(
          saddles.map(({ level, paths }) => weightOf(paths, [level, ...beside])),
          -1,
        )
      : constant(-Infinity),
  );
  const top = Math.max(...fluxes.map(({ value }) => value));
  const spreads = graphs.map(({ graph }) =>
    spreadOf(
      graph,
      fluxes.map(({ value }) => Math.exp(value - top)),
    ),
  );
  const limitAt = (n: number): Matrix3 =>
    n < 1
      ? spreads[0].tensor
      : mat.of((i, j) =>
          extrapolated(
            spreads[n].tensor[i][j],
            spreads[n - 1].tensor[i][j],
            graphs[n].sites / graphs[n - 1].sites,
            1,
          ),
        );
  const [tensor, earlier, last] = [
    limitAt(graphs.length - 1),
    limitAt(graphs.length - 2),
    spreads[graphs.length - 1],
  ];
  const sum = (axes: readonly number[], entry: (axis: number) => number): number =>
    axes.reduce((total, axis) => total + entry(axis), 0);
  const logarithmOf = (parts: typeof last.parts, axes: readonly number[]): Logarithm => {
    const own = parts.map((part) => sum(axes, (axis) => part[axis]));
    const total = own.reduce((all, part) => all + part, 0);
    return {
      ...combined(...fluxes.map((flux, c) => [own[c] / total, flux] as const)),
      value: Math.log(total),
    };
  };
  const spread = (axes: readonly number[]): Logarithm => {
    const [value, before] = [tensor, earlier].map((own) => sum(axes, (axis) => own[axis][axis]));
    if (!(value > RESOLVED))
      throw new ConvergenceError(
        `At ${temperatures[k]} the rates are too unlike for the walk to be solved. Give higher temperatures.`,
        [],
      );
    return { ...logarithmOf(last.parts, axes), value: Math.log(value), doubt: Math.abs(before / value - 1) };
  };
  const scale = combined(
    [1, constant(top + Math.log(units.diffusivity * crossingFrequency(units, temperatures[k])))],
    [-1, added(states.map(({ level, count }) => weightOf(count, level ? [level] : [])))],
  );
  return {
    tensor: mat.of((i, j) => tensor[i][j] * Math.exp(scale.value)),
    coefficient: (axes) => combined([1, spread(axes)], [1, scale], [-1, constant(Math.log(axes.length))]),
    correlation: (axes) => combined([1, spread(axes)], [-1, logarithmOf(last.uncorrelated, axes)]),
  };
}

/** A weighted sum of a logarithm over the temperatures. Each level's error is the same at all, and adds to that of the others. */
function weighted(
  logarithms: readonly Logarithm[],
  weights: readonly number[],
  heats: readonly number[],
): Estimated {
  const [whole, overHeat] = [weights, weights.map((weight, k) => weight / heats[k])].map((factors) =>
    combined(...logarithms.map((own, k) => [factors[k], own] as const)),
  );
  const ofLevels = [...whole.slopes].flatMap(([level, slope]) => [
    scaled(level.errors.entropy, Math.abs(slope)),
    scaled(level.errors.energy, Math.abs(overHeat.slopes.get(level) ?? 0)),
  ]);
  return {
    value: whole.value,
    budget: sumOf(...ofLevels, [{ name: "region", size: Math.abs(whole.doubt) }]),
  };
}

function exponential({ value, budget }: Estimated): Estimated {
  return { value: Math.exp(value), budget: scaled(relative(budget), Math.exp(value)) };
}

/** Diffusion along one axis, or the mean over all. */
export interface Along {
  /** At each temperature. */
  readonly coefficients: readonly Estimated[];
  /** At each temperature: the coefficient over that of the same jumps in random order. */
  readonly correlationFactors: readonly Estimated[];
  /** Of the straight line that fits ln D against 1 / T best. */
  readonly activationEnergy: Estimated;
  readonly prefactor: Estimated;
}

/** The diffusion tensor of a walk at two temperatures or more, with its mean and its entries along each of `dimension` axes. */
export function coefficientsOf(
  walk: Walk,
  conditions: Conditions,
  dimension: number,
): { tensors: Matrix3[]; mean: Along; axes: Along[] } {
  const heats = conditions.temperatures.map((temperature) => conditions.units.boltzmann * temperature);
  const all = heats.map((_, k) => solved(walk, conditions, k));
  const middle = heats.reduce((sum, heat) => sum + 1 / heat, 0) / heats.length;
  const variance = heats.reduce((sum, heat) => sum + (1 / heat - middle) ** 2, 0);
  const falls = heats.map((heat) => (middle - 1 / heat) / variance);
  const each = (logarithms: readonly Logarithm[]): Estimated[] =>
    logarithms.map((own, k) => exponential(weighted([own], [1], [heats[k]])));
  const along = (axes: readonly number[]): Along => {
    const logarithms = all.map((own) => own.coefficient(axes));
    return {
      coefficients: each(logarithms),
      correlationFactors: each(all.map((own) => own.correlation(axes))),
      activationEnergy: weighted(logarithms, falls, heats),
      prefactor: exponential(
        weighted(
          logarithms,
          falls.map((fall) => 1 / heats.length + middle * fall),
          heats,
        ),
      ),
    };
  };
  const axes = [0, 1, 2].slice(0, dimension);
  return {
    tensors: all.map(({ tensor }) => tensor),
    mean: along(axes),
    axes: axes.map((axis) => along([axis])),
  };
}

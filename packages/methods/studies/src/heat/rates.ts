import { crossingFrequency, type ErrorBudget, type Run } from "@optatc/core";
import { footprintOf, motionsOnto, type Footprint, type Reference } from "@optatc/defects";
import { scaled, sumOf, totalOf } from "@optatc/estimates";
import { mat } from "@optatc/linalg";
import type { Watchers } from "@optatc/search";
import type { BarrierSeries } from "../barrier/series.js";
import type { Barrier, BarrierStep, StationaryPoint } from "../barrier/types.js";
import type { HeatRequest } from "./request.js";
import { describe, ENDINGS, entropiesOf, withVibrations, worstOf } from "./states.js";
import {
  difference,
  entropyOf,
  freeEnergiesOf,
  limitOf,
  sequenceOf,
  type Limit,
  type Sequence,
  type Spectra,
} from "./sums.js";
import type { Stationary } from "./series.js";
import { vibrate, type Ensembles } from "./vibrate.js";

/** The budget of eˣ over its value, from that of x. */
export function relative(budget: ErrorBudget): ErrorBudget {
  const total = totalOf(budget);
  return scaled(budget, total > 0 ? Math.expm1(total) / total : 1);
}

/** A quantity's value, and its budget if it has one. */
interface Found {
  readonly value: number | number[];
  readonly budget?: ErrorBudget;
}

/** A barrier or one of its steps with further quantities, each with its estimate where it has a budget. */
function withLimits<Own extends Barrier | BarrierStep>(
  own: Own,
  limits: Readonly<Record<string, Found>>,
): Own {
  return Object.entries(limits).reduce(
    (all, [name, { value, budget }]) => ({
      ...all,
      [name]: value,
      ...(budget && {
        [`${name}ErrorEstimate`]: totalOf(budget),
        errorBudget: { ...all.errorBudget, [name]: sumOf(budget) },
      }),
    }),
    own,
  );
}

/** Vineyard's frequency, from the entropy of a saddle over that of a minimum. */
function attemptFrequency(entropy: Sequence): Limit {
  const { value, budget } = limitOf(entropy);
  return { value: Math.exp(value), budget: scaled(relative(budget), Math.exp(value)) };
}

/** A barrier or a step with its attempt frequencies, and its rates by transition state theory with quantum vibrations. */
function withRates<Own extends Barrier | BarrierStep>(
  own: Own,
  hump: readonly Ensembles[],
  request: HeatRequest,
): Own {
  const { units, temperatures } = request;
  const named: Record<string, Found> = {};
  for (const ensemble of request.ensembles) {
    const [from, saddle, to] = hump.map((ensembles) => ensembles.get(ensemble) as Spectra);
    const ending = ENDINGS[ensemble];
    const over = (minimum: Spectra): Limit =>
      attemptFrequency(difference(entropyOf(saddle), entropyOf(minimum)));
    named[`attemptFrequency${ending}`] = over(from);
    named[`reverseAttemptFrequency${ending}`] = over(to);
    named.imaginaryFrequency ??= limitOf(sequenceOf(saddle, ({ imaginary = NaN }) => imaginary));
    if (temperatures.length === 0) continue;
    const [low, high] = [from, saddle].map((spectra) => freeEnergiesOf(spectra, request));
    const ofEnergy = own.errorBudget?.energy;
    const rates = temperatures.map((temperature, k) => {
      const [{ value, budget }, heat] = [limitOf(difference(high[k], low[k])), units.boltzmann * temperature];
      return {
        value: units.rate * crossingFrequency(units, temperature) * Math.exp(-(own.energy + value) / heat),
        budget: relative(scaled(sumOf(budget, ofEnergy ?? []), 1 / heat)),
      };
    });
    named[`rate${ending}`] = {
      value: rates.map(({ value }) => value),
      budget: ofEnergy && worstOf(rates.map(({ budget }) => budget)),
    };
  }
  return withLimits(own, named);
}

/** Says so if a temperature is so low that the atoms would rather tunnel through a saddle. */
function tunnellingWarnings(steps: readonly BarrierStep[], { units, temperatures }: HeatRequest): string[] {
  const highest = Math.max(...steps.map(({ imaginaryFrequency = 0 }) => imaginaryFrequency));
  const crossover = ((units.planck ?? 0) * highest) / (2 * Math.PI * units.boltzmann);
  return temperatures.some((temperature) => temperature < crossover)
    ? [
        `Below ${crossover.toFixed(0)} K the atoms tunnel through the barrier. The rates leave that out, and are too low there.`,
      ]
    : [];
}

/** A run with its dipole tensor turned as its atoms must be to have a footprint. */
function turnedTo(footprint: Footprint, run: Run, reference: Reference): Run {
  const { solution } = run;
  const [motion] = motionsOnto(reference.crystal, footprintOf(reference, solution.atoms()), footprint);
  const dipoleTensor = motion && solution.dipoleTensor && mat.turn(motion.rotation, solution.dipoleTensor);
  return { ...run, solution: { ...solution, dipoleTensor } };
}

/** The distinct stationary points of a path, and for each point of the path that has an energy, which of them it is. */
function pointsOf(
  { levels, stops, transition }: BarrierSeries,
  { path }: Barrier,
): [(Stationary & { run: Run })[], Map<number, number>] {
  const distinct = [...new Set([...levels.values()].map(({ runs }) => runs))];
  const points = distinct.map((runs, k) => {
    const run = runs[runs.length - 1];
    const stop = stops.find((own) => own.runs === runs);
    const { reference, final } = transition;
    const along =
      stop &&
      `the ${path[stop.index].kind} at ${(100 * path[stop.index].coordinate).toFixed(0)} % of the path`;
    return {
      name: along ?? (k === 0 ? "the first state" : "the final state"),
      reference: stop || k === 0 || "rotation" in final ? reference : final,
      solution: run.solution,
      climb: stop?.follower?.search,
      run,
    };
  });
  return [points, new Map([...levels].map(([point, { runs }]) => [point, distinct.indexOf(runs)]))];
}

/** A barrier with its attempt frequencies and rates, and with the vibrations of every minimum and saddle on its path. */
export async function withAttempts(
  found: Barrier,
  series: BarrierSeries,
  request: HeatRequest,
  watchers: Watchers,
): Promise<Barrier> {
  const { reference } = series.transition;
  const [points, which] = pointsOf(series, found);
  const whole = [0, series.stops[0].index, found.path.length - 1];
  const humps = [whole, ...found.steps.map((step) => step.points)].filter((hump) =>
    hump.every((k) => which.has(k)),
  );
  const spectraAt = (all: readonly Ensembles[], hump: readonly number[]): Ensembles[] =>
    hump.map((k) => all[which.get(k) as number]);
  const watched = (all: readonly Ensembles[]): Sequence[] => [
    ...entropiesOf(all[0]),
    ...humps.flatMap((hump) => {
      const [from, saddle, to] = spectraAt(all, hump).map(entropiesOf);
      return saddle.flatMap((own, k) => [difference(own, from[k]), difference(own, to[k])]);
    }),
  ];
  const { spectra, warnings } = await vibrate(points, request, watched, watchers);
  if (!spectra) return { ...found, warnings: [...found.warnings, ...warnings] };

  const runs = points.map(({ run }, k) => withVibrations(run, spectra[k], request));
  const stationaryPoints = [...which]
    .sort(([one], [other]) => one - other)
    .map(([point, k]): StationaryPoint => {
      const footprint = footprintOf(reference, found.path[point].atoms());
      return { point, footprint, run: turnedTo(footprint, runs[k], points[k].reference) };
    });
  const steps = found.steps.map((step) =>
    humps.includes(step.points) ? withRates(step, spectraAt(spectra, step.points), request) : step,
  );
  const described = describe(reference.crystal, request, watched(spectra));
  const last = found.runs[found.runs.length - 1];
  const initial = {
    ...runs[0],
    ...(last.initial.atomEvaluations !== undefined && {
      atomEvaluations: reference.crystal.potential.engine?.atomEvaluations,
    }),
  };
  return {
    ...withRates(found, spectraAt(spectra, whole), request),
    steps,
    stationaryPoints,
    runs: found.runs.with(-1, { ...last, initial }),
    harmonic: described.harmonic,
    warnings: [...found.warnings, ...warnings, ...described.warnings, ...tunnellingWarnings(steps, request)],
  };
}

import { engineOf } from "@optatc/atomistic";
import {
  ConvergenceError,
  InputError,
  OPENINGS,
  type AtomFields,
  type Exterior,
  type Run,
} from "@optatc/core";
import type { PolarOptions } from "@optatc/coupling";
import { compileGlide, compileHop, GlideError, type Problem, type Transition } from "@optatc/defects";
import { judge, type Judgement } from "@optatc/estimates";
import { bucklingOnPath } from "../buckling.js";
import { attach } from "../finished-runs.js";
import { followingCore } from "../follow-core.js";
import { withAttempts } from "../heat/rates.js";
import { heatRequestOf } from "../heat/request.js";
import { defaultMethod, exteriorOf, meshOf } from "../methods.js";
import { planarHop } from "../planes/points.js";
import { minimumAt } from "../states/one-state.js";
import { prepare } from "../states/prepare.js";
import { checkedSizes, checkRequest } from "../request.js";
import { accuracyOf, asOneState, GROWTH, worstEstimate } from "./accuracy.js";
import { fromDeepestCore } from "./deepest-core.js";
import { rescaled, type Route } from "./route.js";
import { BarrierSeries, Recentred, type Pilot } from "./series.js";
import { heightOf, stepsOf, stepWarnings, type Level } from "./steps.js";
import type { Barrier, BarrierOptions } from "./types.js";

/** The images between the stationary points are relaxed only roughly, to this share of the barrier. */
const ROUGH_IMAGES = 0.005;

/** A dislocation's path is sought from this many first sizes at most. */
const MOST_TRIES = 4;

const UNTESTED =
  "That the saddle has only one unstable direction may not have been tested beyond the first size.";

/** Whether a search has failed, as against having found a deeper state or a line that moves away. */
function isUnresolved(error: unknown): boolean {
  return error instanceof ConvergenceError && !(error instanceof GlideError) && error.history.length > 0;
}

function compileTransition(
  problem: Problem,
  { final, backward }: BarrierOptions,
  rested?: AtomFields,
): Transition {
  const { potential } = problem.crystal;
  if (final && backward)
    throw new InputError("backward applies to a dislocation's own barrier. Swap the two states instead.");
  if (!final) return compileGlide(problem, backward ? -1 : 1, rested);
  if (potential.shells !== undefined)
    throw new InputError(
      "A hop changes neighbours, which a fixed number of shells forbids. Give the potential a cutoff.",
    );
  return compileHop(problem, final);
}

function answerOf(series: BarrierSeries): Barrier {
  const { runs, stops, levels, stability, accuracy, transition } = series;
  const route = series.route as Route;
  const last = runs[runs.length - 1];
  const { initial, saddle, final, ...energies } = last;
  const known = new Map([...levels].map(([k, level]) => [k, heightOf(level, levels.get(0) as Level)]));
  const { isCheap } = engineOf(transition.reference.crystal.potential);
  const { path, change } = rescaled(route.points, stops[0].index, known, isCheap ? 1 : 2);
  const pathError = change + ROUGH_IMAGES * Math.max(last.energy, last.reverse) + 2 * worstEstimate(last);
  const steps = stepsOf(route, path, levels, accuracy);
  const floor = Math.min(0, last.energy - last.reverse);
  const margin = Math.max(0, ...steps.map(({ errorEstimate = 0 }) => errorEstimate));
  const isDeeper = stops.some(({ index, twin }) => !twin && path[index].energy < floor - margin);
  const dipoleTensor = saddle.errorBudget?.dipoleTensor;
  const unknown = (which: string, run?: Run): string[] =>
    run?.solution.stabilityUnknown
      ? [`It is not known whether the ${which} state is a minimum: ${run.solution.stabilityUnknown}.`]
      : [];
  return {
    ...energies,
    saddle: saddle.solution,
    dipoleTensor: saddle.solution.dipoleTensor,
    dipoleTensorErrorEstimate: saddle.dipoleTensorErrorEstimate,
    errorBudget: { ...last.errorBudget, ...(dipoleTensor && { dipoleTensor }) },
    path,
    pathErrorEstimate: pathError < Infinity ? pathError : undefined,
    steps,
    runs: [...runs],
    warnings: [
      ...new Set([initial, saddle, final].flatMap((run) => run?.solution.warnings ?? [])),
      ...(route.arrival
        ? [
            "The core reaches the next valley in another form, as one that is polarised does. The path ends there, and the step after it may have another barrier.",
          ]
        : []),
      ...(isDeeper
        ? [
            `${OPENINGS.deeperMinimum} than both its ends, so the barrier from it is higher than this one. See the steps.`,
          ]
        : []),
      ...stepWarnings(steps, stops, path),
      ...unknown("first", initial),
      ...unknown("final", final),
      ...(stability?.kind === "unknown"
        ? [`It is not known whether the saddle has only one unstable direction: ${stability.reason}.`]
        : []),
    ],
  };
}

/**
 * Runs one method at the given sizes, or until the tolerance is met or it can go no further.
 * @param keep - Is told of the series between one size and the next.
 * @param exteriorFor - Gives each state its method.
 */
async function grow(
  transition: Transition,
  options: BarrierOptions & PolarOptions,
  keep: (series: BarrierSeries) => Promise<void>,
  exteriorFor = exteriorOf,
  mayRecentre = true,
): Promise<{ series: BarrierSeries; exterior: Exterior }> {
  const { tolerance, method } = options;
  const { reference, final, isLow } = transition;
  const settings = { ...options, tolerance: tolerance && tolerance / 2 };
  const exterior = exteriorFor(reference, method, settings);
  const [sizes] = checkedSizes([exterior], options);
  const accuracy = accuracyOf(exterior, reference, tolerance);
  const finalExterior =
    "rotation" in final
      ? undefined
      : exteriorFor(final, typeof method === "object" ? method : exterior.name, settings);
  const from = async (first: number | undefined, mayRestart: boolean, tries = 1): Promise<BarrierSeries> => {
    const pilot: Pilot = (plain) => minimumAt(plain, exteriorOf(plain, method, settings), first ?? NaN);
    const series = new BarrierSeries(
      transition,
      accuracy,
      exterior,
      finalExterior,
      mayRecentre ? pilot : undefined,
    );
    const { runs } = series;
    const next = (): number | undefined =>
      tolerance === undefined ? sizes[sizes.indexOf(first ?? 0) + runs.length] : accuracy.nextSize(runs);
    for (let size = first; size !== undefined;) {
      try {
        size = await series.grow(size, next);
      } catch (error) {
        // A soft mode that a small size held in check may give way at a larger one. The path is then found again there.
        if (mayRestart && runs.length > 1 && series.stability?.kind === "saddle") return from(size, false);
        // A low Peierls barrier is lost in the error of a small size, and in the stiffness of its few atoms.
        if (isLow && tolerance !== undefined && tries < MOST_TRIES && isUnresolved(error))
          return from(
            runs.length > 0 ? size : Number((GROWTH * (first ?? NaN)).toPrecision(3)),
            mayRestart,
            tries + 1,
          );
        throw error;
      }
      if (size !== undefined) await keep(series);
    }
    return series;
  };
  try {
    return { series: await from(tolerance === undefined ? sizes[0] : accuracy.nextSize([]), true), exterior };
  } catch (error) {
    if (error instanceof Recentred) return grow(error.transition, options, keep, exteriorFor, false);
    throw error;
  }
}

/**
 * The energy barrier from a problem's state to a second one. It finds the minimum-energy path at the first size, and
 * refines its minima and saddles as the size grows. It throws rather than return anything but a first-order
 * saddle between two minima. If it fails after some sizes, its error has their `barrier`.
 */
export async function barrier(asked: Problem, given: BarrierOptions): Promise<Barrier> {
  const { potential } = asked.crystal;
  const { tolerance, method = defaultMethod(potential, given) } = given;
  checkRequest(given, potential);
  if ("search" in given && given.search)
    throw new InputError(
      "A barrier takes no search, since its ends are the states that you name. Leave out method.search.",
    );
  if (("adapt" in given && given.adapt) || ("indicators" in given && given.indicators))
    throw new InputError("A barrier's states share one mesh. Leave out method.adapt and method.indicators.");
  const heat = heatRequestOf(asked, given);
  const mesh = meshOf(asked, given, [method]);
  const { problem, options, warnings } = await prepare(asked, { ...given, mesh });
  const hop =
    problem.planar && (await planarHop(problem, problem.planar, { ...options, methods: [options.method] }));
  const request = { ...options, method };
  const judged = ({ runs }: BarrierSeries): Partial<Judgement> => {
    const { energy, reverse } = runs[runs.length - 1].errorBudget ?? {};
    return tolerance === undefined ? {} : judge([energy, reverse], tolerance);
  };
  let finished: Barrier | undefined;
  const keep = async (series: BarrierSeries): Promise<void> => {
    const answer = answerOf(series);
    finished = { ...answer, warnings: [...answer.warnings, ...(answer.runs.length > 1 ? [UNTESTED] : [])] };
    await options.onRuns?.(finished);
  };
  const seek = async (transition: Transition, resting?: PolarOptions["resting"]): Promise<BarrierSeries> => {
    // A line that is to glide is not held.
    const own = { ...request, resting: transition.isLow ? undefined : resting };
    const { series, exterior } = await grow(transition, own, keep, hop?.exteriorOf);
    const other = judged(series).toleranceMet === false && exterior.fallBack?.(asOneState(series.runs));
    if (!other) return series;
    await keep(series);
    return (await grow(transition, { ...own, method: other.name }, keep)).series;
  };
  try {
    // Mistakes in the request are told before the line is relaxed.
    if (problem.dislocation) compileTransition(problem, options);
    const { series, notes } = await followingCore(problem, request, (followed, resting) =>
      fromDeepestCore(
        hop?.transition ?? compileTransition(followed, options, resting?.field.atoms()),
        asked,
        (transition) => seek(transition, resting),
      ),
    );
    const answer = heat ? await withAttempts(answerOf(series), series, heat, options) : answerOf(series);
    const { initial, saddle, final } = answer.runs[answer.runs.length - 1];
    const buckling = bucklingOnPath(series.transition.reference, {
      "first state": initial.solution,
      saddle: saddle.solution,
      "final state": final?.solution,
    });
    return {
      ...answer,
      ...judged(series),
      warnings: [...warnings, ...notes, ...answer.warnings, ...buckling],
    };
  } catch (error) {
    if (finished) attach(error, "barrier", finished, options.signal);
    throw error;
  }
}

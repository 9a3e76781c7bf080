import { engineOf } from "@optatc/atomistic";
import { ConvergenceError, reason, type ErrorBudget, type Run } from "@optatc/core";
import { TooStrained } from "@optatc/coupling";
import { compileCrack, createSlit, inAxes, periodsOf, type Slit } from "@optatc/defects";
import { growthFor, judge, scaled } from "@optatc/estimates";
import { setThreadCount } from "@optatc/kernels";
import { volumePerAtom, type Crystal } from "@optatc/lattice";
import { attach, FinishedRuns } from "../finished-runs.js";
import type { Step } from "./branch.js";
import { tooStrained } from "./causes.js";
import { lastOf, measure, measured, RATES, SENSITIVITY, type Measured } from "./estimate.js";
import { predictionsOf, type Predictions } from "./predictions.js";
import { checkedRequest } from "./request.js";
import { Series, type Task } from "./series.js";
import { Size, type CrackMethod } from "./size.js";
import { solutionOf, stepsOf } from "./steps.js";
import type { Crack, CrackOptions, CrackRequest, CrackRun } from "./types.js";
import { intensityScale } from "./units.js";

/** Each method's first radius for a tolerance, in spacings. */
const FIRST = { optimization: 6, clamped: 12 };
/** Each radius is this many times the one before. */
const GROWTH = 1.5;
/** At this tolerance the last radius is so many spacings, which keeps a crack within minutes. A finer one may go further, as the coupling's rate asks. */
const [USUAL, LARGEST] = [1e-3, 31];
/** No size of a tolerance has more atoms within its radius than this. */
const MOST_ATOMS = 150_000;
/** Where forces are cheap, an estimate rests on this many sizes. */
const LEAST_SIZES = 3;
/** Critical loads are bracketed to this share of the tolerance, or of the usual one where radii are given. */
const BRACKET = 0.1;
/** The steps that are done are told this often, in milliseconds. */
const TELL_EVERY = 5000;

const SHEET =
  "A sheet's K is per thickness, and is given for a thickness of 1 Å. Divide it by the thickness in Å that you assign to the sheet.";

/** Griffith's and Rice's K in the units of results. */
function predicted({ host }: Slit, { griffith, rice }: Predictions): Measured & Pick<Crack, "riceSystem"> {
  const scale = intensityScale(host);
  const entries = (
    [
      ["griffith", griffith],
      ["rice", rice],
    ] as const
  ).flatMap(([name, own]) => (own ? [[name, scale * own.k, scaled(own.budget, scale)] as const] : []));
  return { ...measured(entries), ...(rice && { riceSystem: { plane: rice.plane, burgers: rice.burgers } }) };
}

/** The budgets that the tolerance bounds, each as a share of its value. */
function boundedOf({ kPlus, kMinus, opening, errorBudget }: Measured): (ErrorBudget | undefined)[] {
  return Object.entries({ kPlus, kMinus, opening: opening && SENSITIVITY * opening }).flatMap(
    ([name, value]) =>
      value === undefined ? [] : [errorBudget?.[name] && scaled(errorBudget[name], 1 / value)],
  );
}

/** The radii that a tolerance may take, in turn. */
function radiiFor({ slit, defects }: Task["crack"], method: CrackMethod, tolerance: number): number[] {
  const { lattice } = slit.crystal;
  const length = (lattice.basis[2]?.[2] ?? 1) * periodsOf({ dislocation: slit, defects });
  const largest = Math.min(
    LARGEST * lattice.spacing * Math.max(1, USUAL / tolerance) ** (1 / RATES.optimization),
    Math.sqrt((MOST_ATOMS * volumePerAtom(slit.host.lattice)) / (Math.PI * length)),
  );
  const radii = [];
  for (let radius = FIRST[method] * lattice.spacing; radius <= largest || radii.length < 2; radius *= GROWTH)
    radii.push(Number(radius.toPrecision(3)));
  return radii;
}

/** Finds the loads between which a crack's tip rests in the infinite crystal, and what happens at the upper one. With `k` it relaxes the tip under that load. */
export async function crack(crystal: Crystal, request: CrackRequest, options: CrackOptions): Promise<Crack> {
  const { methods, radii } = checkedRequest(crystal, request, options);
  const { tolerance, onRuns, signal } = options;
  const { k, defects = [] } = request;
  const slit = createSlit(crystal, request);
  compileCrack({ slit, defects });
  setThreadCount(options.threads ?? 1);
  const predictions = await predictionsOf(slit, options);
  const scale = intensityScale(crystal);
  const theory = predicted(slit, predictions);
  const finished = new FinishedRuns({ crystal }, {});
  const warnings = crystal.lattice.dimension === 2 && scale !== 1 ? [SHEET] : [];
  const [runs, rivals]: CrackRun[][] = [[], []];
  let [growing, told]: [readonly Step[], number] = [[], performance.now()];

  const task: Task = {
    crack: { slit, faces: predictions.faces, defects },
    predictions,
    k: k && k / scale,
    precision: BRACKET * Math.min(tolerance ?? USUAL, 10 * USUAL),
    async onStep(steps) {
      growing = steps;
      if (runs.length > 0 || performance.now() - told < TELL_EVERY) return;
      await onRuns?.(soFar());
      told = performance.now();
    },
  };
  const answer = new Series(task);
  /** The crack as the last size has it, or before there is one, as the steps that are done have it. */
  const soFar = (): Crack => {
    const last = answer.samples.at(-1);
    const main = last?.main ?? { steps: growing, doubt: "the search had not ended" };
    const { tip, ...values }: CrackRun = runs.at(-1) ?? {
      tip: { solution: solutionOf(main, (performance.now() - lastOf(main).size.began) / 1000) },
    };
    const events = new Set(answer.samples.map(({ mechanism }) => mechanism?.event));
    return {
      frame: slit.frame,
      tip: slit.tip,
      at: inAxes(slit, slit.tip).map((index) => Number(index.toFixed(4)) + 0),
      periods: periodsOf({ dislocation: slit, defects }),
      ...(k !== undefined && { k }),
      ...theory,
      ...values,
      errorBudget: { ...values.errorBudget, ...theory.errorBudget },
      ...last?.mechanism,
      ...stepsOf(main, values.kMinus === undefined ? undefined : last?.falling, scale),
      runs: last ? [...rivals, ...runs] : [{ tip }],
      warnings: [
        ...warnings,
        ...tip.solution.warnings,
        ...(tip.solution.stabilityUnknown
          ? [`It is not known whether the tip is a minimum: ${tip.solution.stabilityUnknown}.`]
          : []),
        ...(events.size > 1
          ? [
              `The event changed as the region grew: ${[...events].join(", then ")}. The answer is for the last. They may lie close together in K.`,
            ]
          : []),
        ...(last?.falling && last.mechanism?.event === "cleavage" && values.kMinus === undefined
          ? ["The tip does not heal as the load falls, so there is no K−."]
          : []),
      ],
    };
  };
  /** Runs a method at some radii, until its runs are `enough`. */
  const runAt = async (
    series: Series,
    method: CrackMethod,
    sizes: readonly number[],
    found: CrackRun[],
    enough: () => boolean,
  ): Promise<void> => {
    for (const [n, radius] of sizes.entries()) {
      const isLast = n === sizes.length - 1;
      await series.run(new Size(method, radius, options), isLast).catch((error: unknown) => {
        if (!(error instanceof TooStrained)) throw error;
        if (isLast || tolerance === undefined) throw tooStrained(slit, error.k, radius);
      });
      const sample = series.samples.at(found.length);
      if (!sample) continue;
      const tip: Run = finished.add({ solution: solutionOf(sample.main, sample.seconds) });
      found.push({ ...measure(series.samples, task), tip });
      if (enough()) return;
      if (!isLast) await onRuns?.(soFar());
    }
  };

  try {
    const [method, rival] = methods;
    const least = engineOf(crystal.potential).isCheap ? LEAST_SIZES : 2;
    const isMet = (): boolean =>
      tolerance !== undefined &&
      runs.length >= least &&
      boundedOf(runs[runs.length - 1]).every((budget) => budget && !growthFor(budget, tolerance));
    await runAt(
      answer,
      method,
      tolerance === undefined ? radii : radiiFor(task.crack, method, tolerance),
      runs,
      isMet,
    );
    if (rival) {
      const sizes =
        tolerance === undefined
          ? radii
          : answer.samples.map(({ main }) => Number(lastOf(main).tip.freeRadius.toPrecision(3)));
      await runAt(new Series({ ...task, onStep: async () => {} }), rival, sizes, rivals, () => false).catch(
        (error: unknown) => {
          if (!(error instanceof ConvergenceError)) throw error;
          warnings.push(`The clamped cylinder failed: ${reason(error)}`);
        },
      );
    }
  } catch (error) {
    if (growing.length > 0 || runs.length > 0) attach(error, "crack", soFar(), signal);
    throw error;
  }
  return { ...soFar(), ...(tolerance !== undefined && judge(boundedOf(runs[runs.length - 1]), tolerance)) };
}

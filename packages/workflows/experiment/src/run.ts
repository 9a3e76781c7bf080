import { InputError, OPENINGS, reason, type Progress, type Run, type Slopes, type Study } from "@optatc/core";
import {
  attach,
  crack,
  type Crack,
  type UnfinishedCrack,
  prepare,
  study,
  type Barrier,
  type StudyOptions,
  type Gamma,
  type UnfinishedBarrier,
  type UnfinishedStudy,
} from "@optatc/studies";
import { type Coupling } from "@optatc/coupling";
import { inAxes, linePoint, periodsOf } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import {
  defined,
  harmonicResult,
  limitSentence,
  runResult,
  targetOf,
  type SlopeResult,
} from "@optatc/results";
import { asStudy, barrierResult, runBarrier } from "./barrier.js";
import { runDiffusionInTurn } from "./diffusion/run.js";
import { crackResult, crackStudy } from "./crack.js";
import { extraAtomOf } from "./extra-atom.js";
import { interstitialFootprint } from "./footprint.js";
import { gammaResult, runGamma } from "./gamma.js";
import { parseExperiment } from "./input/parse.js";
import type { Experiment, MethodTable } from "./input/types.js";
import { burgersHint } from "./load/burgers-hint.js";
import { buildCrystal, describeCrystal, unitsOf, type BuiltCrystal } from "./load/crystal.js";
import { describeExperiment, withDefaults } from "./load/defaults.js";
import { editResults, frameWarnings, inAskedFrame, inCrystalFrame } from "./load/frame.js";
import { releaseEngine } from "./load/kept-engines.js";
import { buildObjective } from "./load/objective.js";
import { buildProblem } from "./load/problem.js";
import { buildSolver, defaultThreads } from "./load/solver.js";
import { readStructures } from "./load/structure.js";
import { argumentsOf } from "./options/arguments.js";
import { unusedOptions, unusedWarning } from "./options/unused.js";
import { version } from "./package.js";
import type { Outcome, Result } from "./result.js";
import { raiseStress } from "./stress.js";

/** How to run an experiment. */
export interface RunOptions {
  /** Where potential and plugin files are looked for first. Default: the current folder. */
  readonly folder?: string;
  /** Overrides `solver.threads`. */
  readonly threads?: number;
  /** Keeps the last Newton system of the paper's method in the outcome's solution, for `writeSystem`. */
  readonly keepSystem?: boolean;
  /** Called after each step. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with the runs of a study that are finished, before each further one starts. The run waits for it. */
  readonly onRuns?: (unfinished: Outcome) => void | Promise<void>;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** What a failed experiment adds to its error, of whatever class, once some of its runs were finished. */
export interface UnfinishedExperiment {
  /** The finished runs, fit for `writeOutput`. */
  readonly outcome?: Outcome;
}

/** What a driver returns. */
type Series = Study &
  Pick<Result, "peierls"> & { readonly barrier?: Barrier; readonly gamma?: Gamma; readonly crack?: Crack };

/** What a driver has finished so far. */
type Done = readonly Run[] | Barrier | Crack;

async function methodsOf({ kind = [], plugin }: MethodTable, folder: string): Promise<(string | Coupling)[]> {
  const names = [...new Set([kind].flat())];
  if (plugin === undefined) return names;
  const { value } = await (await import("./load/plugin.js")).loadPlugin(plugin, folder);
  const method = Object(value) as Coupling;
  if (typeof method.name !== "string" || typeof method.solve !== "function")
    throw new InputError(`The plugin ${plugin} is no coupling method. Export an object with name and solve.`);
  return [...names, method];
}

function studyWarnings({ runs, barrier, gamma, crack }: Series, method: StudyOptions): string[] {
  const whole = gamma ?? crack;
  if (whole) return [...whole.warnings];
  const warnings = barrier ? [...barrier.warnings] : runs.flatMap(({ solution }) => solution.warnings);
  const last = runs[runs.length - 1];
  const missing = last.solution.missingChemicalPotentials;
  // A surface says itself what it lacks.
  if (missing && last.solution.excessEnergy !== undefined) {
    warnings.push(
      `${OPENINGS.noChemicalPotential} needs the chemical potential of ${missing.join(" and of ")}, so only the excess energy is given. ` +
        `Set crystal.chemical_potentials = { ${missing.map((name) => `${name} = "bulk"`).join(", ")} }, or give numbers.`,
    );
  }
  const judged = barrier ? [] : method.tolerance === undefined ? runs : [last];
  for (const { solution } of judged) {
    if (solution.stabilityUnknown)
      warnings.push(`${OPENINGS.unknownStability}: ${solution.stabilityUnknown}.`);
  }
  if (judged.some(({ solution }) => !solution.stable && !solution.stabilityUnknown && !solution.buckles)) {
    warnings.push(
      method.followSoftMode
        ? `${OPENINGS.saddle}, even after following its soft mode. Start from another configuration.`
        : `${OPENINGS.saddle}. To follow the soft mode down, pass --follow-soft-mode or set method.follow_soft_mode = true.`,
    );
  }
  return warnings;
}

function toleranceWarnings(result: Result): string[] {
  const { tolerance, tolerance_met: met, limited_by: limit } = result;
  if (tolerance === undefined) return [];
  const estimate = targetOf(result)?.estimate;
  if (met === false) {
    const error =
      estimate === undefined
        ? "and has no error estimate"
        : `with an estimated error of ${estimate.toExponential(2)}`;
    return [
      `${OPENINGS.toleranceMissed} ${tolerance.toExponential()} was not met. The last run is the best value, ${error}.${limit ? ` ${limitSentence(limit)}` : ""}`,
    ];
  }
  if (estimate === undefined || (result.crack ? !limit : estimate <= tolerance)) return [];
  return [
    `The method met the tolerance ${tolerance.toExponential()}, but the repair of the potential's rough tables raises the estimated error to ` +
      `${estimate.toExponential(1)}. No larger region lessens that: it needs a smoother file.`,
  ];
}

/** Slopes by method in the layout of a result, or nothing if there is none. */
function slopeResults(slopes: Readonly<Record<string, Slopes>>): Record<string, SlopeResult> | undefined {
  const entries = Object.entries(slopes)
    .map(([method, { energyNorm, maxNorm, energy }]): [string, SlopeResult] => [
      method,
      defined({ error_energy_norm: energyNorm, error_max_norm: maxNorm, error_energy: energy }),
    ])
    .filter(([, entry]) => Object.keys(entry).length > 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function speciesOf({ potential, element }: Crystal): Pick<Outcome, "speciesNames" | "masses"> {
  const speciesNames = potential.species ?? [element ?? "X"];
  return { speciesNames, masses: speciesNames.map((_, k) => potential.crystals?.[k]?.mass ?? 1) };
}

/** Runs an experiment. An unmet tolerance is no error here: see `result.tolerance_met`. If it fails after some runs, its error has them as `outcome`. */
export async function runExperiment(experiment: Experiment, options: RunOptions = {}): Promise<Outcome> {
  const { folder = ".", signal } = options;
  signal?.throwIfAborted();
  if (experiment?.binding_map)
    throw new InputError(
      "This experiment asks for a binding map. Compute it with bindingMap, or leave out binding_map.",
    );
  if (experiment?.diffusion)
    return runDiffusionInTurn(parseExperiment(experiment), folder, (own) =>
      runExperiment(own, { ...options, onRuns: undefined }),
    );
  const { experiment: checked, reported } = await readStructures(parseExperiment(experiment), folder);
  const built = await buildCrystal(checked, folder);
  try {
    return await runIn(built, { ...checked, potential: built.table ?? checked.potential }, options, reported);
  } finally {
    releaseEngine(built.crystal.potential);
  }
}

async function runIn(
  built: BuiltCrystal,
  checked: Experiment,
  options: RunOptions,
  reported: (outcome: Outcome) => Outcome,
): Promise<Outcome> {
  const { folder = ".", onRuns, signal } = options;
  const { crystal, content } = built;
  const input = withDefaults(checked, crystal);
  const { method = {}, load } = input;
  const placed = inCrystalFrame(input, crystal);
  const problem = buildProblem(placed, crystal);
  const methods = await methodsOf(method, folder);
  const solver = await buildSolver(input.solver ?? {}, folder);
  const request = defined({
    ...argumentsOf("method", method),
    ...argumentsOf("solver", input.solver),
    ...solver,
    objective: method.objective === undefined ? undefined : await buildObjective(method.objective, folder),
    keepSystem: options.keepSystem,
    methods,
    threads: options.threads ?? input.solver?.threads ?? defaultThreads(),
    onProgress: options.onProgress,
    signal,
  });
  const bulk = describeCrystal(crystal);
  const potentialSha256 =
    content && Buffer.from(await crypto.subtle.digest("SHA-256", content as BufferSource)).toString("hex");
  const prepared = input.crack ? { problem, options: request } : await prepare(problem, request);
  const { dislocation } = prepared.problem;
  const title = input.title ?? describeExperiment(input, crystal, dislocation);
  let edits: ReturnType<typeof editResults> | undefined;
  /** @param unfinished - Why the series stops short, if it does. */
  const outcomeOf = (series: Series, unfinished?: string): Outcome => {
    const slopes = slopeResults(series.slopes);
    const { barrier } = series;
    const { solution, indicators } = series.runs[series.runs.length - 1];
    // A run that is still to come may use any option.
    const given = unfinished === undefined ? checked : undefined;
    const unused = unusedOptions(({ table, key }) => Object(given?.[table])[key], {
      solutions: series.runs.map(({ solution }) => solution),
      problem,
      options: request,
      hasCrystalFile: checked.crystal?.file !== undefined,
    });
    const result: Result = defined({
      format: 1,
      title,
      units: unitsOf(crystal.potential),
      crystal: bulk.crystal,
      ...(edits ??= editResults(
        input,
        crystal,
        barrier ? [solution, barrier.runs.at(-1)?.final?.solution] : [solution],
      )),
      extra_atom:
        dislocation || barrier || series.crack || solution.planar
          ? undefined
          : extraAtomOf(crystal, solution, edits.edits),
      footprint: barrier || series.crack ? undefined : interstitialFootprint(problem, solution),
      dislocation: dislocation && {
        frame: dislocation.frame,
        burgers: dislocation.burgers,
        at: inAskedFrame(input, crystal, inAxes(dislocation, linePoint(dislocation))),
        periods: periodsOf(problem),
      },
      planar: solution.planar,
      gamma: series.gamma && gammaResult(series.gamma),
      crack: series.crack && crackResult(series.crack, inAskedFrame(input, crystal, series.crack.at)),
      runs: series.runs.map((run) => {
        // An engine that is kept between experiments has counted their work too.
        const atomEvaluations = run.atomEvaluations && run.atomEvaluations - (built.earlierEvaluations ?? 0);
        return runResult({ ...run, atomEvaluations }, crystal.lattice.dimension);
      }),
      states: solution.states,
      starts: solution.starts,
      slopes,
      predicted_slopes: slopes && slopeResults(series.predictedSlopes),
      unfinished: unfinished === undefined ? undefined : true,
      tolerance: method.tolerance,
      target: method.target,
      tolerance_met: series.toleranceMet,
      limited_by: series.limitedBy,
      harmonic: series.harmonic && harmonicResult(series.harmonic),
      peierls: series.peierls,
      barrier: barrier && barrierResult(barrier, crystal.lattice.dimension, speciesOf(crystal).speciesNames),
      unused_options: unused.length > 0 ? unused : undefined,
      warnings: [
        ...new Set([
          ...(unfinished === undefined ? [] : [`UNFINISHED: the runs stop short. ${unfinished}`]),
          ...(built.warnings ?? []),
          ...bulk.warnings,
          ...frameWarnings(input, crystal),
          ...burgersHint(placed, dislocation),
          ...unused.map(unusedWarning),
          ...studyWarnings(series, prepared.options),
        ]),
      ],
    });
    return reported({
      result: { ...result, warnings: [...result.warnings, ...toleranceWarnings(result)] },
      input,
      version: version(),
      potentialSha256,
      title,
      crystal: dislocation?.crystal ?? crystal,
      ...speciesOf(crystal),
      solution,
      ...(indicators && { indicators }),
      ...(barrier && { barrier }),
      ...(series.crack && { crack: series.crack }),
    });
  };
  const soFar = (done: Done, why: string): Outcome =>
    outcomeOf(
      {
        ...("path" in done
          ? asStudy(done)
          : "tip" in done
            ? crackStudy(done)
            : { runs: done, slopes: {}, predictedSlopes: {} }),
        toleranceMet: method.tolerance === undefined ? undefined : false,
      },
      why,
    );

  if (placed.gamma) return outcomeOf(await runGamma(crystal, placed.gamma, request));
  if (!input.final && (load?.kind === "peierls" || (load?.kind === "stress" && (load.steps ?? 1) > 1)))
    return outcomeOf(await raiseStress(placed, crystal, request));
  const tell =
    onRuns && ((done: Done) => onRuns(soFar(done, "The next was still running, or was interrupted.")));
  const watched = { ...request, onRuns: tell };
  try {
    if (placed.crack)
      return outcomeOf(
        crackStudy(
          await crack(
            crystal,
            { ...placed.crack, defects: problem.defects },
            { ...watched, methods: [method.kind ?? []].flat() },
          ),
        ),
      );
    return outcomeOf(
      input.final
        ? asStudy(await runBarrier(placed, problem, crystal, watched))
        : await study(problem, watched),
    );
  } catch (error) {
    const finished = Object(error) as UnfinishedStudy & UnfinishedBarrier & UnfinishedCrack;
    // A barrier or a crack may make small studies of its own, whose runs are not its answer.
    const done = input.final ? finished.barrier : input.crack ? finished.crack : finished.runs;
    if (done) attach(error, "outcome", soFar(done, reason(error)), signal);
    throw error;
  }
}

import type { ErrorBudget, Run, Study, Vibrated } from "@optatc/core";
import { asOne, compile, type Problem, type Reference } from "@optatc/defects";
import { judge, sumOf, totalOf, withBudgets } from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import type { Watchers } from "@optatc/search";
import { namesOf, type Ensemble, type HeatRequest } from "./request.js";
import { entropyOf, freeEnergiesOf, limitOf, zeroPointOf, type Sequence } from "./sums.js";
import { vibrate, type Ensembles } from "./vibrate.js";

/** The ending of the names of each ensemble's quantities. */
export const ENDINGS: Readonly<Record<Ensemble, string>> = { pressure: "", volume: "AtConstantVolume" };

/** The budget with the largest sum. */
export function worstOf(budgets: readonly ErrorBudget[]): ErrorBudget {
  return budgets.reduce((worst, own) => (totalOf(own) > totalOf(worst) ? own : worst));
}

/** A state's entropy in each ensemble. */
export function entropiesOf(ensembles: Ensembles): Sequence[] {
  return [...ensembles.values()].map(entropyOf);
}

/** A run with the entropy, the zero-point energy and the free energies that its state's spectra give. */
export function withVibrations(run: Run, ensembles: Ensembles, request: HeatRequest): Run {
  const { formationEnergy, excessEnergy = NaN } = run.solution;
  const values: Record<string, number | number[]> = {};
  const budgets: Record<string, ErrorBudget | undefined> = {};
  const keep = (name: string, sequence: Sequence): void =>
    void ({ value: values[name], budget: budgets[name] } = limitOf(sequence));
  for (const [ensemble, spectra] of ensembles) {
    const ending = ENDINGS[ensemble];
    keep(`formationEntropy${ending}`, entropyOf(spectra));
    if (request.units.planck) keep(`zeroPointEnergy${ending}`, zeroPointOf(spectra, request.units.planck));
    const limits = freeEnergiesOf(spectra, request).map(limitOf);
    if (limits.length === 0) continue;
    const ofEnergy = run.errorBudget?.energy;
    values[`freeEnergy${ending}`] = limits.map(({ value }) => (formationEnergy ?? excessEnergy) + value);
    budgets[`freeEnergy${ending}`] = ofEnergy && sumOf(ofEnergy, worstOf(limits.map(({ budget }) => budget)));
  }
  return withBudgets({ ...run, solution: { ...run.solution, ...values } }, budgets);
}

/** How some spectra were taken. `watched` are the entropies that the tolerance bounds. */
export function describe(
  crystal: Crystal,
  { masses, temperatures, tolerance }: HeatRequest,
  watched: readonly Sequence[],
): { harmonic: Vibrated; warnings: string[] } {
  const budgets = watched.map((own) => limitOf(own).budget);
  const { toleranceMet, limitedBy } = judge(budgets, tolerance);
  const { sites } = watched[0];
  const named = namesOf(crystal).map((name, k) => [name, masses[k]] as const);
  const cause =
    limitedBy === "region"
      ? `No cell larger than ${sites.at(-1)} sites could be run`
      : "The potential's second derivatives are too rough for less";
  return {
    harmonic: {
      temperatures,
      masses: Object.fromEntries(named.filter(([, mass]) => mass)),
      sites,
      tolerance,
      toleranceMet,
    },
    warnings: [
      ...(toleranceMet
        ? []
        : [
            `The entropies are known only to ${totalOf(worstOf(budgets)).toPrecision(2)} k_B, and not to ${tolerance}. ${cause}.`,
          ]),
      ...(crystal.lattice.dimension < 3 && crystal.potential.units !== "reduced"
        ? ["Only vibrations along the crystal are counted, and none out of it."]
        : []),
    ],
  };
}

/** A reference whose defects are one, so that they are never solved alone. */
function asWhole(reference: Reference): Reference {
  return { ...reference, defects: [asOne(reference.defects)] };
}

/** A study whose last run also has the quantities of its vibrations, or else a warning that says why not. */
export async function withHarmonic(
  study: Study,
  problem: Problem,
  request: HeatRequest,
  watchers: Watchers,
): Promise<Study> {
  const last = study.runs[study.runs.length - 1];
  const { solution } = last;
  const point = { name: "the defect", reference: asWhole(compile(problem)), solution };
  const { spectra: [spectra] = [], warnings } =
    solution.stable || solution.stabilityUnknown
      ? await vibrate([point], request, ([own]) => entropiesOf(own), watchers)
      : { warnings: ["No entropy is given: a state that is not a minimum has no harmonic free energy."] };
  const described = spectra && describe(problem.crystal, request, entropiesOf(spectra));
  const run = spectra ? withVibrations(last, spectra, request) : last;
  const answer = {
    ...run,
    solution: {
      ...run.solution,
      warnings: [...solution.warnings, ...warnings, ...(described?.warnings ?? [])],
    },
    ...(last.atomEvaluations !== undefined && {
      atomEvaluations: problem.crystal.potential.engine?.atomEvaluations,
    }),
  };
  return { ...study, runs: study.runs.with(-1, answer), ...(described && { harmonic: described.harmonic }) };
}

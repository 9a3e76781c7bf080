import type { Run, Slopes } from "@optatc/core";
import type { RunResult, SlopeResult } from "./result.js";

/** A copy without the keys that do not apply. */
export function defined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== undefined)) as T;
}

/** A run in the layout of a result, with a dipole tensor of `dimension` rows, and without a kept engine's earlier work. */
export function runResult(
  { solution, errors, ...estimates }: Run,
  dimension: number,
  earlierEvaluations = 0,
): RunResult {
  const { core } = solution;
  return defined({
    method: solution.method,
    cells: solution.cells,
    r_core: solution.coreRadius,
    r_atomistic: solution.atomisticRadius,
    r_continuum: solution.continuumRadius,
    order: solution.order,
    atoms: solution.atomCount,
    dof: solution.dof,
    regions: solution.regions,
    converged: true,
    stable: solution.stable,
    stability_unknown: solution.stabilityUnknown,
    iterations: solution.iterations,
    mismatch: solution.mismatch,
    seconds: solution.seconds,
    atom_evaluations: estimates.atomEvaluations && estimates.atomEvaluations - earlierEvaluations,
    relaxation_energy: solution.relaxationEnergy,
    formation_energy: solution.formationEnergy,
    excess_energy: solution.excessEnergy,
    missing_chemical_potentials: solution.missingChemicalPotentials,
    interaction_energy: solution.interactionEnergy,
    interaction_energy_error_estimate: estimates.interactionEnergyErrorEstimate,
    binding_energy: solution.bindingEnergy,
    binding_energy_error_estimate: estimates.bindingEnergyErrorEstimate,
    core_energy: solution.coreEnergy,
    core_energy_error_estimate: estimates.coreEnergyErrorEstimate,
    prelogarithmic_factor: solution.prelogarithmicFactor,
    prelogarithmic_factor_error_estimate: estimates.prelogarithmicFactorErrorEstimate,
    lattice_correction: solution.latticeCorrection,
    energy_error_estimate: estimates.energyErrorEstimate,
    strain_error_estimate: estimates.strainErrorEstimate,
    dipole_tensor: solution.dipoleTensor?.slice(0, dimension).map((row) => row.slice(0, dimension)),
    dipole_tensor_error_estimate: estimates.dipoleTensorErrorEstimate,
    relaxation_volume: solution.relaxationVolume,
    relaxation_volume_error_estimate: estimates.relaxationVolumeErrorEstimate,
    error_energy_norm: errors?.energyNorm,
    error_max_norm: errors?.maxNorm,
    error_relative: errors?.relative,
    error_energy: errors?.energy,
    bound_truncation: errors?.truncation,
    bound_coarsening: errors?.coarsening,
    bound_ratio: errors?.boundRatio,
    core:
      core &&
      defined({
        position: core.position,
        partials: core.partials,
        differential_displacements: core.differentialDisplacements,
      }),
    stages: solution.tools,
    history: solution.history.map(({ stage, residual }) => ({ stage, residual })),
  });
}

/** Slopes by method in the layout of a result, or nothing if there is none. */
export function slopeResults(
  slopes: Readonly<Record<string, Slopes>>,
): Record<string, SlopeResult> | undefined {
  const entries = Object.entries(slopes)
    .map(([method, { energyNorm, maxNorm, energy }]): [string, SlopeResult] => [
      method,
      defined({ error_energy_norm: energyNorm, error_max_norm: maxNorm, error_energy: energy }),
    ])
    .filter(([, entry]) => Object.keys(entry).length > 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

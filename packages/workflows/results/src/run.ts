import type { Run, Vector3 } from "@optatc/core";
import { defined, quantityKeys, type QuantityKeys } from "./keys.js";
import { radiusText } from "./numbers.js";

/** A dislocation's core, in its frame: the line runs along z and the slip plane is normal to y. */
export interface CoreResult {
  /** The centre of the Burgers vector's distribution. */
  readonly position: Vector3;
  /** The positions of the partials, if it is split. */
  readonly partials?: readonly Vector3[];
  /** For neighbouring atoms near the core, their relative displacement along b in units of b. */
  readonly differential_displacements: readonly { from: Vector3; to: Vector3; value: number }[];
}

/** A key of a run that tells of the method and not of the crystal, and so has no error estimate. */
export interface RunField {
  read(run: Run): unknown;
  /** Its heading in the report's tables of runs. Without one it is left to JSON and CSV files. */
  readonly label?: string;
  /** Its heading in the terminal's table. Without one it is not shown there. */
  readonly short?: string;
  readonly unit?: string;
  /** Default: all its digits. */
  readonly show?: (value: number) => string;
  /** It says nothing of a corrected cell. */
  readonly ofMesh?: true;
}

const RADIUS = { unit: "Å", show: radiusText, ofMesh: true } as const;
const SMALL = { show: (value: number) => value.toExponential(3) };
const NORM = { ...SMALL, unit: "Å" };
const HUNDREDTHS = { show: (value: number) => value.toFixed(2) };

/** What was solved, and how. */
export const SOLVE_FIELDS = {
  /** The coupling method. */
  method: { read: ({ solution }) => solution.method },
  /** The size of a corrected cell, in conventional cells. Its three radii are half its width. */
  cells: { read: ({ solution }) => solution.cells, label: "Cells", short: "cells" },
  /** The radius that only atoms cover. */
  r_core: { read: ({ solution }) => solution.coreRadius, label: "R_core", short: "r_core", ...RADIUS },
  /** The radius of the atomistic region. */
  r_atomistic: { read: ({ solution }) => solution.atomisticRadius, label: "R_a", short: "r_a", ...RADIUS },
  /** The outer radius of the mesh. */
  r_continuum: { read: ({ solution }) => solution.continuumRadius, label: "R_c", short: "r_c", ...RADIUS },
  /** 2 if the elements are quadratic. */
  order: { read: ({ solution }) => solution.order },
  /** `polar` if the elements are polar, and not those of a mesh of lattice sites. */
  mesh: { read: ({ solution }) => solution.polar && ("polar" as const) },
  /** The number of atoms. */
  atoms: { read: ({ solution }) => solution.atomCount, label: "Atoms", short: "atoms" },
  /** The number of distinct free nodes. */
  dof: { read: ({ solution }) => solution.dof, label: "DoF", short: "dof", ofMesh: true },
  /** The number of separate atomistic regions. */
  regions: { read: ({ solution }) => solution.regions },
  /** Always true: a solve that does not converge is an error. */
  converged: { read: (): boolean => true },
  /** Whether the state is known to be a local minimum. If not, it is a saddle, unless `stability_unknown` is given. */
  stable: { read: ({ solution }) => solution.stable },
  /** Why the test of stability came to no verdict, if it did not. */
  stability_unknown: { read: ({ solution }) => solution.stabilityUnknown },
  /** The number of steps of the method's own iteration. */
  iterations: { read: ({ solution }) => solution.iterations, label: "Steps", short: "steps" },
  /** The L² norm of the atoms' strain less the continuum's, where they overlap. */
  mismatch: { read: ({ solution }) => solution.mismatch, label: "Mismatch", short: "mismatch", ...SMALL },
  /** With `method.stability_constant`: the cosine of the least angle between the two models' control spaces, in the objective's inner product. */
  stability_constant: {
    read: ({ solution }) => solution.stabilityConstant,
    label: "Stability constant",
    short: "stability",
    show: (value) => value.toFixed(4),
  },
  /** A bound on the error of `stability_constant`. */
  stability_constant_error_estimate: { read: ({ solution }) => solution.stabilityConstantErrorEstimate },
  /** With `method.indicators` or `method.adapt`: the ℓ² strain error as the forces that the solution leaves estimate it. It is no bound. */
  indicator: { read: (run) => run.indicators?.total, label: "Indicator", short: "indicator", ...NORM },
  /** The part of `indicator` from the Cauchy-Born rule and the coupling. The three parts add in squares. */
  indicator_modelling: { read: (run) => run.indicators?.modelling },
  /** The part of `indicator` that the elements cannot resolve. */
  indicator_coarsening: { read: (run) => run.indicators?.coarsening },
  /** The part of `indicator` from the mesh's outer boundary. */
  indicator_boundary: { read: (run) => run.indicators?.boundary },
  /** The wall time of the solve. */
  seconds: { read: ({ solution }) => solution.seconds, label: "Time (s)", short: "seconds", ...HUNDREDTHS },
  /** With an engine: the atoms of every force call so far, the set-up's included. */
  atom_evaluations: { read: (run) => run.atomEvaluations },
  /** The elements whose chemical potentials `formation_energy` would need, where it is left out for want of them. */
  missing_chemical_potentials: { read: ({ solution }) => solution.missingChemicalPotentials },
} satisfies Record<string, RunField>;

/** The true errors, where there is an exact solution or a reference run. */
export const ERROR_FIELDS = {
  /** The ℓ² norm of the error of nearest-neighbour differences, against the exact solution or the reference run. */
  error_energy_norm: {
    read: ({ errors }) => errors?.energyNorm,
    label: "ℓ² error",
    short: "ℓ² error",
    ...NORM,
  },
  /** The largest error of nearest-neighbour differences. */
  error_max_norm: {
    read: ({ errors }) => errors?.maxNorm,
    label: "Maximum error",
    short: "max error",
    ...NORM,
  },
  /** `error_energy_norm` over that norm of the reference displacement. */
  error_relative: {
    read: ({ errors }) => errors?.relative,
    label: "Relative error",
    short: "relative",
    ...SMALL,
  },
  /** The error of the relaxation energy, against the reference run. */
  error_energy: {
    read: ({ errors }) => errors?.energy,
    label: "Energy error",
    short: "E error",
    unit: "eV",
    show: (value) => value.toExponential(1),
  },
  /** The first term of the paper's conjectured bound: ‖Du‖ outside the mesh. */
  bound_truncation: { read: ({ errors }) => errors?.truncation, label: "Truncation", ...NORM },
  /** The second term of the paper's conjectured bound: ‖h D²u‖ over the continuum. */
  bound_coarsening: { read: ({ errors }) => errors?.coarsening, label: "‖hD²u‖", ...NORM },
  /** `error_energy_norm` over the root of the sum of the squares of `bound_truncation` and `bound_coarsening`. */
  bound_ratio: {
    read: ({ errors }) => errors?.boundRatio,
    label: "Error / bound",
    short: "error/bound",
    ...HUNDREDTHS,
  },
} satisfies Record<string, RunField>;

const DETAIL_FIELDS = {
  /** A dislocation's core: its `position`, its `partials` if it is split, and its `differential_displacements`. */
  core: {
    read: ({ solution: { core } }): CoreResult | undefined =>
      core &&
      defined({
        position: core.position,
        partials: core.partials,
        differential_displacements: core.differentialDisplacements,
      }),
  },
  /** For each stage of the solve, the linear `solver` and the `preconditioner` that it used. */
  stages: { read: ({ solution }) => solution.tools },
  /** The `stage` and the `residual` of every step of the solve. */
  history: {
    read: ({ solution }): Run["solution"]["history"] =>
      solution.history.map(({ stage, residual }) => ({ stage, residual })),
  },
} satisfies Record<string, RunField>;

type Read<Field> = Field extends { read(run: Run): infer Value } ? Value : never;
type KeysOf<Fields> = {
  readonly [Key in keyof Fields as undefined extends Read<Fields[Key]> ? never : Key]: Read<Fields[Key]>;
} & {
  readonly [Key in keyof Fields as undefined extends Read<Fields[Key]> ? Key : never]?: Read<Fields[Key]>;
};

/** One run in a result. Its quantities are those of `Solution` and `Run`, in snake case. A key that does not apply is left out. */
export interface RunResult
  extends KeysOf<typeof SOLVE_FIELDS & typeof ERROR_FIELDS & typeof DETAIL_FIELDS>, QuantityKeys<"run"> {}

/** A run in the layout of a result, for a crystal of `dimension` dimensions. */
export function runResult(run: Run, dimension: number): RunResult {
  const read = <Fields extends Record<string, RunField>>(fields: Fields): KeysOf<Fields> =>
    Object.fromEntries(
      Object.entries(fields).map(([key, field]) => [key, field.read(run)]),
    ) as KeysOf<Fields>;
  return defined({
    ...read(SOLVE_FIELDS),
    ...quantityKeys("run", { ...run.solution, ...run }, dimension),
    ...read(ERROR_FIELDS),
    ...read(DETAIL_FIELDS),
  });
}

/** What marks a run in a table if it is not known to be a minimum. */
export function stateWord({ stable, stability_unknown }: RunResult): string | undefined {
  return stable ? undefined : stability_unknown ? "stability not known" : "saddle";
}

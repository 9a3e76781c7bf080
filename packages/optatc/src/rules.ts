import type { Body, DislocationOptions, Load, PointDefect, Problem } from "@optatc/defects";
import type { CrystalOptions } from "@optatc/material";
import type { BarrierOptions, PeierlsOptions, SolveOptions, StudyOptions } from "@optatc/studies";
import {
  anything,
  callable,
  count,
  finite,
  flag,
  listOf,
  numbers,
  objectOf,
  oneOf,
  positive,
  text,
  type Rule,
  type Rules,
} from "./arguments.js";

/** What `createCrystal` takes. */
export const CRYSTAL: Rule = objectOf<CrystalOptions>(
  {
    potential: anything,
    element: text,
    lattice: text,
    basis: listOf(numbers),
    a: positive,
    c: positive,
    elements: listOf(text),
    cell: anything,
    reduce: flag,
    chemicalPotentials: (value) =>
      Object(value) === value && !Array.isArray(value) ? undefined : "an object such as { Ni: -4.45 }",
    deformation: listOf(numbers),
  },
  "potential",
);

/** What `createDislocation` takes. */
export const DISLOCATION: Rule = objectOf<DislocationOptions & { kind?: string }>(
  {
    kind: oneOf("dislocation"),
    burgers: numbers,
    line: numbers,
    plane: numbers,
    at: numbers,
    split: finite,
    cut: anything,
    periods: count,
    stress: anything,
  },
  "burgers",
);

const made =
  (key: string, maker: string): Rule =>
  (value) =>
    typeof Object(value)[key] === "object" ? undefined : `what ${maker} returns`;

const POINT_DEFECTS: Rule = listOf(
  objectOf<PointDefect>(
    {
      kind: text,
      at: numbers,
      element: text,
      direction: numbers,
      site: oneOf("octahedral", "tetrahedral"),
      inward: finite,
      radius: positive,
      count,
      burgers: numbers,
      plane: numbers,
      type: oneOf("interstitial", "vacancy"),
      atoms: anything,
      onFound: callable,
    },
    "kind",
  ),
);

/** A problem. */
export const PROBLEM: Rule = objectOf<Problem>(
  {
    crystal: made("lattice", "createCrystal"),
    dislocation: made("frame", "createDislocation"),
    defects: POINT_DEFECTS,
    load: objectOf<Load>({
      manufactured: objectOf<NonNullable<Load["manufactured"]>>(
        { amplitude: finite, gamma: finite },
        "amplitude",
        "gamma",
      ),
      force: callable,
      points: listOf(
        objectOf<NonNullable<Load["points"]>[number]>({ at: numbers, force: numbers }, "at", "force"),
      ),
    }),
    body: objectOf<Body>(
      {
        faces: listOf(
          objectOf<Body["faces"][number]>({ normal: numbers, offset: finite }, "normal", "offset"),
        ),
        displacement: callable,
      },
      "faces",
    ),
  },
  "crystal",
);

/** What stops a computation. */
export const SIGNAL: Rule = (value) =>
  typeof Object(value).throwIfAborted === "function" ? undefined : "an AbortSignal";

const SHARED: Rules<Omit<SolveOptions, "coreRadius" | "method" | "start">> = {
  atomisticRadius: positive,
  overlapRatio: positive,
  continuumRadius: positive,
  gamma: finite,
  norm: oneOf("energy", "max"),
  meshFactor: positive,
  order: count,
  form: oneOf("corrector", "total"),
  solver: anything,
  preconditioner: anything,
  strategy: oneOf("auto", "one-shot", "reduced"),
  threads: count,
  maxIterations: count,
  followSoftMode: flag,
  onProgress: callable,
  signal: SIGNAL,
};
const ONE_RUN: Rules<SolveOptions> = { ...SHARED, coreRadius: positive, method: anything, start: anything };

/** The options of `solve`. */
export const SOLVE: Rule = objectOf(ONE_RUN, "coreRadius");

/** The options of `solve` for the corrected cell. */
export const SOLVE_CELL: Rule = objectOf(
  { ...SHARED, cells: count, method: anything, start: anything },
  "cells",
);

const SERIES: Rules<Omit<StudyOptions, "methods" | "referenceCoreRadius" | "onRuns">> = {
  ...SHARED,
  coreRadius: (value, ...rest) => (Array.isArray(value) ? listOf(positive) : positive)(value, ...rest),
  cells: (value, ...rest) => (Array.isArray(value) ? listOf(count) : count)(value, ...rest),
  tolerance: positive,
  target: oneOf("energy", "strain"),
};

/** The options of `study`. */
export const STUDY: Rule = objectOf<StudyOptions>({
  ...SERIES,
  methods: listOf(anything),
  referenceCoreRadius: positive,
  onRuns: callable,
});

/** The options of `barrier`. */
export const BARRIER: Rule = objectOf<BarrierOptions>({
  ...SERIES,
  method: anything,
  final: POINT_DEFECTS,
  backward: flag,
});

/** The options of `peierlsStress`. */
export const PEIERLS: Rule = objectOf<PeierlsOptions>(
  { ...ONE_RUN, step: positive, precision: positive, maxStress: positive },
  "coreRadius",
);

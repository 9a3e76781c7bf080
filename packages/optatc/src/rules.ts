import type { Ball } from "@optatc/coupling";
import {
  isPlanar,
  PLANAR_KINDS,
  type Body,
  type DislocationOptions,
  type Load,
  type PlanarDefect,
  type PointDefect,
  type Problem,
} from "@optatc/defects";
import type { CrystalOptions } from "@optatc/material";
import type {
  BarrierOptions,
  CrackOptions,
  CrackRequest,
  GammaPlane,
  PeierlsOptions,
  SolveOptions,
  StudyOptions,
} from "@optatc/studies";
import { DEFECT_KEYS, keysOfKind, rules, rulesOf } from "@optatc/experiment";

type Rule = rules.Rule;
const { anything, callable, count, finite, flag, listOf, numbers, objectOf, oneOf, positive, text } = rules;

/** What `createCrystal` takes. */
export const CRYSTAL: Rule = objectOf<CrystalOptions>(
  { potential: anything, ...rulesOf("crystal"), cell: anything },
  "potential",
);

/** The rules of the keys that some kinds of defect have. */
const defectRules = (kinds: readonly string[]): ReturnType<typeof rulesOf<"defect">> =>
  rulesOf("defect", ({ key }) => kinds.flatMap<string>(keysOfKind).includes(key));

/** What `createDislocation` takes. */
export const DISLOCATION: Rule = objectOf<DislocationOptions & { kind?: string }>(
  { kind: oneOf("dislocation"), ...defectRules(["dislocation"]), stress: anything },
  "burgers",
);

const made =
  (key: string, maker: string): Rule =>
  (value) =>
    typeof Object(value)[key] === "object" ? undefined : `what ${maker} returns`;

const POINT_KINDS = Object.keys(DEFECT_KEYS).filter((kind) => kind !== "dislocation" && !isPlanar({ kind }));
const POINT_DEFECTS: Rule = listOf(
  objectOf<PointDefect>(
    { kind: text, ...defectRules(POINT_KINDS), atoms: anything, onFound: callable },
    "kind",
  ),
);

/** A crystal that has been built. */
export const MADE_CRYSTAL: Rule = made("lattice", "createCrystal");

/** A point defect, a dislocation's options or a point force. */
export const PLACEMENT: Rule = objectOf({
  kind: text,
  ...defectRules(Object.keys(DEFECT_KEYS)),
  atoms: anything,
  onFound: callable,
  stress: anything,
  force: numbers,
  along: numbers,
  front: numbers,
  blunt: finite,
  k: finite,
  points: anything,
});

/** A problem. */
export const PROBLEM: Rule = objectOf<Problem>(
  {
    crystal: MADE_CRYSTAL,
    dislocation: made("frame", "createDislocation"),
    planar: objectOf<PlanarDefect>(
      { kind: oneOf(...Object.keys(PLANAR_KINDS)), ...defectRules(Object.keys(PLANAR_KINDS)) },
      "kind",
      "plane",
    ),
    defects: POINT_DEFECTS,
    load: objectOf<Load>({
      manufactured: objectOf<NonNullable<Load["manufactured"]>>(
        { amplitude: finite, gamma: finite },
        "amplitude",
        "gamma",
      ),
      exact: objectOf<NonNullable<Load["exact"]>>(
        { displacement: callable, gamma: finite },
        "displacement",
        "gamma",
      ),
      force: callable,
      points: listOf(
        objectOf<NonNullable<Load["points"]>[number]>({ at: numbers, force: numbers }, "at", "force"),
      ),
    }),
    body: objectOf<Body>({ ...rulesOf("body"), displacement: callable }, "faces"),
  },
  "crystal",
);

/** A solution that still has its state. */
export const SOLUTION: Rule = (value) =>
  typeof Object(value).state === "function" ? undefined : "a solution as solve or study returned it";

/** What errors can be measured against. */
export const SOLUTION_OR_FIELD: Rule = (value) =>
  typeof value === "function" || typeof Object(value).state === "function"
    ? undefined
    : "a solution as solve or study returned it, or a function of position";

/** What stops a computation. */
export const SIGNAL: Rule = (value) =>
  typeof Object(value).throwIfAborted === "function" ? undefined : "an AbortSignal";

type MethodRules = ReturnType<typeof rulesOf<"method">> & ReturnType<typeof rulesOf<"solver">>;

/** The rules of the method's and the solver's options, for a function that runs a series or else for one run. */
function solving(
  call?: "study" | "barrier",
): MethodRules &
  Record<
    | "solver"
    | "preconditioner"
    | "objective"
    | "keepSystem"
    | "meshSize"
    | "atomisticRegion"
    | "onProgress"
    | "signal",
    Rule
  > {
  return {
    ...rulesOf("method", ({ calls }) => !calls || calls.some((own) => own === call)),
    ...rulesOf("solver"),
    solver: anything,
    preconditioner: anything,
    objective: anything,
    keepSystem: flag,
    meshSize: callable,
    atomisticRegion: listOf(objectOf<Ball>({ centre: numbers, radius: positive }, "centre", "radius")),
    onProgress: callable,
    signal: SIGNAL,
  };
}

const ONE_RUN = { ...solving(), coreRadius: positive, method: anything, start: anything };
const { coreRadius: _radius, ...WITHOUT_RADIUS } = ONE_RUN;

/** The options of `solve`. */
export const SOLVE: Rule = objectOf<SolveOptions>(ONE_RUN, "coreRadius");

/** The options of `solve` for the corrected cell. */
export const SOLVE_CELL: Rule = objectOf({ ...WITHOUT_RADIUS, cells: count }, "cells");

/** The options of `study`. */
export const STUDY: Rule = objectOf<StudyOptions>({
  ...solving("study"),
  methods: listOf(anything),
  reference: SOLUTION_OR_FIELD,
  onRuns: callable,
});

/** The options of `barrier`. */
export const BARRIER: Rule = objectOf<BarrierOptions>({
  ...solving("barrier"),
  method: anything,
  final: POINT_DEFECTS,
  backward: flag,
  onRuns: callable,
});

/** The options of `peierlsStress`. */
export const PEIERLS: Rule = objectOf<PeierlsOptions>(
  { ...ONE_RUN, step: positive, precision: positive, maxStress: positive },
  "coreRadius",
);

/** The plane of `gamma`. */
export const GAMMA_PLANE: Rule = objectOf<GammaPlane>(rulesOf("gamma"), "plane");

/** The crack of `crack`. */
export const CRACK: Rule = objectOf<CrackRequest>({ ...rulesOf("crack"), defects: POINT_DEFECTS }, "plane");

const { tolerance, coreRadius, threads, maxIterations } = solving("study");

/** The options of `crack`. */
export const CRACK_OPTIONS: Rule = objectOf<CrackOptions>({
  tolerance,
  coreRadius,
  threads,
  maxIterations,
  methods: listOf(text),
  solver: anything,
  preconditioner: anything,
  onProgress: callable,
  onRuns: callable,
  signal: SIGNAL,
});

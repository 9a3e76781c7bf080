import { engineOf } from "@optatc/atomistic";
import { didYouMean, InputError, type Exterior, type SitePotential, type Solution } from "@optatc/core";
import { CORRECTED_CELL, correctedCell, misfitOf } from "@optatc/corrected-cell";
import {
  adaptiveExterior,
  meshExterior,
  type AdaptOptions,
  polarExterior,
  type PolarOptions,
  METHOD_NAMES as COUPLINGS,
  type Coupling,
  type CouplingOptions,
} from "@optatc/coupling";
import type { Problem, Reference, VectorField } from "@optatc/defects";
import { withTableSmoothing } from "./table-smoothing.js";

/** The options that any method may read. */
export interface MethodOptions extends CouplingOptions, PolarOptions, AdaptOptions {
  /** Whether each run is to have its error indicators. */
  readonly indicators?: boolean;
  /** The sizes that were given for a coupling. */
  readonly coreRadius?: number | readonly number[];
  /** The sizes that were given for the corrected cell. */
  readonly cells?: number | readonly number[];
  /** The radius of a run that errors are measured against. */
  readonly referenceCoreRadius?: number;
  /** The solution that errors are measured against, if it is known already. */
  readonly reference?: Solution | VectorField;
}

/** The built-in methods that take a core radius. `corrected-cell` and `auto` come on top of these. */
export const METHOD_NAMES: readonly string[] = COUPLINGS;

/** Every name that a method may be given by. */
export const METHOD_KINDS: readonly string[] = [...COUPLINGS, CORRECTED_CELL, "auto"];

/** The options that only a coupling reads, with their keys in an experiment file. */
const MESH_KEYS = {
  atomisticRadius: "r_atomistic",
  overlapRatio: "overlap_ratio",
  continuumRadius: "r_continuum",
  gamma: "gamma",
  norm: "norm",
  meshFactor: "mesh_factor",
  meshSize: "meshSize",
  atomisticRegion: "atomisticRegion",
  adapt: "adapt",
  indicators: "indicators",
  order: "order",
  referenceCoreRadius: "reference_r_core",
  reference: "reference",
} as const;

/**
 * The corrected cell must hold the space between its defects, and a coupling need not. With a native potential the
 * coupling is the faster once the first cell has more sites than this for each defect.
 */
const SITES_FOR_EACH_DEFECT = 12_000;

/** What is said of a method that got only the other kind of size. */
const WITHOUT_SIZE = {
  cells: "has no core radius. Give method.cells (--cells)",
  coreRadius: "has no periodic cell. Give method.r_core (--r-core)",
};

/** The first key that was given of those that only a coupling reads. */
export function meshKeyOf(options: Partial<MethodOptions>): string | undefined {
  return Object.entries(MESH_KEYS).find(
    ([name]) => (options[name as keyof typeof MESH_KEYS] ?? false) !== false,
  )?.[1];
}

/** The method when none is named: the one that the sizes ask for, else the paper's where forces are cheap and `auto` where they are not. */
export function defaultMethod(
  potential: SitePotential,
  { cells, coreRadius }: Pick<MethodOptions, "cells" | "coreRadius">,
): string {
  if (cells !== undefined && coreRadius === undefined) return CORRECTED_CELL;
  return engineOf(potential).isCheap ? "optimization" : "auto";
}

/** The mesh of a request: the one that it names, or else polar elements for a dislocation to a tolerance, unless it needs the lattice mesh. */
export function meshOf(
  { dislocation }: Problem,
  options: Partial<MethodOptions>,
  methods: readonly (string | Coupling)[],
): "polar" | "lattice" {
  const rival = methods.find(
    (method) => typeof method !== "string" || !["optimization", "auto"].includes(method.toLowerCase()),
  );
  const key = meshKeyOf({ ...options, referenceCoreRadius: undefined });
  const obstacle = [
    !dislocation && "a problem without a dislocation",
    rival && `the method ${typeof rival === "string" ? rival : rival.name}`,
    key && `method.${key}`,
    options.form === "total" && 'method.form = "total"',
    options.strategy === "one-shot" && 'solver.strategy = "one-shot"',
    options.preconditioner?.prepareSystem && "a preconditioner of the saddle-point system",
    options.keepSystem && "the export of the Newton system",
    options.stabilityConstant && "method.stability_constant",
  ].find(Boolean);
  if (options.mesh === "polar" && obstacle)
    throw new InputError(
      `Polar elements do not serve ${obstacle}. Leave out method.mesh (--mesh), or make it "lattice".`,
    );
  const mesh =
    options.mesh ??
    (!obstacle && (options.tolerance !== undefined || options.holdCore) ? "polar" : "lattice");
  if (options.holdCore && dislocation && mesh === "lattice")
    throw new InputError(
      `Holding the core needs polar elements, which do not serve ${obstacle ?? 'method.mesh = "lattice"'}. Leave one of them out.`,
    );
  return mesh;
}

/** A coupling on the mesh of lattice sites, which is graded in advance or adapted. */
function onLattice(reference: Reference, method: string | Coupling, options: MethodOptions): Exterior {
  return (options.adapt ? adaptiveExterior : meshExterior)(reference, method, options);
}

/** The fastest method that fits the problem and the options. A cell gives way to the coupling if it would outgrow its limits. */
function fastest(reference: Reference, options: MethodOptions): Exterior {
  if (options.cells !== undefined) return correctedCell(reference, options);
  const isForCoupling = options.objective ?? (options.stabilityConstant || options.keepSystem);
  if (options.coreRadius === undefined && !meshKeyOf(options) && !isForCoupling && !misfitOf(reference)) {
    const cell = correctedCell(reference, options);
    if (cell.leastSites <= SITES_FOR_EACH_DEFECT * reference.defects.length)
      return {
        ...cell,
        fallBack: (runs) =>
          cell.outgrown(runs) ? exteriorOf(reference, "optimization", options) : undefined,
      };
  }
  return onLattice(reference, "optimization", options);
}

function named(
  reference: Reference,
  method: string | Coupling | undefined,
  options: MethodOptions,
): Exterior {
  method ??= defaultMethod(reference.crystal.potential, options);
  if (typeof method === "string") method = method.toLowerCase();
  if (options.mesh === "polar") return polarExterior(reference, options);
  if (method === "auto") return fastest(reference, options);
  if (method === CORRECTED_CELL) return correctedCell(reference, options);
  if (typeof method === "string" && !COUPLINGS.includes(method))
    throw new InputError(
      `The method "${method}" is unknown. Choose one of ${METHOD_KINDS.join(", ")}. ${didYouMean(method, METHOD_KINDS)}`.trim(),
    );
  return onLattice(reference, method, options);
}

/** The exterior that a method gives a reference configuration. */
export function exteriorOf(
  reference: Reference,
  method: string | Coupling | undefined,
  options: MethodOptions,
): Exterior {
  return withTableSmoothing(named(reference, method, options), reference);
}

/** The sizes that were given for an exterior, in its own unit. It refuses those of another kind of method. */
export function sizesFor({ name, sizeOption }: Exterior, options: MethodOptions): number[] {
  const sizes = [options[sizeOption] ?? []].flat();
  if (sizes.length > 0) return sizes;
  throw new InputError(`${name} ${WITHOUT_SIZE[sizeOption]} or method.tolerance.`);
}

import { InputError, MatrixError } from "@optatc/core";
import { setThreadCount } from "@optatc/kernels";
import type { CoupledState, Coupling, CouplingContext } from "./methods/coupling.js";
import { resolveMethod } from "./methods/index.js";
import { Domain } from "./models/domain.js";
import { connectedParts } from "./models/objective.js";
import { indicesWhere, scatter } from "./models/resources.js";
import { firstGuess } from "./models/start.js";
import { System } from "./models/system.js";
import { checkedCore } from "./observables/dislocation-core.js";
import { energiesOf } from "./observables/energies.js";
import { Field } from "./observables/field.js";
import { nudge, softMode } from "./observables/stability.js";
import type { Problem, Resolution, SolverOptions } from "./problem.js";
import { CONTINUUM, Decomposition, FIXED, FREE } from "./regions/decomposition.js";
import { Layout } from "./regions/layout.js";
import type { Solution } from "./solution.js";
import { Monitor } from "./strategies/monitor.js";

/** Options of {@link solve}. */
export interface SolveOptions extends Resolution, SolverOptions {
  /** A name of {@link METHOD_NAMES}, or your own method. Default: `optimization`. */
  readonly method?: string | Coupling;
  /** A solution of a similar problem to start from. */
  readonly start?: Solution;
}

/** The most saddles that are followed down, one after another. */
const MAX_DESCENTS = 8;

const fields = new WeakMap<Solution, Field>();

/** The displacement field of a solution that {@link solve} returned. */
export function fieldOf(solution: Solution): Field {
  const field = fields.get(solution);
  if (!field)
    throw new InputError(
      "That is not a solution as `solve` returned it. Pass the object itself, not a copy.",
    );
  return field;
}

/** Builds the regions, the mesh and both models without solving. Call `resources.dispose()` to free them at once. */
export function discretise(
  problem: Problem,
  resolution: Resolution & { readonly method?: string | Coupling },
): System {
  const layout = new Layout(problem);
  const tuning = resolveMethod(resolution.method).tuning?.(layout.crystal.lattice.dimension);
  const domain = new Domain(new Decomposition(layout, resolution, tuning));
  const system = new System(domain, layout.defects);
  system.resources.own(domain.resources);
  return system;
}

/** Solves, and follows soft modes down if asked to. */
async function settle(
  method: Coupling,
  context: CouplingContext,
  follow: boolean,
): Promise<{ state: CoupledState; stable: boolean }> {
  const { system } = context;
  const { roles, vertexOf } = system.atomSet;
  const { distances, coreRadius } = system.domain.decomposition;
  const core = indicesWhere(
    roles.length,
    (atom) => roles[atom] === FREE && distances[vertexOf[atom]] < coreRadius,
  );
  for (let start = context.start, descents = 0; ; descents++) {
    const state = await method.solve({ ...context, start });
    const { problem, field } = state.minimised ?? { problem: system.blended, field: system.merge(state) };
    const onAtoms = problem === system.atomistic;
    const mode = softMode(problem, field, onAtoms ? core : core.map((atom) => system.nodeOf[atom]));
    if (!mode || !follow) return { state, stable: !mode };
    if (descents === MAX_DESCENTS)
      context.monitor.fail(`No minimum lies below ${MAX_DESCENTS} saddles in a row`);
    system.symmetry.release();
    nudge(problem, field, mode);
    start = onAtoms ? scatter(field, system.nodeOf, new Float64Array(system.blended.size)) : field;
  }
}

function countRegions({ mesh, zones, vertexOfSite }: Decomposition): number {
  const labels = connectedParts(mesh.vertices.count, (join) => {
    for (let k = 0; k < mesh.elements.length; k++)
      if (zones[k >> 2] !== CONTINUUM) join(mesh.elements[k & ~3], mesh.elements[k]);
  });
  return new Set(vertexOfSite.filter((vertex) => !mesh.fixed[vertex]).map((vertex) => labels[vertex])).size;
}

function countDof({ domain, atomSet }: System): number {
  const beyond = domain.decomposition.roles.filter(
    (role, vertex) => role === FREE && atomSet.atomAt[vertex] < 0,
  );
  return atomSet.roles.filter((role) => role !== FIXED).length + beyond.length;
}

/** A small problem is cheap to solve to many digits. A large one stops well below its mesh's error, which exceeds the mismatch. */
function defaultAccuracy(vertices: number): number {
  return Math.max(1e-6, Math.min(0.1, (vertices / 40_000) ** 3));
}

/** As {@link solve}, leaving the given share of the modelling error as iteration error. */
export async function solveTo(problem: Problem, options: SolveOptions, accuracy?: number): Promise<Solution> {
  const began = performance.now();
  const { solver, coreRadius, strategy = "auto", maxIterations = 50, threads = 1 } = options;
  const method = resolveMethod(options.method);
  const monitor = new Monitor({ method: method.name, coreRadius }, options);
  setThreadCount(threads);
  const system = discretise(problem, options);
  try {
    const { decomposition } = system.domain;
    // A start that was led off a saddle has lost its symmetry already.
    if (options.start && options.followSoftMode) system.symmetry.release();
    const start = await firstGuess(system, solver, options.start && fieldOf(options.start));
    accuracy ??= defaultAccuracy(decomposition.mesh.vertices.count);
    const context = { system, start, solver, strategy, maxIterations, monitor, accuracy };
    const { state, stable } = await settle(method, context, options.followSoftMode ?? false);
    const field = new Field(system, state);
    const core = problem.dislocation && checkedCore(problem.dislocation, field, monitor);
    const seconds = (performance.now() - began) / 1000;
    system.atomistic.residual(state.atoms);
    const { warnings } = system.atomisticModel;
    const history = [...monitor.history];
    const { exactWithin, mismatch } = state;
    const solution: Solution = {
      method: method.name,
      coreRadius,
      atomisticRadius: decomposition.region.radius,
      continuumRadius: decomposition.continuumRadius,
      atomCount: system.atomSet.roles.length,
      dof: state.dof ?? countDof(system),
      regions: countRegions(decomposition),
      iterations: state.iterations,
      history,
      ...(mismatch !== undefined && { mismatch }),
      seconds,
      stable,
      ...(await energiesOf(system, state, context)),
      ...(core && { core }),
      warnings,
      ...exporters(field, exactWithin),
    };
    fields.set(solution, field);
    return solution;
  } catch (error) {
    if (error instanceof MatrixError)
      monitor.fail(`${solver.name} could not solve a step: ${error.message.replace(/\.$/, "")}`);
    throw error;
  } finally {
    system.resources.dispose();
  }
}

/** Made apart from the solve, so that they keep only the field alive and not the models. */
function exporters(field: Field, exactWithin?: number): Pick<Solution, "atoms" | "mesh"> {
  return { atoms: () => field.atoms(exactWithin), mesh: () => field.mesh() };
}

/** Solves a problem at one resolution. It throws an `InputError` or a `ConvergenceError` rather than return a wrong state. */
export function solve(problem: Problem, options: SolveOptions): Promise<Solution> {
  return solveTo(problem, options);
}

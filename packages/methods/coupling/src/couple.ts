import { MatrixError, type Coupled, type Solution } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { setThreadCount } from "@optatc/kernels";
import { createMonitor, nudge, stabilityOf, verdictOf, type Stability } from "@optatc/search";
import type { CoupledState, Coupling, CouplingContext } from "./methods/coupling.js";
import { solveGuarded } from "./methods/guard.js";
import { isBuiltIn, resolveMethod } from "./methods/index.js";
import { Domain } from "./models/domain.js";
import { firstGuess } from "./models/start.js";
import { System } from "./models/system.js";
import { countDof, countRegions } from "./observables/counts.js";
import { energiesOf } from "./observables/energies.js";
import { Field, viewsOf } from "./observables/field.js";
import { probe } from "./observables/probe.js";
import type { Resolution, SolverOptions } from "./options.js";
import { Decomposition } from "./regions/decomposition.js";
import { Layout } from "./regions/layout.js";
import { failTooNarrow } from "./strategies/too-narrow.js";

/** The most saddles that are followed down, one after another. */
export const MAX_DESCENTS = 8;

const HELD =
  "The line glides with almost no force or barrier, so it was held where it first came to rest. The estimates are for that place, which need not be the bottom of its Peierls valley.";

type Discretisation = Resolution & Partial<SolverOptions> & { readonly method?: string | Coupling };

/** Builds the regions and the mesh. */
export function decompose(reference: Reference, options: Discretisation): Decomposition {
  const tuning = resolveMethod(options.method).tuning?.(reference.crystal.lattice.dimension);
  return new Decomposition(new Layout(reference, options), options, tuning);
}

/** Builds the regions, the mesh and the atoms. Each model follows when it is first used. */
export function buildSystem(reference: Reference, options: Discretisation): System {
  const domain = new Domain(decompose(reference, options), options);
  const system = new System(domain, reference.defects);
  system.resources.own(domain.scope);
  return system;
}

function solveBy(method: Coupling, context: CouplingContext): Promise<CoupledState> {
  return isBuiltIn(method) ? method.solve(context) : solveGuarded(method, context);
}

/** Solves, and follows soft modes down if asked to. */
async function settle(
  method: Coupling,
  context: CouplingContext,
  follow: boolean,
): Promise<{ state: CoupledState; stability: Stability }> {
  const { system, monitor } = context;
  const core = system.coreAtoms();
  // A plugin may apply any preconditioner without waiting for it.
  for (const problem of isBuiltIn(method)
    ? []
    : [system.atomistic, system.continuum, ...(system.canBlend ? [system.blended] : [])])
    await problem.parts.precondition.ready?.();
  for (let start = context.start, descents = 0; ; descents++) {
    const state = await solveBy(method, { ...context, start });
    const { problem, field } =
      state.minimised ??
      (system.canBlend
        ? { problem: system.blended, field: system.merge(state) }
        : { problem: system.atomistic, field: state.atoms.slice() });
    const onAtoms = problem === system.atomistic;
    const nodes = onAtoms ? core : core.map((atom) => system.nodeOf[atom]);
    const stability = await stabilityOf(
      { ...problem.equilibrium, ...(state.soft && { precondition: state.soft.precondition }) },
      field,
      nodes,
      monitor,
    );
    if (stability.kind !== "saddle" || !follow) return { state, stability };
    if (descents === MAX_DESCENTS)
      failTooNarrow(monitor, `No minimum lies below ${MAX_DESCENTS} saddles in a row`);
    system.cluster.symmetry.lift();
    nudge(problem.equilibrium, field, stability.mode);
    start = onAtoms ? system.merge({ ...state, atoms: field }) : field;
  }
}

/** A small problem is cheap to solve to many digits. A large one stops well below its mesh's error, which exceeds the mismatch. */
function defaultAccuracy(vertices: number): number {
  return Math.max(1e-6, Math.min(0.1, (vertices / 40_000) ** 3));
}

/**
 * Couples atoms and continuum at one resolution.
 * @param accuracy - The share of the modelling error that may be left as iteration error.
 */
export function couple(
  reference: Reference,
  method: Coupling,
  options: Resolution & SolverOptions,
  accuracy?: number,
): Coupled {
  let began = performance.now();
  const {
    solver,
    coreRadius,
    strategy = "auto",
    maxIterations = 50,
    threads = 1,
    followSoftMode = false,
  } = options;
  const monitor = createMonitor({ method: method.name, coreRadius }, options);
  setThreadCount(threads);
  const system = buildSystem(reference, { ...options, method });
  const { decomposition, cluster } = system;
  accuracy ??= defaultAccuracy(system.mesh.vertices.count);
  const { objective, preconditioner } = options;
  const settings = { system, solver, strategy, maxIterations, monitor, accuracy, objective, preconditioner };

  const explained = (error: unknown): never => {
    if (!(error instanceof MatrixError)) throw error;
    return monitor.fail(`${solver.name} could not solve a step: ${error.message.replace(/\.$/, "")}`);
  };
  const solve = async (context: CouplingContext): Promise<Solution> => {
    const { state, stability } = context.saddle
      ? { state: await solveBy(method, context) }
      : await settle(method, context, followSoftMode);
    const probed = probe(system, state, monitor);
    const seconds = (performance.now() - began) / 1000;
    system.atomistic.residual(state.atoms);
    const warnings = [
      ...(cluster.forces.siteSum?.warnings ?? []),
      ...(probed.warnings ?? []),
      ...(state.soft?.isHeld ? [HELD] : []),
    ];
    const history = [...monitor.history];
    const energies = await energiesOf(system, state, {
      ...context,
      solveOther: (other, start) => method.solve({ ...settings, system: other, start }),
    });
    began = performance.now();
    return {
      method: method.name,
      coreRadius,
      atomisticRadius: decomposition.region.radius,
      continuumRadius: decomposition.continuumRadius,
      ...(decomposition.grading.order === 2 && { order: 2 as const }),
      atomCount: cluster.atomSet.roles.length,
      dof: state.dof ?? countDof(system),
      regions: countRegions(decomposition),
      iterations: state.iterations,
      history,
      tools: { ...monitor.tools },
      ...(state.mismatch !== undefined && { mismatch: state.mismatch }),
      ...state.findings,
      seconds,
      ...(stability ? verdictOf(stability) : { stable: false }),
      ...energies,
      ...probed,
      warnings,
      ...viewsOf(new Field(system, state), state.exactWithin),
    };
  };
  return {
    monitor,
    equilibrium: () => system.landscape,
    async guess(start) {
      // A start that was led off a saddle has lost its symmetry already.
      if (start && followSoftMode) cluster.symmetry.lift();
      return system.nodes.completed(await firstGuess(system, settings, start?.state?.()).catch(explained));
    },
    solve: (start, search, saddle) =>
      solve({ ...settings, start, search, saddle, wanted: options }).catch(explained),
    dispose: () => system.resources.dispose(),
  };
}

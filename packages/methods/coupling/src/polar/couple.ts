import { densityOf } from "@optatc/cauchy-born";
import {
  allNumbers,
  MatrixError,
  type Coupled,
  type Search,
  type SiteField,
  type Solution,
} from "@optatc/core";
import { formationEnergies, type Reference } from "@optatc/defects";
import { setThreadCount } from "@optatc/kernels";
import { motifSize, unitOf } from "@optatc/lattice";
import { createMonitor, verdictOf, type Stability } from "@optatc/search";
import type { State } from "../models/nodes.js";
import { scoped } from "../models/scope.js";
import type { SolverOptions } from "../options.js";
import type { NewtonSettings } from "../strategies/newton.js";
import { energyOf } from "./energy.js";
import { PolarField } from "./field.js";
import { probe } from "./probe.js";
import type { RestingCore } from "./rest.js";
import { settle, solvePolar } from "./solve.js";
import { firstField } from "./start.js";
import { LineSystem } from "./line-system.js";
import type { SystemOptions } from "./system.js";

const HELD =
  "The line glides with almost no force or barrier, so it was held in place. The estimates are for that place, which need not be the bottom of its Peierls valley.";

/** The held atoms at a radius R stiffen a core's glide by up to the square of this many spacings over R, as a share of the crystal's stiffness. Iron's edge has 0.9. */
const PINNING = 1.5;

/** The verdicts on an engine's minima that hold for any size, so that the next size need not test them again. */
const verdicts = new WeakMap<SiteField, Stability>();

/** How a line is solved on polar elements. */
export interface PolarOptions extends SolverOptions, Pick<SystemOptions, "disperses"> {
  /** What is known of the line without point defects: a state to start from, and whether it glides so freely that it must be held. */
  readonly resting?: Pick<RestingCore, "field" | "freeGlide">;
  /** Whether the run is for its strain, so that its core energy may be rough. */
  readonly forStrain?: boolean;
}

/** A relaxed line that others are compared with. Its energies are for as many periods as theirs. */
interface Compared {
  readonly field: PolarField;
  readonly energy: number;
  readonly unrelaxed: number;
}

/** The energy of a state as if a held line had not given way at all. Pulling it back takes twice the energy that its spring holds. */
function heldEnergy(system: LineSystem, state: State): number {
  return energyOf(system, state) + 2 * system.cluster.hold.energy(state.atoms);
}

/** Couples atoms and polar elements at one R_core. */
export function couplePolar(reference: Reference, coreRadius: number, options: PolarOptions): Coupled {
  let began = performance.now();
  const { solver, maxIterations = 50, threads = 1, followSoftMode = false, resting } = options;
  const isFree = resting?.freeGlide !== undefined;
  const { crystal, defects, energyProbe } = reference;
  const monitor = createMonitor({ method: "optimization", coreRadius }, options);
  const settings: NewtonSettings = { solver, maxIterations, monitor };
  setThreadCount(threads);
  const system = new LineSystem(reference, coreRadius, options);
  const { regions, cluster } = system;

  /** A line that glides freely is held where it was put, and one with point defects where it rests without them. */
  const hold = (own: LineSystem, bare?: Compared): void => {
    const { hold: spring } = own.cluster;
    if (!bare) spring.target = isFree ? 0 : undefined;
    else if (options.holdCore) spring.target = spring.place(own.split(firstField(own, bare.field)).atoms);
  };
  if (defects.length === 0) hold(system);
  /** Solves for the same line with other point defects. Without any, one period stands for all. */
  const other = (made: Reference["defects"], start?: SiteField, bare?: Compared): Promise<Compared> =>
    scoped(async (scope) => {
      const unit = made.length > 0 ? crystal : unitOf(crystal);
      const own = new LineSystem(
        { ...reference, crystal: unit, defects: made, probes: [] },
        coreRadius,
        options,
      );
      scope.own(own.resources);
      const unrelaxed = own.cluster.rest().energy;
      hold(own, bare);
      const first = firstField(own, start);
      const state = followSoftMode
        ? (await settle(own, first, settings, true)).state
        : await solvePolar(own, first, settings);
      const periods = motifSize(crystal.lattice) / motifSize(unit.lattice);
      const field = new PolarField(own.regions, own.cluster.atomSet, state);
      return { field, energy: periods * heldEnergy(own, state), unrelaxed: periods * unrelaxed };
    });
  let bare: Compared | undefined;
  const known = new WeakMap<Float64Array, Stability | undefined>();

  const energiesOf = async (state: State): Promise<Partial<Solution>> => {
    const energy = heldEnergy(system, state);
    const relaxed = energy - cluster.rest().energy;
    if (!bare) return { relaxationEnergy: relaxed };
    const excess = energy - bare.energy;
    let interactionEnergy = excess;
    for (const defect of defects.length > 1 ? defects : [])
      interactionEnergy -= (await other([defect], bare.field, bare)).energy - bare.energy;
    return {
      relaxationEnergy: relaxed - (bare.energy - bare.unrelaxed),
      ...formationEnergies(crystal, defects, excess, densityOf(crystal).energyPerAtom),
      ...(defects.length > 1 && { interactionEnergy }),
    };
  };

  const solve = async (field: Float64Array, search: Search, saddle?: boolean): Promise<Solution> => {
    const { state, stability } = saddle
      ? { state: await solvePolar(system, field, { ...settings, search }) }
      : await settle(system, field, { ...settings, search }, followSoftMode, false, known.get(field));
    const { found, warnings = [], ...probed } = probe(system, state, monitor, bare?.field);
    const [seconds, history] = [(performance.now() - began) / 1000, [...monitor.history]];
    const energies = await energiesOf(state);
    began = performance.now();
    const solved = new PolarField(regions, cluster.atomSet, state, bare?.field);
    if (stability?.kind === "minimum" && !system.blended) {
      const pinned = ((PINNING * crystal.lattice.spacing) / regions.radii.free) ** 2;
      verdicts.set(solved, { ...stability, softest: stability.softest - pinned });
    }
    return {
      method: "optimization",
      coreRadius,
      atomisticRadius: regions.radii.atoms,
      continuumRadius: regions.mesh.radii[regions.mesh.radii.length - 1],
      polar: true,
      atomCount: cluster.radii.length,
      dof: cluster.radii.length + regions.mesh.vertices.count - regions.mesh.width,
      regions: 1,
      iterations: state.iterations,
      history,
      tools: { ...monitor.tools },
      mismatch: state.mismatch,
      seconds,
      ...(stability ? verdictOf(stability) : { stable: false }),
      ...allNumbers(
        { ...energies, ...energyProbe.measure(energies, coreRadius, options.forStrain) },
        monitor,
      ),
      ...probed,
      warnings: [...(cluster.siteSum?.warnings ?? []), ...warnings, ...(isFree && !bare ? [HELD] : [])],
      atoms: () => solved.atoms(),
      mesh: () => solved.mesh(),
      state: () => solved,
    };
  };
  const explained = (error: unknown): never => {
    if (!(error instanceof MatrixError)) throw error;
    return monitor.fail(`${solver.name} could not solve a step: ${error.message.replace(/\.$/, "")}`);
  };
  return {
    monitor,
    equilibrium: () => system.landscape,
    async guess(start) {
      const earlier = start?.state?.();
      if (defects.length > 0 && !bare) {
        const before = earlier instanceof PolarField ? earlier.bare : undefined;
        bare = await other([], before ?? resting?.field).catch(explained);
        hold(system, bare);
      }
      const field = firstField(system, earlier ?? bare?.field ?? resting?.field);
      if (earlier instanceof PolarField && earlier.regions.reference === reference)
        known.set(field, verdicts.get(earlier));
      return field;
    },
    solve: (field, search, saddle) => solve(field, search, saddle).catch(explained),
    dispose: () => system.resources.dispose(),
  };
}

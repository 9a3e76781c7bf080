import { densityOf } from "@optatc/cauchy-born";
import type { SiteField } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { setThreadCount } from "@optatc/kernels";
import { vec } from "@optatc/linalg";
import { createMonitor } from "@optatc/search";
import { scoped } from "../models/scope.js";
import type { SolverOptions } from "../options.js";
import { probe, type FoundCore } from "./probe.js";
import { settle, solvePolar } from "./solve.js";
import { firstField } from "./start.js";
import { LineSystem } from "./line-system.js";

/** A line glides freely if a shear stress under this share of the stiffness holds it anywhere: 12 MPa in copper. */
const FREE = 1e-4;
/** The force is tried again this share of the way to the next valley. No symmetry makes it vanish at both places. */
const ASIDE = 0.18;

/** A core at rest, and, if the line glides so freely that it rests anywhere, the largest force per length that was met on it. */
export type RestingCore = FoundCore & { readonly freeGlide?: number };

/**
 * Relaxes a line roughly, to find where its core comes to rest. A line that may glide freely is first held, and the
 * force on it is measured. If there is hardly any, the model's error and not the crystal would choose its place, so it stays.
 * @param known - An earlier result for the same line, whose verdict on its glide is kept.
 */
export function restingCore(
  reference: Reference,
  coreRadius: number,
  options: SolverOptions,
  start?: SiteField,
  known?: RestingCore,
): Promise<RestingCore> {
  const { solver, maxIterations = 50, threads = 1 } = options;
  const monitor = createMonitor({ method: "optimization", coreRadius }, options);
  const settings = { solver, maxIterations, monitor };
  const { crystal, farField, demands } = reference;
  setThreadCount(threads);
  return scoped(async (scope) => {
    const system = new LineSystem(reference, coreRadius, options);
    scope.own(system.resources);
    const field = firstField(system, start);
    const { hold } = system.cluster;
    if (demands.softMode && !known) {
      const limit = FREE * densityOf(crystal).stiffness * vec.norm(farField.seam?.jump ?? vec.zero);
      const forceAt = async (target: number, trial: Float64Array): Promise<number> => {
        hold.target = target;
        return Math.abs(hold.force((await solvePolar(system, trial, settings, true)).atoms));
      };
      let force = await forceAt(0, field);
      if (force < limit)
        force = Math.max(force, await forceAt(ASIDE * crystal.lattice.basis[0][0], field.slice()));
      if (force < limit)
        return {
          ...probe(system, system.follow(field, system.split(field).atoms), monitor).found,
          freeGlide: force,
        };
    }
    const freeGlide = known?.freeGlide;
    hold.target = freeGlide === undefined ? undefined : 0;
    const { state } = await settle(system, field, settings, true, true);
    return { ...probe(system, state, monitor).found, freeGlide };
  });
}

import { indicesWhere } from "../models/fields.js";
import { choosePreconditioner } from "../models/preconditioner.js";
import { Scope } from "../models/scope.js";
import type { SolverOptions } from "../options.js";
import { PolarCluster } from "../polar/cluster.js";
import { FREE_OVERLAP, PolarRegions } from "../polar/regions.js";
import { FREE } from "../regions/decomposition.js";
import { unitLoad, type CrackReference, type Loading } from "./loading.js";

/** The rival: a cylinder of atoms that are free within `radius` of the tip, and beyond it held at the elastic field. */
export function clampedLoading(
  crack: CrackReference,
  k: number,
  radius: number,
  { solver, preconditioner }: SolverOptions,
): Loading {
  const scope = new Scope();
  const reference = crack(k);
  const centres = [reference.farField.seam?.origin ?? reference.centres[0]];
  const regions = new PolarRegions(
    { ...reference, centres },
    radius - FREE_OVERLAP * reference.crystal.lattice.spacing,
  );
  const cluster = new PolarCluster(regions, choosePreconditioner(preconditioner, solver), solver, scope);
  const { roles } = cluster.atomSet;
  const unit = unitLoad(crack, k, regions, cluster);
  return {
    regions,
    cluster,
    landscape: cluster.problem.equilibrium,
    nodes: indicesWhere(roles.length, (atom) => roles[atom] === FREE),
    unit: { ...unit, continuum: unit.continuum.fill(0) },
    split: (field) => ({ atoms: field.slice(), continuum: unit.continuum.slice() }),
    join: ({ atoms }) => atoms.slice(),
    calibrate() {},
    couple: async () => ({ iterations: 0 }),
    dispose: () => scope.dispose(),
  };
}

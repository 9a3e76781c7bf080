import { motifSize } from "@optatc/lattice";
import { addScaled, dot, rescale, vec } from "@optatc/linalg";
import { gather, scatter } from "../models/fields.js";
import { atomicLoad } from "../models/loads.js";
import type { State } from "../models/nodes.js";
import type { System } from "../models/system.js";
import { FREE } from "../regions/decomposition.js";
import { TINY, type KanzakiSources } from "./kanzaki.js";

/** The smooth field rises from zero to the solution between these shares of the free atoms' radius. */
const [RISE_FROM, RISE_TO] = [0.25, 0.85];
/** Simpson's rule on [0, 1]. It is exact for an energy of degree four. */
const SIMPSON = [
  [0, 1 / 6],
  [0.5, 4 / 6],
  [1, 1 / 6],
] as const;

function along(from: Float64Array, share: number, step: Float64Array): Float64Array {
  return from.map((value, k) => value + share * step[k]);
}

/** A field on the atoms as one on the sites. A vacant site takes `fallback`'s value. */
function onSites(system: System, field: Float64Array, fallback: Float64Array): Float64Array {
  const out = fallback.slice();
  system.domain.perfectCluster().harmonic.sites.forEach((site, k) => {
    const atom = system.cluster.atomSet.atomOfSite(site);
    if (atom >= 0) out.set(vec.at(field, atom), 3 * k);
  });
  return out;
}

/** Zeroes a field on the vertices where free atoms have the say, and returns it. */
function beyondFreeAtoms(system: System, field: Float64Array): Float64Array {
  const { roles, vertexOf } = system.domain.perfectCluster().harmonic.perfect;
  const free = new Float64Array(field.length / 3);
  roles.forEach((role, site) => (free[vertexOf[site]] += Number(role === FREE)));
  const size = motifSize(system.mesh.lattice);
  for (let k = 0; k < field.length; k++) field[k] *= 1 - free[(k / 3) | 0] / size;
  return field;
}

/**
 * The energy of a state from total energies and forces alone, measured from the same sites with no defect at rest.
 *
 * The cluster's energy holds the work of the forces on its controls, which are those of a free surface. A smooth field
 * that agrees with the solution on the controls measures that work on the perfect cluster, and it is taken out. The
 * continuum's forces do the work in its place, there and beyond.
 */
export function excessByWork(system: System, state: State): number {
  const { harmonic, model, rest } = system.domain.perfectCluster();
  const { roles, vertexOf, homeOf } = harmonic.perfect;
  const { distances } = system.decomposition;
  const atRest = system.nodes.completed(system.rest ?? new Float64Array(system.nodes.size));
  const start = system.split(atRest);
  const from = gather(atRest, homeOf);
  const moved = along(onSites(system, state.atoms, from), -1, from);
  const radius = roles.reduce(
    (least, role, site) => (role === FREE ? least : Math.min(least, distances[vertexOf[site]])),
    Infinity,
  );
  const smooth = moved.map((value, k) => {
    const t = Math.min(
      1,
      Math.max(0, (distances[vertexOf[(k / 3) | 0]] / radius - RISE_FROM) / (RISE_TO - RISE_FROM)),
    );
    return value * t * t * (3 - 2 * t);
  });
  const controls = moved.map((value, k) => (roles[(k / 3) | 0] === FREE ? 0 : value));
  const outer = beyondFreeAtoms(system, along(state.continuum, -1, start.continuum));
  const load = atomicLoad(
    system.domain.density,
    harmonic.perfect,
    (atom) => harmonic.sites[atom].index,
    model,
    system.reference.loads,
  );

  let energy = system.atomistic.evaluate(state.atoms, new Float64Array(state.atoms.length));
  for (const [t, weight] of SIMPSON) {
    const gradient = new Float64Array(from.length);
    const perfect =
      t === 0 && !system.rest
        ? rest()
        : { energy: model.evaluate(along(from, t, smooth), gradient), gradient };
    if (t === 0) energy -= perfect.energy - dot(load, from);
    const forces = system.continuum.residual(
      along(start.continuum, t, along(state.continuum, -1, start.continuum)),
    );
    energy += weight * (dot(forces, outer) - dot(perfect.gradient, controls) + dot(load, controls));
  }
  // The continuum takes the free atoms to follow the solution, and not the smooth field.
  return energy + dot(along(smooth, -1, moved), harmonic.forces(controls)) / 2;
}

/** The Kanzaki forces from true forces and the perfect crystal's Hessian: on the free atoms' sites, and on the vertices beyond. */
export function sourcesByForces(system: System, state: State): KanzakiSources {
  const { harmonic } = system.domain.perfectCluster();
  const { homeOf, roles } = harmonic.perfect;
  const { continuum, atomistic, cluster, decomposition } = system;
  const outer = beyondFreeAtoms(
    system,
    rescale(continuum.residual(rescale(state.continuum.slice(), TINY)), 1 / TINY),
  );
  const sites = onSites(system, state.atoms, new Float64Array(3 * roles.length));
  const inner = harmonic.forces(sites);
  const harmonicEnergy = (dot(outer, state.continuum) + dot(inner, sites)) / 2;
  addScaled(outer, -1, beyondFreeAtoms(system, continuum.residual(state.continuum)));
  const [field, forces] = [0, 1].map(() => new Float64Array(3 * decomposition.sites.nodeCount));
  field.set(state.continuum);
  homeOf.forEach((node, site) => field.set(vec.at(sites, site), 3 * node));
  forces.set(outer);
  scatter(inner, homeOf, forces);
  scatter(atomistic.residual(state.atoms), cluster.atomSet.homeOf, forces, -1);
  return { field, forces, harmonicEnergy };
}

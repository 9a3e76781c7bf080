import { siteHessian, type Matrix3, type Monitor, type Vector3 } from "@optatc/core";
import { dipoleOf, latticeEnergy, momentOf, type KanzakiForces } from "@optatc/harmonic";
import { perfectSite, stencil } from "@optatc/lattice";
import { addScaled, dot, rescale, vec } from "@optatc/linalg";
import { AtomisticModel } from "@optatc/atomistic";
import { hostsGained } from "@optatc/defects";
import { buildAtoms } from "../models/atom-set.js";
import { gather, scatter } from "../models/fields.js";
import type { System } from "../models/system.js";
import { FIXED, type Decomposition } from "../regions/decomposition.js";

/** A field this much smaller than the solution strains every element within its expansion's linear range. */
export const TINY = 1e-9;
/** Beyond this radius in spacings the Green's function costs more than its correction, by then under 1e-8 eV, is worth. */
const WIDEST = [0, 120, 36];

/** Adds the forces of the blended atoms of the perfect harmonic crystal to `forces`. */
function addHarmonicAtoms(
  { decomposition, cluster }: System,
  field: Float64Array,
  forces: Float64Array,
): void {
  const { layout, region, sites, blend } = decomposition;
  const { potential } = layout.crystal;
  const weights = Float64Array.from(
    sites.nodeOf,
    (node, site) => region.interior[site] * (1 - blend[sites.vertexOfNode[node]]),
  );
  if (!potential.tables || potential.shells !== undefined)
    return layout.motif.forEach((_, m) => addSiteBySite(decomposition, m, weights, field, forces));
  const product = new Float64Array(3 * weights.length);
  cluster.makeRoom(() => {
    const model = new AtomisticModel(buildAtoms(decomposition, []).atoms, potential, weights);
    model.linearize(product)(gather(field, sites.nodeOf), product);
    model.dispose();
  });
  scatter(product, sites.nodeOf, forces);
}

/** The same for site m of the motif, without tables. A difference of gradients would not match the Green's function, so its own site Hessian is used. */
function addSiteBySite(
  { layout, region: { cells }, sites: { perCell, nodeOf } }: Decomposition,
  m: number,
  weights: Float64Array,
  field: Float64Array,
  forces: Float64Array,
): void {
  const bonds = stencil(layout.crystal, 0, m);
  const size = 3 * bonds.length;
  const hessian = new Float64Array(size * size);
  siteHessian(layout.crystal.potential, perfectSite(layout.crystal, m, bonds), hessian);
  const rows = Array.from({ length: size }, (_, row) => hessian.subarray(row * size, (row + 1) * size));
  const neighbours = new Int32Array(bonds.length);
  const differences = new Float64Array(size);
  for (let cell = 0; cell < cells.count; cell++) {
    const [weight, node] = [weights[perCell * cell + m], nodeOf[perCell * cell + m]];
    if (weight === 0) continue;
    bonds.forEach(
      ({ offset, to }, b) =>
        (neighbours[b] = nodeOf[perCell * layout.neighbour(cells, cell, ...offset) + to]),
    );
    gather(field, neighbours, differences);
    for (let row = 0; row < size; row++) differences[row] -= field[3 * node + (row % 3)];
    for (let row = 0; row < size; row++) {
      const force = weight * dot(rows[row], differences);
      forces[3 * neighbours[(row / 3) | 0] + (row % 3)] += force;
      forces[3 * node + (row % 3)] -= force;
    }
  }
}

/** Kanzaki forces on the vertices and the further sites of a motif, with the state that they belong to. */
export interface KanzakiSources {
  /** The displacements. */
  readonly field: Float64Array;
  /** The forces. */
  readonly forces: Float64Array;
  /** The energy's harmonic part, E − A. */
  readonly harmonicEnergy: number;
}

/** The Kanzaki forces of a blended field near equilibrium, from the blended energy. */
export function sourcesOfBlend(system: System, field: Float64Array): KanzakiSources {
  const { domain, nodes, blending } = system;
  const { atomSet } = system.cluster;
  const [length, onMesh] = [3 * system.decomposition.sites.nodeCount, system.continuum.size];
  const whole = nodes.completed(field);
  const sites = whole.subarray(0, length);
  const forces = new Float64Array(length);
  const residual = blending.untiedResidual(whole);
  domain.blendedModel().evaluate(rescale(whole.slice(0, onMesh), TINY), forces.subarray(0, onMesh));
  addHarmonicAtoms(system, sites, rescale(forces, 1 / TINY));
  const harmonicEnergy = dot(forces, sites) / 2;
  addScaled(forces, -1, residual);
  scatter(
    residual.subarray(length),
    atomSet.extras.map((atom) => atomSet.homeOf[atom]),
    forces,
    -1,
  );
  domain.siteRoles.forEach((role, node) => role === FIXED && forces.fill(0, 3 * node, 3 * node + 3));
  return { field: sites, forces, harmonicEnergy };
}

/**
 * The Kanzaki forces of a point defect: those that would hold the perfect harmonic crystal at its displacements.
 * They are minus the gradient of the anharmonic part A of the energy, and decay fast.
 */
export class CoupledKanzaki {
  private readonly system: System;
  private readonly field: Float64Array;
  private readonly forces: Float64Array;
  private readonly harmonicEnergy: number;

  constructor(system: System, { field, forces, harmonicEnergy }: KanzakiSources) {
    this.system = system;
    this.field = field;
    this.forces = forces;
    this.harmonicEnergy = harmonicEnergy;
  }

  /** The elastic dipole tensor. */
  dipole(): Matrix3 {
    const { reference, defects, decomposition } = this.system;
    const { crystal } = reference;
    const all = this.at(decomposition.sites.vertexOfNode.map((_, node) => node));
    return dipoleOf(crystal, momentOf(crystal, all), hostsGained(crystal, defects));
  }

  /**
   * What the energy gains when its harmonic part is that of the infinite lattice: with A linearised, the least energy
   * is A + f·u − ½ f·Gf. This removes the errors of the mesh, the blend and the outer boundary to leading order.
   */
  async correction(monitor: Monitor): Promise<number | undefined> {
    const { layout, region, mesh, sites } = this.system.decomposition;
    const centres: Vector3[] = this.system.defects.flatMap((defect) => defect.centres);
    const around = layout.around(centres);
    const spread = centres.reduce((most, centre) => Math.max(most, vec.norm(vec.sub(centre, centres[0]))), 0);
    const widest = around.reduce((most, value, k) => (k % 4 === 3 ? Math.max(most, value) : most), 0);
    if (region.radius + widest + spread / 2 > WIDEST[mesh.lattice.dimension - 1] * mesh.lattice.spacing)
      return undefined;
    const distanceOf = (node: number): number =>
      layout.distance(...vec.at(mesh.vertices.coordinates, sites.vertexOfNode[node]), around);
    const nodes = sites.nodeOf.filter((node) => distanceOf(node) < region.radius);
    const { cells, motif, forces } = this.at(nodes);
    // The forces left out would have balanced these, so the outermost sites take their place.
    const rim = nodes.map((node) => Number(distanceOf(node) > region.radius - layout.edge));
    const count = rim.reduce((sum, marked) => sum + marked, 0);
    const net = nodes.reduce((sum, _, k) => vec.add(sum, vec.at(forces, k)), vec.zero);
    for (let k = 0; k < forces.length; k++) forces[k] -= (rim[(k / 3) | 0] * net[k % 3]) / count;
    const released = await latticeEnergy(layout.crystal, { cells, motif, forces }, monitor);
    return dot(forces, gather(this.field, nodes)) - this.harmonicEnergy - released;
  }

  private at(nodes: Int32Array): KanzakiForces {
    const { mesh, sites } = this.system.decomposition;
    const cells = new Int32Array(3 * nodes.length).map(
      (_, k) => mesh.vertices.coordinates[3 * sites.vertexOfNode[nodes[(k / 3) | 0]] + (k % 3)],
    );
    return { cells, motif: nodes.map((node) => sites.indexOf(node)), forces: gather(this.forces, nodes) };
  }
}

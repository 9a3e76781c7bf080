import { siteHessian, type Matrix3, type Vector3 } from "@optatc/core";
import { addScaled, dot, mat, rescale, vec } from "@optatc/linalg";
import { AtomisticModel } from "@optatc/atomistic";
import { latticeEnergy } from "@optatc/material";
import { stencil } from "@optatc/lattice";
import { hostsGained } from "@optatc/defects";
import { flatten } from "../regions/layout.js";
import { buildAtoms } from "../models/atom-set.js";
import { gather, scatter } from "../models/fields.js";
import type { System } from "../models/system.js";
import { FIXED } from "../regions/decomposition.js";

/** A field this much smaller than the solution strains every element within its expansion's linear range. */
const TINY = 1e-9;
/** Beyond this radius in spacings the Green's function costs more than its correction, by then under 1e-8 eV, is worth. */
const WIDEST = [0, 120, 36];

/** Adds the forces of the blended atoms of the perfect harmonic crystal to `forces`. */
function addHarmonicAtoms(system: System, field: Float64Array, forces: Float64Array): void {
  const { layout, region, vertexOfSite, blend } = system.decomposition;
  const { potential } = layout.crystal;
  if (!potential.tables || potential.shells !== undefined) return addSiteBySite(system, field, forces);
  const weights = Float64Array.from(
    vertexOfSite,
    (vertex, site) => region.interior[site] * (1 - blend[vertex]),
  );
  const product = new Float64Array(3 * weights.length);
  system.cluster.makeRoom(() => {
    const model = new AtomisticModel(buildAtoms(system.domain, []).atoms, potential, weights);
    model.linearize(product)(gather(field, vertexOfSite), product);
    model.dispose();
  });
  scatter(product, vertexOfSite, forces);
}

/** The same without tables. A difference of gradients would not match the Green's function, so its own site Hessian is used. */
function addSiteBySite({ domain }: System, field: Float64Array, forces: Float64Array): void {
  const { layout, region, mesh, vertexOfSite, blend } = domain.decomposition;
  const { potential, species } = layout.crystal;
  const bonds = stencil(layout.crystal);
  const size = 3 * bonds.length;
  const hessian = new Float64Array(size * size);
  const vectors = Float64Array.from(bonds.flatMap((bond) => bond.vector));
  siteHessian(
    potential,
    {
      species,
      count: bonds.length,
      bonds: vectors,
      neighbourSpecies: new Int32Array(bonds.length).fill(species),
    },
    hessian,
  );
  const rows = Array.from({ length: size }, (_, row) => hessian.subarray(row * size, (row + 1) * size));
  const neighbours = new Int32Array(bonds.length);
  const differences = new Float64Array(size);
  vertexOfSite.forEach((vertex, site) => {
    const weight = region.interior[site] * (1 - blend[vertex]);
    if (weight === 0) return;
    const [i, j, k] = vec.at(mesh.vertices.coordinates, vertex);
    bonds.forEach(
      ({ offset }, b) => (neighbours[b] = mesh.vertices.find(i + offset[0], j + offset[1], k + offset[2])),
    );
    gather(field, neighbours, differences);
    for (let row = 0; row < size; row++) differences[row] -= field[3 * vertex + (row % 3)];
    for (let row = 0; row < size; row++) {
      const force = weight * dot(rows[row], differences);
      forces[3 * neighbours[(row / 3) | 0] + (row % 3)] += force;
      forces[3 * vertex + (row % 3)] -= force;
    }
  });
}

/**
 * The Kanzaki forces of a point defect: those that would hold the perfect harmonic crystal at its displacements.
 * They are minus the gradient of the anharmonic part A of the blended energy, and decay fast.
 */
export class KanzakiForces {
  private readonly system: System;
  private readonly field: Float64Array;
  private readonly forces: Float64Array;
  /** The blended energy's harmonic part, E − A. */
  private readonly harmonicEnergy: number;

  /** @param field - A blended field near equilibrium. */
  constructor(system: System, field: Float64Array) {
    const { domain, blended } = system;
    const { atomSet } = system.cluster;
    const length = system.continuum.size;
    this.system = system;
    this.field = field.subarray(0, length);
    const forces = (this.forces = new Float64Array(length));
    const residual = blended.residual(field);
    domain.blendedModel().evaluate(rescale(this.field.slice(), TINY), forces);
    addHarmonicAtoms(system, this.field, rescale(forces, 1 / TINY));
    this.harmonicEnergy = dot(forces, this.field) / 2;
    addScaled(forces, -1, residual);
    scatter(
      residual.subarray(length),
      atomSet.extras.map((atom) => atomSet.vertexOf[atom]),
      forces,
      -1,
    );
    domain.roles.forEach((role, vertex) => role === FIXED && forces.fill(0, 3 * vertex, 3 * vertex + 3));
  }

  /** The elastic dipole tensor: their first moment, less the prestress of the sites that have no host atom. */
  dipole(): Matrix3 {
    const { domain, mesh, reference, defects } = this.system;
    const { atomSet } = this.system.cluster;
    const at = mesh.vertices.coordinates;
    const moment = mat.of((i, axis) =>
      domain.roles.reduce((sum, _, v) => sum + this.forces[3 * v + i] * at[3 * v + axis], 0),
    );
    const cartesian = mat.multiply(moment, mat.transpose(atomSet.atoms.cell));
    const missing = -hostsGained(reference.crystal, defects);
    return mat.of(
      (i, j) =>
        (cartesian[i][j] + cartesian[j][i]) / 2 -
        missing * domain.density.volume * domain.restStress[3 * i + j],
    );
  }

  /**
   * What the energy gains when its harmonic part is that of the infinite lattice: with A linearised, the least energy
   * is A + f·u − ½ f·Gf. This removes the errors of the mesh, the blend and the outer boundary to leading order.
   */
  correction(): number | undefined {
    const { layout, region, mesh, vertexOfSite } = this.system.decomposition;
    const centres: Vector3[] = this.system.defects.flatMap((defect) => defect.centres);
    const around = flatten(centres);
    const spread = centres.reduce((most, centre) => Math.max(most, vec.norm(vec.sub(centre, centres[0]))), 0);
    if (region.radius + spread / 2 > WIDEST[mesh.lattice.dimension - 1] * mesh.lattice.spacing)
      return undefined;
    const distanceOf = (vertex: number): number =>
      layout.distance(...vec.at(mesh.vertices.coordinates, vertex), around);
    const vertices = vertexOfSite.filter((vertex) => distanceOf(vertex) < region.radius);
    const forces = gather(this.forces, vertices);
    // The forces left out would have balanced these, so the outermost sites take their place.
    const rim = vertices.map((vertex) => Number(distanceOf(vertex) > region.radius - layout.edge));
    const count = rim.reduce((sum, marked) => sum + marked, 0);
    const net = vertices.reduce((sum, _, k) => vec.add(sum, vec.at(forces, k)), vec.zero);
    for (let k = 0; k < forces.length; k++) forces[k] -= (rim[(k / 3) | 0] * net[k % 3]) / count;
    const sites = new Int32Array(forces.length).map(
      (_, k) => mesh.vertices.coordinates[3 * vertices[(k / 3) | 0] + (k % 3)],
    );
    return (
      dot(forces, gather(this.field, vertices)) -
      this.harmonicEnergy -
      latticeEnergy(layout.crystal, sites, forces)
    );
  }
}

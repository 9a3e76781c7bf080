import type { Vector3 } from "@optatc/core";
import { cellVolume } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Field } from "../observables/field.js";
import type { Resolution } from "../options.js";
import { CORE, type Decomposition } from "../regions/decomposition.js";
import { flatten } from "../regions/layout.js";
import { coreRadiusWithin, MAX_OUTER } from "../regions/sizes.js";
import { sizeOf } from "./element-residual.js";
import { cubeOf, residualOf, sumOver, unresolved } from "./indicators.js";
import { sizesOver } from "./refine.js";

/** The outer boundary may add this share to the squared error. A doubling of its radius costs few nodes. */
const BOUNDARY_SHARE = 0.02;
/** The atomistic region is widened once the modelling error has this share. */
const MODELLING_SHARE = 0.25;
/** The Cauchy-Born error's square falls at least like the radius to this power, as it does around a line. */
const MODELLING_RATE = 4;
/** For that error, a radius grows by at most this factor in one step. */
const MOST_WIDENING = 1.3;
/** Stands for no error at all, where logarithms are interpolated. */
const NOTHING = 1e-300;

/** The resolution that an adaptive run chooses. */
export type Adapted = Pick<Resolution, "coreRadius" | "continuumRadius" | "atomisticRegion" | "meshSize">;

/**
 * At each vertex, the logarithm of the squared error that a cube of one cell would have there if the crystal were a
 * continuum. A cube with an edge of h cells has h^(d + 2) times that.
 */
function errorLevels(field: Field): Float64Array {
  const { decomposition } = field;
  const { mesh, zones, layout } = decomposition;
  const { kinks, boundary } = residualOf(field);
  const isBody = layout.reference.boundary.radius < Infinity;
  const [errors, weights] = [0, 1].map(() => new Float64Array(mesh.vertices.count));
  const volume = cellVolume(mesh.lattice);
  zones.forEach((zone, e) => {
    const weight = (mesh.volume(e) / volume) * sizeOf(decomposition, e) ** 2;
    for (let k = 4 * e; zone !== CORE && k <= 4 * e + mesh.lattice.dimension; k++) {
      errors[mesh.elements[k]] += kinks[e] + (isBody ? boundary[e] : 0);
      weights[mesh.elements[k]] += weight;
    }
  });
  return errors.map((error, v) => Math.log(error / weights[v] || NOTHING));
}

/** The least level of error above which cubes can be halved, again and again, for about `added` more nodes, and the squared error that is then left. */
function thresholdFor(
  decomposition: Decomposition,
  levels: Float64Array,
  added: number,
): { threshold: number; left: number } {
  const { mesh, sites } = decomposition;
  const { dimension } = mesh.lattice;
  const means = decomposition.elementMeans(levels);
  const cubes = new Map<number, { level: number; size: number }>();
  means.forEach((level, e) => {
    const size = sizeOf(decomposition, e);
    if (size > 1) cubes.set(cubeOf(decomposition, e), { level, size });
  });
  const outcome = (threshold: number): { nodes: number; left: number } => {
    let [nodes, left] = [0, 0];
    for (const { level, size } of cubes.values()) {
      const longest = Math.exp((threshold - level) / (dimension + 2));
      const edge = Math.max(1, Math.min(size, 2 ** Math.floor(Math.log2(longest))));
      // Cubes of one cell are to become atoms.
      nodes += (size / edge) ** dimension * (edge === 1 ? sites.perCell : 1) - 1;
      left += Math.exp(level) * size ** dimension * edge ** 2 * unresolved(edge);
    }
    return { nodes, left };
  };
  let [low, high] = [Math.log(NOTHING) / 2, 100];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    [low, high] = outcome(middle).nodes > added ? [middle, high] : [low, middle];
  }
  return { threshold: high, left: outcome(high).left };
}

/** The next R_a around each centre: as far as the mesh is to have every site, and further where the modelling error asks. */
function atomisticRadii(field: Field, isCoarse: (vertex: number) => boolean, allowed: number): number[] {
  const { mesh, layout, region, sites } = field.decomposition;
  const { modelling } = residualOf(field);
  const { balls } = layout;
  const centres = balls.map(({ centre }) => flatten([centre]));
  const positionOf = (vertex: number): Vector3 => vec.at(mesh.vertices.coordinates, vertex);
  const [fine, errors] = [balls.map(() => Infinity), balls.map(() => 0)];
  for (let v = 0; v < mesh.vertices.count; v++) {
    const cell = sites.cellAt(v);
    if (cell < 0 && !isCoarse(v)) continue;
    const site = positionOf(v);
    const distances = centres.map((centre) => layout.distance(...site, centre));
    if (cell < 0) distances.forEach((distance, k) => (fine[k] = Math.min(fine[k], distance)));
    else {
      const depths = distances.map((distance, k) => distance - balls[k].extra);
      errors[depths.indexOf(Math.min(...depths))] += sumOver(
        modelling.subarray(sites.perCell * cell, sites.perCell * (cell + 1)),
      );
    }
  }
  const widening = Math.min(
    MOST_WIDENING,
    Math.max(1, sumOver(modelling) / allowed || 1) ** (1 / MODELLING_RATE),
  );
  const worst = Math.max(...errors);
  return balls.map(({ extra }, k) =>
    Math.max(
      (region.radius + extra) * widening ** (errors[k] / worst || 0),
      Math.min(fine[k], field.decomposition.continuumRadius) - 1.5 * layout.edge,
    ),
  );
}

/** The resolution that follows a field's: about `added` more nodes, spent so that all cubes have about the same error. */
export function adapted(field: Field, added: number, overlapRatio?: number): Adapted {
  const { decomposition } = field;
  const { mesh, layout, continuumRadius } = decomposition;
  const { dimension, deformation, spacing } = mesh.lattice;
  const levels = errorLevels(field);
  const { threshold, left } = thresholdFor(decomposition, levels, added);
  const edgeFor = (level: number): number => Math.exp((threshold - level) / (dimension + 2));
  const [vertices, weights] = [new Int32Array(4), new Float64Array(4)];
  const meshSize = sizesOver(decomposition, (site) => {
    mesh.weightsAt(...site, vertices, weights);
    return edgeFor(weights.reduce((sum, weight, a) => sum + weight * levels[vertices[a]], 0));
  });

  const radii = atomisticRadii(field, (v) => edgeFor(levels[v]) >= 2, MODELLING_SHARE * left);
  const least = Math.min(...radii);
  const grown = least > decomposition.region.radius ? coreRadiusWithin(layout, least, overlapRatio) : 0;
  const coreRadius = Math.max(decomposition.coreRadius, Number(grown.toPrecision(3)));
  const atomisticRegion = layout.balls.map(({ centre }, k) => ({
    centre: mat.apply(deformation, centre),
    radius: coreRadius + radii[k] - least,
  }));
  if (layout.reference.boundary.radius < Infinity) return { coreRadius, atomisticRegion, meshSize };
  // A dipole's strain beyond a radius R has a square like R^(−d). A slower one is caught up with in the next steps.
  const further = (sumOver(residualOf(field).boundary) / (BOUNDARY_SHARE * left) || 1) ** (1 / dimension);
  const outer = Math.max(continuumRadius * Math.max(1, Math.min(further, 64)), 4 * least);
  return {
    coreRadius,
    atomisticRegion,
    meshSize,
    continuumRadius: Math.min(Math.ceil(outer), MAX_OUTER * spacing),
  };
}

import { InputError, type Vector3 } from "@optatc/core";
import { SiteIndex, type Crystal } from "@optatc/lattice";
import { gaussRule } from "./gauss.js";
import { compliance, packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { FourierSum, writePhases } from "./fourier-sum.js";

/** The relative accuracy that the numbers of quadrature points are chosen for. */
const ACCURACY = 1e-8;
/** The most points across a pyramid that anisotropy alone may ask for. */
const MOST_POINTS = 160;
/** A net force below this fraction of Σ|f| is rounding. */
const BALANCED = 1e-6;

const smoothPoints = new WeakMap<Crystal, number>();

/**
 * Integrates ½ f* D⁻¹ f over the zone [−π, π]ᵈ. The zone is cut into pyramids with their apex at k = 0, in which
 * k = t (1, s₁, s₂): the volume element t^(d−1) takes up the singularity, and Gauss rules converge exponentially.
 * Opposite pyramids give the same. `forces` holds one number for each row of D in each of the `cells`.
 * `along` is the number of points in t, and `across(t)` that in each s.
 */
function integrate(
  crystal: Crystal,
  cells: Int32Array,
  forces: Float64Array,
  along: number,
  across: (t: number) => number,
): number {
  const { dimension } = crystal.lattice;
  const constants = packedConstants(crystal);
  const radial = gaussRule(along);
  let total = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const axes = [axis, dimension > 2 ? (axis + 2) % 3 : -1, dimension > 1 ? (axis + 1) % dimension : -1];
    const force = new FourierSum(cells, forces, axes);
    const dynamical = new FourierSum(constants.cells, constants.field, axes);
    const reach = Math.max(force.reach, dynamical.reach);
    const stride = 2 * reach + 2;
    for (let k = 0; k < 2 * radial.nodes.length; k++) {
      const t = (Math.PI / 2) * (1 + (k % 2 ? -1 : 1) * radial.nodes[k >> 1]);
      const { nodes, weights } = gaussRule(across(t));
      const phases = new Float64Array(nodes.length * stride);
      nodes.forEach((s, node) => writePhases(t * s, reach, phases, node * stride));
      force.first(t);
      dynamical.first(t);
      let slice = 0;
      for (let j = 0; j < (dimension > 2 ? 2 * nodes.length : 1); j++) {
        if (j % 2 === 0) {
          force.second(phases, (j >> 1) * stride);
          dynamical.second(phases, (j >> 1) * stride);
        }
        let line = 0;
        for (let node = 0; node < nodes.length; node++) {
          force.third(j % 2, phases, node * stride);
          dynamical.third(j % 2, phases, node * stride);
          line += weights[node] * compliance(dynamical.values[0], force.values[0], constants.size);
          line += weights[node] * compliance(dynamical.values[1], force.values[1], constants.size);
        }
        slice += dimension > 2 ? weights[j >> 1] * line : dimension > 1 ? line : line / 2;
      }
      total += radial.weights[k >> 1] * t ** (dimension - 1) * slice;
    }
  }
  return ((Math.PI / 2) * total) / (2 * Math.PI) ** dimension;
}

/** The number of points across a pyramid that resolves D⁻¹ itself. It grows with the crystal's anisotropy. */
function pointsForCrystal(crystal: Crystal): number {
  let points = smoothPoints.get(crystal);
  if (points) return points;
  const force = new Float64Array(packedConstants(crystal).size).map((_, k) => [1, 0.6, -0.3][k] ?? 0);
  const probe = (count: number): number => integrate(crystal, new Int32Array(3), force, 2, () => count);
  points = 12;
  for (let coarse = probe(points); points < MOST_POINTS;) {
    const next: number = 2 * Math.ceil(0.65 * points);
    const fine = probe(next);
    if (Math.abs(fine - coarse) <= ACCURACY * Math.abs(fine)) break;
    [points, coarse] = [next, fine];
  }
  smoothPoints.set(crystal, points);
  return points;
}

/** The largest difference in direction · ξ between two forces that matter together: the top frequency of |f̂|². */
function extent(sites: Int32Array, sizes: Float64Array, direction: Vector3, accuracy: number): number {
  const layers = new Int32Array(sizes.length);
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < sizes.length; k++) {
    layers[k] =
      direction[0] * sites[3 * k] + direction[1] * sites[3 * k + 1] + direction[2] * sites[3 * k + 2];
    low = Math.min(low, layers[k]);
    high = Math.max(high, layers[k]);
  }
  const profile = new Float64Array(high - low + 1);
  for (let k = 0; k < sizes.length; k++) profile[layers[k] - low] += sizes[k];
  const total = profile.reduce((sum, value) => sum + value);
  let [gap, tail] = [profile.length - 1, 0];
  for (; gap > 0; gap--) {
    for (let k = 0; k + gap < profile.length; k++) tail += profile[k] * profile[k + gap];
    if (tail > 100 * accuracy * total * total) break;
  }
  return gap;
}

/** Gathers the forces of each cell's sites, in the order of the rows of D. */
function byCell(
  crystal: Crystal,
  sites: Int32Array,
  forces: Float64Array,
  motif?: ArrayLike<number>,
): [Int32Array, Float64Array] {
  const { size } = packedConstants(crystal);
  const components = crystal.lattice.basis.length;
  const index = new SiteIndex();
  const field = new Float64Array((size * sites.length) / 3);
  for (let k = 0; k < sites.length; k += 3) {
    const at = size * index.add(sites[k], sites[k + 1], sites[k + 2]) + components * (motif?.[k / 3] ?? 0);
    for (let c = 0; c < components; c++) field[at + c] += forces[k + c];
  }
  return [index.coordinates.slice(0, 3 * index.count), field.slice(0, size * index.count)];
}

/**
 * ½ f · G f: the energy that the infinite harmonic crystal releases under the forces f, with G its Green's function.
 * For each site, `sites` holds the three integers of its cell, `forces` x, y, z, and `motif` its place in the motif
 * (default: 0). Below three dimensions the forces must add up to zero.
 * The relative error is about `accuracy`, by default 1e-8, and the work grows like the forces' extent to the power d + 1.
 */
export function latticeEnergy(
  crystal: Crystal,
  sites: Int32Array,
  forces: Float64Array,
  motif?: ArrayLike<number>,
  accuracy = ACCURACY,
): number {
  const { dimension, basis } = crystal.lattice;
  if (sites.length !== forces.length || sites.length % 3 !== 0)
    throw new InputError("latticeEnergy needs three coordinates and three force components for each site.");
  const sizes = new Float64Array(sites.length / 3);
  const net = new Float64Array(3);
  for (let k = 0; k < forces.length; k++) {
    if (k % 3 >= basis.length) continue;
    sizes[Math.floor(k / 3)] += Math.abs(forces[k]);
    net[k % 3] += forces[k];
  }
  const total = sizes.reduce((sum, value) => sum + value, 0);
  if (total === 0) return 0;
  // Forces that are themselves rounding noise, as in a perfect crystal, do not balance to any fraction of their size.
  const noise = 1e-9 * forceConstants(crystal).blocks[0] * crystal.lattice.spacing;
  if (dimension < 3 && Math.hypot(...net) > BALANCED * total + noise)
    throw new InputError("A net force releases infinite energy below three dimensions. Balance the forces.");

  const widest = (directions: Vector3[]): number =>
    Math.max(
      ...directions.map(([i, j, k]) =>
        extent(sites, sizes, [i, dimension > 1 ? j : 0, dimension > 2 ? k : 0], accuracy),
      ),
    );
  const sideways = widest([
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ]);
  const diagonal = widest([
    [1, 1, 1],
    [1, 1, -1],
    [1, -1, 1],
    [1, -1, -1],
  ]);
  // A Gauss rule needs half a point for each radian of phase in half its interval. Below 3D points come cheap.
  const smooth =
    pointsForCrystal(crystal) * (Math.log(accuracy) / Math.log(ACCURACY)) + (dimension < 3 ? 40 : 0);
  const points = (phase: number): number => Math.max(smooth + 0.2 * phase, 0.4 * smooth + 0.5 * phase);
  const [cells, field] = byCell(crystal, sites, forces, motif);
  return integrate(crystal, cells, field, points((Math.PI / 2) * diagonal), (t) => points(t * sideways));
}

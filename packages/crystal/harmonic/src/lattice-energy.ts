import { InputError, type Vector3 } from "@optatc/core";
import { withArena, type Arena } from "@optatc/kernels";
import type { Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { constantsField, packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { FourierSum, rangeOf, Waves, type LatticeField } from "./fourier-sum.js";
import { kernels } from "./kernels.js";
import { refusePhonon } from "./stability.js";

/** The relative accuracy that the numbers of quadrature points are chosen for. */
const ACCURACY = 1e-8;
/** The fewest and the most points across a pyramid that anisotropy alone may ask for. */
const [FEWEST_POINTS, MOST_POINTS] = [12, 160];
/** A net force below this fraction of Σ|f| is rounding. */
const BALANCED = 1e-6;

const smoothPoints = new WeakMap<Crystal, number>();

/** The Gauss–Legendre rule on [−1, 1] with an odd number of nodes, at least `points`. It lists those from zero upwards. */
function gaussRule(arena: Arena, points: number): { nodes: Float64Array; weights: Float64Array } {
  const order = Math.ceil(points) | 1;
  const [nodes, weights] = [0, 1].map(() => arena.doubles((order + 1) / 2));
  for (let k = 0; k < nodes.length; k++) nodes[k] = Math.sin((Math.PI * k) / (order + 0.5));
  kernels.call("legendre", order, nodes, weights);
  return { nodes, weights };
}

/**
 * Integrates ½ f* D⁻¹ f over the zone [−π, π]ᵈ. The zone is cut into pyramids with their apex at k = 0, in which
 * k = t (1, s₁, s₂): the volume element t^(d−1) takes up the singularity, and Gauss rules converge exponentially.
 * Opposite pyramids give the same. `radial` lists each t with its weight, and `across(t)` is the number of points in each s.
 */
function integrate(
  crystal: Crystal,
  forces: LatticeField,
  radial: readonly (readonly [t: number, weight: number])[],
  across: (t: number) => number,
): number {
  const { dimension } = crystal.lattice;
  const { compliances } = kernels.functions;
  const pyramid = (arena: Arena, axes: number[]): number => {
    const most = Math.ceil(across(Math.PI)) | 1;
    const force = new FourierSum(arena, forces, axes, most);
    const dynamical = new FourierSum(arena, constantsField(arena, crystal), axes, most);
    const [d, f] = [dynamical.values.byteOffset, force.values.byteOffset];
    const single = { waves: new Waves(arena, [0], 0), weights: arena.doubles([1]) };
    return radial.reduce((sum, [t, weight]) => {
      const { nodes, weights } = gaussRule(arena, across(t));
      const waves = new Waves(
        arena,
        nodes.map((s) => t * s),
        Math.max(force.reach, dynamical.reach),
      );
      const [second, third] = [1, 2].map((k) => (axes[k] < 0 ? single : { waves, weights }));
      const node = (k: number): number => (k < nodes.length ? nodes[k] : -nodes[waves.count - k]);
      force.slice(t, second.waves);
      dynamical.slice(t, second.waves);
      for (let j = 0; j < second.waves.count; j++) {
        force.line(j, third.waves);
        dynamical.line(j, third.waves);
        const line = compliances(d, f, third.waves.count, forces.width, third.weights.byteOffset);
        if (line < 0) {
          const turns = [1, node(j), node(-1 - line)].map((s) => (t * s) / (2 * Math.PI));
          refusePhonon(crystal, vec.from([0, 1, 2].map((axis) => turns[axes.indexOf(axis)])));
        }
        sum += weight * t ** (dimension - 1) * second.weights[Math.min(j, second.waves.count - j)] * line;
      }
      return sum;
    }, 0);
  };
  let total = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const axes = [axis, dimension > 2 ? (axis + 2) % 3 : -1, dimension > 1 ? (axis + 1) % dimension : -1];
    total += withArena((arena) => pyramid(arena, axes));
  }
  return total / (2 * Math.PI) ** dimension;
}

/** The number of points across a pyramid that resolves D⁻¹ itself. It grows with the crystal's anisotropy. */
function pointsForCrystal(arena: Arena, crystal: Crystal): number {
  let points = smoothPoints.get(crystal);
  if (points) return points;
  const values = arena.doubles([1, 0.6, -0.3].slice(0, crystal.lattice.basis.length));
  const force = {
    cells: arena.integers(3),
    places: arena.integers(1),
    values,
    width: packedConstants(crystal).size,
  };
  const radial = [-1, 1].map((side) => [(Math.PI / 2) * (1 + side / Math.sqrt(3)), 1] as const);
  const probe = (count: number): number => integrate(crystal, force, radial, () => count);
  points = FEWEST_POINTS;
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
function extent(arena: Arena, field: LatticeField, direction: Vector3, accuracy: number): number {
  const { cells, values, places } = field;
  const [low, high] = rangeOf(field, direction);
  const [run, profile] = [values.length / places.length, arena.doubles(high - low + 1)];
  return kernels.call(
    "extent",
    cells,
    values,
    places.length,
    run,
    ...direction,
    low,
    high,
    profile,
    100 * accuracy,
  );
}

/** Refuses forces that do not add up to zero. Those that are themselves rounding noise balance to no fraction of their size. */
function refuseNetForce(crystal: Crystal, values: Float64Array): void {
  const { basis, spacing } = crystal.lattice;
  const net = basis.map((_, c) =>
    values.reduce((sum, value, k) => (k % basis.length === c ? sum + value : sum), 0),
  );
  const total = values.reduce((sum, value) => sum + Math.abs(value), 0);
  if (Math.hypot(...net) > BALANCED * total + 1e-9 * forceConstants(crystal).blocks[0] * spacing)
    throw new InputError("A net force releases infinite energy below three dimensions. Balance the forces.");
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
  const values = basis.length < 3 ? forces.filter((_, k) => k % 3 < basis.length) : forces;
  if (values.every((value) => value === 0)) return 0;
  if (dimension < 3) refuseNetForce(crystal, values);
  return withArena((arena) => {
    const field = {
      cells: arena.integers(sites),
      places: arena.integers(motif ?? sites.length / 3),
      values: arena.doubles(values),
      width: packedConstants(crystal).size,
    };
    const widest = (...directions: Vector3[]): number =>
      Math.max(...directions.map((d) => extent(arena, field, vec.from(d.slice(0, dimension)), accuracy)));
    const sideways = widest([1, 0, 0], [0, 1, 0], [0, 0, 1]);
    const diagonal = widest([1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]);
    // A Gauss rule needs half a point for each radian of phase in half its interval. Below 3D points come cheap.
    const smooth =
      pointsForCrystal(arena, crystal) * (Math.log(accuracy) / Math.log(ACCURACY)) + (dimension < 3 ? 40 : 0);
    const points = (phase: number): number => Math.max(smooth + 0.2 * phase, 0.4 * smooth + 0.5 * phase);
    const { nodes, weights } = gaussRule(arena, points((Math.PI / 2) * diagonal));
    const radial = [...nodes].flatMap((s, k) =>
      (k > 0 ? [s, -s] : [0]).map((x) => [(Math.PI / 2) * (1 + x), (Math.PI / 2) * weights[k]] as const),
    );
    return integrate(crystal, field, radial, (t) => points(t * sideways));
  });
}

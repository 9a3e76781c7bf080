import { cached, InputError, type Monitor, type Vector3 } from "@optatc/core";
import { Arena } from "@optatc/kernels";
import { motifSize, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { packedConstants } from "./dynamical-matrix.js";
import { forceConstants } from "./force-constants.js";
import { rangeOf, type LatticeField } from "./fourier-sum.js";
import type { KanzakiForces } from "./kanzaki.js";
import { kernels } from "./kernels.js";
import { gaussRule, zoneIntegral } from "./zone-integral.js";

/** The relative accuracy that the numbers of quadrature points are chosen for, unless another is asked. */
const ACCURACY = 1e-8;
/** The fewest and the most points across a pyramid that anisotropy alone may ask for. */
const [FEWEST_POINTS, MOST_POINTS] = [12, 160];
/** A net force below this fraction of Σ|f| is rounding. */
const BALANCED = 1e-6;
/** With more atoms than this in the motif, an integral takes seconds and reports its steps. */
const SLOW_MOTIF = 16;

/** The stage under which a monitor is told of a slow integral. Its residual is the share that is left. */
export const GREENS_FUNCTION = "Green's function";

/** Each crystal's response to a single force, by the number of points that it was integrated with. */
const probesOf = cached((_crystal: Crystal) => new Map<number, number>());

type Step = (left: number) => Promise<void> | undefined;

/** The number of points across a pyramid that resolves D⁻¹ itself. It grows with the crystal's anisotropy, and the error falls exponentially with it. */
async function pointsForCrystal(
  arena: Arena,
  crystal: Crystal,
  accuracy: number,
  step: Step,
): Promise<number> {
  const values = arena.doubles([1, 0.6, -0.3].slice(0, crystal.lattice.basis.length));
  const force = {
    cells: arena.integers(3),
    places: arena.integers(1),
    values,
    width: packedConstants(crystal).size,
  };
  const radial = [-1, 1].map((side) => [(Math.PI / 2) * (1 + side / Math.sqrt(3)), 1] as const);
  const known = probesOf(crystal);
  const probe = async (points: number): Promise<number> => {
    const value =
      known.get(points) ??
      (await zoneIntegral(
        crystal,
        force,
        radial,
        () => points,
        () => step(1),
      ));
    known.set(points, value);
    return value;
  };
  const tested = Math.max(accuracy, ACCURACY);
  for (let points = FEWEST_POINTS; ;) {
    const next = 2 * Math.ceil(0.65 * points);
    const error = points < MOST_POINTS ? Math.abs((await probe(points)) / (await probe(next)) - 1) : 0;
    if (error <= tested) return (points * Math.log(accuracy)) / Math.log(tested);
    points = next;
  }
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
 * Below three dimensions the forces must add up to zero. The relative error is about `accuracy`, and the work grows
 * like the forces' extent to the power d + 1, and like the cube of the motif.
 */
export async function latticeEnergy(
  crystal: Crystal,
  { cells, motif, forces }: KanzakiForces,
  monitor?: Monitor,
  accuracy = ACCURACY,
): Promise<number> {
  const { dimension, basis } = crystal.lattice;
  const values = basis.length < 3 ? forces.filter((_, k) => k % 3 < basis.length) : forces;
  if (values.every((value) => value === 0)) return 0;
  if (dimension < 3) refuseNetForce(crystal, values);
  const step: Step = (left) =>
    motifSize(crystal.lattice) > SLOW_MOTIF ? monitor?.step(GREENS_FUNCTION, left) : undefined;
  const arena = new Arena();
  try {
    const width = packedConstants(crystal).size;
    const field = {
      cells: arena.integers(cells),
      places: arena.integers(motif),
      values: arena.doubles(values),
      width,
    };
    const widest = (...directions: Vector3[]): number =>
      Math.max(...directions.map((d) => extent(arena, field, vec.from(d.slice(0, dimension)), accuracy)));
    const sideways = widest([1, 0, 0], [0, 1, 0], [0, 0, 1]);
    const diagonal = widest([1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]);
    // A Gauss rule needs half a point for each radian of phase in half its interval. Below 3D points come cheap.
    const smooth = (await pointsForCrystal(arena, crystal, accuracy, step)) + (dimension < 3 ? 40 : 0);
    const points = (phase: number): number => Math.max(smooth + 0.2 * phase, 0.4 * smooth + 0.5 * phase);
    const { nodes, weights } = gaussRule(arena, points((Math.PI / 2) * diagonal));
    const radial = [...nodes].flatMap((s, k) =>
      (k > 0 ? [s, -s] : [0]).map((x) => [(Math.PI / 2) * (1 + x), (Math.PI / 2) * weights[k]] as const),
    );
    return await zoneIntegral(crystal, field, radial, (t) => points(t * sideways), step);
  } finally {
    arena.dispose();
  }
}

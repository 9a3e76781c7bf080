import type { Matrix3, Vector3 } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { dispersionOf } from "@optatc/harmonic";
import { mat, vec } from "@optatc/linalg";
import type { PolarMesh } from "@optatc/mesh";

/** The step of the differences of ∇u₀, as a share of the ring's radius. It leaves them an error of 1e-4. */
const STEP = 3e-3;
/** The dispersion's stress falls like r⁻³. It is left out beyond this many times the first ring's radius. */
const FELT_WITHIN = 30;

/** The far field u₀ at each vertex of a polar mesh, as nine numbers by rows. */
export interface FarFieldAtVertices {
  /** ∇u₀. */
  readonly gradients: Float64Array;
  /** The stress that is taken from W′ under the integral. */
  readonly stresses: Float64Array;
}

/**
 * The stress whose divergence is the lattice's dispersion acting on u₀. Without it the Cauchy-Born rule leaves forces
 * that fall like r⁻⁴, and the strain's error falls like R⁻² instead of R⁻³.
 */
function dispersiveStress(
  { crystal, farField }: Reference,
  point: Vector3,
  here: Matrix3,
  step: number,
): Matrix3 {
  const { third, fourth } = dispersionOf(crystal);
  const { origin, jump } = farField.seam ?? { origin: vec.zero, jump: vec.zero };
  const [slopes, curvatures]: Vector3[][] = [[], []];
  for (const axis of [0, 1]) {
    const [ahead, behind] = [step, -step].map((length) => {
      const there = vec.add(point, mat.identity[axis], length);
      const crossed = point[0] > origin[0] ? Number(there[1] < origin[1]) - Number(point[1] < origin[1]) : 0;
      return farField.at(vec.add(there, jump, -crossed)).gradient;
    });
    for (const j of [0, 1]) {
      const column = (entry: (i: number) => number): Vector3 => [entry(0), entry(1), entry(2)];
      slopes.push(column((i) => (ahead[i][j] - behind[i][j]) / (2 * step)));
      curvatures.push(column((i) => (ahead[i][j] - 2 * here[i][j] + behind[i][j]) / step ** 2));
    }
  }
  // The lists hold ∂ₓ², ∂ₓ∂ᵧ twice and ∂ᵧ² of u₀; and its ∂ₓ³, ∂ₓ²∂ᵧ, ∂ₓ∂ᵧ² and ∂ᵧ³.
  const terms = [
    [
      ...[0, 1, 3].map((k, q) => mat.apply(third[q], slopes[k])),
      ...curvatures.map((value, q) => mat.apply(fourth[q], value)),
    ],
    [mat.apply(third[3], slopes[3]), mat.apply(fourth[4], curvatures[3])],
  ];
  return mat.of((i, j) => (terms[j] ?? []).reduce((sum, term) => sum - term[i], 0));
}

/**
 * Samples the far field on a polar mesh. Its linear stress is in equilibrium, so taking it from W′ removes only
 * the error of quadrature. The lattice's dispersion is added, and so is the surface stress of free faces.
 */
export function sampleFarField(
  reference: Reference,
  mesh: PolarMesh,
  rest: Float64Array,
  disperses = true,
): FarFieldAtVertices {
  const { positions, count } = mesh.vertices;
  const { tension = 0 } = reference.farField.seam ?? {};
  const [gradients, stresses] = [new Float64Array(9 * count), new Float64Array(9 * count)];
  positions.forEach((position, vertex) => {
    const { gradient, stress } = reference.farField.at(position);
    const radius = mesh.radiusOf(vertex);
    const isFelt = disperses && radius < FELT_WITHIN * mesh.radii[0];
    const added = isFelt ? dispersiveStress(reference, position, gradient, STEP * radius) : undefined;
    for (let k = 0; k < 9; k++) {
      const [i, j] = [Math.floor(k / 3), k % 3];
      gradients[9 * vertex + k] = gradient[i][j];
      stresses[9 * vertex + k] = stress[i][j] - rest[k] - (added?.[i][j] ?? 0);
    }
    const depth = mesh.faceDepth(vertex);
    if (depth === undefined) return;
    const along = vec.unit(vec.add([1, 0, 0], mat.transpose(gradient)[0]));
    along.forEach((share, i) => (stresses[9 * vertex + 3 * i] -= (share * tension) / depth));
  });
  return { gradients, stresses };
}

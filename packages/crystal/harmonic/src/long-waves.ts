import type { Vector3 } from "@optatc/core";
import { densityOf } from "@optatc/cauchy-born";
import { applyDense, dot, invertDefinite, mat, maxAbs, solveDense, vec, VOIGT } from "@optatc/linalg";
import { cellVolume, deformedCell, fractionsOf, type Crystal } from "@optatc/lattice";
import type { ForceConstants } from "./pair-blocks.js";

/** A stiffness below this fraction of the mean one counts as zero. */
export const MARGINAL = 1e-6;

/** The vector between the two sites of each block. */
function pairVectors({ lattice }: Crystal, { from, to, offsets }: ForceConstants): Vector3[] {
  const [cell, fractions] = [deformedCell(lattice), fractionsOf(lattice)];
  return Array.from(from, (m, k) =>
    mat.apply(cell, vec.add(vec.at(offsets, k), vec.sub(fractions[to[k]], fractions[m]))),
  );
}

/** The coefficient of entry p of n ⊗ n in ½ (n · x)². */
function secondMoment(x: Vector3, p: number): number {
  return x[VOIGT[p][0]] * x[VOIGT[p][1]] * (p < 3 ? 0.5 : 1);
}

/** The inverse stiffness of the motif's shifts against its first site, unless one of them costs no energy. */
export function opticalCompliance(
  crystal: Crystal,
  { atoms, from, to, blocks }: ForceConstants,
): Float64Array | undefined {
  const real = new Float64Array(9 * atoms * atoms);
  for (let p = 0; p < from.length; p++)
    for (let c = 0; c < 9; c++)
      real[(3 * from[p] + ((c / 3) | 0)) * 3 * atoms + 3 * to[p] + (c % 3)] += blocks[9 * p + c];
  const size = 3 * atoms - 3;
  const stiffness = (less: number): Float64Array =>
    new Float64Array(size * size).map((_, at) => {
      const [k, l] = [Math.floor(at / size), at % size];
      if (Math.max(k % 3, l % 3) >= crystal.lattice.basis.length) return Number(k === l);
      return real[(k + 3) * (size + 3) + l + 3] - (k === l ? less : 0);
    });
  return invertDefinite(stiffness(MARGINAL * maxAbs(blocks))) && invertDefinite(stiffness(0));
}

/** Entry 6p + q is the part of entry q of the acoustic tensor that goes with entry p of n ⊗ n, shifts relaxed. */
export function acousticMoments(
  crystal: Crystal,
  constants: ForceConstants,
  compliance: Float64Array,
): Float64Array {
  const { atoms, from, blocks } = constants;
  const vectors = pairVectors(crystal, constants);
  const moments = new Float64Array(36);
  // Entry 3j + J holds the forces on the shifts under the displacement gradient ∂uⱼ/∂x_J.
  const pulls = Array.from({ length: 9 }, () => new Float64Array(3 * atoms - 3));
  for (let k = 0; k < from.length; k++) {
    const x = vectors[k];
    for (let p = 0; p < 6; p++) {
      const moment = secondMoment(x, p);
      for (let q = 0; q < 6; q++)
        moments[6 * p + q] -= moment * blocks[9 * k + 3 * VOIGT[q][0] + VOIGT[q][1]];
    }
    for (let e = 0; from[k] > 0 && e < 9; e++)
      for (let i = 0; i < 3; i++)
        pulls[e][3 * from[k] - 3 + i] += blocks[9 * k + 3 * i + ((e / 3) | 0)] * x[e % 3];
  }
  const shifts = pulls.map((pull) => applyDense(compliance, pull, pull.slice()));
  VOIGT.forEach(([a, b], p) =>
    VOIGT.forEach(([i, j], q) => {
      const both = dot(pulls[3 * i + a], shifts[3 * j + b]) + dot(pulls[3 * i + b], shifts[3 * j + a]);
      moments[6 * p + q] -= p < 3 ? both / 2 : both;
    }),
  );
  return moments;
}

/**
 * The nearest force constants whose long waves have the stiffness of the crystal's W. An engine's noise on the many
 * distant pairs adds up to several percent of that stiffness, while W has it to a tenth of one.
 */
export function matchedToElasticity(crystal: Crystal, constants: ForceConstants): ForceConstants {
  const compliance = opticalCompliance(crystal, constants);
  if (!compliance) return constants;
  const moments = acousticMoments(crystal, constants, compliance);
  const tangent = new Float64Array(81);
  densityOf(crystal).tangent(new Float64Array(9), tangent);
  const shapes = pairVectors(crystal, constants).map((x) => VOIGT.map((_, p) => secondMoment(x, p)));
  const gram = VOIGT.map((_, p) =>
    VOIGT.map((_, r) => shapes.reduce((sum, shape) => sum + shape[p] * shape[r], 0) || Number(p === r)),
  );
  const blocks = constants.blocks.slice();
  VOIGT.forEach(([i, j], q) => {
    const excess = VOIGT.map(([a, b], p) => {
      const both = tangent[9 * (3 * i + a) + 3 * j + b] + tangent[9 * (3 * i + b) + 3 * j + a];
      return moments[6 * p + q] - cellVolume(crystal.lattice) * (p < 3 ? both / 2 : both);
    });
    const weights = solveDense(gram, excess);
    shapes.forEach((shape, k) => {
      const change = shape.reduce((sum, value, p) => sum + value * weights[p], 0);
      for (const entry of new Set([3 * i + j, 3 * j + i])) {
        blocks[9 * k + entry] += change;
        blocks[9 * constants.from[k] + entry] -= change;
      }
    });
  });
  return { ...constants, blocks };
}

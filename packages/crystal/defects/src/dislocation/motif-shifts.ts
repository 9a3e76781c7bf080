import { densityOf } from "@optatc/cauchy-born";
import { cached, type Vector3 } from "@optatc/core";
import { forceConstants } from "@optatc/harmonic";
import { deformedCell, fractionsOf, type Crystal } from "@optatc/lattice";
import { applyDense, mat, vec } from "@optatc/linalg";

/** The strain of the differences that give the quadratic term: that at 50 Burgers vectors from a line. */
const STRAIN = 3e-3;

/** The shifts that each product Gₑ G_f brings, as rows of 81 for each component of each site. Nothing varies along z. */
function quadraticShifts(crystal: Crystal): Float64Array {
  const density = densityOf(crystal);
  const step = density.step(STRAIN);
  const entries = [0, 1, 3, 4, 6, 7].filter((e) => e < 3 * crystal.lattice.basis.length);
  const curvature = (...along: number[]): Float64Array => {
    const [ahead, behind] = [step, -step].map((strain) =>
      density.shifts(new Float64Array(9).map((_, e) => (along.includes(e) ? strain : 0))),
    );
    return ahead.map((shift, k) => (shift + behind[k]) / (2 * step * step));
  };
  const alone = new Map(entries.map((e) => [e, curvature(e)]));
  const terms = new Float64Array(9 * density.linearShifts.length);
  for (const [e, first] of alone) {
    for (const [f, second] of alone) {
      if (f > e) continue;
      const term = f === e ? first : curvature(e, f).map((both, k) => both - first[k] - second[k]);
      term.forEach((value, k) => (terms[81 * k + 9 * e + f] = value));
    }
  }
  return terms;
}

/**
 * The shifts that each ∂Gₑ/∂x_l brings, as rows of 27. They cancel the forces between sublattices that a varying
 * strain leaves, even where symmetry allows a uniform one no shift.
 */
function gradientShifts(crystal: Crystal, compliance: Float64Array): Float64Array {
  const { linearShifts } = densityOf(crystal);
  const { atoms, from, to, offsets, blocks } = forceConstants(crystal);
  const [cell, motif] = [deformedCell(crystal.lattice), fractionsOf(crystal.lattice)];
  const columns = Array.from({ length: 27 }, () => new Float64Array(3 * atoms));
  from.forEach((m, pair) => {
    const n = to[pair];
    const bond = mat.apply(cell, vec.add(vec.at(offsets, pair), vec.sub(motif[n], motif[m])));
    columns.forEach((gradient, column) => {
      const [e, l] = [column % 9, Math.floor(column / 9)];
      for (let j = 0; j < 3; j++) {
        const smooth = j === Math.floor(e / 3) ? bond[e % 3] / 2 : 0;
        const moved = (smooth + linearShifts[9 * (3 * n + j) + e]) * bond[l];
        for (let i = 0; i < 3; i++) gradient[3 * m + i] += blocks[9 * pair + 3 * i + j] * moved;
      }
    });
  });
  const terms = new Float64Array(81 * atoms);
  columns.forEach((gradient, column) =>
    applyDense(compliance, gradient, new Float64Array(3 * atoms)).forEach(
      (value, k) => (terms[27 * k + column] = -value),
    ),
  );
  return terms;
}

/**
 * The shift of site m of a motif in a smooth displacement: its term in the gradient G, and its terms in G² and ∇G.
 * Around a dislocation the latter fall like r⁻², and left out they would halve the order of the strain's error.
 * @param slopes - ∂G/∂x, then ∂G/∂y and ∂G/∂z.
 */
export type MotifShifts = (
  m: number,
  g: Float64Array,
  slopes: Float64Array,
) => Record<"first" | "second", Vector3>;

/** The {@link MotifShifts} of a turned crystal, if it has a motif. The second-order terms are found at first use. */
export const motifShifts = cached((crystal: Crystal): MotifShifts | undefined => {
  const { relaxation, linearShifts } = densityOf(crystal);
  if (!relaxation) return undefined;
  let terms: { quadratic: Float64Array; gradient: Float64Array } | undefined;
  const products = new Float64Array(81);
  return (m, g, slopes) => {
    terms ??= {
      quadratic: quadraticShifts(crystal),
      gradient: gradientShifts(crystal, relaxation.compliance),
    };
    const times = (rows: Float64Array, values: Float64Array): Vector3 => {
      const row = (i: number): number => {
        let sum = 0;
        for (let k = 0, at = (3 * m + i) * values.length; k < values.length; k++)
          sum += rows[at + k] * values[k];
        return sum;
      };
      return [row(0), row(1), row(2)];
    };
    for (let e = 0; e < 9; e++) for (let f = 0; f < 9; f++) products[9 * e + f] = g[e] * g[f];
    return {
      first: times(linearShifts, g),
      second: vec.add(times(terms.gradient, slopes), times(terms.quadratic, products)),
    };
  };
});

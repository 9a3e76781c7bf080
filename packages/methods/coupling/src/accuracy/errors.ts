import { densityOf } from "@optatc/cauchy-born";
import type { Errors, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell } from "@optatc/lattice";
import { withShifts } from "../models/shifts.js";
import type { Field } from "../observables/field.js";
import { normBonds, type NormBond } from "./bonds.js";

/** A cube with a longer edge is sampled at this many cells along each axis, in one, two and three dimensions. */
const SAMPLES = [2048, 4, 2];
/** These give the energy norm alone to a few per cent. */
const FEW_SAMPLES = [2048, 2, 2];

type Sampler = Field["valueAt"];

/** Visits every cell of the small cubes, and evenly spread cells of the large ones, each with the number it stands for. */
function forEachSample(
  field: Pick<Field, "decomposition">,
  samples: readonly number[],
  visit: (i: number, j: number, k: number, weight: number, size: number) => void,
): void {
  const { tiling, lattice } = field.decomposition.mesh;
  const { cubes } = tiling;
  const { dimension } = lattice;
  let turn = 0;
  for (let c = 0; c < cubes.length; c += 4) {
    const size = cubes[c + 3];
    const count = Math.min(size, samples[dimension - 1]);
    const stride = size / count;
    // Irrational rotations spread the samples over a cube's simplices without bias.
    const place = (axis: number, index: number): number => {
      if (axis >= dimension) return 0;
      const within = dimension === 1 ? 0.5 : (turn * [0.8191725134, 0.6710436067, 0.5497004779][axis]) % 1;
      return cubes[c + axis] + Math.floor(((index % count) + within) * stride);
    };
    for (let s = 0; s < count ** dimension; s++, turn++) {
      visit(
        place(0, s),
        place(1, Math.floor(s / count)),
        place(2, Math.floor(s / count ** 2)),
        stride ** dimension,
        size,
      );
    }
  }
}

function lengthSquared(values: Float64Array): number {
  return values[0] * values[0] + values[1] * values[1] + values[2] * values[2];
}

/**
 * The errors of a field, over its own domain against an exact solution, or over the whole domain of a finer field.
 * @param quick - Takes fewer samples, and leaves out the term `coarsening` of the bound.
 * @param visit - Is told what the bond from each sampled cell adds to the squared error.
 */
export function measureErrors(
  field: Pick<Field, "decomposition" | "valueAt">,
  truth: Field | ((position: Vector3) => Vector3),
  quick = false,
  visit?: (i: number, j: number, k: number, bond: NormBond, square: number) => void,
): Omit<Errors, "energy"> {
  const { layout, mesh, continuumRadius, coreRadius, grading } = field.decomposition;
  const { dimension } = mesh.lattice;
  const { boundary } = layout.reference;
  const outer = boundary.radius < Infinity ? Infinity : continuumRadius;
  const cell = deformedCell(mesh.lattice);
  const exact = typeof truth === "function";
  const reference: Sampler = exact
    ? (i, j, k, out, m = 0): boolean => {
        out.set(
          withShifts(densityOf(layout.crystal), truth)(
            mat.apply(cell, vec.add([i, j, k], layout.motif[m])),
            m,
          ),
        );
        return true;
      }
    : (i, j, k, out, m): boolean => truth.valueAt(i, j, k, out, m);
  const bonds = normBonds(mesh.lattice);
  const [own, ownNext, ref, refNext, refBack, work] = [0, 1, 2, 3, 4, 5].map(() => new Float64Array(3));
  const sums = { error: 0, norm: 0, shell: 0, coarsening: 0, largest: 0 };
  const inside = (i: number, j: number, k: number): boolean =>
    layout.depth(i, j, k) > 0 && (!exact || layout.distance(i, j, k) < outer);
  forEachSample(exact ? field : truth, quick ? FEW_SAMPLES : SAMPLES, (i, j, k, weight, size) => {
    const distance = layout.distance(i, j, k);
    const cube = quick ? -1 : mesh.tiling.locate(i, j, k);
    const h = cube >= 0 && distance >= coreRadius && distance < outer ? mesh.tiling.cubes[4 * cube + 3] : 0;
    const here = inside(i, j, k);
    let site = -1;
    let present = false;
    for (const bond of bonds) {
      const { from, to, a, b, c } = bond;
      if (from !== site) present = field.valueAt(i, j, k, own, from) && reference(i, j, k, ref, from);
      site = from;
      if (!present || !(here || inside(i + a, j + b, k + c))) continue;
      if (!field.valueAt(i + a, j + b, k + c, ownNext, to) || !reference(i + a, j + b, k + c, refNext, to))
        continue;
      for (let n = 0; n < 3; n++) work[n] = refNext[n] - ref[n];
      const stretch = weight * lengthSquared(work);
      sums.norm += stretch;
      if (distance >= outer / 2 && distance < outer) sums.shell += stretch;
      for (let n = 0; n < 3; n++) work[n] -= ownNext[n] - own[n];
      sums.error += weight * lengthSquared(work);
      visit?.(i, j, k, bond, weight * lengthSquared(work));
      sums.largest = Math.max(sums.largest, lengthSquared(work));
      // A piecewise linear reference shows its curvature only across whole elements.
      const s = exact ? 1 : size;
      if (
        h === 0 ||
        to > 0 ||
        !reference(i + s * a, j + s * b, k + s * c, refNext) ||
        !reference(i - s * a, j - s * b, k - s * c, refBack)
      )
        continue;
      for (let n = 0; n < 3; n++) work[n] = (h * (refNext[n] - 2 * ref[n] + refBack[n])) / (s * s);
      // Quadratic elements, whose edges are 2h, leave h² D³u in place of h D²u.
      if (grading.order === 2) {
        if (!reference(i + 2 * s * a, j + 2 * s * b, k + 2 * s * c, work)) continue;
        for (let n = 0; n < 3; n++)
          work[n] = (h * h * (work[n] - 3 * refNext[n] + 3 * ref[n] - refBack[n])) / s ** 3;
      }
      sums.coarsening += weight * lengthSquared(work);
    }
  });
  // With |Du| ∼ r^(−γ), the shells from R_c outward form a geometric series with the one inside it.
  const growth = 2 ** (2 * grading.decay - dimension) - 1;
  const truncation = Math.sqrt(sums.shell / (growth > 0 ? growth : 1));
  const [energyNorm, coarsening] = [Math.sqrt(sums.error), Math.sqrt(sums.coarsening)];
  const over = (size: number): number => (size > 0 ? energyNorm / size : 0);
  return {
    energyNorm,
    maxNorm: Math.sqrt(sums.largest),
    relative: over(Math.sqrt(sums.norm)),
    truncation,
    coarsening,
    boundRatio: over(Math.hypot(truncation, coarsening)),
  };
}

import type { CauchyBorn } from "@optatc/cauchy-born";
import type { Vector3 } from "@optatc/core";
import type { Field3 } from "@optatc/defects";
import { applyDense, dot, mat, vec } from "@optatc/linalg";

/** Below this squared strain the shifts are linear in it, to 1e-10 spacings. */
const LINEAR = 1e-10;
/** The step of a field's central differences, in spacings. */
const STEP = 1e-4;

/** The relaxed shifts at a displacement gradient, from the first site's, and their part that is linear in it. */
export function relativeShifts(
  density: CauchyBorn,
  g: Float64Array,
): Record<"exact" | "linear", Float64Array> {
  const { linearShifts } = density;
  const linear = applyDense(linearShifts, g, new Float64Array(linearShifts.length / 9));
  const fromFirst = (shifts: Float64Array): Float64Array => shifts.map((shift, k) => shift - shifts[k % 3]);
  return { exact: fromFirst(dot(g, g) < LINEAR ? linear : density.shifts(g)), linear: fromFirst(linear) };
}

/** A smooth displacement as atoms follow it: the first site of the motif exactly, and site m with its relaxed shift. */
export function withShifts(density: CauchyBorn, field: Field3): (position: Vector3, m: number) => Vector3 {
  const { dimension, spacing } = density.crystal.lattice;
  const step = STEP * spacing;
  return (position, m) => {
    if (m === 0) return field(position);
    const g = new Float64Array(9);
    for (let j = 0; j < dimension; j++) {
      const [ahead, behind] = [step, -step].map((h) => field(vec.add(position, mat.identity[j], h)));
      for (let i = 0; i < 3; i++) g[3 * i + j] = (ahead[i] - behind[i]) / (2 * step);
    }
    return vec.add(field(position), vec.at(relativeShifts(density, g).exact, m));
  };
}

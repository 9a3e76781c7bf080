import { densityOf } from "@optatc/cauchy-born";
import { ConvergenceError } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { unitOf } from "@optatc/lattice";
import { smallestEigenvalue, vec, VOIGT } from "@optatc/linalg";

/** The points of a ring that are tested, and the directions of the waves at each. */
const [POINTS, DIRECTIONS] = [12, 12];
/** The strain of the differences that give the stiffness. It averages over the ripples of a table. */
const STEP = 3e-3;

/** The far field strains the crystal beyond its stability where the elements begin. A larger region would hold that zone. */
export class TooStrained extends ConvergenceError {
  /** The load, in the potential's own units. */
  readonly k: number;

  constructor(k: number) {
    super("The crystal is unstable under the strain of the crack's far field.");
    this.k = k;
  }
}

/** Whether every long wave in the plane costs energy under the far field's strain, all around a ring. */
export function isStableAt({ crystal, farField }: Reference, radius: number): boolean {
  const density = densityOf(unitOf(crystal));
  const tangent = new Float64Array(81);
  for (let point = 0; point < POINTS; point++) {
    const angle = Math.PI * ((2 * point + 1) / POINTS - 1);
    const position = vec.add(
      farField.seam?.origin ?? vec.zero,
      [Math.cos(angle), Math.sin(angle), 0],
      radius,
    );
    density.tangent(Float64Array.from(farField.at(position).gradient.flat()), tangent, density.step(STEP), 2);
    for (let direction = 0; direction < DIRECTIONS; direction++) {
      const n = [Math.cos, Math.sin].map((part) => part((Math.PI * direction) / DIRECTIONS));
      const acoustic = Float64Array.from(VOIGT, ([i, k]) =>
        n.reduce(
          (sum, along, j) =>
            sum +
            along * (n[0] * tangent[27 * i + 9 * j + 3 * k] + n[1] * tangent[27 * i + 9 * j + 3 * k + 1]),
          0,
        ),
      );
      if (!(smallestEigenvalue(acoustic, crystal.lattice.basis.length) > 0)) return false;
    }
  }
  return true;
}

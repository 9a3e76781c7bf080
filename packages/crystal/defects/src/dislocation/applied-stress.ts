import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { densityOf } from "@optatc/cauchy-born";
import { instability } from "@optatc/harmonic";
import { mat, solveDense, vec } from "@optatc/linalg";
import { deformedCell, type Crystal } from "@optatc/lattice";
import { GPA, withRelaxedMotif } from "@optatc/material";

/** The entries of a displacement gradient that keep the line along z and the slip plane normal to y. */
const FREE = [0, 1, 4, 6, 7, 8];
/** The difference step of Newton's method, and the largest strain of one of its steps. */
const STEP = 1e-5;
const LONGEST_STEP = 0.02;
/** No crystal bears a strain beyond this. */
const LARGEST_STRAIN = 0.4;

/**
 * The turned crystal, deformed so that its true stress gains `stress`: a tensor in the turned frame, or a shear on
 * the slip plane along `slip`.
 */
export function underStress(crystal: Crystal, slip: Vector3, stress: number | Matrix3): Crystal {
  const size = Math.max(...[stress].flat(2).map(Math.abs));
  if (!Number.isFinite(size))
    throw new InputError("The stress on the dislocation is not finite. Give numbers.");
  if (size === 0) return crystal;
  const { lattice, potential } = crystal;
  const density = densityOf(crystal);
  const difference = density.step(STEP);
  const free = FREE.filter((entry) => entry < 3 * lattice.basis.length);
  const burgers = mat.apply(deformedCell(lattice), slip);
  const [g, piola] = [new Float64Array(9), new Float64Array(9)];
  const deformation = (): Matrix3 => mat.of((i, j) => Number(i === j) + g[3 * i + j]);
  /** The true stress less the applied one. */
  const remainder = (): number[] => {
    const f = deformation();
    const b = vec.unit(mat.apply(f, burgers));
    density.evaluate(g, piola);
    return free.map((entry) => {
      const [i, j] = [Math.floor(entry / 3), entry % 3];
      const applied =
        typeof stress === "number"
          ? stress * ((i === 1 ? b[j] : 0) + (j === 1 ? b[i] : 0))
          : (stress[i][j] + stress[j][i]) / 2;
      return vec.dot(vec.at(piola, i), f[j]) / mat.determinant(f) - applied;
    });
  };
  density.evaluate(g, piola);
  const initial = free.map((entry) => piola[entry]);
  for (let iteration = 0; iteration < 100 && Math.hypot(...g) < LARGEST_STRAIN; iteration++) {
    const here = remainder();
    const columns = free.map((entry) => {
      g[entry] += difference;
      const ahead = remainder();
      g[entry] -= difference;
      return ahead.map((value, k) => (value - here[k]) / difference);
    });
    const jacobian = free.map((_, row) => columns.map((column) => column[row]));
    const step = solveDense(
      jacobian,
      here.map((value, k) => initial[k] - value),
    );
    const length = Math.hypot(...step);
    if (!Number.isFinite(length)) break;
    free.forEach((entry, k) => (g[entry] += step[k] * Math.min(1, LONGEST_STEP / length)));
    if (length > Math.max(1e-12, density.noise)) continue;
    const loaded = withRelaxedMotif({
      ...crystal,
      lattice: { ...lattice, deformation: mat.multiply(deformation(), lattice.deformation) },
    });
    if (!instability(loaded)) return loaded;
    break;
  }
  const shown = potential.units === "reduced" ? size.toPrecision(4) : `${(size * GPA).toPrecision(4)} GPa`;
  throw new InputError(
    `A stress of ${shown} is more than the perfect crystal bears under ${potential.name}. Lower the stress.`,
  );
}

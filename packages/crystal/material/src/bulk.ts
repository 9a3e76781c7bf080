import { cached, type Matrix3 } from "@optatc/core";
import { densityOf, type CauchyBorn } from "@optatc/cauchy-born";
import { mat, solveDense, vec, VOIGT } from "@optatc/linalg";
import { motifOf, stencil, type Crystal } from "@optatc/lattice";
import { lowerStructure } from "./lower-structure.js";
import { refuseImpossibleModuli } from "./possible-moduli.js";

/** One eV/Å³ in GPa. */
export const GPA = 160.2176634;

/** What a perfect crystal does under uniform strain. Stresses and moduli are in energy per volume. */
export interface BulkProperties {
  /** The mean over the motif. */
  readonly energyPerAtom: number;
  /** An area or a length in fewer dimensions. */
  readonly volumePerAtom: number;
  /** The true (Cauchy) stress, positive in tension. */
  readonly stress: Matrix3;
  /**
   * The derivative of the true stress by the strain, in the order xx, yy, zz, yz, xz, xy with engineering shears.
   * In two dimensions the order is xx, yy, xy. Under stress it need not be symmetric. The shifts are relaxed.
   */
  readonly voigt: number[][];
  /** The entries xx-xx, xx-yy and yz-yz of `voigt`. In two dimensions `c44` is xy-xy. */
  readonly cubic: { readonly c11: number; readonly c12?: number; readonly c44?: number };
  /** The constants that are independent in a hexagonal crystal, beyond `cubic`'s. Absent for any other. */
  readonly hexagonal?: { readonly c13: number; readonly c33: number };
  /** What the user should know before trusting the numbers. */
  readonly warnings: string[];
}

/** The strain at which the constants are measured, and a larger one that averages over a table's noise. */
const STRAIN = 1e-5;
const COARSE_STRAIN = 1e-3;
/** The constants count as noisy if those two differ by this fraction of the largest. */
const NOISY = 0.01;

function strainComponents(crystal: Crystal): (readonly [number, number])[] {
  return VOIGT.filter(([, j]) => j < crystal.lattice.basis.length);
}

/** Turns W″, the derivative of the first Piola stress, into that of the true stress. */
function moduli(density: CauchyBorn, stress: Matrix3, step: number): number[][] {
  const tangent = new Float64Array(81);
  density.tangent(new Float64Array(9), tangent, step);
  const entry = (i: number, j: number, k: number, l: number): number =>
    tangent[9 * (3 * i + j) + 3 * k + l] + (j === k ? stress[i][l] : 0) - (k === l ? stress[i][j] : 0);
  const components = strainComponents(density.crystal);
  return components.map(([i, j]) => components.map(([k, l]) => (entry(i, j, k, l) + entry(i, j, l, k)) / 2));
}

/** Whether an atom's density lies past the end of its embedding table. */
function pastLastDensity(crystal: Crystal): boolean {
  const { density: tables, lastDensity } = crystal.potential.tables?.embedding ?? {};
  if (!tables || !lastDensity) return false;
  return motifOf(crystal).some(({ species }, m, motif) => {
    const density = stencil(crystal, 0, m).reduce((sum, { vector, to }) => {
      const { step, coefficients: c } = tables[species][motif[to].species];
      const position = vec.norm(vector) / step;
      const piece = Math.min(Math.floor(position), c.length / 4 - 1);
      const t = Math.min(position - piece, 1);
      return sum + c[4 * piece] + t * (c[4 * piece + 1] + t * (c[4 * piece + 2] + t * c[4 * piece + 3]));
    }, 0);
    return density > lastDensity[species];
  });
}

/** The energy, stress and elastic constants of a perfect crystal. */
export function bulkProperties(crystal: Crystal): BulkProperties {
  const { potential, lattice } = crystal;
  const density = densityOf(crystal);
  const { energyPerAtom, restStress: piola } = density;
  const stress = mat.of((i, j) => (piola[3 * i + j] + piola[3 * j + i]) / 2);
  const voigt = moduli(density, stress, density.step(STRAIN));
  const averaged = moduli(density, stress, density.step(COARSE_STRAIN));
  refuseImpossibleModuli(crystal, voigt, averaged, Math.max(...stress.flat().map(Math.abs)));
  const repairs = potential.roughness?.filter(({ repaired }) => repaired) ?? [];
  const warnings = [lowerStructure(crystal) ?? [], repairs.map(({ message }) => message)].flat();
  const [fine, coarse] = [voigt.flat(), averaged.flat()];
  const noise = Math.max(...fine.map((value, k) => Math.abs(value - coarse[k]))) / Math.max(...fine);
  if (noise > NOISY) {
    const shown = (value: number): string =>
      potential.units === "reduced" ? value.toPrecision(4) : `${(value * GPA).toFixed(1)} GPa`;
    warnings.push(
      `The second derivatives of ${potential.name} are noisy: its elastic constants change by up to ${(100 * noise).toFixed(1)} % ` +
        `between strains of 1e-5 and 1e-3 (C11 from ${shown(fine[0])} to ${shown(coarse[0])}). Elastic far fields are that uncertain.`,
    );
  }
  if (pastLastDensity(crystal)) {
    warnings.push(
      `The perfect crystal's density is past the end of the embedding table of ${potential.name}, where F is continued linearly.`,
    );
  }
  const shear = lattice.basis.length;
  const cubic = { c11: voigt[0][0], ...(shear > 1 ? { c12: voigt[0][1], c44: voigt[shear][shear] } : {}) };
  const hexagonal = lattice.c === undefined ? {} : { hexagonal: { c13: voigt[0][2], c33: voigt[2][2] } };
  return { energyPerAtom, volumePerAtom: density.volume, stress, voigt, cubic, ...hexagonal, warnings };
}

/**
 * A crystal's elastic constants by name: c11, c12 and c44 for a named structure, in hcp also c13 and c33, and for
 * any other the upper triangle of the whole matrix. In two dimensions the index 4 stands for xy.
 */
export function namedConstants(
  { lattice }: Crystal,
  { voigt, cubic, hexagonal }: BulkProperties,
): Record<string, number> {
  if (lattice.name !== "custom") return Object.fromEntries(Object.entries({ ...cubic, ...hexagonal }).sort());
  const indices = voigt.length === 3 ? [1, 2, 4] : [1, 2, 3, 4, 5, 6];
  const rounding = 1e-7 * Math.max(...voigt.flat());
  return Object.fromEntries(
    voigt.flatMap((row, i) =>
      row
        .slice(i)
        .map((value, k) => [`c${indices[i]}${indices[i + k]}`, Math.abs(value) < rounding ? 0 : value]),
    ),
  );
}

const moduliOf = cached((crystal: Crystal): number[][] => bulkProperties(crystal).voigt);

/** The relaxation volume that each Voigt component of a dipole tensor causes. */
const volumeWeights = cached((crystal: Crystal): readonly number[] => {
  const voigt = moduliOf(crystal);
  const transposed = voigt.map((_, i) => voigt.map((row) => row[i]));
  return solveDense(
    transposed,
    strainComponents(crystal).map(([i, j]) => Number(i === j)),
  );
});

/** The change in the crystal's volume that a defect with this dipole tensor P causes: the trace of S : P. */
export function relaxationVolume(crystal: Crystal, dipole: Matrix3): number {
  return strainComponents(crystal).reduce(
    (sum, [i, j], k) => sum + (volumeWeights(crystal)[k] * (dipole[i][j] + dipole[j][i])) / 2,
    0,
  );
}

/** The strain S : P that one defect with the dipole tensor P gives a unit of volume, where S is the compliance. */
export function relaxationStrain(crystal: Crystal, dipole: Matrix3): Matrix3 {
  const components = strainComponents(crystal);
  const strains = solveDense(
    moduliOf(crystal),
    components.map(([i, j]) => dipole[i][j]),
  );
  return mat.of((i, j) => {
    const k = components.findIndex(([p, q]) => p === Math.min(i, j) && q === Math.max(i, j));
    return (strains[k] ?? 0) / (i === j ? 1 : 2);
  });
}

/** The most that the relaxation volume changes when each entry of the dipole tensor changes by one. */
export function volumeSensitivity(crystal: Crystal): number {
  return volumeWeights(crystal).reduce((sum, weight) => sum + Math.abs(weight), 0);
}

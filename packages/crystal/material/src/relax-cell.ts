import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { CauchyBorn } from "@optatc/cauchy-born";
import { descend, invertDefinite, mat, maxAbs, vec } from "@optatc/linalg";
import { motifSize, nearestDistance, spaceGroup, type Crystal, type Lattice } from "@optatc/lattice";

/** Strains are relaxed to this, which is a little above rounding. */
const TOLERANCE = 1e-13;
/** A search that stalls with a step of more than this has found no stress-free cell. */
const STALLED = 1e-5;
/** The longest step of strain, and that of the differences for the stiffness. */
const LONGEST = 0.03;
const STEP = 1e-4;
/** A cell that must shrink or grow by more than this strain was not meant for the potential. */
const LARGEST = 0.6;

/** The lattice with all its vectors multiplied by `map`. */
export function mapped(lattice: Lattice, map: Matrix3): Lattice {
  const apply = (vectors: readonly Vector3[]): Vector3[] => vectors.map((vector) => mat.apply(map, vector));
  const [basis, axes, motif] = [
    apply(lattice.basis),
    apply(lattice.axes),
    lattice.motif && apply(lattice.motif),
  ];
  const stretch = (k: number): number => vec.norm(axes[k]) / vec.norm(lattice.axes[k]);
  return {
    ...lattice,
    a: lattice.a * stretch(0),
    ...(lattice.c !== undefined && { c: lattice.c * stretch(2) }),
    basis,
    axes,
    ...(motif && { motif }),
    spacing: nearestDistance(basis, motif),
  };
}

/** The mean of a motif's displacements over the space group, which removes rounding and noise from them. */
function symmetric(crystal: Crystal, shifts: Float64Array): Vector3[] {
  const group = spaceGroup(crystal);
  const mean = Array.from({ length: shifts.length / 3 }, () => vec.zero);
  for (const { rotation, images } of group)
    images.forEach(
      ({ to }, m) => (mean[to] = vec.add(mean[to], mat.apply(rotation, vec.at(shifts, m)), 1 / group.length)),
    );
  return mean;
}

/**
 * The crystal with its motif relaxed in the deformed cell, within its symmetry. `spacing` stays as it is.
 * @param known - The relaxed shifts, if they are at hand.
 */
export function withRelaxedMotif(crystal: Crystal, known?: Float64Array): Crystal {
  const { lattice } = crystal;
  if (!lattice.motif || motifSize(lattice) === 1) return crystal;
  const shifts = symmetric(crystal, known ?? new CauchyBorn(crystal).shifts(new Float64Array(9)));
  const back = mat.inverse(lattice.deformation);
  const motif = lattice.motif.map((place, m) =>
    vec.add(place, mat.apply(back, vec.sub(shifts[m], shifts[0]))),
  );
  return { ...crystal, lattice: { ...lattice, motif } };
}

/** An orthonormal basis of the strains that keep a crystal's point group, nine numbers each. */
export function symmetricStrains(crystal: Crystal): number[][] {
  const group = spaceGroup(crystal);
  const strains: number[][] = [];
  for (let i = 0; i < crystal.lattice.basis.length; i++) {
    for (let j = 0; j <= i; j++) {
      let strain = mat
        .of(
          (p, q) =>
            group.reduce((sum, { rotation: r }) => sum + r[p][i] * r[q][j] + r[p][j] * r[q][i], 0) /
            group.length,
        )
        .flat();
      for (const other of strains) {
        const overlap = strain.reduce((sum, value, k) => sum + value * other[k], 0);
        strain = strain.map((value, k) => value - overlap * other[k]);
      }
      const norm = Math.hypot(...strain);
      if (norm > 1e-4) strains.push(strain.map((value) => value / norm));
    }
  }
  return strains;
}

/** The undeformed crystal with its shifts relaxed, and its cell strained until no stress acts along any of `strains`. */
export function relaxCell(crystal: Crystal, strains: readonly (readonly number[])[]): Crystal {
  const density = new CauchyBorn(crystal);
  const size = strains.length;
  const stress = new Float64Array(9);
  const gradientAt = (x: Float64Array): Float64Array =>
    stress.map((_, k) => strains.reduce((sum, strain, s) => sum + x[s] * strain[k], 0));
  const evaluate = (x: Float64Array, gradient: Float64Array): number => {
    if (maxAbs(x) > LARGEST) return (gradient.fill(NaN), NaN);
    const energy = density.evaluate(gradientAt(x), stress);
    strains.forEach(
      (strain, s) => (gradient[s] = strain.reduce((sum, value, k) => sum + value * stress[k], 0)),
    );
    return energy;
  };
  const [x, gradient, stiffness] = [size, size, size * size].map((length) => new Float64Array(length));
  const step = density.step(STEP);
  for (let s = 0; s < size; s++) {
    for (const sign of [1, -1]) {
      evaluate(
        x.map((_, t) => (t === s ? sign * step : 0)),
        gradient,
      );
      gradient.forEach((value, t) => {
        stiffness[s * size + t] += (sign * value) / (4 * step);
        stiffness[t * size + s] += (sign * value) / (4 * step);
      });
    }
  }
  const inverse =
    invertDefinite(stiffness) ?? stiffness.map((_, at) => Number(at % (size + 1) === 0) / maxAbs(stiffness));
  const noise = (maxAbs(inverse) * density.noise * crystal.lattice.spacing) / density.volume;
  const [, left] = descend(
    { evaluate, inverse, tolerance: Math.max(TOLERANCE, noise), longest: LONGEST },
    x,
    gradient,
  );
  if (!(left <= Math.max(STALLED, 10 * noise))) {
    throw new InputError(
      `The ${crystal.lattice.name} crystal has no stress-free cell near the given one under ${crystal.potential.name}. Check its lengths, which are in Å, and its elements.`,
    );
  }
  const g = gradientAt(x);
  const strained = mapped(
    crystal.lattice,
    mat.of((i, j) => Number(i === j) + g[3 * i + j]),
  );
  const { lattice } = withRelaxedMotif({ ...crystal, lattice: strained }, density.shifts(g));
  return { ...crystal, lattice: { ...lattice, spacing: nearestDistance(lattice.basis, lattice.motif) } };
}

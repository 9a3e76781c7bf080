import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, maxAbs, vec } from "@optatc/linalg";

/** An atom's image is paired with an atom within this many spacings, before the centre is known well. */
const PAIRED = 0.05;
/** A relaxed state has a symmetry if that holds to this many spacings. A noisy engine relaxes to a tenth of it. */
const SYMMETRIC = 3e-4;

/** Atoms in a periodic cell. */
export interface PeriodicAtoms {
  /** x, y, z for each. */
  readonly positions: Float64Array;
  /** Indices into the potential's species. */
  readonly species: Int32Array;
  /** One vector for each direction in which they repeat and move. */
  readonly periods: readonly Vector3[];
}

/** A rotation or reflection that takes a cell's atoms to each other. */
export interface Permutation {
  readonly rotation: Matrix3;
  /** Where each atom goes. */
  readonly images: Int32Array;
}

/** Returns the function that finds the atom within `reach` of a point, or of one of its periodic images. It gives −1 for none. */
function locator({ positions, periods }: PeriodicAtoms, reach: number): (point: Vector3) => number {
  const toCell = mat.toBasis(periods);
  const margins = toCell.map((normal, axis) => (axis < periods.length ? reach * vec.norm(normal) : 0));
  const counts = margins.map((margin) => (margin ? Math.ceil(1 / (3 * margin)) : 1));
  const binAt = (point: Vector3, sides: Vector3): number => {
    let bin = 0;
    for (let axis = 0; axis < 3; axis++) {
      const fraction = vec.dot(toCell[axis], point) + sides[axis] * margins[axis];
      bin = bin * counts[axis] + Math.floor((fraction - Math.floor(fraction)) * counts[axis] * (1 - 1e-12));
    }
    return bin;
  };
  const atoms = new Map<number, number>();
  for (let atom = 0; 3 * atom < positions.length; atom++)
    for (let corner = 0; corner < 8; corner++)
      atoms.set(
        binAt(vec.at(positions, atom), [corner & 1 || -1, (corner >> 1) & 1 || -1, corner >> 2 || -1]),
        atom,
      );
  return (point) => atoms.get(binAt(point, vec.zero)) ?? -1;
}

/**
 * Finds which of some rotations about a point near `centre` are symmetries of relaxed atoms, and moves the atoms so
 * that these hold exactly. A saddle often has symmetries that its unrelaxed atoms lack.
 */
export function symmetrised(
  atoms: PeriodicAtoms,
  rotations: readonly Matrix3[],
  centre: Vector3,
  spacing: number,
): { positions: Float64Array; group: Permutation[] } {
  const { positions, species, periods } = atoms;
  const [toCell, atomAt] = [mat.toBasis(periods), locator(atoms, PAIRED * spacing)];
  const group: Permutation[] = [];
  const moves = new Float64Array(positions.length);
  for (const rotation of rotations) {
    const [images, gaps] = [new Int32Array(species.length), new Float64Array(positions.length)];
    const shift = vec.sub(centre, mat.apply(rotation, centre));
    let mean = vec.zero;
    const isPaired = species.every((kind, atom) => {
      const image = vec.add(mat.apply(rotation, vec.at(positions, atom)), shift);
      const other = (images[atom] = atomAt(image));
      if (species[other] !== kind) return false;
      let gap = vec.sub(image, vec.at(positions, other));
      for (let axis = 0; axis < periods.length; axis++)
        gap = vec.add(gap, periods[axis], -Math.round(vec.dot(toCell[axis], gap)));
      gaps.set(gap, 3 * other);
      mean = vec.add(mean, gap, 1 / species.length);
      return true;
    });
    if (!isPaired) continue;
    for (let k = 0; k < gaps.length; k++) gaps[k] -= mean[k % 3];
    if (maxAbs(gaps) > SYMMETRIC * spacing) continue;
    group.push({ rotation, images });
    for (let k = 0; k < gaps.length; k++) moves[k] += gaps[k];
  }
  return { positions: positions.map((x, k) => x + moves[k] / group.length), group };
}

/** Whether two rotations are the same. */
export function isSameRotation(one: Matrix3, other: Matrix3): boolean {
  return one.every((row, i) => vec.norm(vec.sub(row, other[i])) < 1e-6);
}

/**
 * The largest subgroup of commuting reflections and half turns. Element k is the product of the generators whose bits
 * k has, so there are 1, 2, 4 or 8.
 */
export function mirrorsOf(group: readonly Permutation[]): Permutation[] {
  const product = (one: Permutation, other: Permutation): Matrix3 =>
    mat.multiply(one.rotation, other.rotation);
  const member = (rotation: Matrix3): Permutation | undefined =>
    group.find((own) => isSameRotation(own.rotation, rotation));
  const involutions = group.filter((own) => isSameRotation(product(own, own), mat.identity));
  const grown = (subgroup: Permutation[], from: number): Permutation[] => {
    let best = subgroup;
    for (let k = from; k < involutions.length && best.length < 8; k++) {
      const products = subgroup.map((own) => member(product(own, involutions[k])));
      if (!products.every((own) => own && involutions.includes(own) && !subgroup.includes(own))) continue;
      const larger = grown([...subgroup, ...(products as Permutation[])], k + 1);
      if (larger.length > best.length) best = larger;
    }
    return best;
  };
  return grown([member(mat.identity) as Permutation], 0);
}

/** Orthogonal axes, as rows, along which each of such a subgroup only changes signs. Those beyond `components` stay as they are. */
export function commonAxes(mirrors: readonly Permutation[], components: number): Matrix3 {
  const axes: Vector3[] = [];
  mirrors.forEach((_, character) => {
    for (const unit of mat.identity.slice(0, components)) {
      const images = mirrors.map(({ rotation }, k) =>
        vec.scale(mat.apply(rotation, unit), signOf(character, k)),
      );
      const rest = axes.reduce((own, axis) => vec.add(own, axis, -vec.dot(own, axis)), vec.mean(images));
      if (vec.norm(rest) > 0.1) axes.push(vec.unit(rest));
    }
  });
  return mat.from(axes);
}

/** The value of one of that subgroup's characters at one of its elements: −1 for each bit that their numbers share. */
export function signOf(character: number, element: number): number {
  const shared = character & element;
  return (shared ^ (shared >> 1) ^ (shared >> 2)) & 1 ? -1 : 1;
}

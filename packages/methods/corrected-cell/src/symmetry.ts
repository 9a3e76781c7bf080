import type { Matrix3, Vector3 } from "@optatc/core";
import { deformedCell, spaceGroup } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { editedPoints, type DefectCell } from "./defect-cell.js";
import { keepsImages } from "./shape.js";

/** Positions that agree to this share of a spacing are equal. */
const TOLERANCE = 1e-7;

/** A symmetry of a cell with its defects. */
interface Operation {
  /** It turns displacements. */
  readonly rotation: Matrix3;
  /** Where an atom goes. */
  imageOf(atom: number): number;
}

/** The crystal's symmetries that take the removed and the added atoms to their like. */
function operationsOf(cell: DefectCell): Operation[] {
  const { crystal, defects, grid, motifSize, siteCells, siteOf, atomAt, firstAdded, positions, species } =
    cell;
  const { lattice } = crystal;
  const points = editedPoints(crystal, defects);
  const sum = points.reduce((total, point) => vec.add(total, point), vec.zero);
  const centre = mat.apply(lattice.deformation, vec.scale(sum, 1 / Math.max(1, points.length)));
  const toCells = mat.inverse(deformedCell(lattice));
  const removed = defects.flatMap((defect) => defect.removed).map((site) => cell.indexOf(site));
  const added = Array.from({ length: species.length - firstAdded }, (_, k) =>
    vec.sub(vec.at(positions, firstAdded + k), centre),
  );
  return spaceGroup(crystal).flatMap(({ rotation, translation, turn, images }) => {
    const gap = mat.apply(toCells, vec.sub(centre, vec.add(mat.apply(rotation, centre), translation)));
    const shift: Vector3 = vec.from(gap.map(Math.round));
    if (vec.norm(vec.sub(gap, shift)) > TOLERANCE || !keepsImages(cell.shape.vectors, turn)) return [];
    const offsets = images.map(({ offset }) => vec.add(offset, shift));
    const siteImage = (site: number): number => {
      const m = site % motifSize;
      const image = vec.add(mat.apply(turn, vec.at(siteCells, site)), offsets[m]);
      return motifSize * grid.indexOf(image[0], image[1], image[2]) + images[m].to;
    };
    if (removed.some((site) => atomAt[siteImage(site)] >= 0)) return [];
    const partners: number[] = [];
    for (const [k, position] of added.entries()) {
      const image = mat.apply(rotation, position);
      const partner = added.findIndex(
        (other) => vec.norm(vec.sub(other, image)) < TOLERANCE * lattice.spacing,
      );
      if (partner < 0 || species[firstAdded + partner] !== species[firstAdded + k]) return [];
      partners.push(firstAdded + partner);
    }
    const imageOf = (atom: number): number =>
      atom < firstAdded ? atomAt[siteImage(siteOf[atom])] : partners[atom - firstAdded];
    return [{ rotation, imageOf }];
  });
}

/** The projection, in place, on the fields that have all the symmetry of a cell with its defects, or the subgroup that `keeps` names. */
export function symmetriser(
  cell: DefectCell,
  keeps: (rotation: Matrix3) => boolean = () => true,
): (field: Float64Array) => void {
  const operations = operationsOf(cell).filter(({ rotation }) => keeps(rotation));
  const order = operations.length;
  if (order < 2) return () => {};
  const rotations = Float64Array.from(operations.flatMap(({ rotation }) => rotation.flat()));
  // Each orbit is listed once, with an entry for every operation, so an atom on a mirror or an axis comes several times.
  const orbits: number[] = [];
  const seen = new Uint8Array(cell.species.length);
  for (let atom = 0; atom < seen.length; atom++) {
    if (seen[atom]) continue;
    for (const { imageOf } of operations) {
      const image = imageOf(atom);
      seen[image] = 1;
      orbits.push(3 * image);
    }
  }
  return (field) => {
    for (let first = 0; first < orbits.length; first += order) {
      let [x, y, z] = [0, 0, 0];
      for (let k = 0, r = 0; k < order; k++, r += 9) {
        const at = orbits[first + k];
        x +=
          (rotations[r] * field[at] + rotations[r + 3] * field[at + 1] + rotations[r + 6] * field[at + 2]) /
          order;
        y +=
          (rotations[r + 1] * field[at] +
            rotations[r + 4] * field[at + 1] +
            rotations[r + 7] * field[at + 2]) /
          order;
        z +=
          (rotations[r + 2] * field[at] +
            rotations[r + 5] * field[at + 1] +
            rotations[r + 8] * field[at + 2]) /
          order;
      }
      for (let k = 0, r = 0; k < order; k++) {
        const at = orbits[first + k];
        for (let c = 0; c < 3; c++, r += 3)
          field[at + c] = rotations[r] * x + rotations[r + 1] * y + rotations[r + 2] * z;
      }
    }
  };
}

import { SAME_PLACE, symmetriesAbout, type AtomSymmetry } from "@optatc/harmonic";
import { mat, vec } from "@optatc/linalg";
import { editedPoints, type DefectCell } from "./defect-cell.js";
import { keepsImages } from "./shape.js";

/** The crystal's symmetries that take the removed and the added atoms to their like. */
export function symmetriesOf(cell: DefectCell): AtomSymmetry[] {
  const { crystal, defects, grid, motifSize, siteCells, siteOf, atomAt, firstAdded, positions, species } =
    cell;
  const { lattice } = crystal;
  const points = editedPoints(crystal, defects);
  const centre = mat.apply(lattice.deformation, vec.mean(points));
  const removed = defects.flatMap((defect) => defect.removed).map((site) => cell.indexOf(site));
  const added = Array.from({ length: species.length - firstAdded }, (_, k) =>
    vec.sub(vec.at(positions, firstAdded + k), centre),
  );
  return symmetriesAbout(crystal, centre).flatMap(({ rotation, turn, images }) => {
    if (!keepsImages(cell.shape.vectors, turn)) return [];
    const t = new Int32Array(turn.flat());
    const offsets = new Int32Array(images.flatMap(({ offset }) => offset));
    const siteImage = (site: number): number => {
      const m = site % motifSize;
      const along = (c: number): number =>
        t[3 * c] * siteCells[3 * site] +
        t[3 * c + 1] * siteCells[3 * site + 1] +
        t[3 * c + 2] * siteCells[3 * site + 2] +
        offsets[3 * m + c];
      return motifSize * grid.indexOf(along(0), along(1), along(2)) + images[m].to;
    };
    if (removed.some((site) => atomAt[siteImage(site)] >= 0)) return [];
    const partners: number[] = [];
    for (const [k, position] of added.entries()) {
      const image = mat.apply(rotation, position);
      const partner = added.findIndex(
        (other) => vec.norm(vec.sub(other, image)) < SAME_PLACE * lattice.spacing,
      );
      if (partner < 0 || species[firstAdded + partner] !== species[firstAdded + k]) return [];
      partners.push(firstAdded + partner);
    }
    const imageOf = (atom: number): number =>
      atom < firstAdded ? atomAt[siteImage(siteOf[atom])] : partners[atom - firstAdded];
    return [{ rotation, imageOf }];
  });
}

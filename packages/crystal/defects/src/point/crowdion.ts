import { InputError, type Vector3 } from "@optatc/core";
import { fromAxes, sitePosition, sitesAround, TIE, type Crystal, type Lattice } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { speciesAt, type DefectKeys, type PlacedDefect } from "./edit.js";
import { siteAt } from "./sites.js";

/** How far the two atoms on each side start from their sites, in units of the gap that takes the extra atom. */
const PUSHES = [0.3, 0.15];
/** Neighbours in a row lie at most this many spacings apart: enough for ⟨110⟩ in bcc and [0001] in hcp. */
const WIDEST_GAP = 2;
/** A site within this many spacings of the axis is in the row, whatever the rounding of a typed direction. */
const ROW_WIDTH = 0.02;

/** The shortest lattice vector that lies nearest to the cell's diagonal: [111] in bcc and [110] in fcc. */
function closePacked(lattice: Lattice): Vector3 {
  const longest = Math.max(...lattice.basis.map(vec.norm));
  const steps = sitesAround({ ...lattice, motif: undefined }, vec.zero, longest).map(({ offset }) => offset);
  const forward = vec.combine(lattice.axes, [1, 0.4, 0.2]);
  return steps
    .filter((step) => Math.abs(vec.norm(step) - vec.norm(steps[1])) < TIE * lattice.spacing)
    .reduce((best, step) => (vec.dot(step, forward) > vec.dot(best, forward) ? step : best));
}

/** Crowds one more atom into a row, midway between a site and the next along the direction. */
export function crowdion(
  crystal: Crystal,
  { at, direction, element }: DefectKeys,
  label: string,
): PlacedDefect {
  const { lattice } = crystal;
  const { spacing } = lattice;
  const site = siteAt(crystal, at, label);
  const axis = vec.unit(
    direction ? fromAxes(lattice, direction, `${label}: direction`) : closePacked(lattice),
  );
  const start = sitePosition(lattice, site);
  const inRow = (offset: Vector3): boolean => vec.norm(vec.cross(offset, axis)) < ROW_WIDTH * spacing;
  const row = sitesAround(lattice, start, (PUSHES.length + 1) * WIDEST_GAP * spacing, inRow);
  const ahead = row.filter(({ offset }) => vec.dot(offset, axis) > spacing / 2);
  const behind = row.filter((other) => !ahead.includes(other));
  const gap = ahead[0]?.offset;
  if (!gap || vec.norm(gap) > (WIDEST_GAP + TIE) * spacing) {
    throw new InputError(
      `${label}: no close row of atoms runs along [${direction?.join(", ") ?? "any lattice vector"}]. Give a direction such as [1, 1, 1] in bcc or [1, 1, 0] in fcc.`,
    );
  }
  const pushed = [behind, ahead].flatMap((half, side) =>
    half.slice(0, PUSHES.length).map((other, k) => ({
      site: other.site,
      shift: vec.scale(gap, side === 0 ? -PUSHES[k] : PUSHES[k]),
      species: speciesAt(crystal, other.site, undefined, label),
    })),
  );
  const extra = { site, shift: vec.scale(gap, 0.5), species: speciesAt(crystal, site, element, label) };
  return {
    centres: [0.5, -1, 2].map((gaps) => vec.add(start, gap, gaps)),
    removed: pushed.map((atom) => atom.site),
    added: [extra, ...pushed],
  };
}

import type { Vector3 } from "@optatc/core";
import { cellMatrix, motifSize, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { columnsNear } from "./columns.js";
import { middleOf, type Gap } from "./cut.js";
import type { LineSymmetry } from "./line-symmetry.js";
import { projectedSides } from "./slip-system.js";

/** A screw's centre is sought at this many points across a cell, which hit its halves, thirds and their halves. */
const SAMPLES = 144;

/**
 * The middle of the triangle of atom columns that a screw leaves furthest apart. In bcc this is the easy core, whose
 * columns are a third of b out of level both before and after; those of the hard core come level.
 */
function screwCentre(lattice: Lattice, slip: Vector3): Vector3 {
  const cell = cellMatrix(lattice);
  const sides = projectedSides(lattice).map((side) => mat.apply(cell, side));
  const period = cell[2][2];
  const room = (sense: number): number =>
    Math.min(
      ...sides.map(([x, y, z]) => {
        const rise = (sense * z) / period + slip[2] / 3;
        return Math.hypot(x, y, period * (rise - Math.round(rise)));
      }),
    );
  const sense = room(1) >= room(-1) * (1 - 1e-9) ? 1 : -1;
  return vec.scale(vec.sub(sides[0], sides[2]), sense / 3);
}

/** The points at height y that are furthest from all columns of atoms: in diamond's shuffle set, a hexagon's middle. */
function openCentres(lattice: Lattice, y: number): Vector3[] {
  const places = columnsNear(lattice).map(({ place }) => place);
  const tried = Array.from({ length: SAMPLES }, (_, k) => (k * lattice.basis[0][0]) / SAMPLES);
  const rooms = tried.map((x) => Math.min(...places.map(([px, py]) => Math.hypot(px - x, py - y))));
  const most = Math.max(...rooms);
  return tried.filter((_, k) => rooms[k] * (1 + 1e-9) >= most).map((x) => [x, y, 0]);
}

/** Where a line may start in a gap, before deformation. No two of these places are alike. */
export function centresIn(
  lattice: Lattice,
  gap: Gap,
  slip: Vector3,
  isSplit: boolean,
  symmetry: LineSymmetry,
): Vector3[] {
  const y = middleOf(gap);
  if (slip[0] === 0 && !isSplit) {
    const centres = motifSize(lattice) > 1 ? openCentres(lattice, y) : [screwCentre(lattice, slip)];
    return centres.filter((centre, k) => !centres.slice(0, k).some((other) => symmetry.joins(other, centre)));
  }
  // The valleys and hilltops of the Peierls potential lie where the plane is symmetric, and an edge's b / 4 beyond.
  // Which is which depends on the potential. From midway between them the core always rolls the same way.
  const [[width]] = lattice.basis;
  return [[symmetry.betweenMirrors(width / 4, y) + (width * slip[0]) / 4, y, 0]];
}

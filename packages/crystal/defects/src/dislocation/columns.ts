import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { motifSize, type Lattice } from "@optatc/lattice";
import { projectedSides } from "./slip-system.js";

/** A column of atoms along a dislocation's line: the two integers of its cell, then its site in the motif. */
export type Column = Vector3;

/** A triangulation of the columns that repeats from cell to cell. Each entry starts at a column of the cell (0, 0). */
export interface ColumnNet {
  /** The sites of the motif that stand for a column. Others lie in the same ones. */
  readonly sites: readonly number[];
  /** Corners in anticlockwise order. */
  readonly triangles: readonly (readonly Column[])[];
  /** One of each opposite pair. */
  readonly edges: readonly (readonly Column[])[];
}

/** Columns closer than this many spacings are one. */
const SAME_COLUMN = 1e-3;
/** This slight distortion settles which diagonal a rectangle of columns gets. */
const [SHEAR, STRETCH] = [1.3e-4, 0.7e-4];

/** The columns of a turned lattice within about two cells of the origin, with their undeformed x and y. */
export function columnsNear({
  basis,
  motif = [vec.zero],
  spacing,
}: Lattice): { column: Column; place: Vector3 }[] {
  const [[width], [lean, height]] = basis;
  const sameColumn = (one: Vector3, other: Vector3): boolean => {
    const x = one[0] - other[0];
    return Math.hypot(x - width * Math.round(x / width), one[1] - other[1]) < SAME_COLUMN * spacing;
  };
  const reach = 2 * (width + height);
  const near: { column: Column; place: Vector3 }[] = [];
  motif.forEach((site, m) => {
    if (motif.slice(0, m).some((other) => sameColumn(site, other))) return;
    for (let j = -Math.ceil(reach / height); j <= reach / height; j++)
      for (let i = Math.floor((-reach - j * lean) / width); i <= (reach - j * lean) / width; i++)
        near.push({
          column: [i | 0, j | 0, m],
          place: [site[0] + i * width + j * lean, site[1] + j * height, 0],
        });
  });
  return near;
}

/** The Delaunay triangles of a turned lattice's columns, seen along the line. */
export function columnNet(lattice: Lattice): ColumnNet {
  if (motifSize(lattice) === 1) {
    const sides = projectedSides(lattice);
    return {
      sites: [0],
      triangles: [1, -1].map((sense) => [vec.zero, vec.scale(sides[0], sense), vec.scale(sides[2], -sense)]),
      edges: sides.map((side) => [vec.zero, side]),
    };
  }
  const near = columnsNear(lattice).map(({ column, place: [x, y] }) => ({
    column,
    place: vec.from([x + SHEAR * y, y + STRETCH * y]),
  }));
  const homes = near.filter(({ column: [i, j] }) => i === 0 && j === 0);
  const [triangles, edges]: Column[][][] = [[], []];
  for (const home of homes) {
    const isLater = ([i, j, m]: Column): boolean => (m - home.column[2] || i || j) > 0;
    const others = near
      .filter((other) => other !== home)
      .map(({ column, place }) => ({ column, way: vec.sub(place, home.place) }));
    const first = others.reduce((best, other) => (vec.norm(other.way) < vec.norm(best.way) ? other : best));
    let from = first;
    // The nearest column is a neighbour. The next one round is that on its left which sees the edge under the widest angle.
    do {
      const { way } = from;
      const cotangent = (to: Vector3): number => {
        const left = vec.cross(way, to)[2];
        return left > 1e-9 * lattice.spacing ** 2 ? vec.dot(to, vec.sub(to, way)) / left : Infinity;
      };
      const next = others.reduce((best, other) =>
        cotangent(other.way) < cotangent(best.way) ? other : best,
      );
      if (isLater(from.column)) edges.push([home.column, from.column]);
      if (isLater(from.column) && isLater(next.column))
        triangles.push([home.column, from.column, next.column]);
      from = next;
    } while (from !== first && edges.length < near.length);
  }
  return { sites: homes.map(({ column }) => column[2]), triangles, edges };
}

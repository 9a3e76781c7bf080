import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, type Lattice } from "./lattice.js";
import { SiteIndex } from "./site-index.js";
import type { SiteId } from "./sites.js";

/** A site, seen from some point. */
export interface NearbySite {
  /** The site. */
  readonly site: SiteId;
  /** Its undeformed position relative to the point. */
  readonly offset: Vector3;
}

/** Lengths that differ by less than this many spacings are equal. */
export const TIE = 1e-6;

/** The mean of some points. */
export const meanOf = vec.mean;

/** The points within `height` of a plane through the origin. */
export interface Slab {
  /** The plane's unit normal. */
  readonly normal: Vector3;
  /** Half the slab's thickness. */
  readonly height: number;
}

/** The sites within `radius` of an undeformed point whose offsets `keep` takes, nearest first. A `slab` around the point narrows the search. */
export function sitesAround(
  lattice: Lattice,
  point: Vector3,
  radius: number,
  keep: (offset: Vector3) => boolean = () => true,
  { normal, height }: Slab = { normal: vec.zero, height: Infinity },
): NearbySite[] {
  const matrix = cellMatrix(lattice);
  const inverse = mat.inverse(matrix);
  const reach = radius + TIE * lattice.spacing;
  const rises = mat.apply(mat.transpose(matrix), normal);
  const found: NearbySite[] = [];
  (lattice.motif ?? [vec.zero]).forEach((position, index) => {
    const centre = vec.sub(point, position);
    const [low, high] = [-1, 1].map((side) =>
      inverse.map((row, axis) =>
        axis < lattice.basis.length ? vec.dot(row, centre) + side * reach * vec.norm(row) : 0,
      ),
    );
    const level = vec.dot(normal, centre);
    for (let i = Math.ceil(low[0]) | 0; i <= high[0]; i++) {
      for (let j = Math.ceil(low[1]) | 0; j <= high[1]; j++) {
        for (let k = Math.ceil(low[2]) | 0; k <= high[2]; k++) {
          if (Math.abs(rises[0] * i + rises[1] * j + rises[2] * k - level) > height) continue;
          const offset = vec.sub(mat.apply(matrix, [i, j, k]), centre);
          if (vec.norm(offset) <= reach && keep(offset))
            found.push({ site: { cell: [i, j, k], index }, offset });
        }
      }
    }
  });
  return found.sort((a, b) => vec.norm(a.offset) - vec.norm(b.offset));
}

/** The `count` sites nearest to a point, and those as near as the last of them times `slack`. */
export function nearestSites(lattice: Lattice, point: Vector3, count: number, slack = 1): NearbySite[] {
  for (let radius = 1.5 * lattice.spacing; ; radius *= 1.3) {
    const last = sitesAround(lattice, point, radius)[count - 1];
    if (last) return sitesAround(lattice, point, slack * vec.norm(last.offset));
  }
}

/** Points sorted into cubes, to ask quickly whether any lies within `reach` of another. */
export class PointBins {
  private readonly cubes = new SiteIndex();
  private readonly members: number[][] = [];
  private readonly points: Vector3[] = [];

  /** @param period - The length after which the points repeat along z, if they do. */
  constructor(
    private readonly reach: number,
    points: readonly Vector3[] = [],
    private readonly period?: number,
  ) {
    for (const point of points) this.add(point);
  }

  /** Adds a point. */
  add(point: Vector3): void {
    (this.members[this.cubes.add(...this.cubeOf(point))] ??= []).push(this.points.push(point) - 1);
  }

  /** Whether any point added so far is nearer to this one than the reach. */
  hasNear(point: Vector3): boolean {
    return this.near(point) !== undefined;
  }

  /** The number of such a point, counted in the order of adding, if there is one. */
  near(point: Vector3): number | undefined {
    for (const found of this.allNear(point)) return found;
    return undefined;
  }

  /** The numbers of all such points. */
  *allNear(point: Vector3): Generator<number> {
    const [i, j, k] = this.cubeOf(point, -this.reach);
    const image: Vector3 | undefined = this.period ? [0, 0, this.period] : undefined;
    for (let corner = 0; corner < 8; corner++) {
      const cube = this.cubes.find(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2));
      for (const other of this.members[cube] ?? [])
        if (vec.norm(vec.nearestImage(vec.sub(point, this.points[other]), image)) < this.reach) yield other;
    }
  }

  /** A cube is twice the reach wide, so that eight of them hold all that is near a point. */
  private cubeOf([x, y, z]: Vector3, shift = 0): Vector3 {
    const level = (value: number): number => Math.floor((value + shift) / (2 * this.reach)) | 0;
    return [level(x), level(y), this.period ? 0 : level(z)];
  }
}

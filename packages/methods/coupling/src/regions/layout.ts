import type { Matrix3, Vector3 } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import { cellMatrix, fractionsOf, undeformedPoint, type Crystal, type SiteIndex } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { cornerOffset } from "@optatc/mesh";
import type { Resolution } from "../options.js";

/** Points as {@link Layout.distance} takes them. Each is the centre of a ball with an `extra` radius, by default none. */
export function flatten(points: readonly Vector3[], extras: readonly number[] = []): Float64Array {
  return Float64Array.from(points.flatMap((point, k) => [...point, extras[k] ?? 0]));
}

/** A ball of the core, whose radius exceeds R_core by `extra`. */
export interface CoreBall {
  readonly centre: Vector3;
  readonly extra: number;
}

/** The balls around the centres, and those of the user. Of two around one point, the larger stands for both. */
function ballsOf(
  { centres, crystal }: Reference,
  { coreRadius = 0, atomisticRegion = [] }: CoreShape,
): CoreBall[] {
  const balls = new Map(centres.map((centre) => [positionKey(centre), { centre, extra: 0 }]));
  for (const ball of atomisticRegion) {
    const centre = undeformedPoint(crystal.lattice, vec.from(ball.centre));
    const known = balls.get(positionKey(centre)) ?? { centre, extra: -Infinity };
    balls.set(positionKey(centre), { ...known, extra: Math.max(known.extra, ball.radius - coreRadius) });
  }
  return [...balls.values()];
}

type CoreShape = Partial<Pick<Resolution, "coreRadius" | "atomisticRegion">>;

/** Distances in a reference configuration, from integer coordinates. They are undeformed, and normal to any period. */
export class Layout {
  /** The reference configuration. */
  readonly reference: Reference;
  /** Its crystal. */
  readonly crystal: Crystal;
  /** The points that the regions are built around. */
  readonly centres: readonly Vector3[];
  /** The balls that the core is the union of. */
  readonly balls: readonly CoreBall[];
  /** How far the centres lie from the first. */
  readonly spread: number;
  /** Takes integer coordinates to positions in the directions in which fields vary. */
  readonly cell: Matrix3;
  /** The longest edge of a finest element. */
  readonly edge: number;
  /** The shortest edge of a cube of one cell. */
  readonly step: number;
  /** The radius of the ball around a cube of unit edge length. */
  readonly cubeRadius: number;
  /** The sites of a cell in integer coordinates, with zero along a period. */
  readonly motif: readonly Vector3[];
  /** How far a cell's sites lie from its vertex, at most. */
  readonly motifRadius: number;
  /** The least R_core that keeps the continuum off the cells that defects change. */
  readonly leastCore: number;
  /** How far the far field's seam shifts the sites along it. */
  readonly slip: number;
  private readonly flat: Float64Array;
  private readonly rows: Float64Array;
  /** The undeformed seam: the x of its two ends, its y, and its slip in cells. */
  private readonly seam: { from: number; to: number; y: number; slip: number };

  constructor(reference: Reference, shape: CoreShape = {}) {
    const { crystal, centres, farField } = reference;
    const { lattice } = crystal;
    const { dimension } = lattice;
    this.reference = reference;
    this.crystal = crystal;
    const full = cellMatrix(lattice);
    this.cell = mat.of((i, j) => (i < dimension && j < dimension ? full[i][j] : Number(i === j)));
    const corners = Array.from({ length: 2 ** dimension }, (_, corner) =>
      mat.apply(this.cell, cornerOffset(corner)),
    );
    const middle = vec.scale(corners[corners.length - 1], 0.5);
    this.edge = Math.max(...corners.map(vec.norm));
    this.step = Math.min(...mat.transpose(this.cell).slice(0, dimension).map(vec.norm));
    this.cubeRadius = Math.max(...corners.map((corner) => vec.norm(vec.sub(corner, middle))));
    this.motif = fractionsOf(lattice).map((place) => vec.from(place.slice(0, dimension)));
    const offsets = this.motif.map((place) => vec.norm(mat.apply(this.cell, place)));
    this.motifRadius = Math.max(...offsets);
    this.leastCore = reference.defects
      .flatMap(({ removed, added }) => [...removed, ...added.map(({ site }) => site)])
      .reduce((most, { index }) => Math.max(most, this.edge + offsets[index]), this.edge);
    this.centres = centres;
    this.spread = centres.reduce((most, centre) => Math.max(most, vec.norm(vec.sub(centre, centres[0]))), 0);
    this.balls = ballsOf(reference, shape);
    this.flat = flatten(
      this.balls.map(({ centre }) => centre),
      this.balls.map(({ extra }) => extra),
    );
    this.rows = Float64Array.from(this.cell.flat());
    const { origin = vec.zero, span = [0, 0], slip = 0 } = farField.seam ?? {};
    const back = mat.inverse(lattice.deformation);
    const [x, y] = mat.apply(back, origin);
    this.seam = { from: x + back[0][0] * span[0], to: x + back[0][0] * span[1], y, slip };
    this.slip = slip * this.cell[0][0];
  }

  /** The position of a point given in lattice coordinates. */
  position(i: number, j: number, k: number): Vector3 {
    return mat.apply(this.cell, [i, j, k]);
  }

  /**
   * The distance to the nearest centre, or to the nearest of some {@link flatten}ed points, less that ball's extra radius.
   * The regions and the mesh are built on it. It is continuous across the seam.
   */
  distance(i: number, j: number, k: number, flat: Float64Array = this.flat): number {
    const { rows, seam } = this;
    let x = rows[0] * i + rows[1] * j + rows[2] * k;
    const y = rows[3] * i + rows[4] * j + rows[5] * k;
    const z = rows[6] * i + rows[7] * j + rows[8] * k;
    if (this.slip !== 0) {
      const subtended = Math.atan2(seam.y - y, seam.from - x) - Math.atan2(seam.y - y, seam.to - x);
      x += (this.slip * subtended) / (2 * Math.PI);
    }
    let least = Infinity;
    for (let c = 0; c < flat.length; c += 4) {
      const dx = x - flat[c];
      const dy = y - flat[c + 1];
      const dz = z - flat[c + 2];
      const square = dx * dx + dy * dy + dz * dz;
      const reach = least + flat[c + 3];
      if (square < reach * Math.abs(reach)) least = Math.sqrt(square) - flat[c + 3];
    }
    return least;
  }

  /** Some of the centres, {@link flatten}ed with their extra radii. */
  around(centres: readonly Vector3[]): Float64Array {
    const extras = new Map(this.balls.map(({ centre, extra }) => [positionKey(centre), extra]));
    return flatten(
      centres,
      centres.map((centre) => extras.get(positionKey(centre)) ?? 0),
    );
  }

  /** How far a point given in lattice coordinates lies inside the boundary; negative outside. */
  depth(i: number, j: number, k: number): number {
    return this.reference.boundary.depth(this.position(i, j, k));
  }

  /** How many sites along `basis[0]` the neighbour `rows` rows above a site lies from its place in the perfect crystal. */
  slipped(i: number, j: number, rows: number): number {
    const { from, to, slip } = this.seam;
    if (slip === 0 || j > 0 === j + rows > 0) return 0;
    const x = this.rows[0] * i + this.rows[1] * j;
    return x < from || x > to ? 0 : Math.sign(rows) * slip;
  }

  /** The number of the cell that lies (a, b, c) from one of `cells`, across the seam too, or −1. */
  neighbour(cells: SiteIndex, cell: number, a: number, b: number, c: number): number {
    const i = cells.coordinates[3 * cell];
    const j = cells.coordinates[3 * cell + 1];
    return cells.find(i + a + this.slipped(i, j, b), j + b, cells.coordinates[3 * cell + 2] + c);
  }

  /** The half-widths, in lattice coordinates, of a box that holds a ball of this radius. */
  halfWidths(radius: number): number[] {
    return mat
      .inverse(this.cell)
      .map((row, axis) => (axis < this.crystal.lattice.dimension ? radius * vec.norm(row) : 0));
  }
}

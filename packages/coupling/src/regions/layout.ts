import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cornerOffset } from "@optatc/mesh";
import { cellMatrix, type Crystal } from "@optatc/lattice";
import { fromAxes, placeDefects, type PlacedDefect } from "@optatc/defects";
import type { Problem } from "../problem.js";
import { Polytope } from "./polytope.js";

/** The most defects and point forces in one problem. */
const MAX_CENTRES = 500;

/** Where a problem's centres and boundary lie. Distances are undeformed, and normal to a dislocation's line. */
export class Layout {
  /** The problem. */
  readonly problem: Problem;
  /** The problem's crystal, in a dislocation's frame if there is one. */
  readonly crystal: Crystal;
  /** The point defects. */
  readonly defects: readonly PlacedDefect[];
  /** The points that the regions are built around. */
  readonly centres: readonly Vector3[];
  /** How far the centres lie from the first. */
  readonly spread: number;
  /** The finite body. */
  readonly body?: Polytope;
  /** Takes integer coordinates to positions in the directions in which fields vary. */
  readonly cell: Matrix3;
  /** The longest edge of a finest element. */
  readonly edge: number;
  /** The radius of the ball around a cube of unit edge length. */
  readonly cubeRadius: number;
  /** The length of the Burgers vector's edge component. */
  readonly slip: number;
  private readonly flat: Float64Array;
  private readonly rows: Float64Array;
  private readonly cut: Vector3;

  constructor(problem: Problem) {
    const { dislocation, body, load } = problem;
    if (
      dislocation &&
      (problem.defects?.length || body || load?.manufactured || load?.force || load?.points?.length)
    ) {
      throw new InputError(
        "A dislocation cannot be combined with point defects, a finite body or forces. Load it with an applied stress.",
      );
    }
    this.problem = problem;
    this.crystal = dislocation?.crystal ?? problem.crystal;
    const { lattice } = this.crystal;
    const { dimension, spacing } = lattice;
    if ((problem.defects?.length ?? 0) + (load?.points?.length ?? 0) > MAX_CENTRES) {
      throw new InputError(`At most ${MAX_CENTRES} defects and point forces fit in one problem. Use fewer.`);
    }
    const full = cellMatrix(lattice);
    this.cell = mat.of((i, j) => (i < dimension && j < dimension ? full[i][j] : Number(i === j)));
    const corners = Array.from({ length: 2 ** dimension }, (_, corner) =>
      mat.apply(this.cell, cornerOffset(corner)),
    );
    const middle = vec.scale(corners[corners.length - 1], 0.5);
    this.edge = Math.max(...corners.map(vec.norm));
    this.cubeRadius = Math.max(...corners.map((corner) => vec.norm(vec.sub(corner, middle))));
    this.defects = placeDefects(this.crystal, problem.defects ?? []);
    this.body = body && new Polytope(body, lattice);

    const undeformed = (position: Vector3): Vector3 =>
      vec.from(mat.apply(mat.inverse(lattice.deformation), position).slice(0, 2));
    const centres = [
      ...this.defects.map((defect) => defect.centre),
      ...(load?.points ?? []).map((point, k) => fromAxes(lattice, point.at, `Point force ${k + 1}: at`)),
    ];
    centres.forEach((centre, k) => {
      if (!this.body || this.body.depth(centre) > 0) return;
      const what = k < this.defects.length ? `Defect ${k + 1}` : `Point force ${k + 1 - this.defects.length}`;
      throw new InputError(
        `${what} lies outside the body or on its boundary. Move it inside, or enlarge the body.`,
      );
    });
    if (dislocation) {
      // The fault between two partials is atomistic all along.
      const [from, to = from] = dislocation.cores.map(undeformed);
      const steps = Math.ceil(vec.norm(vec.sub(to, from)) / (2 * spacing));
      for (let k = 0; k <= steps; k++) centres.push(vec.add(from, vec.sub(to, from), k / (steps || 1)));
    } else if (centres.length === 0 || load?.manufactured) {
      const inside = !this.body || load?.manufactured || this.body.depth(vec.zero) > 0;
      centres.push(inside || !this.body ? vec.zero : this.body.middle);
    }
    this.centres = centres;
    this.spread = Math.max(...centres.map((centre) => vec.norm(vec.sub(centre, centres[0]))));
    this.flat = Float64Array.from(centres.flat());
    this.rows = Float64Array.from(this.cell.flat());
    this.slip = dislocation ? dislocation.slip[0] * this.cell[0][0] : 0;
    this.cut = dislocation ? undeformed(dislocation.centre) : vec.zero;
  }

  /** Whether there are point defects, in an infinite crystal free of forces. */
  get isUnloaded(): boolean {
    const { body, load } = this.problem;
    return this.defects.length > 0 && !body && !load?.manufactured && !load?.force && !load?.points?.length;
  }

  /** The position of a point given in lattice coordinates. */
  position(i: number, j: number, k: number): Vector3 {
    return mat.apply(this.cell, [i, j, k]);
  }

  /** The distance to the nearest centre, or to centre number `only`. It is continuous across a slipped cut. */
  distance(i: number, j: number, k: number, only?: number): number {
    const { rows, flat, cut } = this;
    let x = rows[0] * i + rows[1] * j + rows[2] * k;
    const y = rows[3] * i + rows[4] * j + rows[5] * k;
    const z = rows[6] * i + rows[7] * j + rows[8] * k;
    if (this.slip !== 0) x += (this.slip * Math.atan2(cut[1] - y, cut[0] - x)) / (2 * Math.PI);
    let least = Infinity;
    for (let c = 3 * (only ?? 0), end = only === undefined ? flat.length : c + 3; c < end; c += 3) {
      const dx = x - flat[c];
      const dy = y - flat[c + 1];
      const dz = z - flat[c + 2];
      least = Math.min(least, dx * dx + dy * dy + dz * dz);
    }
    return Math.sqrt(least);
  }

  /** How far a point given in lattice coordinates lies inside the body; negative outside. */
  depth(i: number, j: number, k: number): number {
    return this.body ? this.body.depth(this.position(i, j, k)) : Infinity;
  }

  /** How many sites along `basis[0]` the neighbour `rows` rows above a site lies from its place in the perfect crystal. */
  slipped(i: number, j: number, rows: number): number {
    if (this.slip === 0 || j > 0 === j + rows > 0 || this.rows[0] * i + this.rows[1] * j < this.cut[0])
      return 0;
    return Math.sign(rows) * (this.problem.dislocation?.slip[0] ?? 0);
  }

  /** The half-widths, in lattice coordinates, of a box that holds a ball of this radius. */
  halfWidths(radius: number): number[] {
    return mat
      .inverse(this.cell)
      .map((row, axis) => (axis < this.crystal.lattice.dimension ? radius * vec.norm(row) : 0));
  }
}

import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { spans } from "./parse-extxyz.js";
import type { Structure } from "./structure.js";
import type { Fail } from "./xyz-header.js";

/** The length unit of each LAMMPS `units` style that has another than Å, in Å. */
const LENGTH_UNITS = new Map([
  ["nano", 10],
  ["micro", 1e4],
  ["cgs", 1e8],
  ["si", 1e10],
  ["electron", 0.529177210903],
]);

/** A LAMMPS simulation box. */
export interface Box {
  /** The three edge vectors. */
  readonly cell: Vector3[];
  /** The corner that they start from. */
  readonly origin: Vector3;
  /** Whether each edge is a period. */
  readonly periodic: boolean[];
}

/** The edges and corner of a box in LAMMPS's restricted form, with the tilts xy, xz and yz. */
export function tiltedBox(low: Vector3, high: Vector3, [xy, xz, yz]: Vector3): Omit<Box, "periodic"> {
  const [x, y, z] = vec.sub(high, low);
  return { origin: low, cell: [vec.from([x]), vec.from([xy, y]), [xz, yz, z]] };
}

/** The atoms of a LAMMPS file, in the order of its lines. */
export class LammpsAtoms {
  readonly ids: Float64Array;
  readonly types: Int32Array;
  readonly positions: Float64Array;
  readonly charges: Float64Array;
  readonly species: string[] = [];

  constructor(
    readonly count: number,
    private readonly box: Box,
    private readonly fail: Fail,
  ) {
    if (!spans(box.cell, box.periodic)) fail("the box has no volume. Correct its bounds.");
    this.ids = new Float64Array(count);
    this.types = new Int32Array(count);
    this.positions = new Float64Array(3 * count);
    this.charges = new Float64Array(count);
  }

  /** Moves an atom by whole periods, as its image flag on an axis says. */
  unwrap(atom: number, axis: number, image: number): void {
    if (!this.box.periodic[axis]) return;
    for (let k = 0; k < 3; k++) this.positions[3 * atom + k] += image * this.box.cell[axis][k];
  }

  /** The atoms in the order of their IDs, with lengths in Å. `units` is LAMMPS's style, if the file states it. */
  sorted(units = ""): Omit<Structure, "format" | "frames"> {
    const { ids, types, charges, species, box } = this;
    const order = Int32Array.from(ids, (_, atom) => atom);
    if (ids.some((id, atom) => id < ids[atom - 1])) order.sort((a, b) => ids[a] - ids[b]);
    const repeated = order.find((atom, k) => ids[atom] > 0 && ids[atom] === ids[order[k - 1]]);
    if (repeated !== undefined) this.fail(`two atoms have the ID ${ids[repeated]}. Remove or renumber one.`);
    const unit = LENGTH_UNITS.get(units) ?? 1;
    return {
      species: Array.from(order, (atom) => species[atom]),
      positions: this.positions.map((_, k, all) => unit * all[3 * order[Math.floor(k / 3)] + (k % 3)]),
      cell: box.cell.map((edge) => vec.scale(edge, unit)),
      periodic: box.periodic,
      ...(types.every((type) => type > 0) && { types: order.map((atom) => types[atom]) }),
      ...(charges.some((charge) => charge !== 0) && { charges: charges.map((_, k) => charges[order[k]]) }),
    };
  }
}

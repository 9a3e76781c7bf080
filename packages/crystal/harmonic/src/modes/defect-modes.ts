import type { Matrix3, Monitor } from "@optatc/core";
import { Arena } from "@optatc/kernels";
import { mat, vec } from "@optatc/linalg";
import { commonAxes, mirrorsOf, signOf, type Permutation } from "./cell-symmetry.js";
import { coupledTo, rowsOf, type VibratingCell } from "./hessian-rows.js";
import { SymmetricMatrix } from "./symmetric-matrix.js";

/** The translations are put on a spring this many times the stiffest, which takes them out of the other modes. */
const LIFT = 1e3;

/** Writes A Bᵀ, for matrices of nine numbers by rows of which B starts at `at`. Done twice, it turns B by A. */
function timesTransposed(a: Float64Array, b: Float64Array, at: number, out: Float64Array): void {
  for (let i = 0; i < 9; i += 3)
    for (let j = 0, k = at; j < 3; j++, k += 3)
      out[i + j] = a[i] * b[k] + a[i + 1] * b[k + 1] + a[i + 2] * b[k + 2];
}

/** The dynamical matrix, split into one block for each character of a group of mirrors. */
class Blocks {
  /** The first atom of each atom's orbit, the mirror that takes that to it, and the orbit's size. */
  readonly orbits: { first: number; mirror: number; size: number }[];
  private readonly axes: Matrix3;
  /** The character by which the mirrors act on each axis. */
  private readonly characters: number[];
  /** For each block, the row of each axis of an orbit's first atom, or −1. */
  private readonly rows: Int32Array[];
  private readonly matrices: SymmetricMatrix[];

  constructor(
    arena: Arena,
    private readonly cell: VibratingCell,
    mirrors: readonly Permutation[],
  ) {
    this.axes = commonAxes(mirrors, cell.periods.length);
    this.characters = this.axes
      .slice(0, cell.periods.length)
      .map((axis) =>
        mirrors.findIndex((_, character) =>
          mirrors.every(
            ({ rotation }, k) => signOf(character, k) * vec.dot(axis, mat.apply(rotation, axis)) > 0,
          ),
        ),
      );
    this.orbits = Array.from(cell.species, (_, atom) => {
      const images = mirrors.map((mirror) => mirror.images[atom]);
      const first = Math.min(...images);
      return { first, mirror: images.indexOf(first), size: new Set(images).size };
    });
    const sizes = mirrors.map(() => 0);
    this.rows = mirrors.map((_, block) =>
      new Int32Array(cell.positions.length).map((_, k) => {
        const [atom, character] = [(k / 3) | 0, this.characters[k % 3]];
        if (character === undefined || this.orbits[atom].first !== atom) return -1;
        const cancels = mirrors.some(
          ({ images }, m) => images[atom] === atom && signOf(block ^ character, m) < 0,
        );
        return cancels ? -1 : sizes[block]++;
      }),
    );
    this.matrices = sizes.map((size) => new SymmetricMatrix(arena, size));
  }

  /** Adds the rows of an orbit's first atom, which a symmetry makes of those of another atom. */
  add(
    atom: number,
    given: Float64Array,
    coupled: readonly number[],
    { rotation, images }: Permutation,
  ): void {
    const { orbits, characters, rows, matrices } = this;
    const turn = mat.multiply(this.axes, rotation);
    const [half, entries] = [new Float64Array(9), new Float64Array(9)];
    const flat = Float64Array.from(turn.flat());
    for (const other of coupled) {
      const { first, mirror, size } = orbits[images[other]];
      const weight = Math.sqrt(orbits[atom].size / size);
      timesTransposed(flat, given, 9 * other, half);
      timesTransposed(flat, half, 0, entries);
      for (let block = 0; block < matrices.length; block++) {
        const own = rows[block];
        const matrix = matrices[block];
        for (let j = 0; j < characters.length; j++) {
          const column = own[3 * first + j];
          if (column < 0) continue;
          const factor = weight * signOf(block ^ characters[j], mirror);
          for (let i = 0; i < characters.length; i++)
            if (own[3 * atom + i] >= 0) matrix.add(own[3 * atom + i], column, factor * entries[3 * i + j]);
        }
      }
    }
  }

  /** The eigenvalues of one block, without those of the translations. */
  eigenvalues(block: number): Float64Array {
    const { masses, species } = this.cell;
    const [matrix, rows] = [this.matrices[block], this.rows[block]];
    const spring = (LIFT * matrix.largest) / species.reduce((sum, kind) => sum + masses[kind], 0);
    const moved = [0, 1, 2].filter((axis) => this.characters[axis] === block);
    for (const axis of moved) {
      const shares = this.orbits.flatMap(({ size }, atom) => {
        const row = rows[3 * atom + axis];
        return row < 0 ? [] : { row, share: Math.sqrt(spring * size * masses[species[atom]]) };
      });
      for (const one of shares)
        for (const other of shares) matrix.add(one.row, other.row, one.share * other.share);
    }
    return matrix.eigenvalues().subarray(0, matrix.size - moved.length);
  }
}

/**
 * The squared angular frequencies of a cell with a defect, in rising order and without those of its translations.
 * Only atoms that the group leaves different are moved, and its mirrors split the matrix into up to eight blocks.
 */
export async function defectModes(
  cell: VibratingCell,
  group: readonly Permutation[],
  monitor: Monitor,
): Promise<Float64Array> {
  const [arena, mirrors] = [new Arena(), mirrorsOf(group)];
  try {
    const blocks = new Blocks(arena, cell, mirrors);
    const missing = new Set(blocks.orbits.map(({ first }) => first));
    for (const atom of missing) {
      const rows = rowsOf(
        cell,
        atom,
        group.filter(({ images }) => images[atom] === atom),
      );
      const coupled = coupledTo(rows, atom);
      for (const symmetry of group)
        if (missing.delete(symmetry.images[atom])) blocks.add(symmetry.images[atom], rows, coupled, symmetry);
      await monitor.breathe();
    }
    const values: number[] = [];
    for (let block = 0; block < mirrors.length; block++) {
      values.push(...blocks.eigenvalues(block));
      await monitor.step("vibrations", 1 - (block + 1) / mirrors.length);
    }
    return Float64Array.from(values).sort();
  } finally {
    arena.dispose();
  }
}

import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";

/** Throws an error whose message is a cell's name and then `problem`. */
export type Refuse = (problem: string) => never;

/** Atoms in a cell whose periodic vectors are independent. */
interface GivenCell {
  readonly cell: readonly Vector3[];
  readonly periodic: readonly boolean[];
  readonly atoms: readonly Vector3[];
}

/** A cell with only its true periods. A sheet lies in the xy plane, and a chain along x. */
export interface FlatCell {
  /** The cell vectors that are periods. */
  readonly axes: readonly Vector3[];
  /** The atoms, from the first. */
  readonly motif: readonly Vector3[];
  /** Whether each of the three given vectors is a period. */
  readonly periodic: readonly boolean[];
  /** The lengths of those vectors. */
  readonly lengths: Vector3;
  /** The first atom's place in them. */
  readonly first: Vector3;
}

/** An empty layer this many Å wide is vacuum, whatever the potential's range. It is twice the gap in graphite. */
const VACUUM = 6.7;
/** Atoms lie in a plane within this many Å, as those of a relaxed sheet do, or within this fraction of a wide cell. */
const FLAT = { length: 0.01, fraction: 1e-4 };

/** The rotation that takes a sheet's two periods into the xy plane, or a chain's one onto x. None if they are there. */
function turnFor(periods: readonly Vector3[]): Matrix3 {
  const inPlace = (period: Vector3): boolean =>
    Math.hypot(...period.slice(periods.length)) < 1e-9 * vec.norm(period);
  if (periods.every(inPlace)) return mat.identity;
  const x = vec.unit(periods[0]);
  const z = vec.unit(vec.cross(x, periods[1] ?? mat.identity[Math.abs(x[1]) < 0.9 ? 1 : 2]));
  return [x, vec.cross(z, x), z];
}

/** The three cell vectors. If those that are not periods give no volume, unit normals stand in for them. */
function completed({ cell, periodic }: GivenCell): Matrix3 {
  const given = mat.of((k, axis) => cell[k]?.[axis] ?? 0);
  if (Math.abs(mat.determinant(given)) > 1e-6 * given.reduce((box, row) => box * vec.norm(row), 1))
    return given;
  const periods = cell.filter((_, k) => periodic[k]);
  const normals = turnFor(periods).slice(periods.length);
  return mat.from(given.map((vector, k) => (periodic[k] ? vector : (normals.shift() ?? vector))));
}

/** The widest empty layer between the atoms along a cell vector, as a fraction of it. `dual` measures such fractions. */
function widestGap(atoms: readonly Vector3[], dual: Vector3): number {
  const levels = Float64Array.from(atoms, (atom) => vec.dot(dual, atom))
    .map((level) => level - Math.floor(level))
    .sort();
  return levels.reduce((widest, level, k) => Math.max(widest, (levels[k + 1] ?? levels[0] + 1) - level), 0);
}

/**
 * Drops the cell vectors that span a vacuum, as a POSCAR of a sheet has one, and turns what is left into the xy plane.
 * Atoms interact up to `range`. It refuses a slab or a wire, which is no crystal.
 */
export function laidFlat(given: GivenCell, range: number, refuse: Refuse): FlatCell {
  const cell = completed(given);
  const duals = mat.inverse(mat.transpose(cell));
  const gaps = duals.map((dual, k) =>
    given.periodic[k] ? widestGap(given.atoms, dual) / vec.norm(dual) : NaN,
  );
  const filled = gaps.map((gap) => gap < Math.min(range, VACUUM));
  // Vacuum on every side means a wrong unit of length, which the relaxation of the cell reports.
  const periodic = filled.includes(true) ? filled : gaps.map((gap) => gap >= 0);
  const periods = cell.filter((_, k) => periodic[k]);
  const turn = turnFor(periods);
  const vacuums = [0, 1, 2].filter((k) => given.periodic[k] && !periodic[k]);
  const flat = (vector: Vector3): Vector3 => vec.from(mat.apply(turn, vector).slice(0, periods.length));
  const thickness = Math.max(FLAT.length, FLAT.fraction * Math.max(...periods.map(vec.norm)));
  const motif = given.atoms.map((atom) => {
    const offset = vacuums.reduce(
      (rest, k) => vec.add(rest, cell[k], -Math.round(vec.dot(duals[k], rest))),
      vec.sub(atom, given.atoms[0]),
    );
    if (Math.hypot(...mat.apply(turn, offset).slice(periods.length)) > thickness) {
      const [k] = vacuums;
      const cause =
        k === undefined
          ? "does not repeat along all three cell vectors"
          : `has ${gaps[k].toPrecision(3)} Å of vacuum along its ${["first", "second", "third"][k]} vector, which the potential does not bridge`;
      refuse(
        `${cause}, and is no flat sheet or straight chain. Slabs, buckled sheets and unbound layers are not supported: give the bulk crystal`,
      );
    }
    return flat(offset);
  });
  const lengths = vec.from(cell.map(vec.norm));
  return { axes: periods.map(flat), motif, periodic, lengths, first: mat.apply(duals, given.atoms[0]) };
}

import { parseFraction, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { quoted, type Fail } from "./xyz-header.js";

/** A symmetry operation on fractional coordinates: x goes to `turn` x + `shift`. */
export interface Operation {
  readonly turn: Matrix3;
  readonly shift: Vector3;
}

/** Images within this many Å are one atom. It lets 0.333 stand for a third in a cell of 50 Å, and is far below any bond. */
const SAME_ATOM = 0.1;
/** An operation may change a product of cell vectors by this fraction, which allows for lengths with three digits. */
const RIGID = 0.02;
/** Shifts that differ by less than this are equal, so that 0.333 can stand for a third. */
const SAME_SHIFT = 5e-3;

/** Reads an operation such as `-y, x-y, z+1/2`, and checks that it is a rigid motion of the cell. */
export function readOperation(text: string, cell: readonly Vector3[], fail: Fail): Operation {
  const parts = text.toLowerCase().replaceAll("−", "-").replace(/\s/g, "").split(",");
  const rows = parts.map((part) => {
    const row = [0, 0, 0, 0];
    for (const term of part.split(/(?=[+-])/)) {
      const axis = [..."xyz"].findIndex((letter) => term.endsWith(letter));
      const factor = term.replace(/\*?[xyz]$/, "");
      if (axis < 0) row[3] += parseFraction(term);
      else row[axis] += parseFraction(/^[+-]?$/.test(factor) ? `${factor}1` : factor);
    }
    return row;
  });
  if (rows.length !== 3 || !rows.flat().every(Number.isFinite))
    fail(`${quoted(text)} is not a symmetry operation, such as '-y, x-y, z+1/2' in quotes.`);
  const turn = mat.of((i, j) => rows[i][j]);
  const turned = mat.transpose(turn).map((column) => vec.combine(cell, column));
  const keeps = (i: number, j: number): boolean =>
    Math.abs(vec.dot(turned[i], turned[j]) - vec.dot(cell[i], cell[j])) <
    RIGID * vec.norm(cell[i]) * vec.norm(cell[j]);
  if (![0, 1, 2].every((i) => keeps(i, i) && keeps(i, (i + 1) % 3)))
    fail(`${quoted(text)} is no symmetry of this cell. Check the cell's lengths and angles.`);
  return { turn, shift: vec.from(rows.map((row) => row[3])) };
}

const apply = ({ turn, shift }: Operation, place: Vector3): Vector3 => vec.add(mat.apply(turn, place), shift);

/** The shortest way from one fractional position to an image of another that is close to it. */
const gapBetween = (from: Vector3, to: Vector3): Vector3 =>
  vec.from(to.map((value, k) => value - from[k] - Math.round(value - from[k])));

/** Whether every product of two operations is among them, as it is unless the list has lost some. */
export function isGroup(operations: readonly Operation[]): boolean {
  const byTurn = new Map<string, Vector3[]>();
  for (const { turn, shift } of operations)
    byTurn.set(turn.join(), [...(byTurn.get(turn.join()) ?? []), shift]);
  return operations.every((first) =>
    operations.every((second) => {
      const product = apply(first, second.shift);
      const shifts = byTurn.get(mat.multiply(first.turn, second.turn).join());
      return shifts?.some((shift) => vec.norm(gapBetween(shift, product)) < SAME_SHIFT);
    }),
  );
}

/** Returns a function that tells whether two fractional positions hold the same atom. */
export function sameAtomIn(cell: readonly Vector3[]): (first: Vector3, second: Vector3) => boolean {
  const reach = SAME_ATOM * vec.norm(mat.toBasis(cell)[0]);
  return (first, second) =>
    Math.abs(first[0] - second[0] - Math.round(first[0] - second[0])) < reach &&
    vec.norm(vec.combine(cell, gapBetween(first, second))) < SAME_ATOM;
}

/** The distinct images of a fractional position, itself first. One that is rounded off a special position is put back on it. */
export function orbitOf(
  given: Vector3,
  operations: readonly Operation[],
  cell: readonly Vector3[],
): Vector3[] {
  const same = sameAtomIn(cell);
  const near = operations.map((operation) => apply(operation, given)).filter((image) => same(given, image));
  const place = near.reduce((sum, image) => vec.add(sum, gapBetween(given, image), 1 / near.length), given);
  const orbit = [place];
  for (const operation of operations) {
    const image = vec.from(apply(operation, place).map((value) => value - Math.floor(value + 1e-9)));
    if (!orbit.some((other) => same(other, image))) orbit.push(image);
  }
  return orbit;
}

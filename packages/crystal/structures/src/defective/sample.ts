import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import type { StructureAtoms } from "./types.js";

/** The atoms of a structure, checked. */
export interface Sample {
  /** The number of atoms. */
  readonly count: number;
  /** x, y, z for each atom. */
  readonly positions: Float64Array;
  /** The periods: none for a cluster. */
  readonly periods: readonly Vector3[];
}

/** An atom, or a periodic image of one, seen from another. */
export interface Neighbour {
  /** Its number. */
  readonly atom: number;
  /** Its position relative to the other. */
  readonly offset: Vector3;
}

/** The most atoms of a structure. */
export const MOST_STRUCTURE_ATOMS = 5_000_000;

/** The slices of a period in which empty space is looked for. */
const SLICES = 4096;

/** The vectors whose products with a point are its coordinates along some periods. */
export function dualsOf(periods: readonly Vector3[]): Vector3[] {
  const gram = mat.from(periods.map((u) => periods.map((v) => vec.dot(u, v))));
  return mat
    .inverse(gram)
    .slice(0, periods.length)
    .map((row) => vec.combine(periods, row));
}

/** Checks a structure's atoms. Its periods come back nearly orthogonal, however skew its cell was. */
export function sampleOf({ positions, species, cell, periodic }: StructureAtoms, label: string): Sample {
  const flat = Float64Array.from(positions ?? []);
  const count = flat.length / 3;
  if (
    count === 0 ||
    !Number.isInteger(count) ||
    (species && species.length !== count) ||
    !flat.every(Number.isFinite)
  )
    throw new InputError(
      `${label} needs three finite coordinates for each atom, and as many species as atoms.`,
    );
  if (count > MOST_STRUCTURE_ATOMS)
    throw new InputError(
      `${label} has ${count} atoms; the limit is ${MOST_STRUCTURE_ATOMS}. Cut out the part around the defect.`,
    );
  const periods = (cell ?? []).filter((_, axis) => periodic?.[axis] ?? true).map(vec.from);
  if (periods.length > 3 || !dualsOf(periods).every((dual, k) => vec.norm(dual) * vec.norm(periods[k]) < 1e6))
    throw new InputError(`${label}: the periodic cell vectors are zero or linearly dependent. Correct them.`);
  for (let changed = true; changed;) {
    changed = false;
    periods.forEach((_, i) =>
      periods.forEach((other, j) => {
        const along = vec.dot(periods[i], other) / vec.dot(other, other);
        if (i === j || Math.abs(along) < 0.51) return;
        [periods[i], changed] = [vec.add(periods[i], other, -Math.round(along)), true];
      }),
    );
  }
  return { count, positions: flat, periods };
}

/** Every atom's position relative to a point, wrapped into the cell centred there. */
export function centredOn({ positions, periods }: Sample, point: Vector3): Float64Array {
  const offsets = new Float64Array(positions.length);
  for (let k = 0; k < offsets.length; k += 3) {
    offsets[k] = positions[k] - point[0];
    offsets[k + 1] = positions[k + 1] - point[1];
    offsets[k + 2] = positions[k + 2] - point[2];
  }
  dualsOf(periods).forEach(([a, b, c], axis) => {
    const [x, y, z] = periods[axis];
    for (let k = 0; k < offsets.length; k += 3) {
      const whole = Math.round(a * offsets[k] + b * offsets[k + 1] + c * offsets[k + 2]);
      offsets[k] -= whole * x;
      offsets[k + 1] -= whole * y;
      offsets[k + 2] -= whole * z;
    }
  });
  return offsets;
}

/** The `most` atoms nearest to a point, nearest first, with the periodic images of a thin cell. */
export function neighboursOf(sample: Sample, point: Vector3, most: number): Neighbour[] {
  const offsets = centredOn(sample, point);
  let nearest: Neighbour[] = [];
  let bound = Infinity;
  const prune = (): void => {
    nearest = nearest.sort((u, v) => vec.norm(u.offset) - vec.norm(v.offset)).slice(0, most);
    if (nearest.length === most) bound = vec.dot(nearest[most - 1].offset, nearest[most - 1].offset);
  };
  const scan = ([dx, dy, dz]: Vector3): void => {
    for (let atom = 0; atom < sample.count; atom++) {
      const x = offsets[3 * atom] + dx;
      const y = offsets[3 * atom + 1] + dy;
      const z = offsets[3 * atom + 2] + dz;
      if (x * x + y * y + z * z < bound && nearest.push({ atom, offset: [x, y, z] }) > 4 * most) prune();
    }
    prune();
  };
  scan(vec.zero);
  const widths = dualsOf(sample.periods).map((dual) => 1 / vec.norm(dual));
  for (let code = 0; code < 5 ** widths.length; code++) {
    const steps = widths.map((_, axis) => ((Math.floor(code / 5 ** axis) + 2) % 5) - 2);
    const beyond = steps.some(
      (step, axis) => step !== 0 && ((Math.abs(step) - 0.5) * widths[axis]) ** 2 > bound,
    );
    if (code > 0 && !beyond) scan(vec.combine(sample.periods, steps));
  }
  return nearest;
}

/** The same atoms without the periods that empty space wider than `gap` interrupts, joined up across those faces. */
export function withoutVacuum(sample: Sample, gap: number): Sample {
  const positions = sample.positions.slice();
  const duals = dualsOf(sample.periods);
  const periods = sample.periods.filter((period, axis) => {
    const [a, b, c] = duals[axis];
    const fraction = (k: number): number => a * positions[k] + b * positions[k + 1] + c * positions[k + 2];
    const filled = new Uint8Array(SLICES);
    for (let k = 0; k < positions.length; k += 3) filled[Math.floor(fraction(k) * SLICES) & (SLICES - 1)] = 1;
    let [widest, middle] = [0, 0];
    for (let slice = 0, run = 0; slice < 2 * SLICES; slice++) {
      run = filled[slice % SLICES] ? 0 : run + 1;
      if (run > widest) [widest, middle] = [run, (slice + 1 - run / 2) / SLICES];
    }
    if (widest / SLICES / vec.norm(duals[axis]) <= gap) return true;
    for (let k = 0; k < positions.length; k += 3) {
      const whole = Math.floor(fraction(k) - middle);
      for (let i = 0; i < 3; i++) positions[k + i] -= whole * period[i];
    }
    return false;
  });
  return { count: sample.count, positions, periods };
}

import type { AtomFields, FieldAtoms, Vector3 } from "@optatc/core";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { Reference } from "./reference.js";

/** An atom of a {@link Snapshot}. */
export interface MovedAtom {
  /** Its unrelaxed position, from the snapshot's origin. */
  readonly position: Vector3;
  /** How far it has moved. */
  readonly displacement: Vector3;
  /** Its distance from the nearest centre. */
  readonly distance: number;
}

/** The state of the atoms near some centres, by their unrelaxed positions, so that any size or method can read it. */
export type Snapshot = ReadonlyMap<string, MovedAtom>;

/** What a snapshot is taken of. */
export type MovedAtoms = Pick<AtomFields, "positions" | "displacements" | "free" | "period">;

/** The atoms of an energy, moved by a field. */
export function atomsAt(
  { positions, displacements, nodes, free, period }: FieldAtoms,
  field: Float64Array,
): MovedAtoms {
  const moved = (_: number, k: number): number =>
    field[3 * nodes[Math.floor(k / 3)] + (k % 3)] + (displacements?.[k] ?? 0);
  return { positions, free, period, displacements: positions.map(moved) };
}

/** The points of the deformed crystal that atoms surround. */
export function centresOf({ centres, crystal }: Reference): Vector3[] {
  return centres.map((centre) => mat.apply(crystal.lattice.deformation, centre));
}

/** The distance of an atom from the nearest of some centres, along the first `axes` axes. */
export function distanceTo(
  centres: readonly Vector3[],
  positions: Float64Array,
  atom: number,
  axes = 3,
): number {
  let least = Infinity;
  for (const centre of centres) {
    let square = 0;
    for (let c = 0; c < axes; c++) square += (positions[3 * atom + c] - centre[c]) ** 2;
    least = Math.min(least, square);
  }
  return Math.sqrt(least);
}

/** The free atoms within `reach` of the centres, which are points of the deformed crystal, or lines along a `period`. */
export function snapshotOf(
  { positions, displacements, free, period }: MovedAtoms,
  centres: readonly Vector3[],
  reach: number,
  origin: Vector3 = vec.zero,
): Snapshot {
  const atoms = new Map<string, MovedAtom>();
  for (let atom = 0; atom < free.length; atom++) {
    const distance = distanceTo(centres, positions, atom, period ? 2 : 3);
    if (!free[atom] || distance > reach) continue;
    const position = vec.sub(vec.at(positions, atom), origin);
    atoms.set(positionKey(position), { position, displacement: vec.at(displacements, atom), distance });
  }
  return atoms;
}

/**
 * How two states differ in the atoms that both hold: by a common `shift`, and beyond that by at most `departure`.
 * @param other - Default: the unrelaxed state.
 */
export function compare(one: Snapshot, other?: Snapshot): { shift: Vector3; departure: number } {
  const gaps = [...one].flatMap(([key, { displacement }]) => {
    const second = other ? other.get(key)?.displacement : vec.zero;
    return second ? [vec.sub(displacement, second)] : [];
  });
  const shift = gaps.reduce((sum, gap) => vec.add(sum, gap, 1 / gaps.length), vec.zero);
  return { shift, departure: gaps.reduce((most, gap) => Math.max(most, vec.norm(vec.sub(gap, shift))), 0) };
}

/** Overwrites a field with a snapshot, which fades out over the outer half of its reach. */
export function impose(
  snapshot: Snapshot,
  { positions, displacements, nodes }: FieldAtoms,
  field: Float64Array,
  origin: Vector3 = vec.zero,
): void {
  let [reach, extent] = [0, 0];
  for (const { distance, position } of snapshot.values())
    [reach, extent] = [Math.max(reach, distance), Math.max(extent, vec.norm(position))];
  const around = [origin];
  nodes.forEach((node, atom) => {
    if (distanceTo(around, positions, atom) > 1.001 * extent) return;
    const known = snapshot.get(positionKey(vec.sub(vec.at(positions, atom), origin)));
    if (!known) return;
    const share = Math.min(1, 2 * (1 - known.distance / reach));
    for (let c = 0; c < 3; c++) {
      const wanted = known.displacement[c] - (displacements?.[3 * atom + c] ?? 0);
      field[3 * node + c] += share * (wanted - field[3 * node + c]);
    }
  });
}

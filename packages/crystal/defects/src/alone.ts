import { unlessLost, type FieldAtoms, type Matrix3, type Vector3 } from "@optatc/core";
import { siteKey, sitePosition, spaceGroup, type Crystal } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { PlacedDefect } from "./point/edit.js";
import { compare, impose, snapshotOf, type MovedAtoms, type Snapshot } from "./snapshot.js";

/** A part starts from the whole's atoms within this many spacings, which holds a dumbbell that has hopped once. */
const REACH = 4;
/** A part that adds fewer than two atoms is known by those within this many spacings. */
const NEIGHBOURS = 1.3;
/** States, or a state and its image, are alike within this many spacings. A dumbbell that turns from ⟨111⟩ to ⟨110⟩ moves by 0.23. */
const ALIKE = 0.15;
/** Once so many starts have led like parts to nothing lower, the rest are not tried. */
const MOST_FUTILE = 3;
/** A start has led lower if it gains this share of the energy, which is above what a search leaves. */
const GAIN = 1e-6;

/** The state that one of several defects has among the others. */
export interface PartStart {
  /** Writes it to a field. */
  impose(atoms: FieldAtoms, field: Float64Array): void;
  /** Whether it has a rotation about the defect's middle. Those that it has form a group. */
  keeps(rotation: Matrix3): boolean;
}

/** One defect, relaxed alone. */
export interface RelaxedPart<Result> {
  /** Its energy, for comparing its states. */
  readonly energy: number;
  /** Its atoms. */
  readonly atoms: MovedAtoms;
  /** What the method keeps of it. */
  readonly result: Result;
}

/** How a method relaxes one defect of several. */
export interface PartSolver<Result> {
  /** Relaxes defect `k` alone: from `start` and with only its symmetry, or else afresh. */
  relax(k: number, start?: PartStart): Promise<RelaxedPart<Result>>;
  /** Whether the result for one defect serves for a copy of it, `distance` away. */
  serves(distance: number): boolean;
}

/** A text that is equal for lists of defects that differ only by a lattice vector, or with `relative` false not at all. */
export function likeness(defects: readonly PlacedDefect[], relative = true): string {
  const [first] = defects.flatMap(({ removed, added }) => [...removed, ...added.map(({ site }) => site)]);
  const key = ({ cell, index }: typeof first): string =>
    siteKey({ cell: relative ? vec.sub(cell, first.cell) : cell, index });
  return JSON.stringify(
    defects.map(({ removed, added }) => [
      removed.map(key),
      added.map(({ site, shift, species }) => [key(site), shift.map((value) => value.toFixed(8)), species]),
    ]),
  );
}

function shifted(snapshot: Snapshot, shift: Vector3): Snapshot {
  return new Map(
    [...snapshot].map(([key, atom]) => [key, { ...atom, displacement: vec.sub(atom.displacement, shift) }]),
  );
}

/** The most by which the displacements of `keys` differ, after the first state is turned. Infinite if the atoms do not map. */
function mismatch(keys: readonly string[], one: Snapshot, other: Snapshot, rotation = mat.identity): number {
  return keys.reduce((most, key) => {
    const atom = one.get(key);
    const image = atom && other.get(positionKey(mat.apply(rotation, atom.position)));
    if (!atom || !image) return Infinity;
    return Math.max(most, vec.norm(vec.sub(mat.apply(rotation, atom.displacement), image.displacement)));
  }, 0);
}

/** The largest group of a crystal's rotations that is made of those with the least flaws, all within a limit. */
function groupWithin(
  crystal: Crystal,
  flaw: (rotation: Matrix3) => number,
  limit: number,
): (rotation: Matrix3) => boolean {
  const keyOf = (rotation: Matrix3): string => rotation.map(positionKey).join();
  const kept = spaceGroup(crystal)
    .map(({ rotation }) => ({ rotation, flaw: flaw(rotation) }))
    .filter((entry) => entry.flaw <= limit)
    .sort((a, b) => a.flaw - b.flaw)
    .map(({ rotation }) => rotation);
  for (; ; kept.pop()) {
    const keys = new Set(kept.map(keyOf));
    if (kept.every((a) => kept.every((b) => keys.has(keyOf(mat.multiply(a, b))))))
      return (rotation) => keys.has(keyOf(rotation));
  }
}

/** Parts that are copies of each other, and what is known of their states. */
interface Family<Result> {
  readonly likeness: string;
  readonly origin: Vector3;
  /** The fresh state first, then each start that was tried, with the lowest result that it allows. */
  readonly known: { readonly state: Snapshot; readonly result: Result }[];
  /** The energy of the fresh state. */
  readonly energy: number;
  futile: number;
}

/**
 * Relaxes each of several defects alone. One that has left its own state among the others, as by sliding off a saddle,
 * is also relaxed from there, and the lower counts. Copies in like states are solved once.
 */
export async function relaxAlone<Result>(
  crystal: Crystal,
  defects: readonly PlacedDefect[],
  whole: MovedAtoms,
  solver: PartSolver<Result>,
): Promise<Result[]> {
  const { lattice } = crystal;
  const deformed = (point: Vector3): Vector3 => mat.apply(lattice.deformation, point);
  const alike = ALIKE * lattice.spacing;
  const families: Family<Result>[] = [];
  const results: Result[] = [];
  for (const [k, defect] of defects.entries()) {
    const centres = defect.centres.map(deformed);
    const origin = vec.mean(centres);
    const near = (atoms: MovedAtoms): Snapshot => snapshotOf(atoms, centres, REACH * lattice.spacing, origin);
    const name = likeness([defect]);
    let family = families.find(
      (other) => other.likeness === name && solver.serves(vec.norm(vec.sub(origin, other.origin))),
    );
    if (!family) {
      const { energy, atoms, result } = await solver.relax(k);
      families.push(
        (family = { likeness: name, origin, energy, known: [{ state: near(atoms), result }], futile: 0 }),
      );
    }
    const [fresh] = family.known;
    const among = near(whole);
    const state = shifted(among, compare(among, fresh.state).shift);
    const own =
      defect.added.length > 1
        ? defect.added.map(({ site, shift }) =>
            positionKey(vec.sub(deformed(vec.add(sitePosition(lattice, site), shift)), origin)),
          )
        : [...fresh.state]
            .filter(([, { distance }]) => distance < NEIGHBOURS * lattice.spacing)
            .map(([key]) => key);
    // Where another defect has taken an atom away, the fresh state stands in for it.
    const filled = new Map([...fresh.state, ...state]);
    const keys = own.filter((key) => fresh.state.has(key));
    let known = family.known.find((other) => mismatch(keys, filled, other.state) <= alike);
    if (!known && family.futile < MOST_FUTILE) {
      const start: PartStart = {
        impose: (atoms, field) => impose(filled, atoms, field, origin),
        keeps: groupWithin(crystal, (rotation) => mismatch(keys, filled, filled, rotation), alike),
      };
      const tried = await solver.relax(k, start).catch(unlessLost);
      const lower = tried && tried.energy < family.energy - GAIN * Math.abs(family.energy);
      family.futile += Number(!lower);
      family.known.push((known = { state: filled, result: (lower ? tried : fresh).result }));
    }
    results.push((known ?? fresh).result);
  }
  return results;
}

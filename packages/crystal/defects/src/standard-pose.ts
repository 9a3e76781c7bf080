import type { Matrix3, Vector3 } from "@optatc/core";
import { meanOf, motifOf, nearestSite, undeformedPoint, type Crystal } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { marksOf, order, posed, rankOf, standardPose, tidied } from "./point/pose.js";
import { isOpen, type Reference } from "./reference.js";
import type { Snapshot } from "./snapshot.js";
import { editsOf } from "./transition/match.js";

/** Deformations are compared in this unit, as positions are in spacings. */
const STRAIN_UNIT = 1e-5;
/** Two crystals are one if no site or deformation differs by more than this, which is rounding. */
const ROUNDING = 1e-9;

/** A problem in the one form that all its equivalents share. */
export interface StandardForm {
  /** The problem, turned and moved, with its defects as one and their atoms in a fixed order. */
  readonly reference: Reference;
  /** Takes a state of it to the problem as it was given. */
  readonly back: (state: Snapshot) => Snapshot;
}

function numbersOf(crystal: Crystal): number[] {
  const sites = motifOf(crystal).flatMap(({ position, species }) => [...position, species]);
  return [...crystal.lattice.deformation.flat(), ...sites];
}

function isSame(one: Crystal, other: Crystal): boolean {
  const theirs = numbersOf(other);
  return numbersOf(one).every((value, k) => Math.abs(value - theirs[k]) < ROUNDING);
}

/**
 * Point defects in the pose that is common to every request which differs by a symmetry of the crystal, or by the
 * order of its elements or defects. A relaxation there takes the same steps for them all, however much its end depends
 * on the mesh or on the numbers of the atoms. A problem with a far field, a body or a load stays as it is.
 */
export function standardForm(reference: Reference): StandardForm {
  const { crystal, defects, loads } = reference;
  if (!isOpen(reference) || loads.length > 0 || defects.length === 0)
    return { reference, back: (state) => state };
  const { lattice } = crystal;
  const { lost, gained } = editsOf(crystal, defects);
  const centre = meanOf([...lost, ...gained].map(({ position }) => position));
  const sorted = <Atom extends { position: Vector3; species: number }>(
    atoms: readonly Atom[],
    turn: Matrix3,
  ): (Atom & { marks: number[] })[] =>
    atoms
      .map((atom) => {
        const place = marksOf(mat.apply(turn, vec.sub(atom.position, centre)), lattice.spacing);
        return { ...atom, marks: [...place, rankOf(crystal, atom.species)] };
      })
      .sort((one, other) => order(one.marks, other.marks));
  const traced = reference.centres.map((position) => ({ position, species: 0 }));
  const pose = standardPose(crystal, centre, (turn) => [
    ...[lost, gained, traced].flatMap((atoms) => sorted(atoms, turn).flatMap(({ marks }) => marks)),
    ...mat.turn(turn, lattice.deformation).flatMap((row) => marksOf(row, STRAIN_UNIT)),
  ]);
  const { crystal: turned, there, back } = posed(crystal, centre, pose);
  const [removed, added, centres] = [lost, gained, traced].map((atoms) =>
    sorted(atoms, pose.rotation).map(({ position, species }) => ({
      position: tidied(there(position)),
      species,
    })),
  );
  const whole = {
    centres: centres.map(({ position }) => position),
    removed: removed.map(({ position }) => nearestSite(turned.lattice, position).site),
    added: added.map(({ position, species }) => ({ ...nearestSite(turned.lattice, position), species })),
  };
  const unturn = mat.transpose(pose.rotation);
  return {
    reference: {
      ...reference,
      // The given crystal brings what is known of it already, such as its force constants.
      crystal: isSame(crystal, turned) ? crystal : turned,
      defects: [whole],
      centres: whole.centres,
    },
    back: (state) =>
      new Map(
        Array.from(state.values(), ({ position: turnedPosition, displacement, distance }) => {
          const position = mat.apply(
            lattice.deformation,
            back(undeformedPoint(turned.lattice, turnedPosition)),
          );
          return [
            positionKey(position),
            { position, displacement: mat.apply(unturn, displacement), distance },
          ];
        }),
      ),
  };
}

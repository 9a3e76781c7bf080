import { InputError, type Vector3 } from "@optatc/core";
import { deformedCell, spaceGroup } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { compile } from "../compile.js";
import { asOne } from "../point/edit.js";
import type { PointDefect } from "../point/kinds.js";
import type { Problem } from "../problem.js";
import { isOpen, type Reference } from "../reference.js";
import { editsOf, matchAtoms } from "./match.js";
import type { Motion, Transition } from "./transition.js";

/** An atom that moves within this many spacings of a centre is well inside the atoms around that centre. */
const COVERED = 1.5;

/** The symmetries of the deformed crystal that take the defects of one reference to those of another. */
function motionsBetween(first: Reference, second: Reference): Motion[] {
  if (!isOpen(first) || first.loads.length > 0) return [];
  const { crystal } = first;
  const [from, to] = [first, second].map(({ defects }) =>
    Object.entries(editsOf(crystal, defects)).flatMap(([kind, atoms]) =>
      atoms.map(({ position, species }) => ({
        tag: `${kind}${species}:`,
        position: mat.apply(crystal.lattice.deformation, position),
      })),
    ),
  );
  if (from.length !== to.length) return [];
  const [start, end] = [from, to].map((edits) => vec.mean(edits.map(({ position }) => position)));
  const wanted = new Set(to.map(({ tag, position }) => tag + positionKey(position)));
  const toCells = mat.inverse(deformedCell(crystal.lattice));
  return spaceGroup(crystal).flatMap(({ rotation, translation: own }) => {
    const translation = vec.sub(end, mat.apply(rotation, start));
    const image = (position: Vector3): Vector3 => vec.add(mat.apply(rotation, position), translation);
    const fits =
      mat
        .apply(toCells, vec.sub(translation, own))
        .every((cells) => Math.abs(cells - Math.round(cells)) < 1e-6) &&
      from.every(({ tag, position }) => wanted.has(tag + positionKey(image(position))));
    return fits ? [{ rotation, translation }] : [];
  });
}

/** Compiles the change of a problem's point defects into others of the same atoms. */
export function compileHop(problem: Problem, final: readonly PointDefect[]): Transition {
  const first = compile(problem);
  let second: Reference;
  try {
    second = compile({ ...problem, defects: final });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`In the final state: ${error.message}`) : error;
  }
  const { crystal } = first;
  const { deformation, spacing, dimension } = crystal.lattice;
  const moves = matchAtoms(crystal, first.defects, second.defects, first.farField);
  const visited = moves.flatMap(({ from, to }) =>
    [from, to].map((place) => vec.from(place.slice(0, dimension))),
  );
  const beyond = (centres: readonly Vector3[], points: readonly Vector3[], reach: number): Vector3[] =>
    points.reduce<Vector3[]>(
      (found, point) =>
        [...centres, ...found].some((centre) => vec.norm(vec.sub(centre, point)) < reach * spacing)
          ? found
          : [...found, point],
      [],
    );
  const both = [...first.centres, ...beyond(first.centres, second.centres, 1e-6)];
  const centres = [...both, ...beyond(both, visited, COVERED)];
  // As one defect, the parts of a state are never solved alone for an interaction energy that no one asked for.
  const whole = (reference: Reference, also: readonly Vector3[]): Reference => {
    const own = asOne(reference.defects);
    const defect = { ...own, centres: [...own.centres, ...beyond(own.centres, also, COVERED)] };
    return { ...reference, centres, defects: [defect], energy: "defects" };
  };
  const deformed = (position: Vector3): Vector3 => mat.apply(deformation, position);
  const destinations = new Map(moves.map(({ from, to }) => [positionKey(deformed(from)), deformed(to)]));
  const between = motionsBetween(first, second);
  return {
    reference: whole(first, visited),
    final:
      between.length > 0
        ? { ...between[0], energy: 0 }
        : whole(second, second.defects.length > 0 ? [] : visited),
    forms: [motionsBetween(first, first), between.length > 0 ? between : motionsBetween(second, second)],
    destination: (position) => destinations.get(positionKey(position)) ?? position,
  };
}

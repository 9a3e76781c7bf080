import {
  InputError,
  type AtomFields,
  type Coupled,
  type FieldAtoms,
  type Search,
  type Solution,
  type Vector3,
} from "@optatc/core";
import { moved, type Motion, type Transition } from "@optatc/defects";
import { positionKey, vec } from "@optatc/linalg";
import { atomsOf, minimise, strainBetween, unconstrained } from "@optatc/search";
import { STILL, type Form } from "./forms.js";

/** The ends of a path are relaxed to this strain, which leaves under 1e-5 of a barrier. */
const END_STRAIN = 1e-4;
/** Two states are one if they differ by less than this strain, or if relaxing leaves less than this share of their difference. */
const [SAME_STRAIN, SAME_SHARE] = [0.01, 0.3];
/** Atoms that would pass within this many spacings of each other are led round, that many apart. */
const [COLLISION, DETOUR] = [0.45, 0.8];
/** A descent is looked at after so many steps. Most end before the first look. */
const LOOK_EVERY = 20;

/** The free atoms' numbers. */
const freeOf = ({ free }: FieldAtoms): number[] => [...free.keys()].filter((atom) => free[atom]);

/** Where an atom lies at a zero field. */
function restOf({ positions, displacements }: FieldAtoms, atom: number): Vector3 {
  return vec.add(vec.at(positions, atom), displacements ? vec.at(displacements, atom) : vec.zero);
}

/** The atoms at a field. */
export function atomsAt(atoms: FieldAtoms, field: Float64Array): AtomFields {
  const { positions, species, free, nodes, period } = atoms;
  const displacements = positions.map(
    (_, k) => (atoms.displacements?.[k] ?? 0) + field[3 * nodes[(k / 3) | 0] + (k % 3)],
  );
  return { positions, displacements, species, free, ...(period && { period }) };
}

/** The field from which the first state is relaxed. */
export async function firstGuess(coupled: Coupled, { offset, start }: Transition): Promise<Float64Array> {
  const field = await coupled.guess();
  if (!offset) return field;
  const atoms = atomsOf(coupled.equilibrium());
  for (const atom of freeOf(atoms)) field.set(offset(vec.at(atoms.positions, atom)), 3 * atoms.nodes[atom]);
  if (!start) return field;
  const places = placesOf(start, STILL);
  return placed(atoms, field, (position) => places.get(positionKey(position)));
}

/** A descent that gives up as soon as it has left the first state, as a line does that glides away. */
export function staying({ confirm }: Transition): Search {
  return (problem, field, tolerance, monitor, stage) => {
    let steps = 0;
    return minimise(problem, field, tolerance, monitor, stage, () => {
      if (++steps % LOOK_EVERY === 0 && problem.atoms)
        confirm?.(atomsAt(problem.atoms(), field), monitor.history);
      return false;
    });
  };
}

/** The relaxed positions of some atoms by their unrelaxed ones, after a motion. */
function placesOf({ positions, displacements, species }: AtomFields, motion: Motion): Map<string, Vector3> {
  return new Map(
    Array.from(species, (_, atom) => {
      const position = vec.at(positions, atom);
      const relaxed = vec.add(position, vec.at(displacements, atom));
      return [positionKey(moved(motion, position)), moved(motion, relaxed)];
    }),
  );
}

/** A field with each free atom put at its place, where it has one. */
function placed(
  atoms: FieldAtoms,
  given: Float64Array,
  placeOf: (position: Vector3) => Vector3 | undefined,
): Float64Array {
  const field = given.slice();
  for (const atom of freeOf(atoms)) {
    const place = placeOf(vec.at(atoms.positions, atom));
    if (!place) continue;
    const start = vec.at(given, atoms.nodes[atom]);
    const move = vec.nearestImage(vec.sub(place, vec.add(restOf(atoms, atom), start)), atoms.period);
    field.set(vec.add(start, move), 3 * atoms.nodes[atom]);
  }
  return field;
}

/** The two states, in a form, as minima of one energy. */
export async function endsOf(
  coupled: Coupled,
  transition: Transition,
  [first, last]: Form,
  initial: Solution,
  final = initial,
): Promise<[Float64Array, Float64Array]> {
  const problem = unconstrained(coupled.equilibrium());
  const atoms = atomsOf(problem);
  let from = await coupled.guess(initial);
  if (first !== STILL) {
    const turned = placesOf(initial.atoms(), first);
    from = placed(atoms, from, (position) => turned.get(positionKey(position)));
  }
  await minimise(problem, from, END_STRAIN, coupled.monitor, "ends");
  const arrived = placesOf(final.atoms(), last);
  const to = placed(atoms, from, (position) => arrived.get(positionKey(transition.destination(position))));
  const apart = strainBetween(problem, from, to);
  await minimise(problem, to, END_STRAIN * Math.min(1, apart), coupled.monitor, "ends");
  if (strainBetween(problem, from, to) > Math.max(SAME_STRAIN, SAME_SHARE * apart)) return [from, to];
  throw new InputError(
    "The two states relax to the same one, so there is no barrier between them at this size. Give two distinct minima; if they are, start from a larger size.",
  );
}

/** The middle of the straight path with colliding atoms moved apart, as when two swap places. Nothing if none collide. */
export function detour(
  atoms: FieldAtoms,
  [from, to]: readonly Float64Array[],
  spacing: number,
): Float64Array | undefined {
  const { nodes } = atoms;
  const middle = from.map((value, k) => (value + to[k]) / 2);
  const placeOf = (atom: number): Vector3 => vec.add(restOf(atoms, atom), vec.at(middle, nodes[atom]));
  const free = freeOf(atoms);
  let collides = false;
  for (const atom of free) {
    const motion = vec.sub(vec.at(to, nodes[atom]), vec.at(from, nodes[atom]));
    if (vec.norm(motion) < COLLISION * spacing) continue;
    for (const other of free) {
      const gap = vec.nearestImage(vec.sub(placeOf(atom), placeOf(other)), atoms.period);
      if (other === atom || vec.norm(gap) > COLLISION * spacing) continue;
      // Head on, any side will do that lies in the plane of a flat crystal and, in space, on no mirror plane.
      const flat = free.every((own) => atoms.positions[3 * own + 2] === atoms.positions[3 * atom + 2]);
      const side =
        vec.norm(gap) > 0.1 * spacing ? gap : vec.cross(motion, flat ? [0, 0, 1] : [0.3, 0.5, 0.8]);
      const shift = vec.sub(vec.scale(vec.unit(side), DETOUR * spacing), gap);
      middle.set(vec.add(vec.at(middle, nodes[atom]), shift, 0.5), 3 * nodes[atom]);
      middle.set(vec.add(vec.at(middle, nodes[other]), shift, -0.5), 3 * nodes[other]);
      collides = true;
    }
  }
  return collides ? middle : undefined;
}

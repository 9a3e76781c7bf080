import type { Solution, Vector3 } from "@optatc/core";
import { centresOf, snapshotOf, type Motion, type Snapshot, type Transition } from "@optatc/defects";
import { mat, positionKey, vec } from "@optatc/linalg";

/** Forms are compared by the atoms within this many spacings of the defects, whose images lie within twice that. */
const NEAR = 1.8;
/** An atom takes part in a hop if it moves this many spacings. One state at two sizes differs by under 0.03. */
const MOVES = 0.12;
/** The moves of a hop add up to those that were asked for, to this many spacings: half the way to another site. */
const SAME_HOP = 0.5;
/** A form replaces an earlier one if its path is shorter by this share. A mesh makes equal ones differ by a tenth of it. */
const SHORTER = 0.02;

/** The motions that make a path's two ends of the solutions of its states. */
export type Form = readonly [first: Motion, last: Motion];

/** The motion that moves nothing. */
export const STILL: Motion = { rotation: mat.identity, translation: vec.zero };

/** Where the atoms of some unrelaxed positions lie in a state that has been moved. */
function placesIn(
  state: Snapshot,
  { rotation, translation }: Motion,
  positions: readonly Vector3[],
): Vector3[] {
  const back = mat.transpose(rotation);
  return positions.map((position) => {
    const source = state.get(positionKey(mat.apply(back, vec.sub(position, translation))));
    return vec.add(position, mat.apply(rotation, source?.displacement ?? vec.zero));
  });
}

/**
 * The form of a transition in which the defects go where they were asked to, and their atoms move least. A state that
 * has followed a soft mode has fallen one of several equal ways by chance, and the barrier must not depend on which.
 */
export function shortestForm(transition: Transition, initial: Solution, final = initial): Form {
  const { forms: [starts, ends] = [[], []], reference, destination } = transition;
  const plain: Form = [STILL, "rotation" in transition.final ? transition.final : STILL];
  if (starts.length * ends.length < 2) return plain;
  const { spacing } = reference.crystal.lattice;
  const [one, other] = [initial, final].map((state) =>
    snapshotOf(state.atoms(), centresOf(reference), 2 * NEAR * spacing),
  );
  const near = [...one.values()]
    .filter(({ distance }) => distance < NEAR * spacing)
    .map(({ position }) => position);
  const goals = near.map(destination);
  const asked = vec.sub(vec.sum(goals), vec.sum(near));
  const arrivals = [plain[1], ...ends].map((end) => ({ end, to: placesIn(other, end, goals) }));
  let best = { form: plain, length: Infinity };
  for (const start of [STILL, ...starts]) {
    const from = placesIn(one, start, near);
    for (const { end, to } of arrivals) {
      const moves = from.map((place, k) => vec.sub(to[k], place));
      const length = Math.hypot(...moves.map(vec.norm));
      if (length >= (1 - SHORTER) * best.length) continue;
      const hops = moves.filter((move) => vec.norm(move) > MOVES * spacing);
      if (hops.length > 0 && vec.norm(vec.sub(vec.sum(hops), asked)) < SAME_HOP * spacing)
        best = { form: [start, end], length };
    }
  }
  return best.form;
}

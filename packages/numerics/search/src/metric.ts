import type { FieldAtoms, LinearMap } from "@optatc/core";
import { vec } from "@optatc/linalg";

/** Atoms within this many spacings are bonded: the first two shells of bcc, and the first of fcc with room to spare. */
const BONDED = 1.3;
/** An atom is also bonded to those within this many times its least distance. Halfway through a hop in graphene, that is 1.32 spacings. */
const SHELL = 1.1;
/** Only the bonds of this many atoms count, those that move most. The rest merely follow them. */
const LEADERS = 150;

/**
 * Measures a change of field by the sum of its squared differences along bonds, halfway between two fields.
 * A path's images are spaced and held by this measure. The plain sum of squares would let distant atoms, which yield
 * at no cost, stand in for the motion of the core.
 */
export function bondMetric(
  atoms: FieldAtoms,
  from: Float64Array,
  to: Float64Array,
  spacing: number,
): LinearMap {
  const { positions, displacements, nodes, free, period } = atoms;
  const members = [...free.keys()]
    .filter((atom) => free[atom])
    .map((atom) => {
      const node = nodes[atom];
      const motion = vec.sub(vec.at(to, node), vec.at(from, node));
      const rest = vec.add(vec.at(positions, atom), displacements ? vec.at(displacements, atom) : vec.zero);
      return {
        node,
        moves: vec.norm(motion),
        place: vec.add(vec.add(rest, vec.at(from, node)), motion, 0.5),
      };
    })
    .sort((a, b) => b.moves - a.moves);
  // Atoms that move alike by symmetry are kept or left together, so that the measure keeps the path's symmetry.
  const least = 1.001 * (members.at(LEADERS)?.moves ?? 0);
  const pairs: number[] = [];
  members.forEach((one, k) => {
    if (k > 0 && one.moves <= least) return;
    const gaps = members.map(({ place }, l) =>
      l === k ? Infinity : vec.norm(vec.nearestImage(vec.sub(place, one.place), period)),
    );
    const reach = Math.max(BONDED * spacing, SHELL * gaps.reduce((nearest, gap) => Math.min(nearest, gap)));
    for (let l = k + 1; l < members.length; l++)
      if (gaps[l] < reach) pairs.push(3 * one.node, 3 * members[l].node);
  });
  return (change, out) => {
    out.fill(0);
    for (let k = 0; k < pairs.length; k += 2) {
      for (let c = 0; c < 3; c++) {
        const difference = change[pairs[k] + c] - change[pairs[k + 1] + c];
        out[pairs[k] + c] += difference;
        out[pairs[k + 1] + c] -= difference;
      }
    }
  };
}

import type { Vector3 } from "@optatc/core";
import { placeDefects, type PointDefect } from "@optatc/defects";
import type { DefectTable } from "@optatc/experiment";
import { nearestSite, spaceGroup, undeformedPoint } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { SweepPoint } from "@optatc/sweep";
import type { Host } from "../host.js";

/** One arrangement of a point defect. */
export interface State {
  /** The name of its energy's row. */
  readonly name: string;
  /** Its name in words. */
  readonly words: string;
  readonly defect: readonly DefectTable[];
}

/** Another arrangement names a state only if it is nearer by this many spacings, so that a tie keeps the row's own name. */
const NEARER = 0.02;

/** The arrangement that a state has ended nearest to, where that is not its own. */
export interface Ending {
  readonly near: State;
  /** How far the extra atom rests from that arrangement's site, and from its own. */
  readonly distances: readonly [near: number, own: number];
}

/** The distance of an undeformed point from the nearest of the sites where an arrangement puts its extra atom. */
function distanceFrom({ crystal }: Host, { defect }: State, point: Vector3): number {
  const unstrained = { ...crystal, lattice: { ...crystal.lattice, deformation: mat.identity } };
  const [{ centres }] = placeDefects(crystal, defect as PointDefect[]);
  const motif = spaceGroup(unstrained).map(({ rotation, translation }) =>
    vec.add(mat.apply(rotation, centres[0]), translation),
  );
  return vec.norm(nearestSite({ ...crystal.lattice, motif }, point).shift);
}

/** Which of its `rivals` an interstitial has ended nearer than its own site, if any. A dumbbell has no such site. */
export function endingOf(
  host: Host,
  state: State,
  rivals: readonly State[],
  { extra_atom }: SweepPoint,
): Ending | undefined {
  const sited = rivals.filter(({ defect: [{ kind }] }) => kind === "interstitial" || kind === "crowdion");
  if (!extra_atom || !sited.includes(state)) return undefined;
  const { lattice } = host.crystal;
  const point = undeformedPoint(lattice, extra_atom);
  const distances = sited.map((rival) => distanceFrom(host, rival, point));
  const [least, own] = [Math.min(...distances), distances[sited.indexOf(state)]];
  if (own < least + NEARER * lattice.spacing) return undefined;
  return { near: sited[distances.indexOf(least)], distances: [least, own] };
}

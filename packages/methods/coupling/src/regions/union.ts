import type { Vector3 } from "@optatc/core";
import { SiteIndex } from "@optatc/lattice";
import { vec } from "@optatc/linalg";

/** Cubes to a radius. A ball in three dimensions then has 515, which is ample for an estimate. */
const STEPS = 5;

/** The volume of the union of equal balls, in balls. It counts the small cubes that they cover. */
export function ballsInUnion(centres: readonly Vector3[], radius: number, dimension: number): number {
  const width = 2 * STEPS + 1;
  const ball = Array.from({ length: width ** dimension }, (_, code) =>
    vec.from(
      Array.from({ length: dimension }, (_, axis) => (Math.floor(code / width ** axis) % width) - STEPS),
    ),
  ).filter((step) => vec.norm(step) <= STEPS);
  const covered = new SiteIndex();
  for (const centre of centres) {
    const [i, j, k] = vec.from(
      centre.slice(0, dimension).map((x, axis) => Math.round((STEPS * (x - centres[0][axis])) / radius) | 0),
    );
    for (const step of ball) covered.add(i + step[0], j + step[1], k + step[2]);
  }
  return covered.count / ball.length;
}

import type { Matrix3, Site, SitePotential, Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { scalesOf, siteOf, type Neighbour, type Scales } from "./scales.js";
import fc from "fast-check";

/** Generated bonds are at least this long, and neighbours this far from each other, in nearest-neighbour spacings. */
const SHORTEST_BOND = 0.85;
const CLOSEST_PAIR = 0.7;

/** Whole numbers from `min` to `max`, evenly spread, that shrink towards zero. */
const steps = (min: number, max: number): fc.Arbitrary<number> => fc.noBias(fc.integer({ min, max }));

/** Unit vectors, which shrink to the x axis. */
export function directions(): fc.Arbitrary<Vector3> {
  return fc.tuple(steps(-100, 100), steps(-180, 179)).map(([height, degrees]) => {
    const z = height / 100;
    const angle = (degrees * Math.PI) / 180;
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
}

/** Rotation matrices, which shrink to small turns about the z axis. */
export function rotations(): fc.Arbitrary<Matrix3> {
  return fc.tuple(directions(), steps(1, 180)).map(([[x, y, z], degrees]) => {
    const axis: Vector3 = [y, z, x];
    const angle = (degrees * Math.PI) / 180;
    const row = (unit: Vector3): Vector3 =>
      vec.combine(
        [unit, vec.cross(unit, axis), axis],
        [Math.cos(angle), Math.sin(angle), (1 - Math.cos(angle)) * vec.dot(axis, unit)],
      );
    return [row([1, 0, 0]), row([0, 1, 0]), row([0, 0, 1])];
  });
}

/** The species indices of a potential. */
export function speciesOf(potential: SitePotential): fc.Arbitrary<number> {
  return steps(0, (potential.species?.length ?? 1) - 1);
}

/** Like {@link sites}, for scales that are already known. */
export function sitesAt(potential: SitePotential, { spacing, reach }: Scales): fc.Arbitrary<Site> {
  // Lengths crowd towards the nearest-neighbour distance, where most of the energy lies.
  const lengths = steps(-250, 1000).map((step) =>
    step < 0
      ? spacing * (1 + ((1 - SHORTEST_BOND) * step) / 250)
      : spacing + (reach - spacing) * (step / 1000) ** 2,
  );
  const neighbour = fc
    .tuple(lengths, directions(), speciesOf(potential))
    .map(([length, direction, species]) => ({ bond: vec.scale(direction, length), species }));
  return fc
    .tuple(speciesOf(potential), fc.array(neighbour, { minLength: 1, maxLength: 16, size: "max" }))
    .map(([species, candidates]) => {
      const kept: Neighbour[] = [];
      for (const next of candidates)
        if (kept.every(({ bond }) => vec.norm(vec.sub(bond, next.bond)) >= CLOSEST_PAIR * spacing))
          kept.push(next);
      return siteOf(species, kept);
    });
}

/**
 * Sites that a potential could meet: 1 to 16 neighbours of its species, from a little inside its nearest-neighbour
 * distance out to its cutoff. They shrink to one neighbour on the x axis.
 */
export function sites(potential: SitePotential): fc.Arbitrary<Site> {
  return sitesAt(potential, scalesOf(potential));
}

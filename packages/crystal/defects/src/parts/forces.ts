import { InputError, type Vector3 } from "@optatc/core";
import { sitePosition, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { siteAt } from "../point/sites.js";
import type { Problem } from "../problem.js";
import type { Boundary, Contribution, LoadTerm } from "../reference.js";
import { checkedField, fieldKeeps, imageOf, SAME } from "./fields.js";

/** A smooth force on every atom. */
export function spreadForcePart({ load }: Problem, { lattice }: Crystal): Contribution | undefined {
  if (!load?.force) return undefined;
  const force = checkedField(load.force, "The load's force", lattice);
  return { loads: [(target): void => target.spread(force)], keeps: fieldKeeps(force) };
}

/** Forces on single atoms, each with an atomistic region of its own. */
export function pointForcePart(
  { load }: Problem,
  crystal: Crystal,
  boundary: Boundary,
): Contribution | undefined {
  if (!load?.points?.length) return undefined;
  const { lattice } = crystal;
  const { dimension, deformation, spacing } = lattice;
  const points = load.points.map(({ at, force }, k) => {
    const label = `Point force ${k + 1}`;
    const site = siteAt(crystal, at, label);
    const centre = sitePosition(lattice, site);
    if (boundary.depth(centre) <= 0)
      throw new InputError(
        `${label} lies outside the body or on its boundary. Move it inside, or enlarge the body.`,
      );
    const position = mat.apply(deformation, centre);
    const checked = checkedField(() => force, `${label}: force`, lattice)(vec.from(at));
    return { site, centre, position, label, force: checked };
  });
  const net = vec.sum(points.map(({ force }) => force));
  // Below three dimensions a net force has no decaying solution, and a body's boundary takes it up.
  const decay =
    vec.norm(net) > 0 && (dimension === 3 || boundary.radius === Infinity) ? dimension - 1 : undefined;
  const forceAt = (position: Vector3): Vector3 =>
    vec.sum(
      points
        .filter((point) => vec.norm(vec.sub(point.position, position)) < SAME * spacing)
        .map(({ force }) => force),
    );
  return {
    centres: points.map(({ centre }) => centre),
    loads: points.map(
      ({ site, force, label }): LoadTerm =>
        (target) =>
          target.push(site, force, label),
    ),
    demands: { decay },
    keeps: (isometry) =>
      points.every(({ position }) => {
        const turned = mat.apply(isometry.rotation, forceAt(position));
        return (
          vec.norm(vec.sub(turned, forceAt(imageOf(isometry, position)))) <= SAME * vec.norm(turned) ||
          vec.norm(turned) === 0
        );
      }),
  };
}

import type { AtomFields, DislocationCore, Vector3 } from "@optatc/core";
import { PointBins, spaceGroup, type Dislocation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { keepsLine } from "./line-symmetry.js";
import { solidOf } from "./on-line.js";

/** A relaxed core has a symmetry if that takes each atom this close to another, in spacings. The mesh spoils a tenth as much. */
const SYMMETRIC = 0.005;

/** The distance of a point from a core's line, or from the fault between its partials. */
export function distanceFromCore({ position, partials }: DislocationCore, [x, y]: Vector3): number {
  const [start, end] = partials ?? [position, position];
  const [ribbon, offset] = [vec.sub(end, start), vec.sub([x, y, 0], start)];
  const share = Math.min(1, Math.max(0, vec.dot(offset, ribbon) / (vec.dot(ribbon, ribbon) || 1)));
  return vec.norm(vec.add(offset, ribbon, -share));
}

/**
 * The maps that take a relaxed dislocation's atoms within `radius` of its core to its own atoms. They are read from the
 * atoms, as a core may have less symmetry than its elastic field, and lie elsewhere than it was put.
 */
export function coreSymmetries(
  dislocation: Dislocation,
  { positions, displacements, species, period }: AtomFields,
  core: DislocationCore,
  radius: number,
): ((point: Vector3) => Vector3)[] {
  const solid = solidOf(dislocation);
  const { spacing } = solid.lattice;
  const { burgers } = dislocation;
  const relaxed = Array.from(species, (_, k) => vec.add(vec.at(positions, k), vec.at(displacements, k)));
  const places = new PointBins(SYMMETRIC * spacing, relaxed, period?.[2]);
  const near = [...relaxed.keys()]
    .map((atom) => ({ atom, distance: distanceFromCore(core, relaxed[atom]) }))
    .filter(({ distance }) => distance <= Math.max(radius, 3 * spacing))
    .sort((one, other) => one.distance - other.distance)
    .map(({ atom }) => atom);
  const rotations = spaceGroup(solid)
    .map(({ rotation }) => rotation)
    .filter((rotation) => keepsLine(rotation, burgers));
  return rotations.flatMap((rotation) => {
    const turned = (point: Vector3): Vector3 => mat.apply(rotation, point);
    const maps = near.map((target) => {
      const translation = vec.sub(relaxed[target], turned(relaxed[near[0]]));
      return (point: Vector3): Vector3 => vec.add(turned(point), translation);
    });
    return maps.filter((image) => {
      const [x, y] = vec.sub(image(core.position), core.position);
      return (
        Math.hypot(x, y) < spacing &&
        near.every((atom) => species[places.near(image(relaxed[atom])) ?? -1] === species[atom])
      );
    });
  });
}

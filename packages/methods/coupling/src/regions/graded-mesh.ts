import { InputError, show, type Vector3 } from "@optatc/core";
import { deformedCell } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { byFamilies, chainTiling, cornerOffset, dyadicTiling, Mesh, type RefinementRule } from "@optatc/mesh";
import type { FarMesh } from "./far-mesh.js";
import type { Layout } from "./layout.js";
import { JUST_UNDER, type AtomisticRegion } from "./regions.js";
import { MAX_NODES, type Grading } from "./sizes.js";

/** Whether a cube of edge length 2 holds a cell of the region. */
function touches({ cells }: AtomisticRegion, dimension: number, i: number, j: number, k: number): boolean {
  for (let code = 0; code < 3 ** dimension; code++) {
    if (cells.find(i + (code % 3), j + (((code / 3) | 0) % 3), k + ((code / 9) | 0)) >= 0) return true;
  }
  return false;
}

/** Whether a cube of some size is too large, given its middle and that point's distance and depth. */
type SizeRule = (size: number, middle: Vector3, distance: number, inside: number) => boolean;

/** The paper's optimal sizes, `factor` · (r / R_a)^exponent. */
function gradedSizes(
  layout: Layout,
  region: AtomisticRegion,
  exponent: number,
  factor: number,
  far?: FarMesh,
): SizeRule {
  const { dimension, spacing } = layout.crystal.lattice;
  // A body's elements shrink as R_a grows, and those that make the steps of its boundary shrink faster,
  // both at the rate that keeps their number proportional to that of the atoms.
  const width = (2 * layout.reference.boundary.radius) / (spacing * Math.sqrt(dimension));
  const largest = (0.5 * factor * width * spacing) / region.radius;
  const step =
    dimension === 1 ? 1 : (factor * width) / (region.radius / spacing) ** (dimension / (dimension - 1));
  return (size, _, distance, inside) =>
    size > largest ||
    (inside < size * layout.cubeRadius && size > step) ||
    (!!far && size * spacing > far.share * distance * Math.max(1, distance / far.reach)) ||
    size > factor * (distance / region.radius) ** exponent ||
    size * layout.cubeRadius > Math.max(0.5, factor / 5) * distance;
}

/** The sizes of a user's function. */
function givenSizes(layout: Layout, meshSize: (position: Vector3) => number): SizeRule {
  const cell = deformedCell(layout.crystal.lattice);
  return (size, middle, distance) => {
    // No cube reaches to a centre, however long the function allows it to be.
    if (size * layout.cubeRadius > distance) return true;
    const position = mat.apply(cell, middle);
    const longest = meshSize(position);
    if (!(typeof longest === "number" && longest >= 0))
      throw new InputError(
        `meshSize is ${show(longest)} at [${position.join(", ")}]. It must be a length, or Infinity.`,
      );
    return size * layout.step * JUST_UNDER > longest;
  };
}

function refinementRule(
  layout: Layout,
  region: AtomisticRegion,
  outer: number,
  isTooLarge: SizeRule,
): RefinementRule {
  const { dimension } = layout.crystal.lattice;
  const [hi, hj, hk] = vec.scale(cornerOffset(2 ** dimension - 1), 0.5);
  let splits = 0;
  const asks: RefinementRule = (i, j, k, size) => {
    const x = i + size * hi;
    const y = j + size * hj;
    const z = k + size * hk;
    const radius = size * layout.cubeRadius;
    const distance = layout.distance(x, y, z);
    const inside = layout.depth(x, y, z);
    const depth = Math.min(inside, outer - distance);
    const near =
      distance - radius < region.radius + layout.edge + Math.abs(layout.slip) &&
      depth + radius > -2 * (region.reach + 2 * layout.edge + layout.motifRadius);
    if (near && (size > 2 || touches(region, dimension, i, j, k))) return true;
    if (depth < -radius) return false;
    return isTooLarge(size, [x, y, z], distance, inside);
  };
  return (i, j, k, size) => {
    const split = asks(i, j, k, size);
    if (split && ++splits * (2 ** dimension - 1) > 2 * MAX_NODES) {
      throw new InputError(
        `The mesh would have over ${MAX_NODES} nodes. Use a smaller r_core or r_continuum, or a larger gamma, mesh_factor or meshSize.`,
      );
    }
    return split;
  };
}

/** The paper's optimal mesh: fully refined on the atoms, then of size `factor` · (r / R_a)^exponent, or `meshSize`, out to `outer`. */
export function gradedMesh(
  layout: Layout,
  region: AtomisticRegion,
  { exponent, order }: Grading,
  outer: number,
  factor: number,
  far?: FarMesh,
  meshSize?: (position: Vector3) => number,
): Mesh {
  const { lattice } = layout.crystal;
  const { boundary, farField } = layout.reference;
  const isFixed = (i: number, j: number, k: number): boolean =>
    layout.depth(i, j, k) <= 0 || layout.distance(i, j, k) >= outer * JUST_UNDER;
  const isAboutOrigin = layout.balls.every(({ centre, extra }) => centre[0] === 0 && extra === 0);
  if (lattice.dimension === 1 && outer < Infinity && isAboutOrigin && !meshSize) {
    return new Mesh(
      lattice,
      chainTiling((region.cells.count - 1) / 2, Math.ceil((outer * JUST_UNDER) / lattice.spacing), exponent),
      isFixed,
    );
  }
  const farthest = layout.balls.reduce(
    (most, { centre, extra }) => Math.max(most, vec.norm(centre) + extra),
    vec.norm(boundary.middle),
  );
  const extent = Math.max(
    ...layout.halfWidths(
      farthest +
        Math.min(outer, boundary.radius) +
        2 * (region.reach + layout.motifRadius) +
        5 * layout.edge +
        Math.abs(layout.slip),
    ),
  );
  const sizes = meshSize ? givenSizes(layout, meshSize) : gradedSizes(layout, region, exponent, factor, far);
  const rule = refinementRule(layout, region, outer, sizes);
  const refine = order === 2 ? byFamilies(lattice.dimension, extent, rule) : rule;
  return new Mesh(lattice, dyadicTiling(lattice.dimension, extent, refine), isFixed, farField.seam, order);
}

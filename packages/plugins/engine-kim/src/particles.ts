import type { Box } from "@optatc/engine-child";
import { mat, vec } from "@optatc/linalg";

/** A box's atoms, followed by their periodic images near it. */
export interface Particles {
  /** x, y, z for each particle. */
  readonly positions: Float64Array;
  /** The atom that each particle is, or is an image of. */
  readonly owners: Int32Array;
}

/** The atoms, and every image within `reach` of the box's faces. */
export function withImages({ edges, periods, positions: own, species }: Box, reach: number): Particles {
  const [a, b, c] = edges;
  const normals = mat.transpose(mat.inverse(edges));
  const margins = normals.map((normal) => reach * vec.norm(normal));
  const [positions, owners] = [Array.from(own), Array.from(species.keys())];
  for (let atom = 0; atom < species.length; atom++) {
    const at = vec.at(own, atom);
    const fractions = mat.apply(normals, at);
    const low = fractions.map((f, axis) => (axis < periods ? Math.ceil(-margins[axis] - f) : 0));
    const high = fractions.map((f, axis) => (axis < periods ? Math.floor(1 + margins[axis] - f) : 0));
    for (let i = low[0]; i <= high[0]; i++)
      for (let j = low[1]; j <= high[1]; j++)
        for (let k = low[2]; k <= high[2]; k++) {
          if (i === 0 && j === 0 && k === 0) continue;
          positions.push(
            at[0] + i * a[0] + j * b[0] + k * c[0],
            at[1] + j * b[1] + k * c[1],
            at[2] + k * c[2],
          );
          owners.push(atom);
        }
  }
  return { positions: Float64Array.from(positions), owners: Int32Array.from(owners) };
}

/** The bins' coordinates are folded into this many, so that scattered atoms need no more memory than dense ones. */
const FOLD = 1024;

/** Makes the function that lists the other particles within `cutoff` of one. */
export function neighbourFinder(positions: Float64Array, cutoff: number): (particle: number) => number[] {
  const binAt = (k: number, i: number, j: number, l: number): number =>
    ((Math.floor(positions[k] / cutoff) + i) & (FOLD - 1)) +
    FOLD * ((Math.floor(positions[k + 1] / cutoff) + j) & (FOLD - 1)) +
    FOLD * FOLD * ((Math.floor(positions[k + 2] / cutoff) + l) & (FOLD - 1));
  const first = new Map<number, number>();
  const next = new Int32Array(positions.length / 3);
  for (let particle = 0; particle < next.length; particle++) {
    const bin = binAt(3 * particle, 0, 0, 0);
    next[particle] = first.get(bin) ?? -1;
    first.set(bin, particle);
  }
  return (particle) => {
    const [x, y, z] = vec.at(positions, particle);
    const found: number[] = [];
    for (let near = 0; near < 27; near++) {
      const bin = binAt(
        3 * particle,
        (near % 3) - 1,
        (Math.floor(near / 3) % 3) - 1,
        Math.floor(near / 9) - 1,
      );
      for (let other = first.get(bin) ?? -1; other >= 0; other = next[other]) {
        const square =
          (positions[3 * other] - x) ** 2 +
          (positions[3 * other + 1] - y) ** 2 +
          (positions[3 * other + 2] - z) ** 2;
        if (square < cutoff * cutoff && other !== particle) found.push(other);
      }
    }
    return found;
  };
}

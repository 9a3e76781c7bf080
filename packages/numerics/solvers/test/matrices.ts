import type { SparseMatrix } from "@optatc/core";
import { RowBuilder } from "@optatc/linalg";

/** The five-point Laplacian on a clamped square of `side` nodes an edge. */
export function laplacian(side: number): SparseMatrix {
  const builder = new RowBuilder(side * side);
  for (let node = 0; node < side * side; node++) {
    builder.add(node, 4);
    if (node % side > 0) builder.add(node - 1, -1);
    if (node % side < side - 1) builder.add(node + 1, -1);
    if (node >= side) builder.add(node - side, -1);
    if (node < side * (side - 1)) builder.add(node + side, -1);
    builder.endRow();
  }
  return builder.build();
}

/** Isotropic elasticity (λ = μ = 1) on trilinear elements in a clamped cube of `side` nodes an edge: 81 entries a row. */
export function elasticity(side: number): SparseMatrix {
  // Integrals along one axis of two hat functions `offset` apart, each differentiated or not.
  const line = (offset: number, first: boolean, second: boolean) => {
    if (first && second) return offset === 0 ? 2 : -1;
    if (first || second) return (first ? -offset : offset) / 2;
    return offset === 0 ? 2 / 3 : 1 / 6;
  };
  const stencil = Array.from({ length: 27 }, (_, k) => {
    const offsets = [k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9)].map((digit) => digit - 1);
    const integral = (a: number, b: number) =>
      offsets.reduce((value, offset, axis) => value * line(offset, axis === a, axis === b), 1);
    const trace = integral(0, 0) + integral(1, 1) + integral(2, 2);
    return {
      offsets,
      block: [0, 1, 2].map((a) =>
        [0, 1, 2].map((b) => integral(a, b) + integral(b, a) + (a === b ? trace : 0)),
      ),
    };
  });
  const builder = new RowBuilder(3 * side ** 3);
  for (let row = 0; row < 3 * side ** 3; row++) {
    const [i, j, k] = [3, 3 * side, 3 * side * side].map((stride) => Math.floor(row / stride) % side);
    for (const { offsets, block } of stencil) {
      const [x, y, z] = [i + offsets[0], j + offsets[1], k + offsets[2]];
      if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= side) continue;
      for (let b = 0; b < 3; b++) builder.add(3 * (x + side * (y + side * z)) + b, block[row % 3][b]);
    }
    builder.endRow();
  }
  return builder.build();
}

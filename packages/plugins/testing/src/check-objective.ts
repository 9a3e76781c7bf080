import type { CouplingObjective, Overlap, OverlapElement, SparseMatrix, Vector3 } from "@optatc/core";
import { guardObjective } from "@optatc/guards";
import { maxAbs, vec } from "@optatc/linalg";
import { assembleGradients, bondElement } from "@optatc/objective";
import fc from "fast-check";
import { Checklist, type CheckOptions, type ConformanceReport, type Verdict } from "./report.js";
import { entriesOf } from "./systems.js";

/** A pivot or a difference under this share of the largest entry is rounding. */
const ROUNDING = 1e-11;

/** A ring of a square lattice. Its radii are in spacings. */
interface Ring {
  readonly spacing: number;
  readonly inner: number;
  readonly width: number;
  /** Whether its elements are bonds, as around a line, and not triangles. */
  readonly ofBonds: boolean;
}

const RINGS: fc.Arbitrary<Ring> = fc.record({
  spacing: fc.constantFrom(1, 0.7, 2.5),
  inner: fc.integer({ min: 2, max: 4 }),
  width: fc.integer({ min: 2, max: 3 }),
  ofBonds: fc.boolean(),
});

/** @param shuffled - Numbers the nodes backwards. */
function overlapOf({ spacing, inner, width, ofBonds }: Ring, shuffled = false): Overlap {
  const outer = inner + width;
  const numbers = new Map<string, number>();
  const points: Vector3[] = [];
  const numberOf = (i: number, j: number): number => {
    if (!numbers.has(`${i} ${j}`)) numbers.set(`${i} ${j}`, points.push([spacing * i, spacing * j, 0]) - 1);
    return numbers.get(`${i} ${j}`) as number;
  };
  const corners: { nodes: number[]; side: number }[] = [];
  for (let i = -outer; i <= outer; i++) {
    for (let j = -outer; j <= outer; j++) {
      for (const side of [1, -1]) {
        const radius = Math.hypot(i + side / 3, j + side / 3);
        if (radius > inner && radius < outer)
          corners.push({ nodes: [numberOf(i, j), numberOf(i + side, j), numberOf(i, j + side)], side });
      }
    }
  }
  const size = points.length;
  if (shuffled) points.reverse();
  const volumes = new Float64Array(size);
  const elements = corners.flatMap(({ nodes: given, side }): OverlapElement[] => {
    const nodes = given.map((node) => (shuffled ? size - 1 - node : node));
    for (const node of nodes) volumes[node] += spacing ** 2 / 6;
    const [from, ...ends] = nodes;
    if (ofBonds) return ends.map((to) => bondElement(from, to, vec.sub(points[to], points[from]), 0.5));
    const slope = side / spacing;
    const gradients: Vector3[] = [
      [-slope, -slope, 0],
      [slope, 0, 0],
      [0, slope, 0],
    ];
    return [{ nodes, gradients, volume: spacing ** 2 / 2 }];
  });
  return {
    size,
    spacing,
    coreRadius: spacing * inner,
    atomisticRadius: spacing * outer,
    positions: Float64Array.from(points.flat()),
    radii: Float64Array.from(points, vec.norm),
    volumes,
    laplacian: assembleGradients({ size, elements: () => elements }, () => 1),
    elements: () => elements,
  };
}

function rowsOf(matrix: SparseMatrix): Float64Array[] {
  const rows = Array.from({ length: matrix.size }, () => new Float64Array(matrix.size));
  for (const [row, column, value] of entriesOf(matrix)) rows[row][column] = value;
  return rows;
}

/** Eliminates M + 11ᵀ, which is definite exactly if M is positive for every m of zero mean and nowhere negative. */
function definiteness(matrix: SparseMatrix): Verdict {
  const largest = maxAbs(matrix.values);
  const rows = rowsOf(matrix).map((row) => row.map((value) => value + largest / matrix.size));
  for (const [k, pivotRow] of rows.entries()) {
    if (!(pivotRow[k] > ROUNDING * largest))
      return "mᵀ M m is not positive for some m that is not constant, so the controls are not determined.";
    for (const row of rows.slice(k + 1)) {
      const factor = row[k] / pivotRow[k];
      for (let column = k; column < row.length; column++) row[column] -= factor * pivotRow[column];
    }
  }
  return undefined;
}

/** Tests an objective against its contract, on generated overlaps. A value that is none at all is refused with an `InputError`. */
export async function checkObjective(
  plugin: CouplingObjective,
  options: CheckOptions = {},
): Promise<ConformanceReport> {
  const objective = guardObjective(plugin, "plugin");
  const list = new Checklist(options);
  const check = (name: string, judge: (ring: Ring) => Verdict): Promise<void> =>
    list.check(name, RINGS, judge, (ring) => ring);
  await check(
    "a symmetric matrix with a row for each node",
    (ring) => void objective.matrix(overlapOf(ring)),
  );
  await check("positive but for a constant", (ring) => definiteness(objective.matrix(overlapOf(ring))));
  await check("the numbering of the nodes does not matter", (ring) => {
    const matrix = objective.matrix(overlapOf(ring));
    const backwards = rowsOf(objective.matrix(overlapOf(ring, true))).reverse();
    const change = rowsOf(matrix).map((row, k) =>
      maxAbs(backwards[k].reverse().map((value, column) => value - row[column])),
    );
    return Math.max(...change) > ROUNDING * maxAbs(matrix.values)
      ? "the same overlap gets another matrix when its nodes are numbered backwards."
      : undefined;
  });
  return list.report(objective.name);
}

import type { SparseMatrix } from "@optatc/core";
import { isDense } from "../../scaling.js";
import { contract, type Graph, type Grouping } from "./graph.js";

/** A diagonal entry below this fraction of its row's largest is unlikely to serve as a pivot alone. */
const WEAK_DIAGONAL = 0.01;

/**
 * Pairs each row that has a weak diagonal with the free row that it is most strongly coupled to.
 * The ordering keeps a pair together, so that it is at hand as a 2 × 2 pivot and few pivots are delayed.
 */
function pivotPairs({ size, rowStart, columns, values }: SparseMatrix): Grouping {
  const partner = new Int32Array(size).fill(-1);
  const largest = new Float64Array(size);
  const weak: number[] = [];
  for (let row = 0; row < size; row++) {
    let diagonal = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (columns[k] === row) diagonal = Math.abs(values[k]);
      else largest[row] = Math.max(largest[row], Math.abs(values[k]));
    }
    if (isDense(rowStart[row + 1] - rowStart[row], size, rowStart[size])) partner[row] = row;
    else if (diagonal < WEAK_DIAGONAL * largest[row]) weak.push(row);
  }
  for (const fraction of [1, 0.5, WEAK_DIAGONAL]) {
    for (const row of weak) {
      if (partner[row] >= 0) continue;
      let best = -1;
      let strongest = fraction * largest[row];
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (Math.abs(values[k]) < strongest || partner[columns[k]] >= 0) continue;
        best = columns[k];
        strongest = Math.abs(values[k]);
      }
      if (best >= 0) partner[(partner[row] = best)] = row;
    }
  }
  const groupOf = new Int32Array(size);
  let count = 0;
  for (let row = 0; row < size; row++)
    groupOf[row] = partner[row] >= 0 && partner[row] < row ? groupOf[partner[row]] : count++;
  return { count, groupOf };
}

/** Groups the vertices that have the same neighbours, counting each as its own neighbour. */
function twins({ size, start, neighbours }: Graph): Grouping {
  const hashes = new Int32Array(size);
  for (let vertex = 0; vertex < size; vertex++) {
    let hash = Math.imul(vertex, vertex + 40_503);
    for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
      const other = neighbours[k];
      if (other !== vertex) hash = (hash + Math.imul(other, other + 40_503)) | 0;
    }
    hashes[vertex] = hash;
  }
  // Rows that agree only in their hash cost a little fill: a merged vertex has the neighbours of all its members.
  const groupOf = new Int32Array(size).fill(-1);
  let count = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    if (groupOf[vertex] >= 0) continue;
    for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
      const other = neighbours[k];
      if (hashes[other] === hashes[vertex] && groupOf[other] < 0) groupOf[other] = count;
    }
    groupOf[vertex] = count++;
  }
  return { count, groupOf };
}

/** The graph of a matrix with a symmetric pattern, in which rows that belong together are one vertex. */
export function compress(matrix: SparseMatrix, pivoting: boolean): { graph: Graph; grouping: Grouping } {
  const { size } = matrix;
  const rows: Graph = {
    size,
    start: matrix.rowStart,
    neighbours: matrix.columns,
    edgeWeights: undefined,
    weights: new Int32Array(size).fill(1),
  };
  const pairs = pivoting ? pivotPairs(matrix) : undefined;
  const paired = pairs ? contract(rows, pairs) : rows;
  const merged = twins(paired);
  const groupOf = pairs ? pairs.groupOf.map((pair) => merged.groupOf[pair]) : merged.groupOf;
  return { graph: contract(paired, merged), grouping: { count: merged.count, groupOf } };
}

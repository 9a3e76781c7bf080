import type { SparseMatrix } from "@optatc/core";
import { sortRange } from "@optatc/linalg";
import { eliminationTree, inverse, weightsBelow, type EliminationTree } from "./elimination-tree.js";
import { compress } from "./ordering/compress.js";
import { dissect } from "./ordering/dissection.js";
import { membersOf, type Graph } from "./ordering/graph.js";

/** The plan of a factorisation. Variables are rows in elimination order; supernodes are runs of them, children first. */
export interface Analysis {
  /** The row of each variable. */
  readonly order: Int32Array;
  /** The variable of each row. */
  readonly ranks: Int32Array;
  /** Supernode s eliminates the variables from `first[s]` up to `first[s + 1]`. */
  readonly first: Int32Array;
  /** How many children each supernode has. */
  readonly children: Int32Array;
  /** The later variables that supernode s updates, ascending, from `updatedStart[s]` up to `updatedStart[s + 1]`. */
  readonly updated: Int32Array;
  readonly updatedStart: Int32Array;
  /** With no pivot delayed: the doubles that the factor and the open front take, and those that wait on the stack. */
  readonly factorLength: number;
  readonly stackLength: number;
  /** The number of variables in the largest front. */
  readonly largestFront: number;
  /** The floating-point operations of the factorisation. */
  readonly operations: number;
}

/** The number of entries in the lower triangle of a square. */
export function triangle(size: number): number {
  return (size * (size + 1)) / 2;
}

/** The fraction of explicit zeros that is worth carrying to make a supernode of the given width. */
function tolerableZeros(width: number): number {
  return width <= 8 ? 0.7 : width <= 16 ? 0.4 : width <= 48 ? 0.15 : 0.03;
}

/** The first step of each supernode, and then the number of steps. Step k has the variables from `offsets[k]` on. */
function supernodes(parents: Int32Array, below: Int32Array, offsets: Int32Array): number[] {
  const starts: number[] = [];
  const entries: number[] = [];
  for (let begin = 0, end = 1; begin < parents.length; begin = end++) {
    while (parents[end - 1] === end && below[end - 1] === below[end] + offsets[end + 1] - offsets[end]) end++;
    const rest = below[end - 1];
    let nonzero = triangle(offsets[end] - offsets[begin] + rest) - triangle(rest);
    while (begin > 0 && parents[begin - 1] >= 0 && parents[begin - 1] < end) {
      const width = offsets[end] - offsets[starts[starts.length - 1]];
      const stored = triangle(width + rest) - triangle(rest);
      if (nonzero + entries[entries.length - 1] < (1 - tolerableZeros(width)) * stored) break;
      nonzero += entries.pop()!;
      begin = starts.pop()!;
    }
    starts.push(begin);
    entries.push(nonzero);
  }
  starts.push(parents.length);
  return starts;
}

/** Finds what each supernode updates: the later neighbours of its own steps, and what its children update. */
function structure(
  graph: Graph,
  tree: EliminationTree,
  starts: number[],
  offsets: Int32Array,
  below: Int32Array,
): Omit<Analysis, "order" | "ranks"> {
  const count = starts.length - 1;
  const first = new Int32Array(count + 1);
  const children = new Int32Array(count);
  const updatedStart = new Int32Array(count + 1);
  for (let node = 0; node < count; node++) {
    first[node + 1] = offsets[starts[node + 1]];
    updatedStart[node + 1] = updatedStart[node] + below[starts[node + 1] - 1];
  }
  const updated = new Int32Array(updatedStart[count]);
  const stepOf = new Int32Array(first[count]);
  for (let step = 0; step < graph.size; step++) stepOf[offsets[step]] = step;
  const marks = new Int32Array(graph.size);
  const found = new Int32Array(graph.size);
  const waiting: number[] = [];
  let [factor, stack, factorLength, stackLength, largestFront, operations] = [0, 0, 0, 0, 0, 0];
  for (let node = 0; node < count; node++) {
    const end = starts[node + 1];
    let length = 0;
    for (let step = starts[node]; step < end; step++) {
      const vertex = tree.order[step];
      for (let k = graph.start[vertex]; k < graph.start[vertex + 1]; k++) {
        const later = tree.steps[graph.neighbours[k]];
        if (later >= end && marks[later] !== end) marks[(found[length++] = later)] = end;
      }
    }
    while (waiting.length > 0 && updated[updatedStart[waiting[waiting.length - 1]]] < first[node + 1]) {
      const child = waiting.pop()!;
      for (let k = updatedStart[child]; k < updatedStart[child + 1];) {
        const later = stepOf[updated[k]];
        if (later >= end && marks[later] !== end) marks[(found[length++] = later)] = end;
        k += offsets[later + 1] - offsets[later];
      }
      children[node]++;
      stack -= triangle(updatedStart[child + 1] - updatedStart[child]);
    }
    sortRange(found, 0, length);
    for (let k = 0, slot = updatedStart[node]; k < length; k++) {
      for (let variable = offsets[found[k]]; variable < offsets[found[k] + 1]; variable++)
        updated[slot++] = variable;
    }
    if (length > 0) waiting.push(node);
    const rest = below[end - 1];
    const size = first[node + 1] - first[node] + rest;
    factorLength = Math.max(factorLength, factor + triangle(size));
    factor += triangle(size) - triangle(rest);
    stackLength = Math.max(stackLength, (stack += triangle(rest)));
    largestFront = Math.max(largestFront, size);
    operations += (size * size * size - rest * rest * rest) / 3;
  }
  return { first, children, updated, updatedStart, factorLength, stackLength, largestFront, operations };
}

/** Plans the factorisation of any matrix with this symmetric pattern. With `pivoting`, the values guide the order. */
export function analyse(matrix: SparseMatrix, pivoting: boolean): Analysis {
  const { graph, grouping } = compress(matrix, pivoting);
  const tree = eliminationTree(graph, dissect(graph));
  const below = weightsBelow(graph, tree);
  const groupOf = grouping.groupOf.map((vertex) => tree.steps[vertex]);
  const { first: offsets, members: order } = membersOf({ count: graph.size, groupOf });
  const starts = supernodes(tree.parents, below, offsets);
  return { order, ranks: inverse(order), ...structure(graph, tree, starts, offsets, below) };
}

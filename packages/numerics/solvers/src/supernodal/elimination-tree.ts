import type { Graph } from "./ordering/graph.js";

/** An elimination order in which every subtree is contiguous. Vertices are named by their step in it. */
export interface EliminationTree {
  /** The vertex of the graph at each step. */
  readonly order: Int32Array;
  /** The step of each vertex of the graph. */
  readonly steps: Int32Array;
  /** The first later step that each step updates, or -1. */
  readonly parents: Int32Array;
}

/** The inverse of a permutation. */
export function inverse(permutation: Int32Array): Int32Array {
  const result = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) result[permutation[k]] = k;
  return result;
}

/** Liu's algorithm, with path compression. */
function parentsOf({ size, start, neighbours }: Graph, order: Int32Array): Int32Array {
  const steps = inverse(order);
  const parents = new Int32Array(size).fill(-1);
  const ancestors = new Int32Array(size).fill(size);
  for (let step = 0; step < size; step++) {
    for (let k = start[order[step]], end = start[order[step] + 1]; k < end; k++) {
      for (let earlier = steps[neighbours[k]]; earlier < step;) {
        const next = ancestors[earlier];
        ancestors[earlier] = step;
        if (next === size) parents[earlier] = step;
        earlier = next;
      }
    }
  }
  return parents;
}

/** The place of each node in a postorder of a forest whose parents come after their children. */
function postorder(parents: Int32Array): Int32Array {
  const size = parents.length;
  const descendants = new Int32Array(size).fill(1);
  for (let node = 0; node < size; node++)
    if (parents[node] >= 0) descendants[parents[node]] += descendants[node];
  const places = new Int32Array(size);
  // The last free place below each node, shifted by one so that the roots have an entry too.
  const free = new Int32Array(size + 1);
  free[0] = size - 1;
  for (let node = size - 1; node >= 0; node--) {
    places[node] = free[parents[node] + 1];
    free[parents[node] + 1] -= descendants[node];
    free[node + 1] = places[node] - 1;
  }
  return places;
}

/** The elimination tree of a graph in the given order, which it rearranges without changing the fill. */
export function eliminationTree(graph: Graph, initial: Int32Array): EliminationTree {
  const unsorted = parentsOf(graph, initial);
  const places = postorder(unsorted);
  const order = new Int32Array(graph.size);
  const parents = new Int32Array(graph.size);
  for (let step = 0; step < graph.size; step++) {
    order[places[step]] = initial[step];
    parents[places[step]] = unsorted[step] < 0 ? -1 : places[unsorted[step]];
  }
  return { order, steps: inverse(order), parents };
}

/**
 * For each step, the weight of the later steps that it updates, in almost linear time (Gilbert, Ng and Peyton).
 * A row of the factor is a subtree. It adds its weight at its leaves and takes it off where their paths meet and at its root.
 */
export function weightsBelow(graph: Graph, { order, steps, parents }: EliminationTree): Int32Array {
  const { size, start, neighbours, weights } = graph;
  const below = new Int32Array(size);
  const previous = new Int32Array(size).fill(-1);
  const sets = new Int32Array(size);
  for (let step = 0; step < size; step++) sets[step] = step;
  for (let step = 0; step < size; step++) {
    for (let k = start[order[step]], end = start[order[step] + 1]; k < end; k++) {
      const row = steps[neighbours[k]];
      if (row < step) continue;
      let meeting = previous[row];
      if (meeting < 0) meeting = row;
      while (sets[meeting] !== meeting) meeting = sets[meeting] = sets[sets[meeting]];
      below[step] += weights[neighbours[k]];
      below[meeting] -= weights[neighbours[k]];
      previous[row] = step;
    }
    if (parents[step] >= 0) below[(sets[step] = parents[step])] += below[step];
  }
  return below;
}

/** An undirected graph with weighted vertices and edges, and no loops. */
export interface Graph {
  readonly size: number;
  /** The edges of vertex v are those from `start[v]` up to `start[v + 1]`. */
  readonly start: Int32Array;
  readonly neighbours: Int32Array;
  /** All 1 if absent. */
  readonly edgeWeights?: Int32Array;
  readonly weights: Int32Array;
}

/** A division of items into groups. */
export interface Grouping {
  readonly count: number;
  readonly groupOf: Int32Array;
}

/** The items sorted by group, and where each group starts among them. */
export function membersOf({ count, groupOf }: Grouping): { first: Int32Array; members: Int32Array } {
  const first = new Int32Array(count + 2);
  const members = new Int32Array(groupOf.length);
  for (let item = 0; item < groupOf.length; item++) first[groupOf[item] + 2]++;
  for (let group = 1; group <= count; group++) first[group + 1] += first[group];
  for (let item = 0; item < groupOf.length; item++) members[first[groupOf[item] + 1]++] = item;
  return { first, members };
}

/** Merges each group into one vertex, summing weights. The graph may have loops; the result has none. */
export function contract(graph: Graph, grouping: Grouping): Graph {
  const { count, groupOf } = grouping;
  const { first, members } = membersOf(grouping);
  const { start: oldStart, neighbours: oldNeighbours, edgeWeights: oldWeights } = graph;
  const start = new Int32Array(count + 1);
  const neighbours = new Int32Array(oldStart[graph.size]);
  const edgeWeights = new Int32Array(oldStart[graph.size]);
  const weights = new Int32Array(count);
  const slots = new Int32Array(count).fill(-1);
  for (let group = 0, edges = 0; group < count; group++) {
    const begin = edges;
    for (let m = first[group]; m < first[group + 1]; m++) {
      const vertex = members[m];
      weights[group] += graph.weights[vertex];
      for (let k = oldStart[vertex], end = oldStart[vertex + 1]; k < end; k++) {
        const other = groupOf[oldNeighbours[k]];
        if (other === group) continue;
        let slot = slots[other];
        if (slot < begin) neighbours[(slot = slots[other] = edges++)] = other;
        edgeWeights[slot] += oldWeights ? oldWeights[k] : 1;
      }
    }
    start[group + 1] = edges;
  }
  return { size: count, start, neighbours, edgeWeights, weights };
}

/** The graph on the listed vertices. `local` holds -1 for every vertex, before and after. */
export function subgraph(graph: Graph, vertices: Int32Array, local: Int32Array): Graph {
  const size = vertices.length;
  let bound = 0;
  for (let k = 0; k < size; k++) {
    local[vertices[k]] = k;
    bound += graph.start[vertices[k] + 1] - graph.start[vertices[k]];
  }
  const start = new Int32Array(size + 1);
  const neighbours = new Int32Array(bound);
  const weights = new Int32Array(size);
  for (let k = 0, edges = 0; k < size; k++) {
    const vertex = vertices[k];
    for (let e = graph.start[vertex], end = graph.start[vertex + 1]; e < end; e++) {
      const other = local[graph.neighbours[e]];
      if (other >= 0) neighbours[edges++] = other;
    }
    weights[k] = graph.weights[vertex];
    start[k + 1] = edges;
  }
  for (let k = 0; k < size; k++) local[vertices[k]] = -1;
  return { size, start, neighbours, edgeWeights: undefined, weights };
}

import { contract, type Graph, type Grouping } from "./graph.js";
import { Refiner, SEPARATOR } from "./separator.js";

const COARSEST = 100;
const SEEDS = 4;

/** A vertex separator, as a label for each vertex, and its cost. */
export interface Partition {
  readonly labels: Uint8Array;
  readonly cost: number;
}

/** Finds vertex separators by coarsening a graph, cutting the coarsest, and refining on the way back. */
export class MultilevelSeparator {
  private readonly refiner: Refiner;
  private state = 1;

  /** @param capacity - The most vertices that a graph will have. */
  constructor(capacity: number) {
    this.refiner = new Refiner(capacity);
  }

  /** The best of `labels`, refined in place, and of `trials` separators found afresh. */
  improve(graph: Graph, labels: Uint8Array, trials: number): Partition {
    let best = { labels, cost: this.refiner.refine(graph, labels) };
    for (let trial = 0; trial < trials; trial++) {
      const candidate = this.separate(graph);
      if (candidate.cost < best.cost) best = candidate;
    }
    return best;
  }

  private separate(graph: Graph): Partition {
    const matching = graph.size > COARSEST ? this.match(graph) : undefined;
    if (!matching || matching.count > 0.9 * graph.size) {
      return Array.from({ length: SEEDS }, () => this.grow(graph)).reduce((a, b) =>
        b.cost < a.cost ? b : a,
      );
    }
    const coarse = this.separate(contract(graph, matching)).labels;
    const labels = new Uint8Array(graph.size);
    for (let vertex = 0; vertex < graph.size; vertex++) labels[vertex] = coarse[matching.groupOf[vertex]];
    return { labels, cost: this.refiner.refine(graph, labels) };
  }

  /** Matches vertices, in a random order, along the edges that are heaviest for the weight that they join. */
  private match({ size, start, neighbours, edgeWeights, weights }: Graph): Grouping {
    const visits = new Int32Array(size);
    for (let k = 0; k < size; k++) {
      const slot = k - this.random(Math.min(k + 1, 1024));
      visits[k] = visits[slot];
      visits[slot] = k;
    }
    const groupOf = new Int32Array(size).fill(-1);
    let count = 0;
    for (let visit = 0; visit < size; visit++) {
      const vertex = visits[visit];
      if (groupOf[vertex] >= 0) continue;
      let mate = vertex;
      let heaviest = 0;
      for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
        const other = neighbours[k];
        if (groupOf[other] >= 0) continue;
        const rating = (edgeWeights ? edgeWeights[k] : 1 + this.random(8) / 64) / weights[other];
        if (rating <= heaviest) continue;
        heaviest = rating;
        mate = other;
      }
      groupOf[vertex] = groupOf[mate] = count++;
    }
    return { count, groupOf };
  }

  /** Grows one side breadth first from a random vertex until it is as heavy as the other. */
  private grow(graph: Graph): Partition {
    const { size, start, neighbours, weights } = graph;
    const labels = new Uint8Array(size).fill(1);
    const queue = [this.random(size)];
    let excess = weights.reduce((sum, weight) => sum + weight, -weights[queue[0]]);
    for (let head = 0; head < queue.length && (excess > 0 || head === 0); head++) {
      const vertex = queue[head];
      labels[vertex] = 0;
      excess -= weights[vertex];
      for (let k = start[vertex]; k < start[vertex + 1]; k++) {
        if (labels[neighbours[k]] !== 1) continue;
        labels[neighbours[k]] = SEPARATOR;
        excess -= weights[neighbours[k]];
        queue.push(neighbours[k]);
      }
    }
    return { labels, cost: this.refiner.refine(graph, labels) };
  }

  /** A reproducible whole number below `bound`. */
  private random(bound: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) | 0;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * bound);
  }
}

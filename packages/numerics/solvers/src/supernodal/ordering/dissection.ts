import { isDense } from "../../scaling.js";
import { subgraph, type Graph } from "./graph.js";
import { MultilevelSeparator } from "./multilevel.js";
import { SEPARATOR, separatorCost } from "./separator.js";

/** A part of at most this many vertices is not divided. */
const LEAF = 8;
/**
 * Factorising a part takes a time like the cube of its separator, and searching for a better separator a time like
 * its edges. One search is made for each time that the first holds this multiple of the second.
 */
const WORTH_A_SEARCH = 400;
const MOST_SEARCHES = 3;
/** The visit number of a vertex that has its place, so that no search passes through it. */
const PLACED = 2 ** 31 - 1;

/** Nested dissection. Each pending part is a range of `order`, which becomes side, side, separator. */
class Dissection {
  readonly order: Int32Array;
  private readonly pending: number[] = [];
  private readonly visited: Int32Array;
  private visit = 0;
  /** The vertices of the last search, and where each of its levels starts among them. */
  private readonly queue: Int32Array;
  private readonly levelStart: Int32Array;
  private levels = 0;
  private readonly labels: Uint8Array;
  private readonly local: Int32Array;
  private readonly multilevel: MultilevelSeparator;

  constructor(private readonly graph: Graph) {
    const { size, start } = graph;
    this.order = new Int32Array(size);
    this.visited = new Int32Array(size);
    this.queue = new Int32Array(size + 1);
    this.levelStart = new Int32Array(size + 2);
    this.labels = new Uint8Array(size);
    this.local = new Int32Array(size).fill(-1);
    this.multilevel = new MultilevelSeparator(size);
    for (let vertex = 0; vertex < size; vertex++) {
      this.queue[vertex] = vertex;
      if (isDense(start[vertex + 1] - start[vertex], size, start[size])) this.labels[vertex] = SEPARATOR;
    }
    this.split(0, size);
  }

  run(): void {
    while (this.pending.length > 0) {
      const to = this.pending.pop()!;
      this.divide(this.pending.pop()!, to);
    }
  }

  private divide(from: number, to: number): void {
    const { order, queue } = this;
    const count = to - from;
    this.visit++;
    const reached = this.search(order[from], 0);
    if (reached < count) return this.splitComponents(from, to, reached);
    this.visit++;
    this.search(queue[count - 1], 0);
    if (this.levels < 3) return;
    const searches = Math.min(MOST_SEARCHES, Math.floor(this.cutAtLevel(count) / WORTH_A_SEARCH));
    if (searches > 0) this.improve(queue.subarray(0, count), searches);
    this.split(from, to);
  }

  /** Appends to the queue, at `head`, what can be reached from `root`, level by level. Returns the new end. */
  private search(root: number, head: number): number {
    const { queue, visited, visit, levelStart } = this;
    const { start, neighbours } = this.graph;
    let tail = head;
    let levels = 0;
    visited[(queue[tail++] = root)] = visit;
    while (head < tail) {
      levelStart[levels++] = head;
      for (const last = tail; head < last; head++) {
        const vertex = queue[head];
        for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
          const other = neighbours[k];
          if (visited[other] < visit) visited[(queue[tail++] = other)] = visit;
        }
      }
    }
    levelStart[(this.levels = levels)] = tail;
    return tail;
  }

  private splitComponents(from: number, to: number, reached: number): void {
    this.schedule(from, from + reached);
    for (let k = from; k < to; k++) {
      if (this.visited[this.order[k]] === this.visit) continue;
      const begin = from + reached;
      reached = this.search(this.order[k], reached);
      this.schedule(begin, from + reached);
    }
    this.order.set(this.queue.subarray(0, reached), from);
  }

  /** Labels the queue's vertices by its best level. Returns the cube of the separator's weight over the edges. */
  private cutAtLevel(count: number): number {
    const { queue, levelStart, labels } = this;
    const { start, neighbours, weights } = this.graph;
    let total = 0;
    let edges = 0;
    for (let k = 0; k < count; k++) {
      total += weights[queue[k]];
      edges += start[queue[k] + 1] - start[queue[k]];
    }
    let best = 1;
    for (let level = 1, before = weights[queue[0]], lowest = Infinity; level + 1 < this.levels; level++) {
      let weight = 0;
      for (let k = levelStart[level]; k < levelStart[level + 1]; k++) weight += weights[queue[k]];
      const cost = separatorCost(weight, before, total - before - weight);
      if (cost < lowest) {
        lowest = cost;
        best = level;
      }
      before += weight;
    }
    const beyond = levelStart[best + 1];
    for (let k = 0; k < count; k++) labels[queue[k]] = k < beyond ? 0 : 1;
    let separator = 0;
    for (let k = levelStart[best]; k < beyond; k++) {
      const vertex = queue[k];
      let edge = start[vertex];
      while (edge < start[vertex + 1] && labels[neighbours[edge]] !== 1) edge++;
      if (edge === start[vertex + 1]) continue;
      labels[vertex] = SEPARATOR;
      separator += weights[vertex];
    }
    return (separator * separator * separator) / edges;
  }

  private improve(vertices: Int32Array, searches: number): void {
    const initial = new Uint8Array(vertices.length);
    for (let k = 0; k < vertices.length; k++) initial[k] = this.labels[vertices[k]];
    const { labels } = this.multilevel.improve(subgraph(this.graph, vertices, this.local), initial, searches);
    if (!labels.includes(0) || !labels.includes(1)) return;
    for (let k = 0; k < vertices.length; k++) this.labels[vertices[k]] = labels[k];
  }

  /** Writes the queue's vertices to a range of the order, sorted by label. */
  private split(from: number, to: number): void {
    const { queue, labels, order, visited } = this;
    let second = from;
    let separator = to;
    for (let k = 0; k < to - from; k++) {
      const vertex = queue[k];
      if (labels[vertex] === 0) order[second++] = vertex;
      else if (labels[vertex] === SEPARATOR) visited[(order[--separator] = vertex)] = PLACED;
    }
    for (let k = to - from - 1, slot = second; slot < separator; k--)
      if (labels[queue[k]] === 1) order[slot++] = queue[k];
    this.schedule(from, second);
    this.schedule(second, separator);
  }

  private schedule(from: number, to: number): void {
    if (to - from > LEAF) this.pending.push(from, to);
  }
}

/** The vertices in a nested-dissection order, which keeps the fill of a factorisation low. */
export function dissect(graph: Graph): Int32Array {
  const dissection = new Dissection(graph);
  dissection.run();
  return dissection.order;
}

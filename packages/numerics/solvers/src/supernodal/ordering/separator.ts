import type { Graph } from "./graph.js";

/** A partition labels each vertex 0 or 1, for the two sides, or with this. */
export const SEPARATOR = 2;

/** The cost of a separator of the given weight between sides of the given weights: small and central is best. */
export function separatorCost(separator: number, first: number, second: number): number {
  const balance = (4 * (first + 0.01) * (second + 0.01)) / (first + second + 0.02) ** 2;
  return (separator + 0.01) / (balance < 0.75 ? (balance * balance) / 0.75 : balance);
}

/** A priority queue of vertices whose gains only rise. */
class GainQueue {
  size = 0;
  readonly gains: Int32Array;
  private readonly heap: Int32Array;
  private readonly slots: Int32Array;

  constructor(capacity: number) {
    this.gains = new Int32Array(capacity);
    this.heap = new Int32Array(capacity);
    this.slots = new Int32Array(capacity);
  }

  insert(vertex: number, gain: number): void {
    this.slots[vertex] = this.size++;
    this.gains[vertex] = 0;
    this.raise(vertex, gain);
  }

  raise(vertex: number, amount: number): void {
    const { gains, heap, slots } = this;
    const gain = (gains[vertex] += amount);
    let slot = slots[vertex];
    for (let above = (slot - 1) >> 1; slot > 0 && gains[heap[above]] <= gain; above = (slot - 1) >> 1) {
      slots[(heap[slot] = heap[above])] = slot;
      slot = above;
    }
    heap[(slots[vertex] = slot)] = vertex;
  }

  pop(): number {
    const { gains, heap, slots } = this;
    const top = heap[0];
    const size = --this.size;
    const last = heap[size];
    let slot = 0;
    for (let below = 1; below < size; below = 2 * slot + 1) {
      if (below + 1 < size && gains[heap[below + 1]] > gains[heap[below]]) below++;
      if (gains[heap[below]] <= gains[last]) break;
      slots[(heap[slot] = heap[below])] = slot;
      slot = below;
    }
    heap[(slots[last] = slot)] = last;
    return top;
  }
}

/** Improves vertex separators of graphs up to a given size, by Fiduccia-Mattheyses passes to alternate sides. */
export class Refiner {
  private readonly queue: GainQueue;
  /** The changes of a pass, to undo: a vertex that left the separator, or the complement of one that entered. */
  private readonly changes: Int32Array;
  private readonly totals = new Float64Array(3);

  constructor(capacity: number) {
    this.queue = new GainQueue(capacity);
    this.changes = new Int32Array(2 * capacity);
  }

  /** Improves the partition in place and returns its cost. */
  refine(graph: Graph, labels: Uint8Array): number {
    const { totals } = this;
    totals.fill(0);
    for (let vertex = 0; vertex < graph.size; vertex++) totals[labels[vertex]] += graph.weights[vertex];
    let side = totals[0] < totals[1] ? 0 : 1;
    for (let pass = 0, idle = 0; pass < 20 && idle < 2; pass++, side = 1 - side) {
      idle = this.pass(graph, labels, side) ? 0 : idle + 1;
    }
    return separatorCost(totals[SEPARATOR], totals[0], totals[1]);
  }

  /** Moves separator vertices to `side`, the best first and uphill for a while, and keeps the best state seen. */
  private pass({ size, start, neighbours, weights }: Graph, labels: Uint8Array, side: number): boolean {
    const { queue, changes, totals } = this;
    const far = 1 - side;
    queue.size = 0;
    for (let vertex = 0; vertex < size; vertex++) {
      if (labels[vertex] !== SEPARATOR) continue;
      let gain = weights[vertex];
      for (let k = start[vertex]; k < start[vertex + 1]; k++)
        if (labels[neighbours[k]] === far) gain -= weights[neighbours[k]];
      queue.insert(vertex, gain);
    }
    const patience = 2 * queue.size + 10;
    let best = separatorCost(totals[SEPARATOR], totals[0], totals[1]);
    let kept = 0;
    let count = 0;
    for (let uphill = 0; queue.size > 0 && uphill < patience; uphill++) {
      const vertex = queue.pop();
      this.relabel(labels, vertex, weights[vertex], side);
      changes[count++] = vertex;
      for (let k = start[vertex], end = start[vertex + 1]; k < end; k++) {
        const pulled = neighbours[k];
        if (labels[pulled] !== far) continue;
        const weight = weights[pulled];
        let gain = weight;
        for (let l = start[pulled], last = start[pulled + 1]; l < last; l++) {
          const other = neighbours[l];
          if (labels[other] === far) gain -= weights[other];
          else if (labels[other] === SEPARATOR) queue.raise(other, weight);
        }
        this.relabel(labels, pulled, weight, SEPARATOR);
        changes[count++] = ~pulled;
        queue.insert(pulled, gain);
      }
      const cost = separatorCost(totals[SEPARATOR], totals[0], totals[1]);
      if (cost < best) {
        best = cost;
        kept = count;
        uphill = 0;
      }
    }
    while (count > kept) {
      const change = changes[--count];
      if (change >= 0) this.relabel(labels, change, weights[change], SEPARATOR);
      else this.relabel(labels, ~change, weights[~change], far);
    }
    return kept > 0;
  }

  private relabel(labels: Uint8Array, vertex: number, weight: number, label: number): void {
    this.totals[labels[vertex]] -= weight;
    this.totals[(labels[vertex] = label)] += weight;
  }
}

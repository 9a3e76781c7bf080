import type { SparseMatrix } from "@optatc/core";
import { Arena, partsFor } from "@optatc/kernels";
import { notPositive, singular } from "../checks.js";
import type { Factors } from "../refinement.js";
import { triangle, type Analysis } from "./analysis.js";
import { Growing, kernels, Tape, workspace, type Workspace } from "./storage.js";

/**
 * The multifrontal factorisation L D Lᵀ. Without pivoting it is Cholesky's, free of square roots.
 * With it, D has 1 × 1 and 2 × 2 blocks, and a variable that has no stable pivot is delayed to the parent front.
 */
export class Multifrontal implements Factors {
  private readonly arena = new Arena();
  private readonly analysis: Analysis;
  /** For each front: its address, its size, how many variables it eliminated, and where its variables are listed. */
  private readonly addresses: Float64Array;
  private readonly sizes: Int32Array;
  private readonly widths: Int32Array;
  private readonly listed: Int32Array;
  private readonly variables: Growing<Int32Array>;
  /** The subdiagonal of D⁻¹, in the order of elimination. */
  private readonly couplings: number;
  private readonly vector: Float64Array;
  private readonly work: number;
  private disposed = false;

  constructor(matrix: SparseMatrix, analysis: Analysis, pivoting: boolean) {
    const count = analysis.children.length;
    this.analysis = analysis;
    this.addresses = new Float64Array(count);
    this.sizes = new Int32Array(count);
    this.widths = new Int32Array(count);
    this.listed = new Int32Array(count + 1);
    this.variables = new Growing(matrix.size + analysis.updated.length, (arena, length) =>
      arena.integers(length),
    );
    this.couplings = this.arena.doubles(matrix.size).byteOffset;
    this.vector = this.arena.doubles(matrix.size);
    this.work = this.arena.doubles(matrix.size).byteOffset;
    const scratch = new Arena();
    const stack = new Growing(analysis.stackLength, (arena, length) => arena.doubles(length));
    try {
      this.factorize(matrix, pivoting, scratch, stack);
    } catch (error) {
      this.dispose();
      throw error;
    } finally {
      scratch.dispose();
      stack.dispose();
    }
  }

  solve(rhs: Float64Array): Float64Array {
    if (this.disposed) throw new Error("The factorisation was used after dispose().");
    const { addresses, sizes, widths, listed, vector, work } = this;
    const { order } = this.analysis;
    const { forward, backward } = kernels.functions;
    const variables = this.variables.address;
    const target = vector.byteOffset;
    for (let k = 0; k < order.length; k++) vector[k] = rhs[order[k]];
    for (let node = 0, couplings = this.couplings; node < sizes.length; couplings += 8 * widths[node++]) {
      forward(
        addresses[node],
        sizes[node],
        widths[node],
        variables + 4 * listed[node],
        couplings,
        target,
        work,
      );
    }
    for (let node = sizes.length - 1; node >= 0; node--) {
      backward(addresses[node], sizes[node], widths[node], variables + 4 * listed[node], target, work);
    }
    for (let k = 0; k < order.length; k++) rhs[order[k]] = vector[k];
    return rhs;
  }

  dispose(): void {
    this.disposed = true;
    this.arena.dispose();
    this.variables.dispose();
  }

  private factorize(
    matrix: SparseMatrix,
    pivoting: boolean,
    scratch: Arena,
    stack: Growing<Float64Array>,
  ): void {
    const { analysis, sizes, widths, listed, variables } = this;
    const { first, children, updatedStart } = analysis;
    const { open, addEntries, addChild, copy } = kernels.functions;
    const factor = new Tape(this.arena, analysis.factorLength);
    const [order, ranks, starts, columns, positions] = [
      analysis.order,
      analysis.ranks,
      matrix.rowStart,
      matrix.columns,
      matrix.size,
    ].map((source) => scratch.integers(source).byteOffset);
    const values = scratch.doubles(matrix.values).byteOffset;
    const waiting: number[] = [];
    let space = workspace(scratch, analysis.largestFront);
    for (let node = 0, top = 0, couplings = this.couplings; node < sizes.length; node++) {
      const size = this.listVariables(node, waiting);
      const list = variables.address + 4 * listed[node];
      const front = (this.addresses[node] = factor.reserve(triangle(size)));
      if (size > space.capacity) space = workspace(scratch, Math.ceil(1.5 * size));
      open(front, size, list, positions);
      addEntries(front, size, positions, first[node], first[node + 1], order, ranks, starts, columns, values);
      for (let k = 0; k < children[node]; k++) {
        const child = waiting.pop()!;
        const rest = sizes[child] - widths[child];
        top -= triangle(rest);
        addChild(
          front,
          size,
          positions,
          stack.address + 8 * top,
          rest,
          variables.address + 4 * (listed[child] + widths[child]),
          space.first,
        );
      }
      const summed = size - (updatedStart[node + 1] - updatedStart[node]);
      const width = (widths[node] = eliminate(front, size, summed, pivoting, space, list, couplings));
      if (width < summed && !pivoting) throw notPositive();
      if (width < summed && summed === size) throw singular();
      const remaining = triangle(size - width);
      couplings += 8 * width;
      factor.address += 8 * (triangle(size) - remaining);
      if (remaining === 0) continue;
      stack.reserve(top + remaining);
      copy(stack.address + 8 * top, factor.address, remaining);
      top += remaining;
      waiting.push(node);
    }
  }

  /** Lists a front's variables: those that its children delayed, its own, and those that it updates. Returns how many. */
  private listVariables(node: number, waiting: number[]): number {
    const { first, children, updated, updatedStart } = this.analysis;
    const { listed, widths } = this;
    let slot = listed[node];
    this.variables.reserve(
      slot + first[node + 1] - first[node] + updatedStart[node + 1] - updatedStart[node],
    );
    for (let k = waiting.length - children[node]; k < waiting.length; k++) {
      const child = waiting[k];
      const from = listed[child] + widths[child];
      const to = listed[child + 1] - (updatedStart[child + 1] - updatedStart[child]);
      if (from === to) continue;
      this.variables.reserve(
        slot + to - from + first[node + 1] - first[node] + updatedStart[node + 1] - updatedStart[node],
      );
      this.variables.array.copyWithin(slot, from, to);
      slot += to - from;
    }
    const { array } = this.variables;
    for (let variable = first[node]; variable < first[node + 1]; variable++) array[slot++] = variable;
    for (let k = updatedStart[node]; k < updatedStart[node + 1]; k++) array[slot++] = updated[k];
    listed[node + 1] = slot;
    return (this.sizes[node] = slot - listed[node]);
  }
}

/** Eliminates as many as it can of a front's first `summed` variables, a panel at a time. Returns how many. */
function eliminate(
  front: number,
  size: number,
  summed: number,
  pivoting: boolean,
  space: Workspace,
  variables: number,
  couplings: number,
): number {
  const { choleskyPanel, pivotingPanel, update } = kernels.functions;
  const { left, right, first, second, tiles } = space;
  let done = 0;
  while (done < summed) {
    const width = pivoting
      ? pivotingPanel(front, size, done, summed, left, right, first, second, variables, couplings)
      : choleskyPanel(front, size, done, summed, left, right, first);
    done += width;
    if (width === 0 || done === size) break;
    // Dense multiplications are several times cheaper than those that partsFor is tuned to.
    const parts = partsFor((triangle(size - done) * width) / 8);
    if (parts === 1) update(0, 1, front, size, done, width, left, right, tiles);
    else kernels.parallel("update", parts, front, size, done, width, left, right, tiles);
  }
  return done;
}

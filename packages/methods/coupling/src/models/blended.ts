import type { EnergyModel, LinearMap, SparseMatrix } from "@optatc/core";
import { Triplets } from "@optatc/linalg";
import { gather, scatter } from "./fields.js";

/** The sum of an atomistic and a continuum energy of one field, which holds the vertices and then any further atoms. */
export class BlendedModel implements EnergyModel {
  readonly nodeCount: number;
  private readonly atomistic: EnergyModel;
  private readonly continuum: EnergyModel;
  private readonly nodeOf: Int32Array;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  /** @param nodeOf - The node of each atom. */
  constructor(atomistic: EnergyModel, continuum: EnergyModel, nodeOf: Int32Array, nodeCount: number) {
    this.atomistic = atomistic;
    this.continuum = continuum;
    this.nodeOf = nodeOf;
    this.nodeCount = nodeCount;
    this.input = new Float64Array(3 * nodeOf.length);
    this.output = new Float64Array(3 * nodeOf.length);
  }

  evaluate(displacement: Float64Array, gradient: Float64Array): number {
    const atoms = this.atomistic.evaluate(gather(displacement, this.nodeOf, this.input), this.output);
    const elements = this.continuum.evaluate(this.vertices(displacement), this.vertices(gradient.fill(0)));
    scatter(this.output, this.nodeOf, gradient);
    return atoms + elements;
  }

  linearize(displacement: Float64Array): LinearMap {
    const atoms = this.atomistic.linearize(gather(displacement, this.nodeOf));
    const elements = this.continuum.linearize(this.vertices(displacement));
    return (direction, out) => {
      atoms(gather(direction, this.nodeOf, this.input), this.output);
      elements(this.vertices(direction), this.vertices(out.fill(0)));
      scatter(this.output, this.nodeOf, out);
    };
  }

  hessian(displacement: Float64Array): SparseMatrix {
    const sum = new Triplets(3 * this.nodeCount);
    const atoms = this.atomistic.hessian(gather(displacement, this.nodeOf));
    forEachEntry(atoms, (row, column, value) => sum.add(this.entryOf(row), this.entryOf(column), value));
    forEachEntry(this.continuum.hessian(this.vertices(displacement)), (row, column, value) =>
      sum.add(row, column, value),
    );
    return sum.build();
  }

  /** The two models belong to their makers. */
  dispose(): void {}

  private entryOf(atomEntry: number): number {
    return 3 * this.nodeOf[(atomEntry / 3) | 0] + (atomEntry % 3);
  }

  private vertices(field: Float64Array): Float64Array {
    return field.subarray(0, 3 * this.continuum.nodeCount);
  }
}

/** Visits every stored entry of a matrix. */
export function forEachEntry(
  { size, rowStart, columns, values }: SparseMatrix,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let row = 0; row < size; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) visit(row, columns[k], values[k]);
}

import type { EnergyModel, LinearMap, SparseMatrix } from "@optatc/core";
import type { Mesh, PolarMesh } from "@optatc/mesh";
import type { CauchyBorn } from "./density.js";
import { ElementSum, type DensityOptions } from "./elements.js";

/** Options of a {@link ContinuumModel}. */
export interface ContinuumOptions extends DensityOptions {
  /** How much each element counts. Default: all count fully. */
  readonly weights?: Float64Array;
  /** A model of the same mesh, whose memory, prestrain and tolerance to use. */
  readonly shared?: ContinuumModel;
}

/**
 * The Cauchy-Born energy Σ w |T| [W(∇u) − W(0) − W′(0):∇u] on a mesh; with elements of higher degree, T runs over their
 * integration points. The subtracted terms exert no force inside a region.
 * Values at hanging vertices are ignored on input and zero on output.
 */
export class ContinuumModel implements EnergyModel {
  readonly nodeCount: number;
  private readonly sum: ElementSum;
  private readonly weights: Float64Array;

  constructor(mesh: Mesh | PolarMesh, density: CauchyBorn, options: ContinuumOptions = {}) {
    this.nodeCount = mesh.vertices.count;
    this.weights = options.weights ?? new Float64Array(mesh.points.elementCount).fill(1);
    this.sum = options.shared?.sum ?? new ElementSum(mesh, density, options);
  }

  evaluate(displacement: Float64Array, gradient: Float64Array): number {
    return this.sum.evaluate(displacement, this.weights, gradient);
  }

  linearize(displacement: Float64Array): LinearMap {
    return this.sum.linearize(displacement, this.weights);
  }

  hessian(displacement: Float64Array): SparseMatrix {
    return this.sum.hessian(displacement, this.weights);
  }

  dispose(): void {
    this.sum.dispose();
  }
}

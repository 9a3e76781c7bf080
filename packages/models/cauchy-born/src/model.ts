import type { EnergyModel, LinearMap, SparseMatrix } from "@optatc/core";
import type { Mesh } from "@optatc/mesh";
import type { CauchyBorn } from "./density.js";
import { ElementSum } from "./elements.js";

/** Options of a {@link ContinuumModel}. */
export interface ContinuumOptions {
  /** How much each element counts. Default: all count fully. */
  readonly weights?: Float64Array;
  /** A displacement gradient, nine numbers for each element, that is added to that of the field. */
  readonly prestrain?: Float64Array;
  /** The error of stress, over the elastic constants, that the expansion of W may make. Default: 1e-14. */
  readonly tolerance?: number;
  /** Whether strains matter only to about 1e-8, so that a motif's shifts need fewer steps. Default: no. */
  readonly isRough?: boolean;
  /** A model of the same mesh, whose memory, prestrain and tolerance to use. */
  readonly shared?: ContinuumModel;
}

/**
 * The Cauchy-Born energy Σ w |T| [W(∇u) − W(0) − W′(0):∇u] on a mesh; with quadratic elements, T runs over their
 * integration points. The subtracted terms exert no force inside a region.
 * Values at hanging vertices are ignored on input and zero on output.
 */
export class ContinuumModel implements EnergyModel {
  readonly nodeCount: number;
  private readonly sum: ElementSum;
  private readonly weights: Float64Array;

  constructor(mesh: Mesh, density: CauchyBorn, options: ContinuumOptions = {}) {
    this.nodeCount = mesh.vertices.count;
    this.weights = options.weights ?? new Float64Array((mesh.quadratic?.points ?? mesh).elementCount).fill(1);
    this.sum =
      options.shared?.sum ??
      new ElementSum(mesh, density, options.tolerance ?? 1e-14, options.prestrain, options.isRough);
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

import type { EnergyModel, LinearMap, SitePotential, SparseMatrix } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import type { Atoms } from "./atoms.js";
import { SiteSum } from "./site-sum.js";
import { TabulatedSum } from "./tabulated-sum.js";

/** The atomistic energy Σ wᵢ V(Du(i)) of a set of atoms. */
export class AtomisticModel implements EnergyModel {
  readonly nodeCount: number;
  private readonly atoms: Atoms;
  private readonly potential: SitePotential;
  private readonly weights: Float64Array;
  private readonly general: SiteSum;
  private readonly tabulated?: TabulatedSum;
  private readonly moved: Float64Array;

  /**
   * @param weights - How much each atom's site energy counts. Default: all count fully.
   * @param shared - A model of the same atoms, with a weight wherever this one has, whose lists and memory to use.
   */
  constructor(atoms: Atoms, potential: SitePotential, weights?: Float64Array, shared?: AtomisticModel) {
    this.atoms = atoms;
    this.potential = potential;
    this.nodeCount = atoms.species.length;
    this.weights = weights ?? new Float64Array(this.nodeCount).fill(1);
    this.moved = new Float64Array(3 * this.nodeCount);
    this.general = shared?.general ?? new SiteSum(atoms, potential, this.weights);
    if (potential.tables && !atoms.fixedStencil) {
      this.tabulated =
        shared?.tabulated ?? new TabulatedSum(atoms, potential.tables, potential.cutoff, this.weights);
    }
  }

  /** What the user should know about the last evaluation. */
  get warnings(): string[] {
    const { extrapolated, nearStep } = this.tabulated ?? {};
    const { name } = this.potential;
    return [
      extrapolated &&
        `An electron density lies beyond the embedding table of ${name}; F continues linearly there.`,
      nearStep &&
        `The embedding function of ${name} jumps by ${Number(nearStep.toPrecision(2))} eV next to the density of an atom. So there may be states that look the same and differ by about that much. The error estimate is for one of them.`,
    ].filter((warning) => typeof warning === "string");
  }

  evaluate(displacement: Float64Array, gradient: Float64Array): number {
    return (this.tabulated ?? this.general).evaluate(this.move(displacement), this.weights, gradient);
  }

  linearize(displacement: Float64Array): LinearMap {
    return (this.tabulated ?? this.general).linearize(this.move(displacement), this.weights);
  }

  hessian(displacement: Float64Array): SparseMatrix {
    return this.general.hessian(this.move(displacement), this.weights);
  }

  /** Frees most of the model's memory until it is next used. @internal */
  release(): void {
    this.tabulated?.release();
  }

  dispose(): void {
    this.tabulated?.dispose();
  }

  private move(displacement: Float64Array): Float64Array {
    const { moved } = this;
    moved.set(this.atoms.shifts);
    addScaled(moved, 1, displacement);
    return moved;
  }
}

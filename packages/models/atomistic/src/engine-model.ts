import type { EngineSession, Evaluation, ForceEngine, LinearMap } from "@optatc/core";
import { addScaled, mat, maxAbs } from "@optatc/linalg";
import { positionsOf, type Atoms } from "./atoms.js";

/** The largest move of an atom in a difference of forces, as a share of the engine's range. Its curvature error is under 1e-3. */
const STEP = 2e-5;
/** Under noise, that move is this many times the noise over a stiffness of 1 eV/Å². */
const NOISE_STEP = 200;

/** The total energy of a set of atoms under an engine. Every call of the engine counts, so the last answer is kept. */
export class EngineModel {
  /** The number of atoms. */
  readonly nodeCount: number;
  private readonly engine: ForceEngine;
  private readonly session: EngineSession;
  private readonly rest: Float64Array;
  private last?: { readonly displacement: Float64Array; readonly answer: Evaluation };

  constructor(atoms: Atoms, engine: ForceEngine) {
    const { species, periodic } = atoms;
    this.engine = engine;
    this.nodeCount = species.length;
    this.rest = positionsOf(atoms);
    const repeats = periodic.includes(true) && { cell: mat.transpose(atoms.cell), periodic };
    this.session = engine.open({ positions: this.rest, species, ...repeats });
  }

  /** What the engine answers at a displacement. The caller leaves the arrays as they are. */
  answer(displacement: Float64Array): Evaluation {
    const { last } = this;
    if (last?.displacement.every((value, k) => value === displacement[k])) return last.answer;
    const answer = this.session.evaluate(this.positions(displacement));
    this.last = { displacement: displacement.slice(), answer };
    return answer;
  }

  /** Returns the energy and overwrites `gradient` with its derivative. */
  evaluate(displacement: Float64Array, gradient: Float64Array): number {
    const { energy, forces } = this.answer(displacement);
    addScaled(gradient.fill(0), -1, forces);
    return energy;
  }

  /** The action of the true Hessian: the engine's own, or else one force call a product. */
  linearize(displacement: Float64Array): LinearMap {
    const positions = this.positions(displacement);
    if (this.session.linearize) return this.session.linearize(positions);
    const { forces } = this.answer(displacement);
    const move = Math.max(STEP * this.engine.range, NOISE_STEP * (this.engine.noise ?? 0));
    return (direction, out) => {
      const step = move / maxAbs(direction);
      if (step === Infinity) return void out.fill(0);
      const moved = positions.slice();
      addScaled(moved, step, direction);
      const there = this.session.evaluate(moved).forces;
      for (let k = 0; k < out.length; k++) out[k] = (forces[k] - there[k]) / step;
    };
  }

  /** Closes the engine's session. */
  dispose(): void {
    this.session.dispose();
  }

  private positions(displacement: Float64Array): Float64Array {
    return this.rest.map((value, k) => value + displacement[k]);
  }
}

import type { EngineSession, Evaluation, ForceEngine, Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell, motifOf, type Crystal } from "@optatc/lattice";
import { pullBack, type CellEnergy } from "./cell.js";

/** A chain or a sheet repeats across a vacuum of this many ranges, since engines give the stress of full cells only. */
const VACUUM = 2;
/** The least strain step of the fourth-order differences that stand for a missing stress. */
const ENERGY_STEP = 1e-4;
/** The noise that those differences add in double precision, in eV/Å, and their factor on an engine's own noise. */
const DIFFERENCE_NOISE = 1e-10;
const DIFFERENCE_FACTOR = 4;
/** The most answers that are remembered for one engine. An expansion of W takes about 1,000 for each atom. */
const MOST_REMEMBERED = 20_000;

/**
 * The strain step of a central difference under this much force noise, in eV/Å. It balances noise / h against the
 * h² term for bonds of 2.5 Å whose stiffness of 5 eV/Å² changes by its own size over 0.3 Å.
 */
export function noisyStep(noise: number): number {
  return 0.15 * Math.cbrt(noise);
}

/** What an engine has been asked about periodic cells. It lasts as long as the engine, so that a sweep asks once. */
interface Memory {
  /** A session for each list of species. */
  readonly sessions: Map<string, EngineSession>;
  readonly answers: Map<string, Pick<Evaluation, "energy" | "forces" | "stress">>;
}

const memories = new WeakMap<ForceEngine, Memory>();

/** The energy of one periodic primitive cell, from an outside engine. */
export class EngineCell implements CellEnergy {
  private readonly engine: ForceEngine;
  private readonly memory: Memory;
  private readonly components: number;
  private readonly vectors: Vector3[];
  private readonly motif: Vector3[];
  private readonly species: Int32Array;

  constructor(crystal: Crystal, engine: ForceEngine) {
    const { lattice } = crystal;
    const motif = motifOf(crystal);
    this.engine = engine;
    this.memory = memories.get(engine) ?? { sessions: new Map(), answers: new Map() };
    memories.set(engine, this.memory);
    this.components = lattice.basis.length;
    this.vectors = mat
      .transpose(deformedCell(lattice))
      .map((vector, k) => (k < this.components ? vector : vec.scale(vector, VACUUM * engine.range)));
    this.motif = motif.map(({ position }) => mat.apply(lattice.deformation, position));
    this.species = Int32Array.from(motif, (atom) => atom.species);
  }

  get noise(): number {
    const { noise = 0 } = this.engine;
    const { stress } = this.ask(mat.identity, new Float64Array(3 * this.motif.length));
    return stress ? noise : DIFFERENCE_NOISE + DIFFERENCE_FACTOR * noise;
  }

  evaluate(g: Float64Array, shifts: Float64Array, virial: Float64Array, gradient: Float64Array): number {
    const deformation = mat.of((i, j) => Number(i === j) + g[3 * i + j]);
    const { energy, forces, stress } = this.ask(deformation, shifts);
    const volume = Math.abs(mat.determinant(deformation) * mat.determinant(mat.from(this.vectors)));
    const kirchhoff = stress
      ? mat.of((i, j) => (i < this.components && j < this.components ? volume * stress[3 * i + j] : 0))
      : this.byDifferences(deformation, shifts);
    virial.set(mat.multiply(kirchhoff, mat.transpose(mat.inverse(deformation))).flat());
    for (let k = 0; k < forces.length; k++) gradient[k] = -forces[k];
    pullBack(g, gradient);
    return energy;
  }

  /** The true stress times the volume, from energies alone. */
  private byDifferences(deformation: Matrix3, shifts: Float64Array): Matrix3 {
    const step = Math.max(ENERGY_STEP, noisyStep(this.engine.noise ?? 0));
    const upper = mat.of((i, j) => {
      if (j < i || j >= this.components) return 0;
      const energy = (size: number): number => {
        const strain = mat.of((p, q) => Number(p === q) + (p === i && q === j ? size : 0));
        return this.ask(mat.multiply(strain, deformation), shifts).energy;
      };
      return (8 * (energy(step) - energy(-step)) - (energy(2 * step) - energy(-2 * step))) / (12 * step);
    });
    return mat.of((i, j) => upper[Math.min(i, j)][Math.max(i, j)]);
  }

  private ask(deformation: Matrix3, shifts: Float64Array): Pick<Evaluation, "energy" | "forces" | "stress"> {
    const { species } = this;
    const { sessions, answers } = this.memory;
    const cell = this.vectors.map((vector) => mat.apply(deformation, vector));
    const places = this.motif.flatMap((place, m) =>
      mat.apply(deformation, vec.add(place, vec.at(shifts, m))),
    );
    const kinds = species.join();
    const key = `${kinds};${cell.join()};${places.join()}`;
    const known = answers.get(key);
    if (known) return known;
    const positions = Float64Array.from(places);
    const session = sessions.get(kinds) ?? this.engine.open({ positions, species, cell });
    sessions.set(kinds, session);
    let answer;
    try {
      const { energy, forces, stress } = session.evaluate(positions, cell);
      answer = { energy, forces, stress };
    } catch (error) {
      // A session that has failed may have lost its program.
      sessions.delete(kinds);
      throw error;
    }
    if (answers.size >= MOST_REMEMBERED) answers.clear();
    answers.set(key, answer);
    return answer;
  }
}

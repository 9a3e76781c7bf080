import type { CrystalHint } from "./crystal-hint.js";
import type { LinearMap } from "./solver.js";
import type { Vector3 } from "./space.js";

/** Atoms at given positions. */
export interface Configuration {
  /** x, y, z for each atom. */
  readonly positions: Float64Array;
  /** An index into the potential's species for each atom. */
  readonly species: Int32Array;
  /** The three cell vectors. */
  readonly cell?: readonly Vector3[];
  /** Whether the atoms repeat along each cell vector. Default: along all, if there is a cell. */
  readonly periodic?: readonly boolean[];
}

/** What a {@link ForceEngine} answers. The caller may keep and change the arrays. */
export interface Evaluation {
  /** The total energy. */
  readonly energy: number;
  /** x, y, z for each atom: minus the energy's gradient. */
  readonly forces: Float64Array;
  /** The energy of each atom, from an engine that has such a thing. They sum to `energy`. */
  readonly energies?: Float64Array;
  /** The true stress of a cell that repeats along all three vectors: nine numbers by rows, in energy per volume, positive in tension. */
  readonly stress?: Float64Array;
  /** What the user should know before trusting this answer. */
  readonly warnings?: readonly string[];
}

/** A fixed list of atoms that a {@link ForceEngine} is ready to evaluate. */
export interface EngineSession {
  /** Evaluates the atoms at these positions, which may lie outside the cell. A `cell` replaces the one that was opened, for this call. */
  evaluate(positions: Float64Array, cell?: readonly Vector3[]): Evaluation;
  /** The action of the Hessian at these positions, until the next call. Default: differences of forces. */
  linearize?(positions: Float64Array): LinearMap;
  /** Frees what the session holds. */
  dispose(): void;
}

/**
 * Gives the total energy and the forces of any atoms. Calls return when the answer is there, so that an engine stands
 * wherever a site potential does: in a cluster, in a periodic cell, and in the Cauchy-Born density.
 */
export interface ForceEngine {
  /** The name shown in results and messages. */
  readonly name: string;
  /** The cutoff: how far from an atom the others change its share of the energy. Forces reach twice as far. */
  readonly range: number;
  /** The element names, which a configuration's `species` index. */
  readonly species: readonly string[];
  /** The rounding error of a force, where it is far above that of double precision. */
  readonly noise?: number;
  /** One hint for each species. Default: the measured crystal of each element. */
  readonly crystals?: readonly CrystalHint[];
  /** The atoms of all force calls so far. OptAtC adds it to every engine that it is given. */
  readonly atomEvaluations?: number;
  /** Prepares for these atoms. Several sessions may be open at once. */
  open(configuration: Configuration): EngineSession;
  /** Ends any program behind the engine. A later `open` starts it again. */
  dispose?(): void;
}

/**
 * The least default tolerance of a noisy engine, in eV. Single precision alone leaves 2e-4 to 1e-3 eV in the smallest cell
 * that has an error estimate, and more in any larger one. A learned model is also rough, and slow in a large cell.
 */
const NOISY_TOLERANCE = 1e-2;
/** It is also at least the work of this many times the noise of a force, over 1 Å. */
const ABOVE_NOISE = 10;

/** A default tolerance of an energy, raised to one that an engine with this `noise` can meet. */
export function allowingForNoise(tolerance: number, noise = 0): number {
  return noise > 0 ? Math.max(tolerance, NOISY_TOLERANCE, ABOVE_NOISE * noise) : tolerance;
}

/** Does some work with an engine's session for these atoms, and frees the session. */
export function withSession<T>(
  engine: ForceEngine,
  atoms: Configuration,
  work: (session: EngineSession) => T,
): T {
  const session = engine.open(atoms);
  try {
    return work(session);
  } finally {
    session.dispose();
  }
}

import {
  checkDescription,
  elementHint,
  EngineError,
  InputError,
  reason,
  requirePositive,
  show,
  type Configuration,
  type EngineSession,
  type Evaluation,
  type ForceEngine,
} from "@optatc/core";
import { firstNonFinite, pluginName } from "./guard-potential.js";

const guarded = new WeakSet<object>();

function checkShape(value: unknown, label: string): ForceEngine {
  const engine = value as ForceEngine | undefined;
  if (typeof engine?.open !== "function")
    throw new InputError(
      `The plugin ${label} exports ${show(value)}, which is not an engine. That is an object with range, species and open(configuration).`,
    );
  const { title } = pluginName(engine.name, label);
  const { range = null, species = null, crystals, noise } = engine;
  requirePositive(title, { range, noise: noise === 0 ? undefined : noise });
  checkDescription(title, { cutoff: range, species, crystals });
  return engine;
}

/** What is wrong with an engine's answer for `count` atoms, if anything. */
function flaw(answer: Evaluation | undefined, count: number): string | undefined {
  if (typeof answer?.energy !== "number")
    return `${show(answer)}. It must return { energy, forces } at once, not a promise`;
  const touching = "Look for atoms that nearly touch, or a configuration far outside the potential's fit";
  if (!Number.isFinite(answer.energy)) return `the energy ${answer.energy}. ${touching}`;
  const sizes = { forces: 3 * count, energies: count, stress: 9 };
  for (const key of ["forces", "energies", "stress"] as const) {
    const values = answer[key];
    if (values === undefined && key !== "forces") continue;
    if (!(values instanceof Float64Array) || values.length !== sizes[key])
      return `${show(values)} as ${key}. It must be a Float64Array(${sizes[key]})`;
    const bad = firstNonFinite(values, values.length);
    if (bad >= 0) return `${values[bad]} as ${key}[${bad}]. ${touching}`;
  }
  return undefined;
}

/**
 * Checks that a value is an engine, and wraps it so that its atom evaluations are counted, its species have crystal
 * hints, and a throw or a malformed answer becomes an `EngineError`. `label` is its path, and its name if it has none.
 */
export function guardEngine(value: unknown, label: string): ForceEngine {
  if (guarded.has(value as object)) return value as ForceEngine;
  const inner = checkShape(value, label);
  const { name, title } = pluginName(inner.name, label);
  const { range, species, noise } = inner;
  let evaluations = inner.atomEvaluations ?? 0;

  const attempt = <T>(call: string, action: () => T): T => {
    try {
      return action();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new EngineError(`The engine ${title}: ${call} threw: ${reason(error)}`, { cause: error });
    }
  };

  const open = (configuration: Configuration): EngineSession => {
    const count = configuration.species.length;
    const unknown = configuration.species.find((kind) => kind < 0 || kind >= species.length);
    if (unknown !== undefined)
      throw new InputError(`The engine ${title} has no species ${unknown}. Use 0 to ${species.length - 1}.`);
    const session = attempt("open", () => inner.open(configuration));
    if (typeof session?.evaluate !== "function" || typeof session.dispose !== "function")
      throw new EngineError(
        `The engine ${title}: open returned ${show(session)}, not { evaluate, dispose }.`,
      );
    const linearize = session.linearize?.bind(session);
    return {
      evaluate(positions, cell) {
        // LAMMPS answers a position that is not a number with a finite energy.
        const finite =
          firstNonFinite(positions, positions.length) < 0 && (cell ?? []).flat().every(Number.isFinite);
        if (positions.length !== 3 * count || !finite)
          throw new InputError(
            `The engine ${title} needs a finite cell, and ${3 * count} finite coordinates.`,
          );
        evaluations += count;
        const answer = attempt("evaluate", () => session.evaluate(positions, cell));
        const problem = flaw(answer, count);
        if (problem) throw new EngineError(`The engine ${title}, asked for ${count} atoms, gave ${problem}.`);
        return answer;
      },
      ...(linearize && { linearize: (positions) => attempt("linearize", () => linearize(positions)) }),
      dispose: () => attempt("dispose", () => session.dispose()),
    };
  };

  const engine: ForceEngine = {
    name,
    range,
    species,
    ...(noise && { noise }),
    crystals: species.map((element, k) => {
      const [own, { mass, ...measured }] = [inner.crystals?.[k], elementHint(element)];
      return { mass, ...(!own?.lattice && measured), ...own };
    }),
    get atomEvaluations() {
      return evaluations;
    },
    open,
    dispose: () => inner.dispose?.(),
  };
  guarded.add(engine);
  return engine;
}

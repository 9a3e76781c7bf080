import { spawnSync } from "node:child_process";
import { EngineError, InputError, type Configuration, type Evaluation, type ForceEngine } from "@optatc/core";
import { askServer, findPrograms, Program, readGreeting } from "@optatc/engine-child";
import { LONGEST_RANGE, measureNoise, measureRange } from "./probes.js";

/** Which calculator to evaluate, and how to run it. */
export interface AseOptions {
  /** The name shown in results and messages, unless the calculator has an `optatc_name`. */
  readonly name: string;
  /** A module's name, or the path of its file. */
  readonly module: string;
  /** The function or class in it that makes the calculator. */
  readonly factory: string;
  /** The chemical symbols of the atoms that it will be given. */
  readonly species: readonly string[];
  /** The path of this package's `server.py`. */
  readonly server: string;
  /** Where Python runs, and looks for the module first. */
  readonly folder: string;
  /** The program. Default: `$OPTATC_PYTHON`, else the first `python3` or `python` on the PATH that has ASE. */
  readonly python?: string;
  /** The cutoff. Default: it is measured. */
  readonly range?: number;
  /** The seconds after which a call counts as hung. */
  readonly timeout?: number;
}

const CHOOSE = "name another Python in potential.python or $OPTATC_PYTHON";
const HAS_ASE = "import importlib.util, sys; sys.exit(importlib.util.find_spec('ase') is None)";

function findPython(python = process.env.OPTATC_PYTHON || undefined): string {
  const found = findPrograms(python === undefined ? ["python3", "python"] : [python]);
  if (found.length === 0)
    throw new EngineError(
      `An ASE calculator needs Python, but there is no program "${python ?? "python3"}". Install it, or ${CHOOSE}.`,
    );
  const hasAse = (path: string): boolean =>
    spawnSync(path, ["-c", HAS_ASE], { stdio: "ignore", timeout: 20_000 }).status === 0;
  return (python === undefined && found.find(hasAse)) || found[0];
}

function advise(output: string): string {
  if (/No module named '(ase|numpy)'/.test(output))
    return `Install ASE with \`pip install ase\` or \`apt install python3-ase\`, or ${CHOOSE}.`;
  return /No module named/.test(output)
    ? `Put that module beside the experiment, install it, or ${CHOOSE}.`
    : "";
}

/** Starts Python on an ASE calculator, and measures its noise and its range. One process serves every session. */
export function aseEngine(options: AseOptions): ForceEngine {
  const { module, factory, species, server, folder, timeout } = options;
  if (species.length === 0)
    throw new InputError(
      `${options.name} does not say which elements it is for. Name the host with --element or crystal.element.`,
    );
  const python = findPython(options.python);
  const program = new Program<{ name: string | null }>({
    title: `Python (${python}) with ${options.name}`,
    timeout,
    advise,
    prepare: () => ({ command: [python, "-u", server, module, factory, ...species], folder }),
    greet: readGreeting,
    ask: askServer,
  });
  const name = program.start().name ?? options.name;
  let atomEvaluations = 0;
  const probe = (configuration: Configuration): Evaluation => {
    atomEvaluations += configuration.species.length;
    const answer = program.evaluate(configuration, LONGEST_RANGE);
    if (answer.forces.every(Number.isFinite)) return answer;
    throw new EngineError(
      `${name} gives forces that are not finite (NaN) for ${configuration.species.length} ordinary atoms.`,
    );
  };
  try {
    const noise = measureNoise(probe, species[0]);
    const range = options.range ?? measureRange(probe, species, noise, name);
    return {
      name,
      range,
      species,
      ...(noise > 0 && { noise }),
      atomEvaluations,
      open: (configuration) => program.open(configuration, range),
      dispose: () => program.dispose(),
    };
  } catch (error) {
    program.dispose();
    throw error;
  }
}

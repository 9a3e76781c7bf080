import { InputError } from "@optatc/core";
import {
  guardEngine,
  guardObjective,
  guardPotential,
  guardPreconditioner,
  guardSolver,
  pluginKind,
} from "@optatc/guards";
import {
  checkCoupling,
  checkEngine,
  checkObjective,
  checkPotential,
  checkPreconditioner,
  checkSolver,
  type CheckOptions,
  type ConformanceReport,
} from "@optatc/optatc/testing";
import { objectives } from "@optatc/objective";
import { METHOD_NAMES, type Coupling } from "@optatc/coupling";
import { parseExperiment, loadPlugin, buildPotential, solvers } from "@optatc/experiment";
import { COMMAND_LINE, crystalTables, numberOption, withKeys, type CommonOptions } from "./options.js";
import { print, printJson } from "./terminal.js";

interface Options extends CommonOptions {
  readonly element?: string;
  readonly seed?: string;
  readonly runs?: string;
}

async function examine(
  name: string,
  { set: sets, element }: Options,
  options: CheckOptions,
): Promise<[string, ConformanceReport]> {
  const builtIn = Object.entries(solvers).find(([key]) => key === name)?.[1];
  if (builtIn) return ["solver", await checkSolver(builtIn, options)];
  const objective = Object.values(objectives).find((own) => own.name === name);
  if (objective) return ["objective", await checkObjective(objective, options)];
  if (METHOD_NAMES.includes(name)) return ["coupling", await checkCoupling(name, options)];
  const table = parseExperiment(
    withKeys(crystalTables({ potential: name }), {}, sets),
    COMMAND_LINE,
  ).potential;
  const { plugin, ...parameters } = table;
  const elements = element?.split(",").map((entry) => entry.trim());
  if (plugin === undefined) {
    const { potential } = await buildPotential(table, ".", elements, true);
    if (potential.engine) return ["engine", await checkEngine(potential.engine, { ...options, elements })];
    return ["potential", await checkPotential(potential, options)];
  }
  const { value } = await loadPlugin(plugin, ".", parameters);
  if ("prepare" in Object(value))
    return ["preconditioner", await checkPreconditioner(guardPreconditioner(value, plugin), options)];
  if ("matrix" in Object(value))
    return ["objective", await checkObjective(guardObjective(value, plugin), options)];
  const kind = pluginKind(value);
  if (!kind && "solve" in Object(value)) return ["coupling", await checkCoupling(value as Coupling, options)];
  if (kind === "solver") return [kind, await checkSolver(guardSolver(value, plugin), options)];
  if (kind === "engine")
    return [kind, await checkEngine(guardEngine(value, plugin), { ...options, elements })];
  if (kind === "potential") return [kind, await checkPotential(guardPotential(value, plugin), options)];
  const found =
    typeof value === "object" && value
      ? `an object with {${Object.keys(value).slice(0, 8).join(", ")}}`
      : String(value).slice(0, 40);
  throw new InputError(
    `The plugin ${plugin} exports ${found}. Export a potential (from pairPotential or eamPotential, or with cutoff and evaluate), an engine (with range, species and open), a solver (with kinds and factorize), a preconditioner (with prepare), an objective (with matrix) or a coupling (with name and solve).`,
  );
}

/** `optatc check`. */
export async function check(name: string, options: Options): Promise<void> {
  const effort = { seed: numberOption("--seed", options.seed), runs: numberOption("--runs", options.runs) };
  const [kind, report] = await examine(name, options, effort);
  if (!report.passed) process.exitCode = 1;
  if (options.json) return printJson({ format: 1, kind, ...report });
  const failed = report.properties.filter(({ passed }) => !passed).map((property) => property.name);
  print([
    `The ${kind} ${report.name === name ? name : `${report.name} (${name})`}, seed ${report.seed}:`,
    ...report.properties.flatMap(({ name: property, passed, message, counterexample }) =>
      passed
        ? [`  pass  ${property}`]
        : [`  FAIL  ${property}: ${message}`, `        Counterexample: ${counterexample}`],
    ),
    report.passed
      ? `All ${report.properties.length} properties hold.`
      : `Failed: ${failed.join(", ")}. Repeat with --seed ${report.seed}.`,
  ]);
}

import { ConvergenceError, EngineError, InputError, MatrixError, type IterationRecord } from "@optatc/core";
import { CommanderError, type Command } from "commander";
import { flagsOf } from "./flags.js";
import { printJson, tell } from "./terminal.js";

function historyLines(history: readonly IterationRecord[]): string[] {
  const lines = history.map(
    ({ stage, residual }, k) =>
      `${String(k + 1).padStart(6)}  ${residual.toExponential(3).padStart(10)}  ${stage}`,
  );
  if (lines.length > 60) lines.splice(10, lines.length - 50, "     …");
  return lines.length > 0 ? ["Residual history:", ...lines] : [];
}

/** What stands for each flag of a message that the command lacks, unless the message names its key already. */
function keyHints(message: string, command?: Command): string[] {
  const has = (flag: string): boolean => command?.options.some(({ long }) => long === flag) ?? false;
  const named: readonly string[] = message.match(/--[a-z][a-z-]*/g) ?? [];
  return flagsOf()
    .filter(({ name, table, key }) => named.includes(name) && !message.includes(`${table}.${key}`))
    .filter(({ name }) => has("--set") && !has(name))
    .map(({ name, table, key }) => `For ${name}, optatc ${command?.name()} takes the key ${table}.${key}.`);
}

/**
 * Reports the failure of a command, and returns its exit status. The message comes last, so that it stays on the screen.
 * Only a fault of the program itself shows its stack.
 */
export function reportFailure(error: unknown, json: boolean, command?: Command): number {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return 0;
  const { message: said = String(error), stack } = error instanceof Error ? error : {};
  const message = isUsage ? said.replace(/^error: /, "") : [said, ...keyHints(said, command)].join(" ");
  const history = error instanceof ConvergenceError ? error.history : undefined;
  const [kind, status] =
    isUsage || error instanceof InputError
      ? ["input", 2]
      : history || error instanceof MatrixError
        ? ["convergence", 1]
        : ["internal", 70];
  const engine = error instanceof EngineError || undefined;
  if (json) printJson({ format: 1, error: { kind, engine, message, history } });
  if (kind === "internal") tell(`${stack ?? ""}\noptatc: this is a fault of the program: ${message}`.trim());
  else if (!isUsage) tell([...historyLines(history ?? []), `optatc: ${message}`].join("\n"));
  return status;
}

import { didYouMean, InputError, type CouplingObjective } from "@optatc/core";
import { guardObjective } from "@optatc/guards";
import { objectives } from "@optatc/objective";
import { objectivePlugin } from "../input/locate.js";

/** A built-in objective by its name, or a plugin's under guard. */
export function checkedObjective(value: unknown, label: string): CouplingObjective {
  const name = typeof value === "string" ? value.toLowerCase() : undefined;
  const builtIn = Object.values(objectives).find((own) => own === value || own.name === name);
  if (builtIn) return builtIn;
  if (name === undefined) return guardObjective(value, label);
  const names = Object.keys(objectives);
  throw new InputError(
    `The objective "${String(value)}" is unknown. Choose one of ${names.join(", ")}, or give your own. ${didYouMean(name, names)}`.trim(),
  );
}

/** The objective that `method.objective` names. */
export async function buildObjective(name: string, folder: string): Promise<CouplingObjective> {
  const value = objectivePlugin(name, folder)
    ? (await (await import("./plugin.js")).loadPlugin(name, folder)).value
    : name;
  return checkedObjective(value, name);
}

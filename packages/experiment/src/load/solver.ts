import { availableParallelism } from "node:os";
import type { LinearSolver } from "@optatc/core";
import { guardSolver } from "@optatc/guards";
import { cholmod } from "@optatc/solver-cholmod";
import { auto, cg, csparse, dense, supernodal } from "@optatc/solvers";
import type { SolverTable } from "../input/types.js";

/** The built-in linear solvers, by the name that `solver.backend` takes. */
export const solvers: Readonly<Record<NonNullable<SolverTable["backend"]>, LinearSolver>> = {
  auto,
  dense,
  csparse,
  supernodal,
  cg,
  cholmod,
};

/** The available cores, at most 4. */
export function defaultThreads(): number {
  return Math.min(4, availableParallelism());
}

/** The solver that a checked `solver` table asks for. */
export async function buildSolver(
  { backend = "auto", plugin }: SolverTable,
  folder: string,
): Promise<LinearSolver> {
  if (plugin === undefined) return solvers[backend];
  const { loadPlugin } = await import("./plugin.js");
  return guardSolver((await loadPlugin(plugin, folder)).value, plugin);
}

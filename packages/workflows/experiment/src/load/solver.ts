import { availableParallelism } from "node:os";
import type { LinearSolver, Preconditioner } from "@optatc/core";
import { guardPreconditioner, guardSolver } from "@optatc/guards";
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

/** The available cores, but at most 4 and at most `$OMP_NUM_THREADS`. */
export function defaultThreads(): number {
  const allowed = parseInt(process.env.OMP_NUM_THREADS ?? "");
  return Math.min(4, availableParallelism(), allowed > 0 ? allowed : Infinity);
}

/** The solver and the preconditioner that a checked `solver` table asks for. */
export async function buildSolver(
  { backend = "auto", plugin, preconditioner }: SolverTable,
  folder: string,
): Promise<{ solver: LinearSolver; preconditioner?: Preconditioner }> {
  const load = async (name: string): Promise<unknown> =>
    (await (await import("./plugin.js")).loadPlugin(name, folder)).value;
  return {
    solver: plugin === undefined ? solvers[backend] : guardSolver(await load(plugin), plugin),
    ...(preconditioner !== undefined && {
      preconditioner: guardPreconditioner(await load(preconditioner), preconditioner),
    }),
  };
}

import { InputError, reason, show } from "@optatc/core";
import type { CoupledState, Coupling, CouplingContext } from "./coupling.js";

/** What is wrong with the answer of a user's method, if anything is. */
function faultOf(state: CoupledState, { system }: CouplingContext): string | undefined {
  if (Object(state) !== state) return `${show(state)}, not an object with atoms, continuum and iterations`;
  const sizes = { atoms: system.atomistic.size, continuum: 3 * system.mesh.vertices.count };
  for (const key of ["atoms", "continuum"] as const) {
    const field = state[key];
    if (!(field instanceof Float64Array) || field.length !== sizes[key])
      return `${show(field)} as ${key}, not a Float64Array(${sizes[key]}). system.split gives both fields from a blended one`;
    const bad = field.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) return `${field[bad]} in entry ${bad} of ${key}. A solve that fails must call monitor.fail`;
  }
  return undefined;
}

/** Runs a user's method, so that a slip in its code or a malformed answer becomes an `InputError` that names the method. */
export async function solveGuarded(method: Coupling, context: CouplingContext): Promise<CoupledState> {
  const breach = (what: string, cause?: unknown): InputError =>
    new InputError(`The coupling ${method.name}: solve ${what}`, { cause });
  let state: CoupledState;
  try {
    state = await method.solve(context);
  } catch (error) {
    throw error instanceof TypeError || error instanceof ReferenceError
      ? breach(`threw: ${reason(error)}`, error)
      : error;
  }
  const fault = faultOf(state, context);
  if (fault) throw breach(`returned ${fault}.`);
  return state;
}

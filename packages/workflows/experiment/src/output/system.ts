import { InputError, type NewtonSystem } from "@optatc/core";
import { toMatrixMarket } from "@optatc/formats";
import { checkOwnership, writeOwnedFiles } from "./ownership.js";

/** Throws an `InputError` if {@link writeSystem} could not write in `folder`. It creates nothing. */
export function checkSystemFolder(folder: string): void {
  checkOwnership(folder, ["system.mtx", "rhs.mtx", "step.mtx", "blocks.json"]);
}

/**
 * Writes a Newton system in `folder`: `system.mtx`, `rhs.mtx` and any `step.mtx` as Matrix Market, and `blocks.json`
 * with the rows of each unknown and multiplier. It refuses to overwrite a file that it did not write.
 */
export function writeSystem(folder: string, system: NewtonSystem | undefined): void {
  if (!system?.matrix)
    throw new InputError(
      "There is no Newton system to write. Only the method optimization has one, where it couples atoms to a mesh. The library keeps it with keepSystem.",
    );
  const { matrix, rhs, step, blocks } = system;
  writeOwnedFiles(folder, {
    "system.mtx": toMatrixMarket(matrix),
    "rhs.mtx": toMatrixMarket(rhs),
    ...(step && { "step.mtx": toMatrixMarket(step) }),
    "blocks.json": `${JSON.stringify({ format: 1, size: matrix.size, blocks }, null, 2)}\n`,
  });
}

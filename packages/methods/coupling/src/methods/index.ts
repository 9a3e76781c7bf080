import { didYouMean, InputError } from "@optatc/core";
import { clamped } from "./clamped.js";
import type { Coupling } from "./coupling.js";
import { bgfc, bqce } from "./energy-blending.js";
import { bqcf } from "./force-blending.js";
import { optimization } from "./optimization.js";

const METHODS = [optimization, clamped, bqce, bqcf, bgfc];

/** The built-in coupling methods. */
export const METHOD_NAMES: readonly string[] = METHODS.map((method) => method.name);

/** Whether a method is one of {@link METHOD_NAMES} and not a user's. */
export function isBuiltIn(method: Coupling): boolean {
  return METHODS.includes(method);
}

/** Looks a method up by name; one of the user's own passes through. */
export function resolveMethod(method: string | Coupling = optimization): Coupling {
  if (typeof method !== "string") {
    if (typeof method?.name === "string" && typeof method.solve === "function") return method;
    throw new InputError("A coupling method needs a name and a solve function.");
  }
  const found = METHODS.find(({ name }) => name === method.toLowerCase());
  if (found) return found;
  throw new InputError(
    `The method "${method}" is unknown. Choose one of ${METHOD_NAMES.join(", ")}. ${didYouMean(method, METHOD_NAMES)}`.trim(),
  );
}

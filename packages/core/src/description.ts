import { InputError } from "./errors.js";

/** The name of a potential whose author gave none. `guardPotential` puts the plugin's label in its place. */
export const UNNAMED = "(unnamed)";

/** The most shells in a fixed stencil. */
const MAX_SHELLS = 100;

/** A short account of any value, for messages. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise";
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (ArrayBuffer.isView(value) && "length" in value)
    return `${value.constructor.name}(${String(value.length)})`;
  if (typeof value !== "object" || value === null) return String(value);
  const keys = Object.keys(value);
  return keys.length > 0 ? `an object with ${keys.slice(0, 8).join(", ")}` : "an empty object";
}

/** The message of whatever was thrown. */
export function reason(error: unknown): string {
  return error instanceof Error ? error.message : typeof error === "string" ? error : show(error);
}

/** Refuses any of a potential's `parameters` that is given but is not a positive, finite number. */
export function requirePositive(name: string, parameters: Readonly<Record<string, unknown>>): void {
  for (const [key, value] of Object.entries(parameters)) {
    if (value !== undefined && !(typeof value === "number" && value > 0 && value < Infinity))
      throw new InputError(`The potential ${name}: ${key} must be a positive number, not ${show(value)}.`);
  }
}

/** Refuses a malformed `cutoff`, `shells`, `units`, `species` or `crystals`. */
export function checkDescription(
  name: string,
  description: { cutoff?: unknown; shells?: unknown; units?: unknown; species?: unknown; crystals?: unknown },
): void {
  const { cutoff, shells, units, species, crystals } = description;
  const refuse = (problem: string): never => {
    throw new InputError(`The potential ${name}: ${problem}.`);
  };
  if (shells === undefined) {
    if (cutoff === undefined) refuse("give a cutoff, or shells for a fixed stencil");
    requirePositive(name, { cutoff });
  } else if (!Number.isInteger(shells) || Number(shells) < 1 || Number(shells) > MAX_SHELLS)
    refuse(`shells must be a whole number from 1 to ${MAX_SHELLS}, not ${show(shells)}`);
  if (units !== undefined && units !== "metal" && units !== "reduced")
    refuse(`units must be "metal" or "reduced", not ${show(units)}`);
  if (species !== undefined) {
    const names = Array.isArray(species) && species.every((item) => typeof item === "string" && item !== "");
    if (!names || species.length === 0 || new Set(species).size < species.length)
      refuse(`species must be a list of distinct element names, such as ["Cu", "Ni"], not ${show(species)}`);
  }
  if (crystals === undefined) return;
  if (!Array.isArray(crystals) || crystals.some((hint) => typeof hint !== "object" || hint === null))
    refuse(`crystals must be a list such as [{ lattice: "fcc", a: 3.6 }], not ${show(crystals)}`);
  for (const { lattice, a, mass } of crystals as Record<string, unknown>[]) {
    if (lattice !== undefined && typeof lattice !== "string")
      refuse(`lattice must be a name such as "fcc", not ${show(lattice)}`);
    requirePositive(name, { a, mass });
  }
}

import { elementOfMass, SYMBOLS } from "@optatc/core";

/** The chemical symbol that `name` spells in any letter case, if any. */
export function symbolOf(name: string): string | undefined {
  return SYMBOLS.find((symbol) => symbol.toLowerCase() === name.toLowerCase());
}

/** Whether a word is a chemical symbol in its own letter case, which "in" and "CA" are not. */
export function isSymbol(word: string): boolean {
  return SYMBOLS.includes(word);
}

/**
 * The element of an atom type with these names and this mass. A name in a symbol's own letter case comes first, then the
 * mass, then a name in another case: a force field's CA with a mass of 12 is carbon.
 */
export function elementNamed(names: readonly string[], mass = NaN): string | undefined {
  return names.find(isSymbol) ?? elementOfMass(mass) ?? names.map(symbolOf).find(Boolean);
}

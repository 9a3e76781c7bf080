import { elementOfMass } from "@optatc/core";

/** The chemical symbols by atomic number. Number 0 is X, the dummy atom of ASE. */
export const SYMBOLS: readonly string[] = `X H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar
  K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
  Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
  Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(
  /\s+/,
);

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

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

/** The atomic weights of hydrogen to plutonium; for an element with no stable isotope, that of its longest-lived one. */
const WEIGHTS: readonly number[] =
  `1.008 4.003 6.94 9.012 10.81 12.011 14.007 15.999 18.998 20.18 22.99 24.305
  26.982 28.085 30.974 32.06 35.45 39.948 39.098 40.078 44.956 47.867 50.942 51.996 54.938 55.845 58.933 58.693
  63.546 65.38 69.723 72.63 74.922 78.971 79.904 83.798 85.468 87.62 88.906 91.224 92.906 95.95 97.907 101.07
  102.91 106.42 107.87 112.41 114.82 118.71 121.76 127.6 126.9 131.29 132.91 137.33 138.91 140.12 140.91 144.24
  144.91 150.36 151.96 157.25 158.93 162.5 164.93 167.26 168.93 173.05 174.97 178.49 180.95 183.84 186.21 190.23
  192.22 195.08 196.97 200.59 204.38 207.2 208.98 208.98 209.99 222.02 223.02 226.03 227.03 232.04 231.04 238.03
  237.05 244.06`
    .split(/\s+/)
    .map(Number);

/** Older tables differ from today's weights by up to 0.04; argon and calcium, the closest pair, are 0.13 apart. */
const WEIGHT_TOLERANCE = 0.055;

/** The element with an atomic weight, if any. A mass of exactly 1 is a placeholder, not hydrogen. */
function symbolOfMass(mass: number): string | undefined {
  const index = WEIGHTS.findIndex((weight) => Math.abs(weight - mass) < WEIGHT_TOLERANCE);
  return index < 0 || mass === 1 ? undefined : SYMBOLS[index + 1];
}

/**
 * The element of an atom type with these names and this mass. A name in a symbol's own letter case comes first, then the
 * mass, then a name in another case: a force field's CA with a mass of 12 is carbon.
 */
export function elementNamed(names: readonly string[], mass = NaN): string | undefined {
  return names.find(isSymbol) ?? symbolOfMass(mass) ?? names.map(symbolOf).find(Boolean);
}

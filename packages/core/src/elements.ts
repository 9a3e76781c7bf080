import type { CrystalHint } from "./crystal-hint.js";

/** Each element's mass in g/mol and, where it is a simple one, its measured crystal with the lattice constant in Å. */
const ELEMENTS = `
  H 1.008, He 4.0026, Li 6.94 bcc 3.49, Be 9.0122 hcp 2.29, B 10.81, C 12.011 diamond 3.57, N 14.007,
  O 15.999, F 18.998, Ne 20.18 fcc 4.43, Na 22.99 bcc 4.23, Mg 24.305 hcp 3.21, Al 26.982 fcc 4.05,
  Si 28.085 diamond 5.43, P 30.974, S 32.06, Cl 35.45, Ar 39.948 fcc 5.26, K 39.098 bcc 5.23,
  Ca 40.078 fcc 5.58, Sc 44.956 hcp 3.31, Ti 47.867 hcp 2.95, V 50.941 bcc 3.02, Cr 51.996 bcc 2.88,
  Mn 54.938, Fe 55.845 bcc 2.87, Co 58.933 hcp 2.51, Ni 58.693 fcc 3.52, Cu 63.546 fcc 3.61,
  Zn 65.38 hcp 2.66, Ga 69.723, Ge 72.63 diamond 5.66, As 74.922, Se 78.971 hcp 4.36, Br 79.904,
  Kr 83.798 fcc 5.72, Rb 85.468 bcc 5.59, Sr 87.62 fcc 6.08, Y 88.906 hcp 3.65, Zr 91.224 hcp 3.23,
  Nb 92.906 bcc 3.3, Mo 95.95 bcc 3.15, Tc 97.907 hcp 2.74, Ru 101.07 hcp 2.7, Rh 102.91 fcc 3.8,
  Pd 106.42 fcc 3.89, Ag 107.87 fcc 4.09, Cd 112.41 hcp 2.98, In 114.82, Sn 118.71, Sb 121.76,
  Te 127.6 hcp 4.45, I 126.9, Xe 131.29 fcc 6.2, Cs 132.91 bcc 6.05, Ba 137.33 bcc 5.02,
  La 138.91 hcp 3.75, Ce 140.12 fcc 5.16, Pr 140.91 hcp 3.67, Nd 144.24 hcp 3.66, Pm 144.91, Sm 150.36,
  Eu 151.96 bcc 4.61, Gd 157.25 hcp 3.64, Tb 158.93 hcp 3.6, Dy 162.5 hcp 3.59, Ho 164.93 hcp 3.58,
  Er 167.26 hcp 3.56, Tm 168.93 hcp 3.54, Yb 173.05 fcc 5.49, Lu 174.97 hcp 3.51, Hf 178.49 hcp 3.2,
  Ta 180.95 bcc 3.31, W 183.84 bcc 3.16, Re 186.21 hcp 2.76, Os 190.23 hcp 2.74, Ir 192.22 fcc 3.84,
  Pt 195.08 fcc 3.92, Au 196.97 fcc 4.08, Hg 200.59, Tl 204.38 hcp 3.46, Pb 207.2 fcc 4.95, Bi 208.98,
  Po 208.98 sc 3.35, At 209.99, Rn 222.02, Fr 223.02, Ra 226.03, Ac 227.03 fcc 5.31, Th 232.04 fcc 5.08,
  Pa 231.04, U 238.03, Np 237.05, Pu 244.06, Am 243.06, Cm 247.07, Bk 247.07, Cf 251.08, Es 252.08,
  Fm 257.1, Md 258.1, No 259.1, Lr 262.11`;

const HINTS = new Map(
  ELEMENTS.split(",").map((entry): [string, CrystalHint] => {
    const [symbol, mass, lattice, a] = entry.trim().split(" ");
    return [symbol, { mass: Number(mass), ...(lattice && { lattice, a: Number(a) }) }];
  }),
);

/** The chemical symbols by atomic number. Number 0 is X, the dummy atom of ASE. */
export const SYMBOLS: readonly string[] = [
  "X",
  ...HINTS.keys(),
  ..."Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og".split(" "),
];

/** Whether an atom's name is the number of a LAMMPS type, and so names no element. */
export const isTypeNumber = (name: string): boolean => /^\d+$/.test(name);

/** The element that a potential's label starts with, as Ni for `Ni4` and Si for `Si(B)`. */
export function elementOf(label: string): string | undefined {
  const symbol = /^[A-Z][a-z]?(?![a-z]{2})/.exec(label)?.[0];
  return symbol !== undefined && HINTS.has(symbol) ? symbol : undefined;
}

/** A name as its chemical symbol is written, if it is one in any letter case, and otherwise unchanged. */
export function asSymbol(name: string): string {
  const symbol = name
    .trim()
    .toLowerCase()
    .replace(/^./, (letter) => letter.toUpperCase());
  return HINTS.has(symbol) ? symbol : name;
}

/** The mass and the measured crystal of the element that a label stands for, as far as they are known. */
export function elementHint(label: string): CrystalHint {
  return HINTS.get(elementOf(label) ?? "") ?? {};
}

/** The neighbour distance of an fcc crystal as dense as each lattice, in lattice constants. */
const CLOSE_PACKED: Readonly<Record<string, number>> = {
  fcc: 0.707,
  bcc: 0.891,
  hcp: 1,
  diamond: 0.561,
  sc: 1.122,
};

/** The neighbour distance of a close-packed crystal as dense as the hinted one, if the hint tells. */
export function closePackedSpacing({ lattice = "", a }: CrystalHint = {}): number | undefined {
  return a !== undefined && Object.hasOwn(CLOSE_PACKED, lattice) ? a * CLOSE_PACKED[lattice] : undefined;
}

/** The element with this atomic number. */
export function elementOfNumber(number: number): string | undefined {
  return [...HINTS.keys()][number - 1];
}

/** A mass names an element within this fraction of its own. Nickel's is written 58.69 to 58.71, and cobalt's is 0.4 % more. */
const MASS_TOLERANCE = 1.5e-3;

/** The element with this mass in g/mol. */
export function elementOfMass(mass: number): string | undefined {
  const [[symbol, gap]] = [...HINTS]
    .map(([name, hint]) => [name, Math.abs(mass / Number(hint.mass) - 1)] as const)
    .sort((a, b) => a[1] - b[1]);
  return gap < MASS_TOLERANCE ? symbol : undefined;
}

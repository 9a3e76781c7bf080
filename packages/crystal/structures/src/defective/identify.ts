import { createLattice, kindsOf, LATTICE_NAMES } from "@optatc/lattice";
import { Orienter, seedsOf } from "./orient.js";
import { sampleOf } from "./sample.js";
import type { StructureAtoms } from "./types.js";

/** A lattice is judged by up to this many matching atoms, among this many that are tried. */
const SEEDS = { wanted: 3, tries: 12 };

/** The elements of a structure, commonest first. */
export function elementsByCount(species: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of species) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

/** The named lattice that a structure's atoms lie on, if any, and its elements: the commonest, or a compound's two. */
export function identifyLattice(
  atoms: StructureAtoms,
  label: string,
): { lattice: string; elements: string[] } | undefined {
  const sample = sampleOf(atoms, label);
  const { species } = atoms;
  const common = elementsByCount(species ?? []);
  // A compound's elements come in the order of the file, unless its sites differ in number.
  const pair = [...new Set(species)].filter((name) => common.slice(0, 2).includes(name));
  let best: { lattice: string; elements: string[]; merit: number } | undefined;
  for (const name of LATTICE_NAMES) {
    const [lattice, kinds] = [createLattice({ lattice: name }), kindsOf(name)];
    if (lattice.dimension < 2 || (kinds && common.length < 2)) continue;
    const elements = kinds?.length === 2 ? pair : common.slice(0, kinds ? 2 : 1);
    const orienter = new Orienter(
      lattice,
      (atom, index) => !species || species[atom] === elements[kinds?.[index] ?? 0],
    );
    const seeds = seedsOf(orienter, sample, SEEDS.wanted, SEEDS.tries);
    const merit = seeds.reduce((sum, seed) => sum + Math.round(seed.merit), 0);
    if (merit > (best?.merit ?? 0)) best = { lattice: name, elements, merit };
  }
  return best && { lattice: best.lattice, elements: best.elements };
}

import { COLOURS } from "./chart.js";
import type { Fields } from "./types.js";

/** Vermilion marks defects, and black the atoms that are held. */
const PALETTE = [COLOURS.blue, COLOURS.green, COLOURS.purple, COLOURS.orange, COLOURS.sky, COLOURS.grey];
/** A species with this share of the atoms belongs to the host. One atom of a 64-atom motif has a little more. */
const HOST_SHARE = 0.01;

const isOfHost = (count: number, total: number): boolean => count >= HOST_SHARE * total && count > 1;

/** The species present, the commonest first, each with its number of atoms. */
function census({ species = new Int32Array() }: Fields["atoms"]): [number, number][] {
  const counts = new Map<number, number>();
  for (const kind of species) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
}

/** The name and colour of each species present. It is empty if there is only one. */
export function speciesPaints(atoms: Fields["atoms"]): Map<number, { label: string; colour: string }> {
  const present = census(atoms);
  return new Map(
    (present.length > 1 ? present : []).map(([kind], k) => [
      kind,
      { label: atoms.speciesNames?.[kind] ?? `species ${kind + 1}`, colour: PALETTE[k % PALETTE.length] },
    ]),
  );
}

/** The species that are too rare to belong to the host. */
export function foreignSpecies(atoms: Fields["atoms"]): number[] {
  return census(atoms).flatMap(([kind, count]) => (isOfHost(count, atoms.free.length) ? [] : [kind]));
}

/** How far from a plane a slice must reach to show every species of the host, given each atom's distance from it. */
export function reachOfHost(atoms: Fields["atoms"], gaps: Float64Array): number {
  const nearest = census(atoms)
    .filter(([, count]) => isOfHost(count, gaps.length))
    .map(([kind]) =>
      gaps.reduce((least, gap, k) => (atoms.species?.[k] === kind ? Math.min(least, gap) : least), Infinity),
    );
  return Math.max(0, ...nearest);
}

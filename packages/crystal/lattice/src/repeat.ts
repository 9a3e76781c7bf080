import { vec } from "@optatc/linalg";
import { motifOf, type Crystal } from "./stencil.js";

const units = new WeakMap<Crystal, Crystal>();

/** The same crystal with a cell `copies` times as long along its third basis vector. Site m of copy k is number k M + m. */
export function repeated(crystal: Crystal, copies: number): Crystal {
  if (copies === 1) return crystal;
  const { lattice } = crystal;
  const [first, second, period] = lattice.basis;
  const sites = Array.from({ length: copies }, (_, k) =>
    motifOf(crystal).map(({ position, species }) => ({ position: vec.add(position, period, k), species })),
  ).flat();
  const long = {
    ...crystal,
    lattice: {
      ...lattice,
      basis: [first, second, vec.scale(period, copies)],
      motif: sites.map(({ position }) => position),
    },
    motifSpecies: sites.map(({ species }) => species),
  };
  units.set(long, crystal);
  return long;
}

/** The crystal that this one was {@link repeated} from, or else itself. A uniform strain does the same to both. */
export function unitOf(crystal: Crystal): Crystal {
  return units.get(crystal) ?? crystal;
}

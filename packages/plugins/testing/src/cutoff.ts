import type { SitePotential, Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { figure, type Verdict } from "./report.js";
import { crystalNeighbours, evaluated, siteOf, type Neighbour, type Scales } from "./scales.js";

/** The jumps allowed at the cutoff, in bond energies and in bond energies per spacing. */
const STRICT = { energy: 1e-5, force: 1e-3 };
/** The same for the sampled tables of EAM files. Those that ship with LAMMPS jump by up to 0.0016 and 0.11. */
const SAMPLED = { energy: 5e-3, force: 0.25 };

/** A neighbour that leaves an atom. */
export interface Departure {
  readonly species: number;
  readonly neighbourSpecies: number;
  readonly direction: Vector3;
}

/**
 * Compares an atom in a full first shell with and without one more neighbour, just inside the cutoff. The shell
 * keeps an embedding function away from zero density, where a square root would magnify any tail.
 */
export function judgeCutoff(potential: SitePotential, scales: Scales, departure: Departure): Verdict {
  const { cutoff } = potential;
  const { spacing } = scales;
  const { species, neighbourSpecies, direction } = departure;
  const end = vec.scale(direction, cutoff);
  const shell = crystalNeighbours(spacing, 1.1 * spacing).filter(
    ({ bond }) => vec.norm(vec.sub(bond, end)) > 0.5 * spacing,
  );
  const without = evaluated(potential, siteOf(species, shell)).energy;
  const effect = (distance: number): { energy: number; force: number } => {
    const leaving: Neighbour = { bond: vec.scale(direction, distance), species: neighbourSpecies };
    const { energy, gradient } = evaluated(potential, siteOf(species, [...shell, leaving]));
    return { energy: energy - without, force: vec.norm(vec.at(gradient, shell.length)) };
  };
  const allowed = potential.tables?.embedding?.lastDensity ? SAMPLED : STRICT;
  const allowedEnergy = allowed.energy * scales.energy + 1e-13 * Math.abs(without);
  const cure = "Shift or taper the functions so that they and their slopes reach zero there.";

  let outer = cutoff * (1 - 1e-9);
  const { energy, force } = effect(outer);
  if (Math.abs(energy) > allowedEnergy)
    return `the energy jumps by ${figure(energy, 3)} as a neighbour crosses the cutoff, ${cutoff}. ${cure}`;
  if (force > (allowed.force * scales.energy) / spacing)
    return `the force jumps by ${figure(force, 3)} as a neighbour crosses the cutoff, ${cutoff}. ${cure}`;
  if (force > 0) return undefined;

  // The functions end before the stated cutoff: find where, and look for a step there.
  let inner = 1.5 * spacing;
  if (inner >= outer || effect(inner).force === 0) return undefined;
  while (outer - inner > 1e-5 * cutoff) {
    const middle = (inner + outer) / 2;
    if (effect(middle).force === 0) outer = middle;
    else inner = middle;
  }
  const margin = 5e-4 * cutoff;
  const before = effect(inner - margin);
  if (Math.abs(before.energy) <= allowedEnergy + 2 * margin * before.force) return undefined;
  return `the energy jumps by ${figure(before.energy, 3)} at ${figure(inner, 4)}, where the functions end. ${cure}`;
}

import { engineOf } from "@optatc/atomistic";
import { cached, InputError, OPENINGS, unlessRefused } from "@optatc/core";
import { instability } from "@optatc/harmonic";
import { createLattice, type Crystal } from "@optatc/lattice";
import { stressFreeSize } from "./lattice-constant.js";
import { COMMON, rankStructures } from "./stress-free.js";

/** A structure lies clearly lower by this many eV an atom. fcc and hcp often differ by a few thousandths, either way. */
const CLEARLY_LOWER = 0.01;
/** The same in reduced units, as a share of the energy per atom. */
const CLEARLY_LOWER_SHARE = 3e-3;

/** The energy per atom at the stress-free size, with hcp's c / a ideal. Infinite if there is no such size. */
function roughEnergy({ potential, species }: Crystal, name: string): number {
  const lattice = createLattice({ lattice: name, a: 1 });
  return unlessRefused(() => stressFreeSize({ potential, species, lattice }))?.energy ?? Infinity;
}

const compare = cached((host: Crystal): string | undefined => {
  const { potential, species, lattice, element } = host;
  const reduced = potential.units === "reduced";
  const energy = roughEnergy(host, lattice.name);
  const margin = reduced ? CLEARLY_LOWER_SHARE * Math.abs(energy) : CLEARLY_LOWER;
  // Relaxing c / a is half the cost of a ranking and gains a few thousandths of an eV, so most runs end here.
  if (!COMMON.some((name) => name !== lattice.name && roughEnergy(host, name) < energy - margin / 4))
    return undefined;
  const ranked = rankStructures(potential, species);
  const own = ranked.find(({ crystal }) => crystal.lattice.name === lattice.name);
  if (!own) return undefined;
  const lower = ranked.find((other) => other.energy < own.energy - margin && !instability(other.crystal));
  if (!lower) return undefined;
  const { name } = lower.crystal.lattice;
  const isLabel = potential.crystals?.[species]?.lattice?.toLowerCase() === lattice.name;
  return (
    `${OPENINGS.lowerCrystal} ${lattice.name}${isLabel ? ", as the potential labels it" : ""}, but under ${potential.name}, ${name}${element ? ` ${element}` : ""} ` +
    `lies ${(own.energy - lower.energy).toPrecision(2)}${reduced ? "" : " eV"} an atom lower. For that crystal, give --lattice ${name} (crystal.lattice).`
  );
});

/**
 * A warning if another common structure of the host's element is stable and clearly lower in energy, both free of stress.
 * An outside engine is not asked, since its calls are dear, and fixed shells mean other neighbours in each lattice.
 */
export function lowerStructure(crystal: Crystal): string | undefined {
  const { potential, lattice, elements } = crystal;
  if (
    !engineOf(potential).isCheap ||
    potential.shells !== undefined ||
    elements ||
    !COMMON.includes(lattice.name)
  )
    return undefined;
  return compare(crystal);
}

/** Refuses a host that the potential does not bind, while it has a lower structure. Labels of gases such as oxygen give those. */
export function refuseUnbound(crystal: Crystal): void {
  const lower = lowerStructure(crystal);
  const { name } = crystal.lattice;
  const energy = lower ? roughEnergy(crystal, name) : 0;
  if (energy <= 0) return;
  throw new InputError(
    `The crystal is not bound: its energy is +${energy.toPrecision(2)} an atom. ${lower} To compute in ${name} all the same, give --lattice ${name}.`,
  );
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { engineOf, potentialOf } from "@optatc/atomistic";
import type { Evaluation, SitePotential } from "@optatc/core";
import { createCrystal } from "@optatc/material";
import type { Crystal } from "@optatc/lattice";
import { parseStillingerWeber, parseTersoff } from "@optatc/potential-three-body";
import { potentialFile } from "./crystals.js";
import { POTENTIALS } from "./programs.js";

const potentials = new Map<string, SitePotential>();

/** An EAM, Stillinger-Weber or Tersoff file of Debian's `lammps-data`. It is read once. */
export function nativePotential(name: string): SitePotential {
  const parse = name.endsWith(".sw")
    ? parseStillingerWeber
    : name.endsWith(".tersoff")
      ? parseTersoff
      : undefined;
  const potential =
    potentials.get(name) ??
    parse?.(readFileSync(join(POTENTIALS, name), "latin1"), name) ??
    potentialFile(name);
  potentials.set(name, potential);
  return potential;
}

/** A crystal of each structure with a motif. */
export const HOSTS = {
  Mg: { file: "Mg_mm.eam.fs", lattice: "hcp", elements: ["Mg"] },
  Si_sw: { file: "Si.sw", lattice: "diamond", elements: ["Si"] },
  NiAl: { file: "NiAlH_jea.eam.alloy", lattice: "b2", elements: ["Ni", "Al"] },
  Ni3Al: { file: "NiAlH_jea.eam.alloy", lattice: "l12", elements: ["Ni", "Al"] },
  SiC: { file: "SiC.tersoff", lattice: "zincblende", elements: ["Si", "C"] },
  graphene: { file: "SiC.tersoff", lattice: "honeycomb", elements: ["C"] },
} as const;

/** One of {@link HOSTS}. `wrap` may put another potential in place of its own. */
export function hostCrystal(
  name: keyof typeof HOSTS,
  wrap = (potential: SitePotential) => potential,
): Crystal {
  const { file, ...options } = HOSTS[name];
  return createCrystal({ ...options, potential: wrap(nativePotential(file)) });
}

/** A native potential behind the contract of an outside engine, whose answers pass through `filter`. */
export function asEngine(
  potential: SitePotential,
  filter = (answer: Evaluation): Evaluation => answer,
  traits: { noise?: number; range?: number } = {},
): SitePotential {
  const engine = engineOf(potential);
  return potentialOf({
    ...engine,
    ...traits,
    open(configuration) {
      const session = engine.open(configuration);
      return { evaluate: (...given) => filter(session.evaluate(...given)), dispose: () => session.dispose() };
    },
  });
}

import { decodeText, InputError, siteHessian, type SitePotential } from "@optatc/core";
import { parseEam } from "@optatc/potential-eam";
import { nativeReader } from "../../packages/workflows/experiment/src/load/native-file.js";
import type { FuzzTarget } from "./mutate.js";
import { samplePotential } from "./potential-samples.js";

const NAME = "sample.pot";

/** Throws unless each species has a finite energy and derivatives, with neighbours from very near to the cutoff. */
function exercise(potential: SitePotential): void {
  const speciesCount = potential.species?.length ?? 1;
  const lengths = [0.02, 0.3, 0.55, 0.999].map((fraction) => fraction * potential.cutoff);
  const bonds = Float64Array.from(lengths.flatMap((r, k) => [r * Math.cos(k), r * Math.sin(k), 0]));
  const neighbourSpecies = Int32Array.from(lengths, (_, k) => k % speciesCount);
  for (let species = 0; species < speciesCount; species++) {
    const site = { species, count: lengths.length, bonds, neighbourSpecies };
    const gradient = new Float64Array(bonds.length);
    const hessian = new Float64Array(bonds.length ** 2);
    const energy = potential.evaluate(site, gradient);
    siteHessian(potential, site, hessian);
    if (![energy, ...gradient, ...hessian].every(Number.isFinite)) throw new Error("a value is not finite");
  }
}

/** Reads a text as the command does. A refusal must name the file. */
function run(mutated: string): void {
  const text = decodeText(new TextEncoder().encode(mutated));
  try {
    exercise((nativeReader(text, NAME) ?? parseEam)(text, NAME));
  } catch (error) {
    if (error instanceof InputError && !error.message.includes(NAME))
      throw new Error(`the message names no file: ${error.message}`, { cause: error });
    throw error;
  }
}

/** The EAM and ADP readers. */
export const potentialFiles: FuzzTarget = {
  samples: (["funcfl", "setfl", "fs", "adp"] as const).map((format) => samplePotential(format)),
  run,
};

/** The Stillinger-Weber and Tersoff readers. */
export const threeBodyFiles: FuzzTarget = {
  samples: [
    "2 2.1 1.8 21 1.2 -0.3333\n 7 0.6 4 0 0",
    "3 1 1.3 4.8 2 0 23\n 0.34 1.3 95 3 0.2 3.2 3260",
    "3 1 1.3 4.8 2 0 23\n 0.34 1.3 95 3 0.2 3.2 3260 14 14 0.95 14",
    "1 2.4 -0.37 1 1 1.3 121 3 0.3 3.2 3280\n 0.94 0.2 7e5 1e6 1 26 -0.006",
  ].map((numbers) => `# UNITS: metal\nSi Si Si ${numbers}\n`),
  run,
};

import { decodeText, InputError, siteHessian, type SitePotential } from "@optatc/core";
import { isAdp, parseAdp } from "@optatc/potential-adp";
import { parseEam } from "@optatc/potential-eam";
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

/** The EAM and ADP readers, reached as the command reaches them. A refusal must name the file. */
export const potentialFiles: FuzzTarget = {
  samples: (["funcfl", "setfl", "fs", "adp"] as const).map((format) => samplePotential(format)),
  run(mutated) {
    const text = decodeText(new TextEncoder().encode(mutated));
    try {
      exercise((isAdp(text) ? parseAdp : parseEam)(text, NAME));
    } catch (error) {
      if (error instanceof InputError && !error.message.startsWith(NAME))
        throw new Error(`the message names no file: ${error.message}`, { cause: error });
      throw error;
    }
  },
};

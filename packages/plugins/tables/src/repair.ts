import { cached, type SitePotential } from "@optatc/core";
import { withoutJump } from "./repair-jump.js";
import { denoisedSet, withoutNoise } from "./repair-noise.js";
import type { TableSet } from "./table-set.js";

/** The potential that `make` builds from the tables, which can also repair them for a crystal in which they are rough. */
export function repairable<Set extends TableSet>(set: Set, make: (set: Set) => SitePotential): SitePotential {
  const potential = make(set);
  const smooth = cached((own: Set, share: number) => make(denoisedSet(own, share)));
  const denoiserOf = (own: Set, { evaluate }: SitePotential): SitePotential["denoised"] =>
    function (this: SitePotential, share) {
      // Tables that were made from plain functions have no rounding to speak of.
      return own.embeddings && this.evaluate === evaluate ? smooth(own, share) : undefined;
    };
  return {
    ...potential,
    denoised: denoiserOf(set, potential),
    smoothed(sites) {
      // A copy with an energy of its own, as a plugin may make, is no longer what the tables describe.
      if (this.evaluate !== potential.evaluate) return undefined;
      const quiet = withoutNoise(set, sites);
      const whole = withoutJump(quiet.set, sites);
      const roughness = [quiet.roughness, whole.roughness].filter((entry) => entry !== undefined);
      if (roughness.length === 0) return undefined;
      const repaired = whole.set === set ? this : make(whole.set);
      const { cutoff, evaluate, hessian, tables } = repaired;
      const denoised = denoiserOf(whole.set, repaired);
      return { ...this, cutoff, evaluate, hessian, tables, roughness, denoised, smoothed: undefined };
    },
  };
}

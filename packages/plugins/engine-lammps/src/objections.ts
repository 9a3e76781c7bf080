import { didYouMean } from "@optatc/core";

/** The commands that set up a pair style. */
export const PAIR_COMMANDS = ["pair_style", "pair_coeff", "pair_modify"];
/** The commands that {@link objection} needs the words of. */
export const CHECKED = /^(pair_style|kspace_style|units|(bond|angle|dihedral|improper)_style)$/;

/** Pair styles that need charges, or sum over the whole crystal. */
const CHARGED = /(^|\/)(coul|tip4p|dipole|long|msm)(\/|$)|^(reax(ff|\/c)?|comb3?|smtbq)(\/|$)/;
const NO_CHARGES =
  "Charges and long-range Coulomb sums are not supported: the far field here is elastic, not electrostatic.";
/** LAMMPS's own commands that are spelt nearly like those of a pair style. */
const LOOKALIKES = /^(pair_write$|(angle|atom|bond|comm|dump|fix|min|neigh|run)_)/;

/** Why a command can be neither passed on nor left out, since the forces would then be those of another potential. */
export function objection(command: string, words: readonly string[]): string | undefined {
  const charged = command === "pair_style" && words.find((word) => CHARGED.test(word) && !word.includes("."));
  if (charged) return `the pair style ${charged} needs charges or a long-range sum. ${NO_CHARGES}`;
  if (command === "kspace_style" && words[0] !== "none")
    return `kspace_style ${words[0]} is refused. ${NO_CHARGES}`;
  if (command === "fix" && /^(qeq|acks2)/.test(words[2])) return `fix ${words[2]} is refused. ${NO_CHARGES}`;
  if (command === "set" && words.includes("charge")) return `set charge is refused. ${NO_CHARGES}`;
  if (command === "units" && words[0] !== "metal")
    return `units ${words[0]} are not supported. Give the potential in units metal (eV and Å).`;
  if (/^(bond|angle|dihedral|improper)_style$/.test(command) && words[0] !== "none")
    return `${command} needs a fixed topology, which a crystal with defects lacks. Only pair styles are supported.`;
  if (PAIR_COMMANDS.includes(command) || LOOKALIKES.test(command)) return undefined;
  const guess = didYouMean(command, PAIR_COMMANDS);
  return guess ? `there is no command ${command}. ${guess}` : undefined;
}

import type { Host } from "./host.js";
import { labelOf, type Finding, type PlannedRow } from "./quantity.js";
import { structureRow } from "./rows/bulk.js";
import { INTERSTITIALS } from "./rows/interstitials.js";
import type { SurveyFlag } from "./types.js";

/** A row with all that was found of it. */
export type Line = Omit<PlannedRow, "find"> & Finding;

type Flag = Omit<SurveyFlag, "potential">;

function lowerCrystal({ structures, elements, bulk, errors, units }: Host): Flag[] {
  const ranked = structures.get(elements[0]) ?? [];
  const { energy = bulk.energy_per_atom } = ranked.find(({ lattice }) => lattice === bulk.lattice) ?? {};
  const lower = ranked.filter((other) => other.energy < energy - 2 * errors.energy);
  const lowest = lower.find(({ stable }) => stable) ?? lower[0];
  if (!lowest) return [];
  const message =
    `The host is not the lowest crystal: ${lowest.lattice} lies ${(energy - lowest.energy).toPrecision(2)} ${units.energy} an atom below it` +
    (lowest.stable ? "." : ", and is itself unstable.");
  return [{ kind: "lower_crystal", row: structureRow(lowest.lattice), message }];
}

/** Names the lowest of the interstitials that were computed, if there are several and none is missing. */
function groundState({ units }: Host, lines: readonly Line[]): Flag[] {
  const tried = lines.filter(({ group }) => group === INTERSTITIALS);
  if (tried.length < 2 || tried.some(({ value }) => value === undefined)) return [];
  const [lowest, ...rest] = tried
    .flatMap(({ name, value = 0, error_estimate: error = 0, stable, becomes, fallsTo, ends_near }) => {
      if (fallsTo !== undefined) return [{ name, words: `the state that ${name} falls into`, ...fallsTo }];
      const label = labelOf({ name, ends_near });
      return becomes
        ? []
        : [{ name, ends_near, words: stable ? label : `${label} (a saddle)`, value, error }];
    })
    .sort((one, other) => one.value - other.value);
  // Several saddles may fall into one state without a row.
  const next = rest.find(
    (other) =>
      other.words === labelOf(other) || other.value - lowest.value > 10 * (other.error + lowest.error),
  );
  const gap = next ? next.value - lowest.value : 0;
  const margin = !next
    ? ""
    : gap > next.error + lowest.error
      ? `, ${gap.toPrecision(2)} ${units.energy} below ${next.words}`
      : `, but ${next.words} is as low within the error`;
  const message = `The lowest self-interstitial is ${lowest.words}, at ${lowest.value.toFixed(3)} ${units.energy}${margin}.`;
  return [{ kind: "ground_state_interstitial", row: lowest.name, message }];
}

/** The defects of the crystal's own atoms that it would form unasked. */
function negative(lines: readonly Line[]): Flag[] {
  const own = ({ name, group }: Line): boolean =>
    group === INTERSTITIALS || /^(?:vacancy$|schottky|frenkel_|antisite_pair_)/.test(name);
  return lines
    .filter((line) => own(line) && (line.value ?? 0) + (line.error_estimate ?? 0) < 0)
    .map(({ name }) => ({
      kind: "negative_formation_energy",
      row: name,
      message: `The formation energy of ${name} is negative, so the perfect crystal is not the ground state.`,
    }));
}

/** What stands out in a host's table. */
export function flagsOf(host: Host, lines: readonly Line[]): Flag[] {
  // Noise that is too small to be repaired shows in the errors of the elastic constants, and most tables have some.
  const rough =
    host.crystal.potential.roughness?.filter(({ kind, repaired }) => repaired || kind === "jump") ?? [];
  return [
    ...lowerCrystal(host),
    ...rough.map(({ message }): Flag => ({
      kind: "rough_table",
      message,
    })),
    ...negative(lines),
    ...groundState(host, lines),
    ...lines.flatMap(({ name, flag }) => (flag ? [{ ...flag, row: name }] : [])),
  ];
}

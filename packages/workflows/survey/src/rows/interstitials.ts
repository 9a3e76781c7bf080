import type { DefectTable } from "@optatc/experiment";
import type { Host } from "../host.js";
import type { PlannedRow } from "../quantity.js";
import { interstitialMigrationRow } from "./migration.js";
import { stateRows } from "./state.js";
import type { State } from "./ending.js";

/** The group of the rows that hold the energies of an element's self-interstitials. */
export const INTERSTITIALS = "Self-interstitials";
const MIGRATION = "Self-interstitial migration";

const state = (name: string, words: string, defect: DefectTable): State => ({
  name,
  words,
  defect: [defect],
});
const between = (name: string, words: string, at: number[]): State =>
  state(name, words, { kind: "interstitial", at });
const dumbbell = (indices: string, direction = [...indices].map(Number)): State =>
  state(`dumbbell_${indices}`, `<${indices.replace("1120", "11-20")}> dumbbell`, {
    kind: "dumbbell",
    direction,
  });

const OCTAHEDRAL = state("octahedral", "Octahedral", { kind: "interstitial", site: "octahedral" });
const TETRAHEDRAL = state("tetrahedral", "Tetrahedral", { kind: "interstitial", site: "tetrahedral" });
const CROWDION = state("crowdion", "Crowdion", { kind: "crowdion" });
const CUBIC = [
  OCTAHEDRAL,
  TETRAHEDRAL,
  CROWDION,
  ...["100", "110", "111"].map((indices) => dumbbell(indices)),
];

/** The arrangements in each structure. One that symmetry holds in place comes before those that can relax into it. */
const ARRANGEMENTS: Readonly<Record<string, readonly State[]>> = {
  fcc: CUBIC,
  bcc: CUBIC,
  hcp: [
    between("basal_octahedral", "Basal octahedral", [2 / 3, 1 / 3, 0]),
    between("basal_tetrahedral", "Basal tetrahedral", [1 / 3, 2 / 3, 0]),
    OCTAHEDRAL,
    dumbbell("0001", [0, 0, 1]),
    TETRAHEDRAL,
    between("crowdion", "Crowdion", [1 / 6, 1 / 3, 1 / 4]),
    state("basal_crowdion", "Basal crowdion", { kind: "crowdion", direction: [1, 0, 0] }),
    dumbbell("1120", [1, 0, 0]),
  ],
  diamond: [
    between("tetrahedral", "Tetrahedral", [1 / 2, 1 / 2, 1 / 2]),
    between("hexagonal", "Hexagonal", [5 / 8, 5 / 8, 5 / 8]),
    between("bond_centred", "Bond-centred", [1 / 8, 1 / 8, 1 / 8]),
    dumbbell("100"),
    dumbbell("110"),
  ],
};

/** The arrangements in which a self-interstitial is tried. */
export function interstitialStates({ bulk: { lattice } }: Host): readonly State[] {
  return (
    ARRANGEMENTS[lattice] ?? [
      state("interstitial", "In the largest hole", { kind: "interstitial" }),
      state("dumbbell", "Dumbbell along the first axis", { kind: "dumbbell" }),
    ]
  );
}

/** The self-interstitials of a crystal whose sites are all alike, and their migration. */
export function interstitialRows(host: Host): PlannedRow[] {
  const states = interstitialStates(host);
  const heading = {
    name: "interstitial_migration",
    group: MIGRATION,
    description: "Self-interstitial migration, barrier",
  };
  const migrates = host.crystal.lattice.dimension === 3 && host.crystal.potential.shells === undefined;
  return [
    ...stateRows(host, INTERSTITIALS, states),
    ...(migrates ? [interstitialMigrationRow(host, heading, states)] : []),
  ];
}

/** The holes in which a small foreign atom is tried. */
export function holesOf({ bulk: { lattice } }: Host): readonly State[] {
  if (["fcc", "bcc", "hcp"].includes(lattice)) return [OCTAHEDRAL, TETRAHEDRAL];
  return [state("interstitial", "Interstitial", { kind: "interstitial" })];
}

import type { SitePotential } from "@optatc/core";
import { createDislocation, type PointDefect, type Problem } from "@optatc/defects";
import { createCrystal, type CrystalOptions } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { asEngine, nativePotential } from "../testing/hosts.js";

/** One problem, how it is solved, and what judges it. Radii are in spacings. */
export interface Case {
  readonly name: string;
  readonly group: string;
  problem(): Problem;
  /** A tolerance, or the radii of a series. */
  readonly request: number | readonly number[];
  /** A tolerance to which the corrected cell solves it too. */
  readonly cellTolerance?: number;
  /** Two large corrected cells, or the radius of a far larger coupling. Neither: the solution is known. */
  readonly judge: { readonly cells?: readonly number[]; readonly radius?: number };
}

function potentialOf(name: string): SitePotential {
  const [, inner] = /^(.*) as an engine$/.exec(name) ?? [];
  if (inner) return asEngine(potentialOf(inner));
  return name.startsWith("lj") ? lennardJones({ cutoff: Number(name.slice(2)) }) : nativePotential(name);
}

type Host = readonly [file: string, options?: Omit<CrystalOptions, "potential">];
const crystalOf = ([file, options]: Host): Problem["crystal"] =>
  createCrystal({ ...options, potential: potentialOf(file) });
const nameOf = ([file, options]: Host): string =>
  [file, options?.lattice, options?.elements?.join("") ?? options?.element].filter(Boolean).join(" ");

const vacancy = (...at: number[]): PointDefect => ({ kind: "vacancy", ...(at.length > 0 && { at }) });
const dumbbell = (direction: number[], at?: number[]): PointDefect => ({ kind: "dumbbell", direction, at });
const solute = (element: string, at?: number[]): PointDefect => ({ kind: "substitution", element, at });
const octahedral = (element?: string): PointDefect => ({ kind: "interstitial", site: "octahedral", element });

const cases: Case[] = [];

/** Every third case is a series of two radii, and the others have a tolerance that suits the size of their strains. */
function point(group: string, host: Host, label: string, defects: PointDefect[], cells?: number[]): void {
  const flat = ["triangular", "honeycomb"].includes(host[1]?.lattice ?? "");
  const strong = defects.some(({ kind }) => kind !== "vacancy" && kind !== "substitution");
  const tolerance = (strong ? 1e-4 : 2e-6) * (cases.length % 3 === 1 ? 3 : 1);
  const open = host[1]?.lattice === "diamond" || host[1]?.lattice === "zincblende";
  cases.push({
    name: `${nameOf(host)}: ${label}`,
    group,
    problem: () => ({ crystal: crystalOf(host), defects }),
    request: cases.length % 3 === 0 ? [3, 4.5] : tolerance,
    cellTolerance: 10 * tolerance,
    judge: { cells: cells ?? (flat ? [50, 80] : open ? [8, 12] : strong ? [11, 17] : [9, 14]) },
  });
}

const [X, XY, XYZ] = [
  [1, 0, 0],
  [1, 1, 0],
  [1, 1, 1],
];

for (const file of ["Ag_u3.eam", "Cu_smf7.eam", "Ni_smf7.eam", "Al_jnp.eam"]) {
  point("Single defects", [file], "octahedral", [octahedral()]);
  point("Single defects", [file], "<110> dumbbell", [dumbbell(XY)]);
}
point("Single defects", ["Cu_u6.eam"], "<111> dumbbell", [dumbbell(XYZ)]);
point("Single defects", ["Pt_u3.eam"], "tetrahedral", [{ kind: "interstitial", site: "tetrahedral" }]);
point("Single defects", ["lj1.8", { lattice: "fcc" }], "<100> dumbbell", [dumbbell(X)]);
point("Single defects", ["CuNi.eam.alloy", { element: "Ni" }], "vacancy", [vacancy()]);
point("Single defects", ["CuZr_mm.eam.fs", { element: "Cu" }], "vacancy", [vacancy()]);
point("Single defects", ["CuTa.eam.alloy", { element: "Ta", lattice: "bcc" }], "vacancy", [vacancy()]);

point("Clusters", ["Au_u3.eam"], "divacancy", [vacancy(), vacancy(0.5, 0.5, 0)]);
point("Clusters", ["Pd_u3.eam"], "trivacancy", [vacancy(), vacancy(0.5, 0.5, 0), vacancy(0.5, 0, 0.5)]);
point("Clusters", ["Cu_smf7.eam"], "two dumbbells", [dumbbell(X), dumbbell(X, [0, 0.5, 0.5])]);
point("Clusters", ["Pd_u3.eam"], "void of 19", [{ kind: "void", count: 19 }]);

const nickel: Host = ["NiAlH_jea.eam.alloy", { element: "Ni" }];
point("Solutes", nickel, "Al", [solute("Al")]);
point("Solutes", nickel, "octahedral H", [octahedral("H")]);
point("Solutes", nickel, "Al and a vacancy", [solute("Al"), vacancy(0.5, 0.5, 0)]);
point("Solutes", ["CuNi.eam.alloy", { element: "Ni" }], "Cu", [solute("Cu")]);
point("Solutes", ["AlCu.eam.alloy", { element: "Al" }], "Cu", [solute("Cu")]);
point("Solutes", ["FeP_mm.eam.fs", { element: "Fe" }], "P", [solute("P")]);

const STRAINS = {
  stretched: [
    [1.02, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  sheared: [
    [1, 0.02, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  compressed: [
    [0.98, 0, 0],
    [0, 0.98, 0],
    [0, 0, 0.98],
  ],
};
for (const [label, deformation] of Object.entries(STRAINS)) {
  point("Strained", ["Cu_u3.eam", { deformation }], `dumbbell, ${label}`, [dumbbell([0, 0, 1])]);
  point("Strained", ["Ni_smf7.eam", { deformation }], `vacancy, ${label}`, [vacancy()]);
  const sheet: Host = [
    "lj2.2",
    { lattice: "triangular", deformation: deformation.slice(0, 2).map((row) => row.slice(0, 2)) },
  ];
  point("Strained", sheet, `divacancy, ${label}`, [vacancy(), vacancy(1, 0)]);
}

const silicon: Host = ["Si.sw", { lattice: "diamond" }];
const graphene: Host = ["SiC.tersoff", { lattice: "honeycomb", elements: ["C"] }];
point("Multilattices", silicon, "tetrahedral", [{ kind: "interstitial", site: "tetrahedral" }]);
point("Multilattices", silicon, "<110> dumbbell", [dumbbell(XY)]);
point("Multilattices", ["Si.tersoff", { lattice: "diamond" }], "vacancy", [vacancy()]);
point("Multilattices", ["SiC.tersoff", { lattice: "zincblende", elements: ["Si", "C"] }], "antisite", [
  solute("C"),
]);
point("Multilattices", ["NiAlH_jea.eam.alloy", { lattice: "b2", elements: ["Ni", "Al"] }], "vacancy", [
  vacancy(),
]);
point("Multilattices", graphene, "vacancy", [vacancy()]);
point("Multilattices", graphene, "Si", [solute("Si")]);
point("Multilattices", graphene, "two Si", [solute("Si"), solute("Si", [2, 0])]);

const SHEETS = ["Cu_smf7.eam", "lj3.2", "Cu_u3.eam", "Ag_u3.eam", "Pd_u3.eam", "Ni_smf7.eam", "Pt_u3.eam"];
for (const file of SHEETS) {
  const sheet: Host = [file, { lattice: "triangular" }];
  point("Sheets", sheet, "vacancy", [vacancy()]);
  point("Sheets", sheet, "two vacancies", [vacancy(), vacancy(3, 0)]);
  point("Sheets", sheet, "void of 7", [{ kind: "void", count: 7 }]);
  point("Sheets", sheet, "dumbbell", [dumbbell([0, 1])]);
}
for (const [host, guest] of [
  ["Ni", "Al"],
  ["Al", "Ni"],
  ["Ni", "H"],
])
  point("Sheets", ["NiAlH_jea.eam.alloy", { lattice: "triangular", element: host }], guest, [solute(guest)]);
for (const file of SHEETS.slice(0, 4))
  point(
    "Distant defects",
    [file, { lattice: "triangular" }],
    "vacancies 25 apart",
    [vacancy(), vacancy(20, 8)],
    [100, 170],
  );

function line(
  host: Host,
  label: string,
  burgers: number[],
  request: Case["request"],
  along?: number[],
): void {
  const isSeries = typeof request !== "number";
  cases.push({
    name: `${nameOf(host)}: ${label}, ${isSeries ? `r_core ${request.join(" and ")}` : `to ${request}`}`,
    group: "Dislocations",
    problem() {
      const crystal = crystalOf(host);
      return { crystal, dislocation: createDislocation(crystal, { burgers, line: along }) };
    },
    request,
    judge: { radius: isSeries ? 3 * request[request.length - 1] : 26 },
  });
}
const HALF = [0.5, 0.5, 0.5];
line(["W_zhou.eam.alloy"], "screw", HALF, [4, 7]);
line(["VFe_mm.eam.fs", { element: "V" }], "screw", HALF, [5, 8]);
line(["FeP_mm.eam.fs", { element: "Fe" }], "screw", HALF, [4, 6]);
line(["CuTa.eam.alloy", { element: "Ta", lattice: "bcc" }], "screw", HALF, [5, 7]);
line(["Pt_u3.eam"], "split screw", [0.5, 0.5, 0], [5, 8]);
line(graphene, "edge", [1, 0], [6, 9]);
for (const file of ["lj1.9", "Cu_u3.eam", "Ni_smf7.eam"])
  line([file, { lattice: "triangular" }], "edge", [1, 0], [6, 9]);
// A tolerance takes a line to polar elements.
line(["Fe_mm.eam.fs"], "screw", HALF, 3e-3);
line(["Fe_mm.eam.fs"], "edge", HALF, 3e-3, [1, 1, -2]);
line(["W_zhou.eam.alloy"], "71° line", HALF, 1e-3, [1, 1, -1]);
line(["VFe_mm.eam.fs", { element: "V" }], "screw", HALF, 3e-3);
line(["Cu_mishin1.eam.alloy"], "split screw", [0.5, 0.5, 0], 3e-3);
line(["Al_zhou.eam.alloy"], "Lomer edge", [0.5, 0.5, 0], 3e-3, [1, -1, 0]);
line(["Si.sw"], "screw", [0.5, 0.5, 0], 3e-3);
line(["Zr_mm.eam.fs", { lattice: "hcp" }], "screw", [1, 0, 0], 3e-3);
line(["lj1.9", { lattice: "triangular" }], "edge", [1, 0], 1e-3);

for (const [lattice, gamma, request] of [
  ["triangular", 1.8, 2e-3],
  ["triangular", 2.5, [4, 7]],
  ["triangular", 2.75, 3e-4],
  ["triangular", 3.25, 1e-4],
  ["chain", 1.25, 1e-4],
  ["chain", 2, [8, 16]],
] as const) {
  cases.push({
    name: `lj1.9 ${lattice}: manufactured load, gamma ${gamma}`,
    group: "Known solutions",
    problem: () => ({
      crystal: crystalOf(["lj1.9", { lattice }]),
      load: { manufactured: { amplitude: 0.03, gamma } },
    }),
    request,
    judge: {},
  });
}

point("Sheets", ["lj1.9", { lattice: "triangular" }], "dumbbell", [dumbbell([0, 1])]);

const iron: Host = ["FeP_mm.eam.fs", { element: "Fe" }];
const vanadium: Host = ["VFe_mm.eam.fs", { element: "V" }];
const tungsten: Host = ["W_zhou.eam.alloy"];
const zirconium: Host = ["Zr_mm.eam.fs"];
const ordered: Host = ["NiAlH_jea.eam.alloy", { lattice: "l12", elements: ["Ni", "Al"] }];
point("Single defects", vanadium, "vacancy", [vacancy()]);
point("Single defects", vanadium, "<111> dumbbell", [dumbbell(XYZ)]);
point("Single defects", ["AlFe_mm.eam.fs", { element: "Al" }], "vacancy", [vacancy()]);
point("Single defects", ["Al_zhou.eam.alloy"], "<100> dumbbell", [dumbbell(X)]);
point("Single defects", ["Cu_zhou.eam.alloy"], "<100> dumbbell", [dumbbell(X)]);
point("Clusters", tungsten, "second-neighbour divacancy", [vacancy(), vacancy(1, 0, 0)]);
point("Clusters", tungsten, "void of 9", [{ kind: "void", count: 9 }]);
point("Clusters", iron, "trivacancy", [vacancy(), vacancy(0.5, 0.5, 0.5), vacancy(1, 0, 0)]);
point("Clusters", ["Ag_u3.eam"], "void of 13", [{ kind: "void", count: 13 }]);
point("Clusters", ["Ni_smf7.eam"], "Frenkel pair", [vacancy(), dumbbell(X, [0, 2, 2])]);
point("Solutes", vanadium, "Fe", [solute("Fe")]);
point("Solutes", iron, "P and a vacancy", [solute("P"), vacancy(0.5, 0.5, 0.5)]);
point("Solutes", ["CuZr_mm.eam.fs", { element: "Cu" }], "Zr", [solute("Zr")]);
point("Solutes", ["AlFe_mm.eam.fs", { element: "Fe" }], "Al", [solute("Al")]);
point("Strained", ["W_zhou.eam.alloy", { deformation: STRAINS.sheared }], "vacancy, sheared", [vacancy()]);
point("Multilattices", zirconium, "vacancy", [vacancy()]);
point("Multilattices", ordered, "vacancy", [vacancy()]);
point("Distant defects", ["Cu_u3.eam"], "vacancies 29 Å apart", [vacancy(), vacancy(8, 0, 0)], [16, 22]);

for (const [host, label, burgers] of [
  [tungsten, "screw", HALF],
  [vanadium, "screw", HALF],
  [["AlFe_mm.eam.fs", { element: "Fe" }], "screw", HALF],
  [["Pd_u3.eam", { lattice: "triangular" }], "edge", [1, 0]],
  [["Pt_u3.eam"], "split screw", [0.5, 0.5, 0]],
] satisfies [Host, string, number[]][])
  line(host, label, burgers, 3e-3);

point("Single defects", ["Cu_u6.eam"], "octahedral", [octahedral()]);
point("Single defects", ["Cu_u3.eam"], "<110> dumbbell", [dumbbell(XY)]);
point("Clusters", ["Cu_u6.eam"], "void of 13", [{ kind: "void", count: 13 }]);
point("Single defects", ["Pd_u3.eam"], "octahedral", [octahedral()]);

/** The group of cases that were added after the estimates' constants had been chosen. */
export const UNSEEN = "Unseen";

const copper: Host = ["Cu_mishin1.eam.alloy"];
const engine = (file: string, lattice: string): Host => [`${file} as an engine`, { lattice }];
point(UNSEEN, copper, "<100> dumbbell", [dumbbell(X)]);
point(UNSEEN, copper, "trivacancy", [vacancy(), vacancy(0.5, 0.5, 0), vacancy(0.5, 0, 0.5)]);
point(UNSEEN, ["Fe_mm.eam.fs"], "<110> dumbbell", [dumbbell(XY)]);
point(UNSEEN, ["Fe_mm.eam.fs"], "divacancy", [vacancy(), vacancy(1, 0, 0)]);
point(UNSEEN, ["Al_mm.eam.fs"], "<100> dumbbell", [dumbbell(X)]);
point(UNSEEN, ["Mg_mm.eam.fs"], "vacancy", [vacancy()]);
point(UNSEEN, ["Ni_u3.eam"], "<100> dumbbell", [dumbbell(X)]);
point(UNSEEN, ["Au_u3.eam"], "vacancy", [vacancy()]);
point(UNSEEN, tungsten, "<111> dumbbell", [dumbbell(XYZ)]);
point(UNSEEN, tungsten, "loop of 7", [{ kind: "loop", count: 7, burgers: HALF }], [16, 24]);
point(UNSEEN, ["CuTa.eam.alloy", { element: "Cu", lattice: "fcc" }], "Ta", [solute("Ta")]);
point(UNSEEN, ["NiAlH_jea.eam.fs", { element: "Al" }], "octahedral H", [octahedral("H")]);
point(UNSEEN, ["NiAlH_jea.eam.alloy", { lattice: "b2", elements: ["Ni", "Al"] }], "antisite", [solute("Al")]);
point(UNSEEN, silicon, "vacancy", [vacancy()]);
point(UNSEEN, ["Ge.tersoff", { lattice: "diamond" }], "tetrahedral", [
  { kind: "interstitial", site: "tetrahedral" },
]);
point(UNSEEN, ["GaN.sw", { lattice: "zincblende", elements: ["Ga", "N"] }], "vacancy", [vacancy()]);
point(UNSEEN, ["lj2.5", { lattice: "fcc" }], "divacancy", [vacancy(), vacancy(0.5, 0.5, 0)]);
point(UNSEEN, ["Au_u3.eam", { lattice: "triangular" }], "two vacancies", [vacancy(), vacancy(4, 1)]);
point(UNSEEN, engine("Pd_u3.eam", "fcc"), "vacancy", [vacancy()]);
point(UNSEEN, engine("Cu_u3.eam", "fcc"), "<100> dumbbell", [dumbbell(X)]);
point(UNSEEN, engine("W_zhou.eam.alloy", "bcc"), "vacancy", [vacancy()]);
point(UNSEEN, engine("Si.sw", "diamond"), "tetrahedral", [{ kind: "interstitial", site: "tetrahedral" }]);
point(UNSEEN, engine("lj2.2", "triangular"), "two vacancies", [vacancy(), vacancy(2, 0)]);
point(UNSEEN, engine("Ni_u3.eam", "triangular"), "dumbbell", [dumbbell([0, 1])]);

/** The cases. */
export const CASES: readonly Case[] = cases;

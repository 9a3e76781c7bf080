/** A straight dislocation in one potential of Debian's `lammps-data`. */
export interface CensusLine {
  /** A short name, such as `Fe_mm edge {110}`. */
  readonly name: string;
  readonly file: string;
  readonly element?: string;
  readonly lattice: keyof typeof SYSTEMS;
  readonly line: Slip;
}

/** A Burgers vector with a line, or a screw with its plane, in the axes of the conventional cell. */
type Slip = Partial<Record<"line" | "plane", readonly number[]>> & { readonly burgers: readonly number[] };

const [BCC, FCC, A] = [
  [0.5, 0.5, 0.5],
  [0.5, 0.5, 0],
  [1, 0, 0],
];

/** The usual slip systems of each lattice. */
const SYSTEMS = {
  bcc: {
    screw: { burgers: BCC, plane: [1, -1, 0] },
    "edge {110}": { burgers: BCC, line: [1, 1, -2] },
    "edge {112}": { burgers: BCC, line: [1, -1, 0] },
    "71°": { burgers: BCC, line: [1, 1, -1] },
    "35°": { burgers: BCC, line: [1, 1, 0] },
    "⟨100⟩ edge {010}": { burgers: A, line: [0, 0, 1] },
    "⟨100⟩ edge {011}": { burgers: A, line: [0, 1, 1] },
  },
  fcc: {
    screw: { burgers: FCC, plane: [1, -1, 1] },
    edge: { burgers: FCC, line: [1, -1, -2] },
    "60°": { burgers: FCC, line: [0, 1, 1] },
    "30°": { burgers: FCC, line: [1, 2, 1] },
    Lomer: { burgers: FCC, line: [1, -1, 0] },
  },
  hcp: {
    "basal screw": { burgers: A, plane: [0, 0, 1] },
    "prism screw": { burgers: A, plane: [0, 1, 0] },
    "basal edge": { burgers: A, line: [1, 2, 0] },
    "prism edge": { burgers: A, line: [0, 0, 1] },
    "basal 60°": { burgers: A, line: [1, 1, 0] },
    "⟨c+a⟩ edge": { burgers: [1, 1, 1], line: [1, -1, 0] },
  },
  diamond: {
    screw: { burgers: FCC, plane: [1, -1, 1] },
    "60°": { burgers: FCC, line: [0, 1, 1] },
    Lomer: { burgers: FCC, line: [1, -1, 0] },
  },
  b2: {
    screw: { burgers: A, plane: [0, 1, 1] },
    "edge {011}": { burgers: A, line: [0, 1, -1] },
    "edge {010}": { burgers: A, line: [0, 0, 1] },
  },
} satisfies Record<string, Record<string, Slip>>;

const HOSTS: [string, keyof typeof SYSTEMS, string?][] = [
  ["Fe_mm.eam.fs", "bcc"],
  ["W_zhou.eam.alloy", "bcc"],
  ["VFe_mm.eam.fs", "bcc", "V"],
  ["CuTa.eam.alloy", "bcc", "Ta"],
  ["Cu_mishin1.eam.alloy", "fcc"],
  ["Cu_u3.eam", "fcc"],
  ["Al_mm.eam.fs", "fcc"],
  ["Al_zhou.eam.alloy", "fcc"],
  ["AlCu.eam.alloy", "fcc", "Al"],
  ["Ni_u3.eam", "fcc"],
  ["NiAlH_jea.eam.alloy", "fcc", "Ni"],
  ["Pd_u3.eam", "fcc"],
  ["Pt_u3.eam", "fcc"],
  ["Mg_mm.eam.fs", "hcp"],
  ["Zr_mm.eam.fs", "hcp"],
  ["Si.sw", "diamond"],
  ["Si.tersoff", "diamond"],
  ["Ge.tersoff", "diamond"],
  ["SiC_Erhart-Albe.tersoff", "diamond", "C"],
  ["NiAlH_jea.eam.alloy", "b2", "Ni,Al"],
];

/** Every slip system of every host. */
export const CENSUS: readonly CensusLine[] = HOSTS.flatMap(([file, lattice, element]) =>
  Object.entries<Slip>(SYSTEMS[lattice]).map(([system, line]) => ({
    name: [file.replace(/\.eam.*/, ""), element, system].filter(Boolean).join(" "),
    file,
    element,
    lattice,
    line,
  })),
);

import { DEFECT_KINDS, isPlanar, PLANAR_KINDS, PROBLEM_LIMITS } from "@optatc/defects";
import { LIMITS } from "../limits.js";
import * as idle from "./idle.js";
import {
  above,
  count,
  countOrNone,
  degree,
  distance,
  energies,
  face,
  gap,
  indices,
  list,
  masses,
  matrix,
  name,
  nameAmong,
  number,
  oneOrMore,
  position,
  positive,
  radii,
  temperatures,
  toggle,
  word,
  type Value,
} from "./values.js";
import { finite } from "./rules.js";

/** A row of {@link OPTIONS}. Its doc comment is its description in the types, the JSON Schema and the reference page. */
export interface Option {
  readonly value: Value;
  /** Its flag, and that flag's line in `--help`. */
  readonly flag?: readonly [syntax: string, help: string];
  /** The commands that take the flag. Default: those that compute defects, and for the crystal also `bulk` and `survey`. */
  readonly commands?: readonly string[];
  /** Whether the flag may be given once for each defect. */
  readonly repeats?: true;
  /** What to ask for where a kind of defect needs the flag and lacks it. */
  readonly wanted?: string;
  /** Whether its table must have it. */
  readonly required?: true;
  /** The keys of its table that cannot be given with it. */
  readonly excludes?: readonly string[];
  /** Its name in the library, or false if it is first loaded or built. Default: its key in camel case. */
  readonly argument?: string | false;
  /** The library functions that take it, where not all that solve do. */
  readonly calls?: readonly ("study" | "barrier")[];
  /** Tells why it had no effect on what was solved, if it had none. */
  readonly idle?: idle.Idle;
}

const LATTICES = [
  "chain",
  "square",
  "triangular",
  "honeycomb",
  "sc",
  "fcc",
  "bcc",
  "hcp",
  "diamond",
  "b2",
  "l12",
  "zincblende",
];
const METHODS = ["optimization", "clamped", "bqce", "bqcf", "bgfc", "corrected-cell", "auto"];
/** The commands that compute defects, and with them `crack`. */
const WITH_CRACK = ["defect", "barrier", "binding-map", "crack"];
/** The commands that place a single point defect. */
const PLACING = [...WITH_CRACK, "diffusion"];
const SERIES = ["study", "barrier"] as const;

/**
 * Every option, by its table in an experiment file. The schema, the tables' types, the flags, the checks of the
 * library's arguments and the reference page follow these rows.
 */
export const OPTIONS = {
  crystal: {
    /** A named structure, such as `fcc`, `hcp` or `b2`. Default: the potential's, or else the element's most stable. */
    lattice: {
      value: nameAmong(LATTICES),
      excludes: ["basis", "file"],
      flag: ["--lattice <L>", `${LATTICES.join(", ")} (default: the potential's)`],
    },
    /** In place of `lattice`: primitive vectors in units of `a`. */
    basis: { value: matrix, excludes: ["file"] },
    /** In place of `lattice`: any periodic cell, as CIF, POSCAR, extended XYZ or LAMMPS data. */
    file: {
      value: name,
      argument: false,
      flag: [
        "--crystal <FILE>",
        "in place of a lattice: any periodic cell, as CIF, POSCAR, extended XYZ or LAMMPS data",
      ],
    },
    /** With `file`: whose axes and origin positions and directions are in. Default: the `crystal`'s, with a warning where the `file`'s would mean another place. */
    frame: {
      value: word("crystal", "file"),
      argument: false,
      commands: ["defect", "barrier", "gamma", "crack", "binding-map", "diffusion"],
      flag: ["--frame <F>", "file: positions and directions are in the axes and origin of --crystal's file"],
    },
    /** Whether the file's cell is reduced to a primitive one. Default: true. */
    reduce: { value: toggle, idle: idle.withoutCrystalFile },
    /** By element: the energy at which formation energies count its atoms, or `"bulk"` for that in its most stable crystal. Default in an element: the crystal's for the host, and 0 for a solute. */
    chemical_potentials: { value: energies, idle: idle.withoutPointDefects },
    /** The host. Default: the potential's first element. */
    element: {
      value: name,
      excludes: ["elements"],
      flag: [
        "--element <E>",
        "the host element, or a compound's as in Ni,Al (default: the potential's first)",
      ],
    },
    /** In place of `element`: a compound's elements, or those of a file's numbered atom types. */
    elements: { value: list(name, 128) },
    /** The lattice constant, before `deformation`. Default: the stress-free one. */
    a: { value: positive, flag: ["--a <length>", "the lattice constant (default: the stress-free one)"] },
    /** hcp's second constant. Default: the stress-free one. */
    c: { value: positive, flag: ["--c <length>", "hcp's second constant (default: the stress-free one)"] },
    /** The deformation gradient F, by rows. */
    deformation: { value: matrix },
  },
  defect: {
    /** The position. Default: the origin, the largest hole for an interstitial, the easy core for a dislocation. */
    at: {
      value: position,
      repeats: true,
      commands: PLACING,
      flag: ["--at <x,y,z>", "the position in the cell's axes; repeat it for several defects"],
    },
    /** The element of the foreign atom. */
    element: {
      value: name,
      commands: PLACING,
      flag: ["--solute <E>", "the foreign atom"],
      wanted: "the foreign atom. Give it as in --solute Ni",
    },
    /** The axis. Default: a dumbbell's is the cell's first, and a crowdion's the closest row. */
    direction: {
      value: indices,
      repeats: true,
      commands: PLACING,
      flag: ["--direction <x,y,z>", "a dumbbell's axis (default: 1,0,0), or a crowdion's row"],
    },
    /** Puts an interstitial in the `octahedral` or `tetrahedral` hole that is nearest to `at`. */
    site: {
      value: word("octahedral", "tetrahedral"),
      commands: PLACING,
      flag: ["--site <S>", "an interstitial's hole: octahedral or tetrahedral"],
    },
    /** The share of the way towards a vacancy at which its nearest neighbours start. Default: 0. */
    inward: {
      value: number,
      commands: PLACING,
      flag: ["--inward <share>", "how far towards a vacancy its neighbours start, such as 0.2"],
    },
    /** The radius of a void or loop, a length. */
    radius: {
      value: positive,
      commands: WITH_CRACK,
      flag: ["--radius <length>", "the size of a void or loop"],
    },
    /** In place of `radius`: the number of atoms that a void or loop removes or adds. */
    count: {
      value: count(PROBLEM_LIMITS.sites),
      commands: WITH_CRACK,
      flag: ["--count <N>", "in place of a radius: the atoms that it removes or adds"],
    },
    /** Whether a loop is of `interstitial` or `vacancy` type. Default: `interstitial`. */
    type: {
      value: word("interstitial", "vacancy"),
      flag: ["--type <T>", "a loop's type: interstitial (default) or vacancy"],
    },
    /** A structure's cell or cluster: extended XYZ, POSCAR, CIF, LAMMPS data or a LAMMPS dump. */
    file: {
      value: name,
      argument: false,
      flag: [
        "--file <FILE>",
        "a structure's cell or cluster: extended XYZ, POSCAR, CIF, LAMMPS data or a dump",
      ],
      wanted: "its file, as in --file cascade.dump",
    },
    /** The elements of the atom types 1, 2, … in `file`. */
    elements: {
      value: list(name, 200),
      argument: false,
      flag: ["--types <E,...>", "the elements of that file's atom types 1, 2, …"],
    },
    /** The Burgers vector of a dislocation or loop. */
    burgers: {
      value: indices,
      flag: ["--burgers <x,y,z>", "the Burgers vector of a dislocation or loop, such as 1/2,1/2,1/2"],
      wanted: "its Burgers vector, as in --burgers 1/2,1/2,1/2",
    },
    /** The direction of a dislocation's line. Default: that of `burgers`. A two-dimensional crystal takes none. */
    line: { value: indices, flag: ["--line <x,y,z>", "the direction of its line"] },
    /** The Miller indices of a planar defect, of a screw's slip plane, or of a loop's plane, which by default is normal to `burgers`. */
    plane: {
      value: indices,
      flag: [
        "--plane <x,y,z>",
        "the plane of a surface, fault or boundary, a dislocation's slip plane, or a loop's plane",
      ],
      wanted: "its plane, as in --plane 111",
    },
    /** The shift of the side of a fault that the plane's normal points to. */
    shift: {
      value: indices,
      flag: ["--shift <x,y,z>", "a fault's shift, such as 1/6[11-2]"],
      wanted: 'its shift, as in --shift "1/6[11-2]"',
    },
    /** A boundary's tilt axis, which becomes x. Default: the plane's shortest period. */
    axis: { value: indices, flag: ["--axis <x,y,z>", "a boundary's tilt axis"] },
    /** The gap between planes of atoms that a dislocation or a planar defect lies in: the widest (`shuffle`), the narrowest (`glide`), or a rank from the widest. */
    cut: {
      value: gap,
      flag: [
        "--cut <C>",
        "in a crystal with a motif: shuffle (the widest gap between planes, the default), glide, or a rank",
      ],
    },
    /** The first distance between a dislocation's partials; 0 for none. */
    split: {
      value: distance,
      flag: ["--split <D>", "the first distance between a dislocation's partials; 0 starts it whole"],
    },
    /** The atoms repeat after this many periods of a dislocation's line. Default: 1, or with point defects enough for 8 spacings. */
    periods: {
      value: count(PROBLEM_LIMITS.periods),
      flag: ["--periods <N>", "the periods of its line after which the atoms, and any point defects, repeat"],
    },
  },
  body: {
    /** The edge lengths of a box centred on the origin. */
    box: {
      value: list(positive, 3),
      argument: false,
      flag: ["--box <x,y,z>", "the edge lengths of a finite body with a clamped boundary"],
    },
    /** A list of `{ normal, offset }`: the body is where normal · x < offset for every face. They also cut a `box`. */
    faces: { value: list(face, LIMITS.faces) },
    /** The boundary is held at u = strain · x, with a symmetric matrix. Default: zero, or the manufactured solution. */
    strain: { value: matrix, argument: false, excludes: ["gradient"] },
    /** In place of `strain`: a matrix that need not be symmetric. */
    gradient: { value: matrix, argument: false },
  },
  method: {
    /** `optimization`, `corrected-cell`, `auto`, `clamped`, `bqce`, `bqcf`, `bgfc`, or a list. Default: `optimization`, or `auto` with an outside engine. */
    kind: {
      value: oneOrMore(nameAmong(METHODS)),
      argument: false,
      commands: WITH_CRACK,
      flag: [
        "--method <M>",
        "optimization (default), corrected-cell, auto (the fastest; the default with an engine), clamped, bqce, bqcf or bgfc, or several with commas",
      ],
    },
    /** A module whose default export is a coupling method. It runs after those of `kind`. */
    plugin: { value: name, argument: false },
    /** In place of `tolerance`: the size of a corrected cell in conventional cells, or several sizes. */
    cells: {
      value: oneOrMore(count()),
      calls: SERIES,
      excludes: ["tolerance"],
      flag: ["--cells <N>", "in place of a tolerance: the size of a corrected cell, or several with commas"],
    },
    /** In place of `tolerance`: the radius that only atoms cover, or several radii. In a slab, the depth of the free atoms. */
    r_core: {
      value: radii,
      argument: "coreRadius",
      excludes: ["tolerance"],
      commands: WITH_CRACK,
      flag: ["--r-core <R>", "in place of a tolerance: the core radius, or several with commas"],
    },
    /** The error allowed. Default: 1e-4 eV for point defects and barriers (1e-2 with a loop, 1e-3 on a dislocation or a plane), 1e-4 J/m² for a plane, 1e-3 of K for a crack, else 3e-3 Å of ℓ² strain error. A model in single precision is allowed 1e-2 in any energy. */
    tolerance: {
      value: positive,
      calls: SERIES,
      commands: ["defect", "barrier", "gamma", "crack", "binding-map"],
      flag: [
        "--tolerance <EV>",
        "the error allowed (default: 1e-4 eV; 1e-3 eV for a point defect on a dislocation or a plane; 1e-4 J/m² for a plane; 1e-3 of K for a crack; 3e-3 Å of strain for a dislocation's core)",
      ],
    },
    /** What `tolerance` bounds for a dislocation alone: the `strain`, or its core's `energy` per period, by default to 1e-3 eV. Default: `strain`. With `adapt`, point defects may have it too. */
    target: {
      value: word("energy", "strain"),
      calls: SERIES,
      idle: idle.withoutTolerance,
      commands: ["defect"],
      flag: [
        "--target <T>",
        "what the tolerance bounds for a dislocation: strain (default), or its core's energy",
      ],
    },
    /** In place of `r_atomistic`: that radius over `r_core`. */
    overlap_ratio: { value: above(1), excludes: ["r_atomistic"] },
    /** The radius of the atomistic region. Default: the least that fits. */
    r_atomistic: { value: positive, argument: "atomisticRadius" },
    /** The outer radius of the mesh. Default: the optimum. */
    r_continuum: {
      value: positive,
      argument: "continuumRadius",
      idle: idle.either(idle.beyondBody, idle.withClampedAtoms),
    },
    /** The mesh is graded for a strain that decays like r^(−gamma). Default: the problem's own rate. */
    gamma: { value: { ...positive, rule: finite } as Value<number>, idle: idle.withClampedAtoms },
    /** The mesh is optimal for the `energy` or the `max` norm. Default: `energy`. */
    norm: { value: word("energy", "max"), idle: idle.withClampedAtoms },
    /** Errors are measured against an `optimization` run at this radius, if there is no exact solution. */
    reference_r_core: {
      value: positive,
      argument: "referenceCoreRadius",
      calls: ["study"],
      idle: idle.withExactSolution,
    },
    /** Multiplies the size of the graded elements in 2D and 3D. Default: the method's best. */
    mesh_factor: { value: positive, idle: idle.either(idle.inChain, idle.withClampedAtoms) },
    /** The elements around a dislocation: `polar` or `lattice`. Default: `polar` with a tolerance, unless a rival method or a key of the lattice mesh, such as `order`, is given. */
    mesh: {
      value: word("polar", "lattice"),
      idle: idle.withoutDislocation,
      flag: [
        "--mesh <M>",
        "the elements around a dislocation: polar (the default with a tolerance) or lattice",
      ],
    },
    /** With point defects on a dislocation: holds the line where it rests without them. Default: only in the binding map of a split core or one with an edge component, on polar elements. */
    hold_core: {
      value: toggle,
      idle: idle.withoutDefectsOnLine,
      commands: ["run", "defect", "barrier", "binding-map"],
      flag: ["--hold-core", "with point defects on a dislocation: hold the line where it rests without them"],
    },
    /** The degree of the elements: 1 for linear, 2 for quadratic. Default: 1, or 2 for a lone dislocation with a tolerance on the lattice mesh. */
    order: {
      value: degree,
      flag: [
        "--order <N>",
        "the degree of the elements: 1 or 2, on the lattice mesh (default: 1, or 2 for a lone dislocation to a tolerance)",
      ],
    },
    /** Couples a dislocation's `corrector` or its `total` displacement. Default: `corrector`, or `total` with `gamma` = 1. */
    form: { value: word("corrector", "total") },
    /** Gives each run its error indicators, and shows them in the report and in `mesh.vtu`. */
    indicators: {
      value: toggle,
      calls: ["study"],
      commands: ["run", "defect"],
      idle: idle.withoutElements,
      flag: ["--indicators", "estimate the strain error of each element and atom"],
    },
    /** Refines the mesh and the atomistic region by error indicators, from the least `r_core` up to `max_dof` or the `tolerance`. */
    adapt: {
      value: toggle,
      calls: ["study"],
      commands: ["run", "defect"],
      flag: ["--adapt", "refine the mesh and the atomistic region by error indicators"],
    },
    /** The most degrees of freedom of an adaptive run. Default: 1,000,000 with a tolerance, and else 16 times those of the first. */
    max_dof: {
      value: count(1_000_000),
      calls: ["study"],
      commands: ["run", "defect"],
      flag: ["--max-dof <N>", "with --adapt: the most degrees of freedom"],
    },
    /** The norm in which the two models are compared: `h1`, `l2`, `weighted-h1`, or a module whose default export is an objective. Default: `h1`, the paper's. */
    objective: { value: name, argument: false, idle: idle.withoutOptimization },
    /** Gives each run the coupling's `stability_constant`. */
    stability_constant: { value: toggle, idle: idle.withoutOptimization },
    /** At a saddle, follow the soft mode down to a minimum. Default: only in a search, for a loop, and for a dislocation that has point defects, or a tolerance and no `at`. */
    follow_soft_mode: {
      value: toggle,
      commands: ["run", "defect", "barrier", "binding-map"],
      flag: ["--follow-soft-mode", "at a saddle, follow the soft mode down to a minimum"],
    },
    /** Also relax this many perturbed starts, which are seeded. The answer is the lowest minimum. Default: 0, or 2 for a loop of up to 20 atoms and for a small cluster in the bulk that is led off a saddle. */
    search: {
      value: countOrNone(PROBLEM_LIMITS.starts),
      commands: ["run", "defect", "binding-map"],
      flag: ["--search <N>", "also relax N perturbed starts, and answer with the lowest minimum"],
    },
    /** For compact point defects: also gives formation entropies and zero-point energies, and a barrier's attempt frequency. */
    harmonic: {
      value: toggle,
      calls: SERIES,
      commands: ["run", "defect", "barrier", "survey"],
      flag: ["--harmonic", "also give entropies, zero-point energies and attempt frequencies"],
    },
    /** Also gives free energies and rates at these temperatures, in K. It implies `harmonic`. */
    temperatures: {
      value: temperatures,
      calls: SERIES,
      commands: ["run", "defect", "barrier", "diffusion"],
      flag: ["--temperature <K,...>", "the temperatures of free energies and rates"],
    },
    /** By element: the mass in g/mol, as for an isotope. Default: the potential's, or else the element's. */
    masses: {
      value: masses,
      calls: SERIES,
      idle: idle.withoutVibrations,
      commands: ["run", "defect", "barrier", "diffusion"],
      flag: [
        "--mass <E=M,...>",
        "masses in g/mol, as in H=2.014 (default: the potential's, or the element's)",
      ],
    },
    /** Whether vibrations are also given at constant volume. Without that they take half as long. Default: true. */
    constant_volume: { value: toggle, calls: SERIES, idle: idle.withoutVibrations },
    /** The error allowed in an entropy, in k_B, and in an attempt frequency, as a fraction. Default: 0.01. */
    entropy_tolerance: {
      value: positive,
      calls: SERIES,
      idle: idle.withoutVibrations,
      commands: ["run", "defect", "barrier", "diffusion"],
      flag: [
        "--entropy-tolerance <KB>",
        "the error allowed in an entropy, and as a fraction in an attempt frequency (default: 0.01, or 0.02 for diffusion)",
      ],
    },
  },
  solver: {
    /** The linear solver: `auto`, `dense`, `csparse`, `supernodal`, `cg` or `cholmod`. Default: `auto`. */
    backend: {
      value: word("auto", "dense", "csparse", "supernodal", "cg", "cholmod"),
      argument: false,
      excludes: ["plugin"],
      idle: idle.withoutLinearSolves,
      commands: WITH_CRACK,
      flag: ["--backend <B>", "auto (default), dense, csparse, supernodal, cg or cholmod"],
    },
    /** In place of `backend`: a module path or a package name. */
    plugin: { value: name, argument: false, idle: idle.withoutLinearSolves },
    /** A module or package whose default export inverts the Laplacians. Default: algebraic multigrid. */
    preconditioner: { value: name, argument: false, idle: idle.inCorrectedCell },
    /** `one-shot` Newton on the saddle-point system, or the `reduced`-space solve. Default: `auto`. */
    strategy: { value: word("auto", "one-shot", "reduced"), idle: idle.withoutOptimization },
    /** The number of threads. Default: the available cores, at most 4 and at most `$OMP_NUM_THREADS`. */
    threads: {
      value: count(LIMITS.threads),
      commands: ["run", "defect", "barrier", "crack"],
      flag: ["--threads <N>", "the number of threads (default: the cores, at most 4)"],
    },
    /** The most Newton or Gauss–Newton steps. Default: 50. */
    max_iterations: { value: count(100_000), idle: idle.inCorrectedCell },
  },
  gamma: {
    /** The Miller indices of the plane. */
    plane: {
      value: indices,
      required: true,
      commands: ["gamma"],
      flag: ["--plane <x,y,z>", "the plane, such as 111"],
    },
    /** The vector of a γ-line. Default: the whole γ-surface. */
    along: {
      value: indices,
      commands: ["gamma"],
      flag: ["--along <x,y,z>", "the vector of a γ-line, such as 1/6[11-2] (default: the whole γ-surface)"],
    },
    /** The number of shifts along the line, or along each period of the plane, both ends included. Default: 21. */
    points: {
      value: count(PROBLEM_LIMITS.shifts),
      commands: ["gamma"],
      flag: ["--points <N>", "the number of shifts along the line, or along each period (default: 21)"],
    },
    /** The gap between planes of atoms that slips, as for a defect. */
    cut: {
      value: gap,
      commands: ["gamma"],
      flag: ["--cut <C>", "the gap that slips: shuffle (the widest, the default), glide, or a rank"],
    },
  },
  diffusion: {
    /** With a vacancy: gives the diffusion of the atoms that it moves, at the vacancies' equilibrium concentration. */
    self: { value: toggle, argument: false },
    /** Leaves the quantum corrections out of the rates. */
    classical: {
      value: toggle,
      argument: false,
      commands: ["diffusion"],
      flag: ["--classical", "leave the quantum corrections out of the rates"],
    },
    /** Every jump up to this length is tried. Default: the shortest ones that lead all through the crystal. */
    reach: {
      value: positive,
      argument: false,
      commands: ["diffusion"],
      flag: ["--reach <length>", "also try every jump up to this length"],
    },
    /** For a substitution: the vacancy's hops are computed from this many shells of the solute's neighbours. Default: the first, or two in bcc and hcp. */
    shells: {
      value: count(8),
      argument: false,
      commands: ["diffusion"],
      flag: [
        "--shells <N>",
        "compute the vacancy's hops from this many shells around a solute (default: 1, or 2 in bcc and hcp)",
      ],
    },
  },
  crack: {
    /** The Miller indices of the crack's plane. */
    plane: {
      value: indices,
      required: true,
      commands: ["crack"],
      flag: ["--plane <x,y,z>", "the crack's plane, such as 111"],
    },
    /** The direction of its front, which must lie in the plane. A two-dimensional lattice takes none. */
    front: {
      value: indices,
      commands: ["crack"],
      flag: ["--front <x,y,z>", "the direction of its front, such as 1-10"],
    },
    /** How many planes of atoms are removed behind the tip. Default: 0. */
    blunt: {
      value: countOrNone(PROBLEM_LIMITS.blunt),
      commands: ["crack"],
      flag: ["--blunt <N>", "remove N planes of atoms behind the tip (default: 0)"],
    },
    /** Relaxes the tip under this stress intensity, in MPa√m. Default: the range of K in which the tip rests is found. */
    k: {
      value: positive,
      commands: ["crack"],
      flag: ["--k <K>", "relax the tip under this K, in MPa√m (default: find K+ and K−)"],
    },
    /** The atoms repeat after this many periods of the front. Default: 1, or with point defects enough for 8 spacings. */
    periods: {
      value: count(PROBLEM_LIMITS.periods),
      commands: ["crack"],
      flag: [
        "--periods <N>",
        "the periods of the front after which the atoms, and any point defects, repeat",
      ],
    },
  },
  binding_map: {
    /** How far from a plane, a dislocation's core or its fault the sites may lie. */
    radius: {
      value: positive,
      required: true,
      argument: false,
      commands: ["binding-map"],
      flag: ["--within <length>", "how far from the core or the plane the sites may lie"],
    },
  },
} as const satisfies Record<string, Record<string, Option>>;

/** A table of an experiment file whose keys are rows of {@link OPTIONS}. */
export type TableName = keyof typeof OPTIONS;

type TypesOf<Rows> = {
  readonly [Key in keyof Rows]?: Rows[Key] extends { value: Value<infer Type> } ? Type : never;
};

/** The keys of a table, with their types. */
export type KeysOf<Name extends TableName> = TypesOf<(typeof OPTIONS)[Name]>;

/** A key of a `defect` table. */
export type DefectOption = keyof typeof OPTIONS.defect;

/** The keys that each kind of defect must be given, and those that it may be given beside `at`, which a plane lacks. */
export const DEFECT_KEYS: Readonly<
  Record<string, { readonly needs?: readonly DefectOption[]; readonly takes?: readonly DefectOption[] }>
> = {
  ...DEFECT_KINDS,
  ...PLANAR_KINDS,
  dislocation: { needs: ["burgers"], takes: ["line", "plane", "cut", "split", "periods"] },
};

/** All keys of a kind of defect. */
export function keysOfKind(kind: string): DefectOption[] {
  const { needs = [], takes = [] } = DEFECT_KEYS[kind];
  return [...(isPlanar({ kind }) ? [] : ["at" as const]), ...needs, ...takes];
}

/** The options of some tables, or of all, each with its table and its key. */
export function optionsOf(...tables: TableName[]): (Option & { table: TableName; key: string })[] {
  return (tables.length > 0 ? tables : (Object.keys(OPTIONS) as TableName[])).flatMap((table) =>
    Object.entries<Option>(OPTIONS[table]).map(([key, option]) => ({ ...option, table, key })),
  );
}

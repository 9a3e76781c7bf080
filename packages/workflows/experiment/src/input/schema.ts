import * as z from "zod/mini";
import { DEFECT_KINDS, PROBLEM_LIMITS, type DefectKey, type DefectKind } from "@optatc/defects";
import { LIMITS } from "../limits.js";

type Shape = Record<string, z.ZodMiniType>;

const described = (schema: z.ZodMiniType, description: string): z.ZodMiniType =>
  z.clone(schema).register(z.globalRegistry, { description });
const optional = (schema: z.ZodMiniType, description: string): z.ZodMiniType =>
  described(z.optional(schema), description);
const list = (item: z.ZodMiniType, most: number): z.ZodMiniType =>
  z.array(item).check(z.minLength(1), z.maxLength(most));
const oneOrMore = (item: z.ZodMiniType): z.ZodMiniType => z.union([item, list(item, LIMITS.runs)]);
const count = (most: number): z.ZodMiniType => z.int().check(z.gte(1), z.lte(most));

const positive = z.number().check(z.gt(0));
const name = z.string().check(z.minLength(1), z.maxLength(4096));
const vector = list(z.number(), 3);
/** In the cell's axes, where a hexagonal crystal also takes four Miller-Bravais indices. */
const indices = list(z.number(), 4);
const matrix = list(vector, 3);

const crystal = z.strictObject({
  lattice: optional(
    z.enum([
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
    ]),
    "Default: the potential's, or else the element's most stable.",
  ),
  basis: optional(matrix, "In place of lattice: primitive vectors in units of a."),
  file: optional(name, "In place of lattice: any periodic cell, as extended XYZ, POSCAR or LAMMPS data."),
  reduce: optional(z.boolean(), "Whether the file's cell is reduced to a primitive one. Default: true."),
  chemical_potentials: optional(
    z.record(name, z.union([z.number(), z.literal("bulk")])),
    'By element: the energy at which formation energies count its atoms, or "bulk" for that in its most stable crystal.',
  ),
  element: optional(name, "The host. Default: the potential's first element."),
  elements: optional(list(name, 128), "A compound's elements, or those of a file's numbered atom types."),
  a: optional(positive, "The lattice constant. Default: the stress-free one."),
  c: optional(positive, "hcp's second constant. Default: the stress-free one."),
  deformation: optional(matrix, "The deformation gradient F, by rows."),
});

const common = {
  element: optional(name, "Stands in for crystal.element."),
  shells: optional(count(100), "Each atom sees this many neighbour shells, however far they move."),
};
const units = optional(z.enum(["metal", "reduced"]), "metal means eV, Å and GPa.");
const file = described(name, "A LAMMPS potential file. Its format is recognised by content.");
const engine = {
  elements: optional(list(name, 200), "The elements; for LAMMPS, its atom types in order."),
  timeout: optional(
    positive,
    "The seconds after which a call counts as hung. Default: 120, and 0.1 an atom.",
  ),
};
const lammps = {
  ...engine,
  executable: optional(name, "The LAMMPS program. Default: $OPTATC_LAMMPS, or lmp."),
};
const outside = (kind: string, shape: Shape): z.ZodMiniType =>
  z.strictObject({ kind: z.literal(kind), ...shape, element: common.element });
const builtIn = (kind: string, shape: Shape): z.ZodMiniType =>
  z.strictObject({ kind: z.literal(kind), ...shape, ...common });

/** The `potential` table of each built-in kind. */
export const POTENTIAL_KINDS: Readonly<Shape> = {
  lj: builtIn("lj", {
    epsilon: optional(positive, "The depth of the well. Default: 1."),
    sigma: optional(positive, "The distance at which the energy is zero. Default: 1."),
    r_min: optional(positive, "In place of sigma: the distance of the minimum."),
    cutoff: optional(positive, "The distance at which energy and force are zero. Default: 2.5 sigma."),
    units,
  }),
  eam: z.strictObject({ kind: z.optional(z.literal("eam")), file, ...common, ...lammps }),
  adp: builtIn("adp", { file }),
  gupta: builtIn("gupta", {
    A: optional(positive, "The strength of the repulsion, in eV."),
    xi: optional(positive, "The hopping integral, in eV."),
    p: optional(positive, "The decay rate of the repulsion."),
    q: optional(positive, "The decay rate of the hopping integral."),
    r0: optional(positive, "The nearest-neighbour distance, in Å."),
    cutoff: optional(positive, "Where the taper ends, in Å."),
    taper: optional(positive, "Where the taper starts, in Å."),
  }),
  "morse-eam": builtIn("morse-eam", {
    alpha: optional(positive, "The stiffness of the pair term. Default: 4."),
    beta: optional(positive, "The decay rate of the density. Default: 3."),
    c: optional(z.number(), "The weight of the embedding term. Default: 10."),
    rho0: optional(z.number(), "The density of least embedding energy."),
    cutoff: optional(positive, "In place of shells: the distance at which the functions end."),
    units,
  }),
  lammps: outside("lammps", {
    file: optional(name, "A file of LAMMPS commands, or a parameter file."),
    commands: optional(z.union([z.string(), list(z.string(), 50_000)]), "In place of file: the commands."),
    ...lammps,
  }),
  kim: outside("kim", { model: described(name, "The full name of an OpenKIM model."), ...lammps }),
  ase: outside("ase", {
    calculator: described(name, "A function that returns an ASE calculator, as module:function."),
    python: optional(name, "The Python program. Default: $OPTATC_PYTHON, or the first python3 with ASE."),
    range: optional(positive, "The calculator's cutoff, in Å. Default: it is measured."),
    ...engine,
  }),
};

/** The `potential` table of a plugin, whose own parameters are free. */
export const POTENTIAL_PLUGIN: z.ZodMiniType = z.looseObject({
  plugin: described(name, "A module path or a package name."),
  ...common,
  units,
});

const at = optional(indices, "The position, in units of the conventional cell's axes.");

/** The type and the meaning of each key that a kind of point defect may have. */
const DEFECT_KEYS: Record<DefectKey, [z.ZodMiniType, string]> = {
  element: [name, "The foreign atom."],
  direction: [
    indices,
    "The axis. Default: a dumbbell's is the cell's first, and a crowdion's the closest row.",
  ],
  site: [z.enum(["octahedral", "tetrahedral"]), "The hole of this kind that is nearest to at."],
  inward: [
    z.number(),
    "The share of the way towards the empty site at which its neighbours start. Default: 0.",
  ],
  radius: [positive, "The radius, a length."],
  count: [count(PROBLEM_LIMITS.sites), "In place of radius: the number of atoms removed or added."],
  burgers: [indices, "The Burgers vector, in units of the cell's axes."],
  type: [z.enum(["interstitial", "vacancy"]), "Default: interstitial."],
  plane: [indices, "The Miller indices of its plane. Default: normal to burgers."],
  file: [name, "A cell or cluster: extended XYZ, POSCAR, LAMMPS data or a LAMMPS dump."],
  elements: [list(name, 200), "The elements of the file's atom types 1, 2, …"],
};

const [firstKind, ...otherKinds] = Object.entries<DefectKind>(DEFECT_KINDS).map(
  ([kind, { needs = [], takes = [] }]) =>
    z.strictObject({
      kind: z.literal(kind),
      at,
      ...Object.fromEntries(needs.map((key) => [key, described(...DEFECT_KEYS[key])])),
      ...Object.fromEntries(takes.map((key) => [key, optional(...DEFECT_KEYS[key])])),
    }),
);
const defect = z.discriminatedUnion("kind", [
  firstKind,
  ...otherKinds,
  z.strictObject({
    kind: z.literal("dislocation"),
    at,
    burgers: described(indices, "The Burgers vector, in units of the cell's axes."),
    line: optional(indices, "The direction of the line. A two-dimensional crystal needs none."),
    plane: optional(indices, "The normal of the slip plane, where burgers and line leave it open."),
    cut: optional(
      z.union([z.enum(["shuffle", "glide"]), count(128)]),
      "The gap between planes of atoms that it lies in: the widest, the narrowest, or a rank from the widest.",
    ),
    split: optional(z.number().check(z.gte(0)), "The first distance between the partials; 0 for none."),
    periods: optional(
      count(PROBLEM_LIMITS.periods),
      "The atoms repeat after this many periods of the line. Default: 1, or with point defects enough for 8 spacings.",
    ),
  }),
]);

const load = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("manufactured"),
    amplitude: optional(z.number(), "Of the exact solution amplitude x (1 + x²)^(-gamma/2). Default: 0.1."),
    gamma: optional(positive, "Its decay rate. Default: method.gamma, or (d + 2) / 2."),
  }),
  z.strictObject({ kind: z.literal("uniform"), force: described(vector, "The force on every atom.") }),
  z.strictObject({
    kind: z.literal("gaussian"),
    force: described(vector, "The force on an atom at the centre."),
    width: described(positive, "The standard deviation, a length."),
    at,
  }),
  z.strictObject({
    kind: z.literal("points"),
    points: described(
      list(z.strictObject({ at: indices, force: vector }), LIMITS.defects),
      "Forces on single atoms.",
    ),
  }),
  z.strictObject({
    kind: z.literal("stress"),
    stress: described(z.number(), "The shear stress on a dislocation, along b on its slip plane, in GPa."),
    steps: optional(count(1000), "The number of equal steps in which it is raised. Default: 1."),
  }),
  z.strictObject({
    kind: z.literal("peierls"),
    step: optional(positive, "The first step of the shear stress, in GPa."),
    precision: optional(positive.check(z.lt(1)), "The relative width of the bracket. Default: 0.005."),
    max_stress: optional(positive, "The stress at which to give up, in GPa."),
  }),
]);

const body = z.strictObject({
  box: optional(list(positive, 3), "The edge lengths of a box centred on the origin."),
  faces: optional(
    list(z.strictObject({ normal: vector, offset: z.number() }), LIMITS.faces),
    "The body is where normal · x < offset for every face.",
  ),
  strain: optional(matrix, "The boundary is held at u = strain x. It is symmetric."),
  gradient: optional(matrix, "In place of strain: any displacement gradient."),
});

const method = z.strictObject({
  kind: optional(
    oneOrMore(z.enum(["optimization", "clamped", "bqce", "bqcf", "bgfc", "corrected-cell", "auto"])),
    "One method or a list. Default: optimization, or auto with an outside engine.",
  ),
  plugin: optional(name, "A module whose default export is a coupling method."),
  cells: optional(
    oneOrMore(z.int().check(z.positive())),
    "For corrected-cell: its size in conventional cells, or a list of sizes.",
  ),
  r_core: optional(oneOrMore(positive), "The radius that only atoms cover, or a list of radii."),
  tolerance: optional(
    positive,
    "In place of r_core or cells. Default: 1e-4 eV for point defects, else 3e-3 Å of strain error.",
  ),
  target: optional(
    z.enum(["energy", "strain"]),
    "What tolerance bounds. For a dislocation, energy is its core energy per period, by default to 1e-3 eV.",
  ),
  overlap_ratio: optional(z.number().check(z.gt(1)), "r_atomistic / r_core."),
  r_atomistic: optional(positive, "The radius of the atomistic region. Default: the least that fits."),
  r_continuum: optional(positive, "The outer radius. Default: the optimum."),
  gamma: optional(positive, "The decay rate of the strain that the mesh is graded for."),
  norm: optional(z.enum(["energy", "max"]), "The norm that the mesh is optimal for. Default: energy."),
  reference_r_core: optional(positive, "The core radius of the run that errors are measured against."),
  mesh_factor: optional(positive, "Multiplies the size of the graded elements."),
  order: optional(
    z.literal([1, 2]),
    "The degree of the elements: 1 for linear, 2 for quadratic. Default: 1, or 2 for a lone dislocation with a tolerance.",
  ),
  form: optional(z.enum(["corrector", "total"]), "What is coupled around a dislocation."),
  follow_soft_mode: optional(z.boolean(), "At a saddle, follow the soft mode down to a minimum."),
});

const solver = z.strictObject({
  backend: optional(z.enum(["auto", "dense", "csparse", "supernodal", "cg", "cholmod"]), "Default: auto."),
  plugin: optional(name, "In place of backend: a module path or a package name."),
  preconditioner: optional(name, "A module path or a package name. Default: algebraic multigrid."),
  strategy: optional(z.enum(["auto", "one-shot", "reduced"]), "Default: auto."),
  threads: optional(count(LIMITS.threads), "Default: the available cores, at most 4."),
  max_iterations: optional(count(100_000), "The most Newton or Gauss–Newton steps."),
});

/** The schema of an experiment file whose `potential` table follows the given schema. */
export function experimentSchema(potential: z.ZodMiniType): z.ZodMiniType {
  return z.strictObject({
    title: optional(z.string().check(z.maxLength(1000)), "The heading of the table and the report."),
    crystal: optional(crystal, "The perfect crystal."),
    potential: described(potential, "How the atoms interact."),
    defect: optional(
      z.array(defect).check(z.maxLength(LIMITS.defects)),
      "Point defects, and at most one dislocation.",
    ),
    final: optional(
      list(defect, LIMITS.defects),
      "A second state of the same atoms. It asks for the barrier to that state.",
    ),
    load: optional(load, "External forces or stress."),
    body: optional(body, "A finite crystal. Default: the infinite one."),
    method: optional(method, "The coupling and its accuracy."),
    solver: optional(solver, "The linear algebra."),
    binding_map: optional(
      z.strictObject({
        radius: described(positive, "How far from the core, or its fault, the sites may lie."),
      }),
      "Asks for the binding energy of the point defect at every site around the dislocation.",
    ),
    sweep: optional(
      z.record(z.string(), z.array(z.unknown()).check(z.minLength(1))),
      "Dotted keys, each with a list of values. optatc sweep runs every combination.",
    ),
  });
}

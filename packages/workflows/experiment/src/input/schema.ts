import * as z from "zod/mini";
import { LIMITS } from "../limits.js";
import { DEFECT_KEYS, keysOfKind, OPTIONS, optionsOf, type TableName } from "../options/table.js";
import {
  above,
  count,
  list,
  name,
  number,
  position,
  positive,
  vector,
  word,
  type Value,
} from "../options/values.js";

type Shape = Record<string, z.ZodMiniType>;
type Checked = Pick<Value, "schema"> | z.ZodMiniType;

const schemaOf = (value: Checked): z.ZodMiniType => ("schema" in value ? value.schema : value);
const described = (value: Checked, description: string): z.ZodMiniType =>
  z.clone(schemaOf(value)).register(z.globalRegistry, { description });
const optional = (value: Checked, description: string): z.ZodMiniType =>
  described(z.optional(schemaOf(value)), description);
const tables = (table: z.ZodMiniType, least: number): z.ZodMiniType =>
  z.array(table).check(z.minLength(least), z.maxLength(LIMITS.defects));

function tableOf(table: TableName): z.ZodMiniType {
  const keys = optionsOf(table).map(({ key, value: { schema }, required }) => [
    key,
    required ? schema : z.optional(schema),
  ]);
  return z.strictObject(Object.fromEntries(keys));
}

const common = {
  element: optional(name, "Stands in for crystal.element."),
  shells: optional(count(100), "Each atom sees this many neighbour shells, however far they move."),
};
const units = optional(word("metal", "reduced"), "metal means eV, Å and GPa.");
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
    c: optional(number, "The weight of the embedding term. Default: 10."),
    rho0: optional(number, "The density of least embedding energy."),
    cutoff: optional(positive, "In place of shells: the distance at which the functions end."),
    units,
  }),
  formula: builtIn("formula", {
    energy: described(
      z.string(),
      "Definitions, and then the energy of one atom, as manyBodyPotential takes them.",
    ),
    cutoff: optional(positive, "The distance within which an atom sees others."),
    parameters: optional(z.record(z.string(), z.unknown()), "The numbers that the formula names."),
    species: optional(list(name, 200), "The names of the species, if there are several."),
    units,
  }),
  lammps: outside("lammps", {
    file: optional(name, "A file of LAMMPS commands, or a parameter file."),
    commands: optional(
      z.union([z.string(), z.array(z.string()).check(z.minLength(1), z.maxLength(50_000))]),
      "In place of file: the commands.",
    ),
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

const [firstKind, ...otherKinds] = Object.entries(DEFECT_KEYS).map(([kind, { needs }]) => {
  const keys = keysOfKind(kind).map((key) => {
    const { schema } = OPTIONS.defect[key].value;
    return [key, needs?.includes(key) ? schema : z.optional(schema)];
  });
  return z.strictObject({ kind: z.literal(kind), ...Object.fromEntries(keys) });
});
const defect = z.discriminatedUnion("kind", [firstKind, ...otherKinds]);

const load = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("manufactured"),
    amplitude: optional(number, "Of the exact solution amplitude x (1 + x²)^(-gamma/2). Default: 0.1."),
    gamma: optional(positive, "Its decay rate. Default: method.gamma, or (d + 2) / 2."),
  }),
  z.strictObject({ kind: z.literal("uniform"), force: described(vector, "The force on every atom.") }),
  z.strictObject({
    kind: z.literal("gaussian"),
    force: described(vector, "The force on an atom at the centre."),
    width: described(positive, "The standard deviation, a length."),
    at: optional(position, "The centre, in units of the conventional cell's axes."),
  }),
  z.strictObject({
    kind: z.literal("points"),
    points: described(
      tables(z.strictObject({ at: position.schema, force: vector.schema }), 1),
      "Forces on single atoms.",
    ),
  }),
  z.strictObject({
    kind: z.literal("stress"),
    stress: described(number, "The shear stress on a dislocation, along b on its slip plane, in GPa."),
    steps: optional(count(1000), "The number of equal steps in which it is raised. Default: 1."),
  }),
  z.strictObject({
    kind: z.literal("peierls"),
    step: optional(positive, "The first step of the shear stress, in GPa."),
    precision: optional(above(0, 1), "The relative width of the bracket. Default: 0.005."),
    max_stress: optional(positive, "The stress at which to give up, in GPa."),
  }),
]);

/** The schema of an experiment file whose `potential` table follows the given schema. */
export function experimentSchema(potential: z.ZodMiniType): z.ZodMiniType {
  return z.strictObject({
    title: optional(z.string().check(z.maxLength(1000)), "The heading of the table and the report."),
    crystal: optional(tableOf("crystal"), "The perfect crystal."),
    potential: described(potential, "How the atoms interact."),
    defect: optional(tables(defect, 0), "Point defects, and at most one dislocation or planar defect."),
    final: optional(
      tables(defect, 1),
      "A second state of the same atoms. It asks for the barrier to that state.",
    ),
    load: optional(load, "External forces or stress."),
    body: optional(tableOf("body"), "A finite crystal. Default: the infinite one."),
    method: optional(tableOf("method"), "The coupling and its accuracy."),
    solver: optional(tableOf("solver"), "The linear algebra."),
    gamma: optional(
      tableOf("gamma"),
      "In place of defects: asks for the γ-line or the γ-surface of a plane.",
    ),
    crack: optional(
      tableOf("crack"),
      "Asks for the critical loads of a crack, or its tip under one load. Point defects may lie near the tip.",
    ),
    binding_map: optional(
      tableOf("binding_map"),
      "Asks for the binding energy of the point defect at every site around the dislocation or the planar defect.",
    ),
    diffusion: optional(tableOf("diffusion"), "Asks how the point defect diffuses."),
    sweep: optional(
      z.record(z.string(), z.array(z.unknown()).check(z.minLength(1))),
      "Dotted keys, each with a list of values. optatc sweep runs every combination.",
    ),
  });
}

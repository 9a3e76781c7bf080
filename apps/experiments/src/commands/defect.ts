import { InputError } from "@optatc/core";
import { notAmong, type Table } from "@optatc/experiment";
import {
  COMMAND_LINE,
  crystalTables,
  listOption,
  numberOption,
  vectorOption,
  withKeys,
  type CrystalOptions,
} from "./options.js";
import { solveAndPrint, type SolveOptions } from "./solve.js";

interface DefectOptions extends CrystalOptions, SolveOptions {
  readonly solute?: string;
  readonly at?: readonly string[];
  readonly direction?: readonly string[];
  readonly burgers?: string;
  readonly line?: string;
  readonly plane?: string;
  readonly stress?: string;
  readonly peierls?: boolean;
  readonly box?: string;
  readonly tolerance?: string;
  readonly rCore?: string;
  readonly method?: string;
  readonly backend?: string;
}

/** The options that belong to each kind of defect. The first of `substitution` and `dislocation` is required. */
const OWN_OPTIONS: Record<string, readonly (keyof DefectOptions)[]> = {
  vacancy: [],
  substitution: ["solute"],
  interstitial: ["solute"],
  dumbbell: ["solute", "direction"],
  dislocation: ["burgers", "line", "plane", "stress", "peierls"],
};

function checkOptions(kinds: readonly string[], options: DefectOptions): void {
  const known = Object.keys(OWN_OPTIONS);
  for (const kind of kinds)
    if (!known.includes(kind)) throw new InputError(notAmong("The defect", kind, known));
  for (const option of Object.values(OWN_OPTIONS).flat()) {
    const owners = known.filter((kind) => OWN_OPTIONS[kind].includes(option));
    if (options[option] !== undefined && !owners.some((kind) => kinds.includes(kind)))
      throw new InputError(`--${option} applies to ${owners.join(", ")} only. Remove it.`);
  }
  if (kinds.includes("substitution") && options.solute === undefined)
    throw new InputError("A substitution needs the foreign atom. Give it as in --solute Ni.");
  if (kinds.includes("dislocation") && options.burgers === undefined)
    throw new InputError(
      "A dislocation needs its Burgers vector and line, as in --burgers 1/2,1/2,1/2 --line 1,1,1.",
    );
  if (options.tolerance !== undefined && options.rCore !== undefined)
    throw new InputError("Give --tolerance or --r-core, not both.");
  if (options.peierls && options.stress !== undefined)
    throw new InputError("Give --stress or --peierls, not both.");
}

function defectTables(named: readonly string[], options: DefectOptions): Table[] {
  const { at = [], direction = [] } = options;
  const kinds = named.length === 1 && at.length > 1 ? at.map(() => named[0]) : named;
  if (kinds.length > 1 && at.length !== kinds.length)
    throw new InputError(
      `There are ${kinds.length} defects and ${at.length} positions. Give one --at for each.`,
    );
  const dumbbells = kinds.filter((kind) => kind === "dumbbell").length;
  if (direction.length > 1 && direction.length !== dumbbells)
    throw new InputError(
      `There are ${dumbbells} dumbbells and ${direction.length} directions. Give one --direction for all, or one for each.`,
    );
  let dumbbell = 0;
  return kinds.map((kind, k) => ({
    kind,
    at: vectorOption("--at", at[k]),
    ...(OWN_OPTIONS[kind].includes("solute") && { element: options.solute }),
    ...(kind === "dumbbell" && {
      direction: vectorOption("--direction", direction[dumbbell++] ?? direction[0]),
    }),
    ...(kind === "dislocation" && {
      burgers: vectorOption("--burgers", options.burgers),
      line: vectorOption("--line", options.line),
      plane: vectorOption("--plane", options.plane),
    }),
  }));
}

/** `optatc defect`. */
export async function defect(names: readonly string[], options: DefectOptions): Promise<void> {
  const kinds = names.map((name) => name.toLowerCase());
  checkOptions(kinds, options);
  const stress = numberOption("--stress", options.stress);
  const radii = listOption("--r-core", options.rCore);
  if (radii?.some((radius, k) => k > 0 && radius <= radii[k - 1]))
    throw new InputError(
      `--r-core ${options.rCore}: give radii in rising order, and with decimal points, not decimal commas.`,
    );
  const raw = withKeys(crystalTables(options), {
    defect: defectTables(kinds, options),
    load: options.peierls
      ? { kind: "peierls" }
      : stress === undefined
        ? undefined
        : { kind: "stress", stress },
    "body.box": listOption("--box", options.box),
    "method.kind": options.method?.split(","),
    "method.tolerance": numberOption("--tolerance", options.tolerance),
    "method.r_core": radii?.length === 1 ? radii[0] : radii,
    "solver.backend": options.backend,
  });
  await solveAndPrint(raw, COMMAND_LINE, ".", options);
}

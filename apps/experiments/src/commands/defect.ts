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
  readonly site?: string;
  readonly radius?: string;
  readonly count?: string;
  readonly type?: string;
  readonly file?: string;
  readonly types?: string;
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

/** The options that belong to each kind of defect. The first of `substitution`, `loop`, `structure` and `dislocation` is required. */
const OWN_OPTIONS: Record<string, readonly (keyof DefectOptions)[]> = {
  vacancy: [],
  substitution: ["solute"],
  interstitial: ["solute", "site"],
  dumbbell: ["solute", "direction"],
  crowdion: ["solute", "direction"],
  void: ["radius", "count"],
  loop: ["burgers", "plane", "type", "radius", "count"],
  structure: ["file", "types"],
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
  if (kinds.includes("loop") && options.burgers === undefined)
    throw new InputError("A loop needs its Burgers vector and size, as in --burgers 1/2,1/2,1/2 --count 19.");
  if (kinds.includes("structure") && options.file === undefined)
    throw new InputError("A structure needs its file, as in --file cascade.dump.");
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
  const directed = kinds.filter((kind) => OWN_OPTIONS[kind].includes("direction"));
  if (direction.length > 1 && direction.length !== directed.length)
    throw new InputError(
      `There are ${directed.length} ${directed.includes("crowdion") ? "dumbbells and crowdions," : "dumbbells"} and ${direction.length} directions. Give one --direction for all, or one for each.`,
    );
  let turn = 0;
  return kinds.map((kind, k) => ({
    kind,
    at: vectorOption("--at", at[k]),
    ...(OWN_OPTIONS[kind].includes("solute") && { element: options.solute }),
    ...(kind === "interstitial" && { site: options.site }),
    ...(directed.includes(kind) && {
      direction: vectorOption("--direction", direction[turn++] ?? direction[0]),
    }),
    ...(OWN_OPTIONS[kind].includes("radius") && {
      radius: numberOption("--radius", options.radius),
      count: numberOption("--count", options.count),
    }),
    ...(kind === "loop" && {
      burgers: vectorOption("--burgers", options.burgers),
      plane: vectorOption("--plane", options.plane),
      type: options.type,
    }),
    ...(kind === "structure" && {
      file: options.file,
      elements: options.types?.split(",").map((name) => name.trim()),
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

import { MAPPED_KINDS } from "@optatc/defects";
import { DEFECT_KEYS, provideToPlugins, version } from "@optatc/experiment";
import { reportFailure } from "./failure.js";
import { collect, withFlags } from "./flags.js";
import { addSweepCommand, withExecution } from "./sweep-program.js";
import { reserveStandardOutput, tell } from "./terminal.js";
import { Command } from "commander";

const JSON_HELP = "print one JSON document and nothing else";
const SET_HELP = "set a dotted key of the experiment file to a TOML value; may be repeated";
const POTENTIAL_HELP =
  "a potential file, a file of LAMMPS commands, kim:MODEL, ase:module:function, lj, gupta, morse-eam, or a plugin module";

function withCrystal(command: Command): Command {
  return withFlags(command.requiredOption("-p, --potential <P>", POTENTIAL_HELP));
}

function withOutput(command: Command): Command {
  return command
    .option("--set <key=value>", SET_HELP, collect)
    .option("-o, --out <DIR>", "write result.json, report.html, the atoms and the mesh there")
    .option("--json", JSON_HELP);
}

/** Adds the kinds of defect, their options and those of the method. */
function withDefects(command: Command, kinds = Object.keys(DEFECT_KEYS).join(", ")): Command {
  return withCrystal(command.argument("<KIND...>", kinds)).option(
    "--stress <GPa>",
    "a shear stress on a dislocation, along the Burgers vector on the slip plane",
  );
}

function addDefectCommands(program: Command): void {
  const defect = program
    .command("defect")
    .description("compute a defect in the infinite crystal, with no file to write");
  withDefects(defect).option("--peierls", "find a dislocation's Peierls stress");
  withOutput(defect).action(async (kinds, options) => (await import("./defect.js")).defect(kinds, options));
  const barrier = program
    .command("barrier")
    .description("compute the barrier of a defect's hop or turn, or a dislocation's Peierls barrier")
    .option("--to <x,y,z>", "where the first defect goes, in the cell's axes; or repeat it for each", collect)
    .option("--to-direction <x,y,z>", "a dumbbell's or crowdion's axis in the final state", collect);
  withOutput(withDefects(barrier)).action(async (kinds, options) =>
    (await import("./barrier.js")).barrier(kinds, options),
  );
  const gamma = program
    .command("gamma")
    .description("compute a γ-line with its unstable fault, or a whole γ-surface with its stable ones");
  withOutput(withCrystal(gamma)).action(async (options) => (await import("./gamma.js")).gamma(options));
  const crack = program
    .command("crack")
    .description("find the loads at which a crack's tip cleaves, emits or heals, in the infinite crystal")
    .argument(
      "[KIND...]",
      "point defects near the tip: vacancy, substitution, interstitial, dumbbell, crowdion or void",
    );
  withOutput(withCrystal(crack)).action(async (kinds, options) =>
    (await import("./crack.js")).crack(kinds, options),
  );
}

function addBindingMapCommand(program: Command): void {
  const map = program
    .command("binding-map")
    .description(
      "compute a point defect's binding energy at every site around a dislocation or a plane, resumably",
    )
    .option("--near <KIND>", "dislocation (default), surface, fault or boundary");
  withDefects(map, `the point defect (${MAPPED_KINDS.join(", ")}), or an experiment file`)
    .option("--set <key=value>", SET_HELP, collect)
    .option(
      "-o, --out <DIR>",
      "keep the finished sites there, and write result.json, results.csv and report.html",
    );
  // An experiment file names its own potential.
  for (const option of map.options) option.makeOptionMandatory(false);
  withExecution(map).action(async (names, flags) =>
    (await import("./binding-map.js")).bindingMap(names, flags),
  );
}

function addDiffusionCommand(program: Command): void {
  const diffusion = program
    .command("diffusion")
    .description("compute a diffusion coefficient from a defect's states and jumps, resumably")
    .argument(
      "<KIND>",
      "self (by vacancies), vacancy, substitution (by vacancies), interstitial or dumbbell",
    );
  withCrystal(diffusion)
    .option("--method <M>", "auto (default), optimization or corrected-cell")
    .option(
      "--tolerance <EV>",
      "the error allowed in each barrier (default: 1e-4 eV, or 1e-3 with an engine)",
    )
    .option("--set <key=value>", SET_HELP, collect)
    .option(
      "-o, --out <DIR>",
      "keep the finished paths there, and write result.json, report.html, events.json and events.csv",
    );
  withExecution(diffusion).action(async (kind, flags) =>
    (await import("./diffusion.js")).diffusion(kind, flags),
  );
}

function addSurveyCommand(program: Command): void {
  const survey = program
    .command("survey")
    .description("compute a potential's standard table of defects, resumably")
    .option("-p, --potential <P>", `${POTENTIAL_HELP}; repeat it to compare several`, collect);
  withFlags(survey)
    .option(
      "--solutes <E,...>",
      "the foreign elements, or none (default: all others of the potential)",
      collect,
    )
    .option("--rows <NAME,...>", "only these rows; * stands for any text", collect)
    .option("--tolerance <EV>", "the error allowed in each energy (default: 1e-4 eV, or 1e-3 with an engine)")
    .option("--method <M>", "auto (default), optimization or corrected-cell")
    .option(
      "--set <key=value>",
      "set a key of the crystal, potential or solver table; may be repeated",
      collect,
    )
    .option(
      "--compare <FILE>",
      "add the columns of a CSV file, such as DFT or experiment; its column name names the rows",
    )
    .option("--digits <N>", "round the tables to N significant digits, for print")
    .option(
      "-o, --out <DIR>",
      "keep the finished rows there, and write JSON, CSV, Markdown, LaTeX, HTML and SVG",
    )
    .option("--format <F>", "print the table as text (default), csv, markdown or latex");
  withExecution(survey).action(async (flags) => (await import("./survey.js")).surveyCommand(flags));
}

/** The command line, with every command and flag. */
export function createProgram(): Command {
  const program = new Command("optatc")
    .description("Defects in crystals by optimization-based atomistic-to-continuum coupling.")
    .version(version())
    .exitOverride()
    .addHelpText(
      "after",
      "\nExamples:\n  optatc run paper\n  optatc defect vacancy --potential gupta --element Cu\n\n" +
        "Exit status: 0 done; 1 did not converge, or a check failed; 2 bad input.",
    );
  const run = program
    .command("run")
    .description("run an experiment file")
    .argument("<FILE>", "a TOML file, or the name of a bundled example such as paper")
    .option(
      "--export-system <DIR>",
      "write the last Newton system of the paper's method there, as Matrix Market",
    );
  withOutput(withFlags(run)).action(async (file, options) => (await import("./run.js")).run(file, options));
  addDefectCommands(program);
  addBindingMapCommand(program);
  addDiffusionCommand(program);
  addSurveyCommand(program);
  withCrystal(program.command("bulk"))
    .description("print the lattice constant, energy per atom and elastic constants")
    .option("--set <key=value>", SET_HELP, collect)
    .option("--json", JSON_HELP)
    .action(async (options) => (await import("./bulk.js")).bulk(options));
  program
    .command("forces")
    .description("print the energy and forces of a configuration")
    .argument("<FILE>", "an extended XYZ file")
    .requiredOption("-p, --potential <P>", POTENTIAL_HELP)
    .option("--element <E,...>", "the elements of LAMMPS's atom types 1, 2, …")
    .option("--set <key=value>", SET_HELP, collect)
    .option("--json", JSON_HELP)
    .action(async (file, options) => (await import("./forces.js")).forces(file, options));
  program
    .command("check")
    .description(
      "test a potential, engine, solver, preconditioner, objective or coupling against its contract",
    )
    .argument("<PLUGIN>", "a plugin module, a potential file, or the name of a built-in one")
    .option("--element <E,...>", "the elements to try an engine on (default: its own)")
    .option("--seed <N>", "the seed of the generators (default: 1)")
    .option("--runs <N>", "the number of cases for each property (default: 100, or 10 for an engine)")
    .option(
      "--set <key=value>",
      "a potential's parameter, as in potential.cutoff=6; may be repeated",
      collect,
    )
    .option("--json", JSON_HELP)
    .action(async (plugin, options) => (await import("./check.js")).check(plugin, options));
  addSweepCommand(program);
  return program;
}

/** Runs the command line and sets the exit status. Ctrl-C keeps its default, which ends even a busy kernel at once. */
export async function main(args: readonly string[]): Promise<void> {
  const json = args.includes("--json");
  provideToPlugins(async () => (await import("@optatc/optatc/modules")).modules);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit();
    tell(`optatc: standard output cannot be written: ${error.message}.`);
    process.exit(2);
  });
  let running: Command | undefined;
  const program = createProgram().hook("preAction", (_, command) => {
    running = command;
    if (
      json &&
      [
        "run",
        "defect",
        "barrier",
        "gamma",
        "crack",
        "binding-map",
        "diffusion",
        "survey",
        "bulk",
        "forces",
        "check",
      ].includes(command.name())
    )
      reserveStandardOutput();
  });
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = reportFailure(error, json, running);
  }
}

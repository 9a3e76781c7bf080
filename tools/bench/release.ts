/** Rows against the last release, which is built and timed in the same run. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Result } from "optatc";
import { measure, OPTATC, ROOT, type Cost, type Row } from "./measure.js";

const COMMIT = "f704968";
const PEER = "Release 0.2.0";

let folder: string | undefined;

/** Builds the release in a folder that lasts as long as this process. */
function buildRelease(): string {
  const made = mkdtempSync(join(tmpdir(), "optatc-release-"));
  process.on("exit", () => rmSync(made, { recursive: true, force: true }));
  const archive = join(made, "release.tar");
  execFileSync("git", ["archive", "--output", archive, COMMIT], { cwd: ROOT });
  execFileSync("tar", ["-xf", archive], { cwd: made });
  execFileSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: made });
  execFileSync(process.execPath, ["tools/build.mjs"], { cwd: made });
  return made;
}

/** The release's command: from the built checkout that `OPTATC_BENCH_RELEASE` names, or else built now. */
function release(): string[] {
  folder ??= process.env.OPTATC_BENCH_RELEASE || buildRelease();
  return [process.execPath, resolve(folder, "dist", "cli.js")];
}

/** Runs an experiment on one core. Its error is the last run's own estimate. */
export function experiment(
  command: string[],
  text: string,
  repeat = true,
): Cost & { readonly result: Result } {
  const files = { "experiment.toml": `${text}\n[solver]\nthreads = 1\n` };
  const measured = measure([...command, "run", "experiment.toml", "--json"], 1, files, repeat);
  const result = JSON.parse(measured.stdout) as Result;
  if (result.tolerance_met === false) throw new Error(`This experiment missed its tolerance:\n${text}`);
  const run = result.runs[result.runs.length - 1];
  return { ...measured, result, error: run.strain_error_estimate ?? run.energy_error_estimate };
}

/** One of the examples, by a method with these keys of `[method]`. */
function example(name: string, method: string, kind = "optimization"): string {
  const text = readFileSync(join(ROOT, "examples", name), "utf8").replace(/^\[method\][^]*/m, "");
  return `${text}\n[method]\nkind = "${kind}"\n${method}`;
}

/** Runs both programs in turn, so that a slow minute of the machine costs them alike. The medians count. */
function against(work: string, run: (command: string[]) => Cost, rounds: number): Row {
  const pairs = Array.from({ length: rounds }, () => [OPTATC, release()].map(run));
  const [ours, theirs] = [0, 1].map(
    (side) => pairs.map((pair) => pair[side]).sort((a, b) => a.seconds - b.seconds)[rounds >> 1],
  );
  return { work: `${work}, one core`, peer: PEER, ours, theirs };
}

const once =
  (text: string) =>
  (command: string[]): Cost =>
    experiment(command, text, false);

const SYSTEMS = {
  bcc: { burgers: "[0.5, 0.5, 0.5]", plane: "[1, -1, 0]", edge: "[1, 1, -2]" },
  fcc: { burgers: "[0.5, 0.5, 0]", plane: "[1, -1, 1]", edge: "[1, -1, -2]" },
  hcp: { burgers: '"1/3[2-1-10]"', plane: "[0, 0, 0, 1]", edge: "[0, 1, -1, 0]" },
};

const METALS = {
  Iron: ["Fe_mm.eam.fs", "bcc"],
  Tungsten: ["W_zhou.eam.alloy", "bcc"],
  Copper: ["Cu_mishin1.eam.alloy", "fcc"],
  Aluminium: ["Al_mm.eam.fs", "fcc"],
  Nickel: ["Ni_u3.eam", "fcc"],
  Magnesium: ["Mg_mm.eam.fs", "hcp"],
} as const;

type Metal = keyof typeof METALS;

/** A dislocation of a metal's usual slip system, to the default tolerance. */
function line(metal: Metal, character: "screw" | "edge"): string {
  const [file, lattice] = METALS[metal];
  const { burgers, plane, edge } = SYSTEMS[lattice];
  return [
    `[potential]\nfile = "${file}"`,
    `[crystal]\nlattice = "${lattice}"`,
    `[[defect]]\nkind = "dislocation"\nburgers = ${burgers}\nplane = ${plane}`,
    `line = ${character === "edge" ? edge : burgers}`,
    `[method]\nkind = "optimization"\ntolerance = 3e-3`,
  ].join("\n");
}

/** Runs of a few seconds, where start-up and set-up count. */
export function smallRuns(): Row[] {
  const bulk = (command: string[]): Cost =>
    measure([...command, "bulk", "--potential", METALS.Copper[0]], 1, {}, false);
  return [
    against("Iron screw to 3e-3 Å", once(line("Iron", "screw")), 5),
    against("Copper dumbbell to 1e-4 eV", once(example("copper-dumbbell.toml", "tolerance = 1e-4")), 5),
    against(
      "Copper dumbbell by `auto` to 1e-5 eV",
      once(example("copper-dumbbell.toml", "tolerance = 1e-5", "auto")),
      5,
    ),
    against("Copper vacancy, `r_core = 12`", once(example("copper-vacancy.toml", "r_core = 12")), 5),
    against("Triangular vacancy, `r_core = 28`", once(example("triangular-vacancy.toml", "r_core = 28")), 5),
    against("`optatc bulk` of copper", bulk, 21),
  ];
}

/** Iron's whole survey. */
export function ironSurvey(): Row[] {
  const survey = (command: string[]): Cost =>
    measure([...command, "survey", "--potential", METALS.Iron[0], "--jobs", "1", "--json"], 1, {}, false);
  return [against("Survey of iron", survey, 3)];
}

/** The screw and the edge of each metal, each timed once. The last row has the geometric means, without the two short bcc screws. */
export function dislocations(): Row[] {
  const rows = (Object.keys(METALS) as Metal[]).flatMap((metal) =>
    (["screw", "edge"] as const)
      .filter((character) => character === "edge" || METALS[metal][1] !== "bcc")
      .map((character) => against(`${metal} ${character} to 3e-3 Å`, once(line(metal, character)), 1)),
  );
  const mean = (side: "ours" | "theirs"): Cost => ({
    seconds: rows.reduce((product, row) => product * row[side].seconds, 1) ** (1 / rows.length),
  });
  const work = `The geometric mean of those ${rows.length} lines`;
  return [...rows, { work, peer: PEER, ours: mean("ours"), theirs: mean("theirs") }];
}

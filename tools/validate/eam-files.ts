// Usage: node tools/run.mjs tools/validate/eam-files.ts [FILE...]
// For each element with a cubic host in lammps-data's EAM and ADP files, the built command must end a vacancy and a
// dumbbell within a minute: in an answer, or in a message that names the cause.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { loadPotential, type Result } from "optatc";
import { OPTATC } from "../bench/measure.js";
import { POTENTIALS } from "../testing/programs.js";

const LIMIT_SECONDS = 60;

/** The outcome of one command as a cell of the table, or nothing if it neither answered nor explained itself. */
function outcome(args: string[]): string | undefined {
  const began = performance.now();
  const { stdout, stderr, signal } = spawnSync(OPTATC[0], [OPTATC[1], "defect", ...args, "--json"], {
    encoding: "utf8",
    timeout: 1000 * LIMIT_SECONDS,
    killSignal: "SIGKILL",
  });
  if (signal) return undefined;
  const run = stdout.startsWith("{") ? (JSON.parse(stdout) as Partial<Result>).runs?.at(-1) : undefined;
  const text = run
    ? `${run.formation_energy?.toFixed(5)} ± ${run.energy_error_estimate?.toExponential(0)} eV`
    : /^optatc: (.{1,100})/m.exec(stderr)?.[1];
  return text && `${text} (${((performance.now() - began) / 1000).toFixed(0)} s)`;
}

const asked = process.argv.slice(2);
const files =
  asked.length > 0
    ? asked
    : readdirSync(POTENTIALS).filter((file) => /\.(eam(\.alloy|\.fs)?|adp)$/.test(file));
console.log("| File | Element | Vacancy | Dumbbell |\n|---|---|---|---|");
for (const file of files) {
  const { species = [], crystals = [] } = await loadPotential(file);
  for (const [k, element] of species.entries()) {
    const { lattice } = crystals[k];
    if (lattice !== "fcc" && lattice !== "bcc") continue;
    const host = ["--potential", file, "--element", element];
    const direction = lattice === "fcc" ? "1,0,0" : "1,1,0";
    const cells = [outcome(["vacancy", ...host]), outcome(["dumbbell", "--direction", direction, ...host])];
    console.log(`| ${[file, element, ...cells.map((cell) => cell ?? "FAILED")].join(" | ")} |`);
    if (cells.includes(undefined)) process.exitCode = 1;
  }
}

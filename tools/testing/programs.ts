import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** Where Debian's `lammps-data` keeps its potentials. */
export const POTENTIALS = "/usr/share/lammps/potentials";

/** Whether a program is on the PATH. */
export function onPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
}

/** Skips the running test, with a reason, unless `present`. In CI it fails instead. */
export function requires(context: { skip(note: string): void }, what: string, present: boolean): void {
  if (present) return;
  if (process.env.CI) throw new Error(`${what} is missing, and CI skips nothing.`);
  context.skip(`needs ${what}`);
}

/** Skips unless Debian's potential files are installed. */
export function requiresPotentials(context: { skip(note: string): void }): void {
  requires(context, "Debian's lammps-data", existsSync(POTENTIALS));
}

/** Skips unless LAMMPS and its potential files are installed. */
export function requiresLammps(context: { skip(note: string): void }): void {
  requiresPotentials(context);
  requires(context, "LAMMPS (lmp)", onPath("lmp"));
}

/** The path of a LAMMPS with MEAM, SNAP and ACE: `$OPTATC_LAMMPS`, the one that `.ci/run` installs, or `lmp`. Skips without one. */
export function requiresFullLammps(context: { skip(note: string): void }): string {
  requiresPotentials(context);
  const installed = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "optatc/lammps/bin/lmp");
  const found = [process.env.OPTATC_LAMMPS, installed, "lmp"].find(
    (program) => program && /ML-PACE/.test(spawnSync(program, ["-h"], { encoding: "utf8" }).stdout ?? ""),
  );
  requires(context, "a LAMMPS with MEAM, SNAP and ACE, such as conda-forge's", found !== undefined);
  return found as string;
}

/** Debian's and conda-forge's LAMMPS, for tests that must hold with both. Each gives its program, or skips. */
export const LAMMPS_BUILDS: readonly (readonly [string, typeof requiresFullLammps])[] = [
  ["Debian's LAMMPS", (context) => (requiresLammps(context), "lmp")],
  ["conda-forge's LAMMPS", requiresFullLammps],
];

/** Skips unless Debian's OpenKIM models are installed. */
export function requiresKim(context: { skip(note: string): void }): void {
  requires(
    context,
    "Debian's openkim-models",
    /^install ok/.test(
      spawnSync("dpkg-query", ["-W", "-f", "${Status}", "openkim-models"], { encoding: "utf8" }).stdout ?? "",
    ),
  );
}

/** The path of a Python with ASE. Skips without one. */
export function requiresAse(context: { skip(note: string): void }): string {
  const found = ["/usr/bin/python3", "python3"].find(
    (python) => spawnSync(python, ["-c", "import ase"]).status === 0,
  );
  requires(context, "Python with ASE", found !== undefined);
  return found as string;
}

/** Runs a LAMMPS script beside the given files. Returns what it printed, and the text of the file `output` if it wrote one. */
export function lammps(
  script: string,
  files: Record<string, string> = {},
  program = "lmp",
): { log: string; output: string } {
  const cwd = mkdtempSync(join(tmpdir(), "optatc-lammps-"));
  try {
    for (const [name, text] of Object.entries({ ...files, script })) writeFileSync(join(cwd, name), text);
    const log = execFileSync(program, ["-in", "script", "-log", "none"], {
      cwd,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    const output = join(cwd, "output");
    return { log, output: existsSync(output) ? readFileSync(output, "utf8") : "" };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

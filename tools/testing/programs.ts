import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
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

/** Runs a LAMMPS script beside the given files. Returns what it printed, and the text of the file `output` if it wrote one. */
export function lammps(script: string, files: Record<string, string> = {}): { log: string; output: string } {
  const cwd = mkdtempSync(join(tmpdir(), "optatc-lammps-"));
  try {
    for (const [name, text] of Object.entries({ ...files, script })) writeFileSync(join(cwd, name), text);
    const log = execFileSync("lmp", ["-in", "script", "-log", "none"], {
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

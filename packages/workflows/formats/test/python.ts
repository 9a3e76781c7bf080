import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { requires } from "../../../../tools/testing/programs.js";

/** Debian's Python, which is the one that has `python3-ase` and `python3-meshio`. */
const PYTHON = "/usr/bin/python3";

/** Runs a script beside the given files, and returns its variable `result`. Skips the test if `module` is missing. */
export function python(
  context: { skip(note: string): void },
  module: string,
  script: string,
  files: Record<string, string> = {},
) {
  const found = `import importlib.util as u; exit(u.find_spec("${module}") is None)`;
  requires(context, `Debian's python3-${module}`, spawnSync(PYTHON, ["-c", found]).status === 0);
  const cwd = mkdtempSync(join(tmpdir(), "optatc-python-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const program = `${script}\nimport json\nprint(json.dumps(result, default=lambda array: array.tolist()))`;
    const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
    const { status, stdout, stderr } = spawnSync(PYTHON, ["-c", program], {
      cwd,
      env,
      encoding: "utf8",
      maxBuffer: 1e8,
    });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

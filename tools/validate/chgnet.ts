// Usage: node tools/build.mjs && node tools/run.mjs tools/validate/chgnet.ts
// Runs the recipe for a universal machine-learned potential as the docs print it, and relaxes the same vacancy with ASE alone.
// It makes an environment with conda-forge's chgnet, by micromamba, unless there is one.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A supercell of 256 sites at the crystal's volume is itself off by up to this, in eV. */
const SUPERCELL = 5e-3;

const SUPERCELL_CODE = `
import json
from ase.optimize import LBFGS
cell = ase.build.bulk("Cu", a=result.crystal["a"], cubic=True).repeat(4)
cell.calc = model
per_atom = float(cell.get_potential_energy()) / len(cell)
del cell[0]
LBFGS(cell, logfile=None).run(fmax=2e-3)
direct = float(cell.get_potential_energy()) - len(cell) * per_atom
print(json.dumps({**result.runs[-1], "met": result.tolerance_met, "direct": direct}))
`;

const root = fileURLToPath(new URL("../..", import.meta.url));
const prefix = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "optatc", "chgnet");
const python = join(prefix, "bin", "python");
if (!existsSync(python)) {
  const packages = ["--override-channels", "-c", "conda-forge", "chgnet", "pytorch=*=cpu*"];
  execFileSync("micromamba", ["create", "-q", "-y", "-p", prefix, ...packages], { stdio: "inherit" });
}

const recipe = /^# universal\.py\n([^]*?)^```/m.exec(
  readFileSync(join(root, "docs/recipes.md"), "utf8"),
)?.[1];
assert(recipe, "docs/recipes.md has no universal.py.");
const printed = execFileSync(python, ["-B", "-c", recipe + SUPERCELL_CODE], {
  env: { ...process.env, PYTHONPATH: join(root, "packages/python/src"), OPTATC: join(root, "dist/cli.js") },
  encoding: "utf8",
  stdio: ["ignore", "pipe", "inherit"],
});
const lines = printed.trim().split("\n");
const {
  formation_energy: energy,
  energy_error_estimate: error,
  met,
  stable,
  direct,
  cells,
} = JSON.parse(lines.pop() as string);
console.log(lines.join("\n"));
console.log(
  `${energy.toFixed(4)} ± ${error.toFixed(4)} eV with ${cells} cells; ASE alone gives ${direct.toFixed(4)} eV.`,
);
assert(met && stable, "The default tolerance was not met, or the vacancy is no minimum.");
assert(
  Math.abs(energy - direct) <= error + SUPERCELL,
  "It differs from the supercell by more than both errors.",
);

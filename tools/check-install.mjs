// Usage: node tools/check-install.mjs tarball|git FOLDER
// Installs the package in a new project in FOLDER, as a user would, and tries each part of it there.
// The git URL is the checkout's, so it installs the last commit.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./setup.mjs";

const [source, folder] = process.argv.slice(2);
assert(
  ["tarball", "git"].includes(source) && folder,
  "Usage: node tools/check-install.mjs tarball|git FOLDER",
);
const project = resolve(folder);
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

const run = (program, args, cwd = project) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const optatc = (...args) => run(join(project, "node_modules", ".bin", "optatc"), args);
const write = (name, text) => writeFileSync(join(project, name), text);
const close = (value, expected, tolerance) =>
  assert(Math.abs(value - expected) <= tolerance, `${value} is not within ${tolerance} of ${expected}`);

mkdirSync(project);
write("package.json", JSON.stringify({ name: "user", private: true, type: "module" }));
if (source === "tarball") run("npm", ["pack", "--loglevel=error", "--pack-destination", project], root);
const address = source === "tarball" ? `./optatc-${version}.tgz` : `git+${pathToFileURL(resolve(root))}`;
run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error", address]);

console.log("The command, and an example by name");
assert.equal(optatc("--version").trim(), version);
const reference = (name) => JSON.parse(readFileSync(join(root, "reference", name), "utf8"));
const [first] = JSON.parse(optatc("run", "paper", "--json")).runs;
close(first.error_energy_norm / reference("chain.json").energy[0].error_energy_norm, 1, 1e-4);

console.log("A TypeScript plugin, on the WebAssembly kernels and two threads, with its report");
write(
  "mine.ts",
  `import { pairPotential } from "optatc";
const lj = (r: number): number => 4 * (r ** -12 - r ** -6);
const slope = -48 * 2.5 ** -13 + 24 * 2.5 ** -7;
export default pairPotential({ cutoff: 2.5, energy: (r) => lj(r) - lj(2.5) - (r - 2.5) * slope });
`,
);
optatc("check", "./mine.ts");
const expected = reference("lammps.json").defects.lj_vacancy;
const options = ["--potential", "./mine.ts", "--lattice", "fcc", "--threads", "2", "--out", "out", "--json"];
close(
  JSON.parse(optatc("defect", "vacancy", ...options)).runs.at(-1).formation_energy,
  expected.formation_energy,
  1e-4,
);
assert(existsSync(join(project, "out", "report.html")));

console.log("The library and its declarations");
write(
  "script.ts",
  `import { createCrystal, solve, solvers, type Solution } from "optatc";
import { assertConforms, checkSolver } from "optatc/testing";
import potential from "./mine.js";

for (const solver of [solvers.supernodal, solvers.csparse, solvers.dense])
  assertConforms(await checkSolver(solver, { runs: 3 }));
const crystal = createCrystal({ potential, lattice: "fcc" });
const solution: Solution = await solve({ crystal, defects: [{ kind: "vacancy" }] }, { coreRadius: 4 });
// @ts-expect-error The declarations are real types, not any.
const misuse: string = solution.dof;
console.log(JSON.stringify({ energy: solution.formationEnergy, misuse }));
`,
);
const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--outDir", "compiled"];
execFileSync(join(root, "node_modules", ".bin", "tsc"), [...flags, "script.ts"], {
  cwd: project,
  stdio: "inherit",
});
close(JSON.parse(run(process.execPath, ["compiled/script.js"])).energy, expected.formation_energy, 1e-3);

console.log("Programs written against the releases compile against the declarations");
const pins = join(root, "packages/optatc/test/release");
const files = readdirSync(pins, { recursive: true }).filter((name) =>
  /(compatible|declarations|types)\.ts$/.test(name),
);
for (const name of files) {
  const text = readFileSync(join(pins, name), "utf8");
  mkdirSync(join(project, dirname(name)), { recursive: true });
  write(
    name,
    text.replace("../../../src/index.js", "optatc").replace("../../../src/testing.js", "optatc/testing"),
  );
}
execFileSync(join(root, "node_modules", ".bin", "tsc"), [...flags, ...files], {
  cwd: project,
  stdio: "inherit",
});

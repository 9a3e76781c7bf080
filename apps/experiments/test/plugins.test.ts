import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { lammps, POTENTIALS, requiresLammps } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, optatc, json, write, refuses } = commandInFolder();
const { bulk, defects } = reference("lammps.json");

const lennardJones = (epsilon: number, sigma: number) => `import { pairPotential } from "optatc";

const [epsilon, sigma, cutoff] = [${epsilon}, ${sigma}, ${2.5 * sigma}];
const lj = (r: number): number => 4 * epsilon * ((sigma / r) ** 12 - (sigma / r) ** 6);
const slope = ((24 * epsilon) / cutoff) * ((sigma / cutoff) ** 6 - 2 * (sigma / cutoff) ** 12);
console.log("loaded");

export default pairPotential({ cutoff, energy: (r) => lj(r) - lj(cutoff) - (r - cutoff) * slope });
`;

describe("a new user's TypeScript plugin", () => {
  it.each([
    ["in reduced units", 1, 1],
    ["scaled to argon", 0.0104, 3.405],
  ])("passes its check and gives LAMMPS's vacancy %s", (_, epsilon, sigma) => {
    write("mine.ts", lennardJones(epsilon, sigma));
    expect(json("check ./mine.ts")).toMatchObject({ kind: "potential", passed: true });
    const { crystal, runs } = json(
      `defect vacancy --potential ./mine.ts --lattice fcc --tolerance ${1e-4 * epsilon}`,
    );
    expectWithin(crystal.a / sigma, bulk.lj.a, 1e-7);
    expectWithin(crystal.energy_per_atom / epsilon, bulk.lj.energy_per_atom, 1e-7);
    expectWithin(runs.at(-1).formation_energy / epsilon, defects.lj_vacancy.formation_energy, 1e-4);
  });

  it("may be a package that exports a function of its parameters", () => {
    mkdirSync(join(folder, "node_modules", "scaled"), { recursive: true });
    write("node_modules/scaled/package.json", '{"type": "module", "exports": {"import": "./main.js"}}');
    write(
      "node_modules/scaled/main.js",
      'import { lennardJones } from "optatc"; export default ({ size }) => lennardJones({ sigma: size });',
    );
    expectWithin(json("bulk --potential scaled --set potential.size=2").crystal.a, 2 * bulk.lj.a, 1e-7);
  });

  it("may use the parts of the built-in ones, with nothing installed beside it", () => {
    write(
      "springs.ts",
      `import { potentialFromCurves } from "optatc/plugin";
      const spring = (r, out) => out.set([(r - 1) ** 2 - 1, 2 * (r - 1), 2]);
      export default potentialFromCurves({ name: "springs", shells: 1 }, { pair: [[spring]] });`,
    );
    expectWithin(json("bulk --potential ./springs.ts --lattice fcc").crystal.a, Math.SQRT2, 1e-7);
  });

  it("fails its check by name, with exit status 1, on a jump at the cutoff", () => {
    write(
      "jump.ts",
      'import { pairPotential } from "optatc"; export default pairPotential({ cutoff: 2, energy: (r) => r ** -12 - 2 * r ** -6 });',
    );
    const { status, stdout } = optatc("check jump.ts --seed 5");
    expect(status).toBe(1);
    expect(stdout).toMatch(/FAIL {2}smoothness at the cutoff.*Counterexample.*--seed 5/s);
  });

  it.each<[string, string, RegExp]>([
    ["throws when loaded", 'throw new Error("no licence");', /bad\.ts failed to load: no licence/],
    ["does not parse", "export default {{", /bad\.ts failed to load.*bad\.ts:1:/],
    [
      "has no default export",
      "export const potential = 1;",
      /bad\.ts has no default export \(it exports potential\)/,
    ],
    ["exports the wrong shape", "export default { cutoff: 3 };", /bad\.ts.*evaluate/],
    ["returns NaN", "export default { cutoff: 3, evaluate: () => NaN };", /bad\.ts.*neighbour.*NaN/],
    [
      "throws when called",
      'export default { cutoff: 3, evaluate() { throw new Error("oops"); } };',
      /bad\.ts.*neighbour.*oops/,
    ],
  ])("is named when it %s", (_, source, message) => {
    write("bad.ts", source);
    refuses("defect vacancy --potential ./bad.ts --lattice fcc", message);
  });
});

it("solves with the solver of solver.plugin", () => {
  write(
    "counted.ts",
    `import { solvers, type LinearSolver } from "optatc";
const factorize: LinearSolver["factorize"] = (...given) => (console.log("factorize"), solvers.dense.factorize(...given));
export default { name: "counted", kinds: solvers.dense.kinds, factorize };`,
  );
  const { stdout, stderr } = optatc(
    "run paper --set method.r_core=10 --set solver.plugin=./counted.ts --json",
  );
  expect(stderr).toContain("factorize");
  expectWithin(
    JSON.parse(stdout).runs[0].error_energy_norm / reference("chain.json").energy[0].error_energy_norm,
    1,
    1e-4,
  );
});

it("gives the vacancy of ADP nickel that LAMMPS's cells extrapolate to", (context) => {
  requiresLammps(context);
  const { crystal, runs } = json("defect vacancy --potential Ni.adp --r-core 9");
  const [small, large] = [6, 8].map((cells) => {
    const { log } = lammps(`units metal
      lattice fcc ${crystal.a}
      region box block 0 ${cells} 0 ${cells} 0 ${cells}
      create_box 1 box
      create_atoms 1 box
      pair_style adp
      pair_coeff * * ${POTENTIALS}/Ni.adp Ni
      run 0
      variable perfect equal $(pe/atoms)
      region hole sphere 0 0 0 0.1
      delete_atoms region hole
      minimize 0 1e-6 1000 10000
      print "formation $(pe-atoms*v_perfect:%.10f)"`);
    return { sites: 4 * cells ** 3, energy: Number(/^formation (\S+)/m.exec(log)?.[1]) };
  });
  const infinite = (large.sites * large.energy - small.sites * small.energy) / (large.sites - small.sites);
  expectWithin(runs.at(-1).formation_energy, infinite, 1e-4);
});

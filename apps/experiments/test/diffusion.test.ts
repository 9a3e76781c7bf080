import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import type { Diffusion } from "@optatc/experiment";
import { kineticMonteCarlo, worstImbalance } from "../../../tools/testing/monte-carlo.js";
import { requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, expectWithin, reference } from "./command.js";

const { folder, optatc, json, write, refuses } = commandInFolder();
const read = (name: string) => readFileSync(join(folder, name), "utf8");
const PLANE = "-p lj --lattice triangular --temperature 0.1,0.15 --jobs 1";

describe("a vacancy in a plane of Lennard-Jones atoms", () => {
  let vacancy: Diffusion;
  beforeAll(() => void (vacancy = json(`diffusion vacancy ${PLANE} --out plane`).diffusion));

  it("diffuses by six jumps of one rate, as a Monte Carlo run on its catalogue does", () => {
    const [{ multiplicity, length, rate, barrier, attempt_frequency: attempt }] = vacancy.jumps;
    const [[xx, xy], [, yy]] = vacancy.table[0].coefficient;
    expect([multiplicity, vacancy.correlation_factor]).toEqual([6, expect.closeTo(1, 10)]);
    expect([yy / xx, xy / xx, (1.5 * rate[0] * length ** 2) / xx]).toEqual(
      [1, 0, 1].map((own) => expect.closeTo(own, 8)),
    );
    expect([vacancy.activation_energy, vacancy.prefactor]).toEqual(
      [barrier, 1.5 * attempt * length ** 2].map((own) => expect.closeTo(own, 6)),
    );
    expectWithin(kineticMonteCarlo(JSON.parse(read("plane/events.json")), 0)[0] / xx, 1, 0.04);
    expect(read("plane/events.csv")).toMatch(
      /^jump,reverse,from,to,multiplicity,.*saddle_dipole_xx.*\n0,0,vacancy,vacancy,6,/,
    );
    expect(read("plane/report.html")).toMatch(
      /figure-arrhenius[^]*figure-jump-1[^]*Anharmonicity is left out/,
    );
  });

  it("moves the atoms by its concentration and their correlation, and is not computed again for that", () => {
    const { diffusion: self, reused } = json(`diffusion self ${PLANE} --out plane`);
    const concentration = Math.exp(vacancy.states[0].entropy - vacancy.states[0].energy / 0.1);
    expect(reused).toBe(1);
    expectWithin(
      self.table[0].coefficient[0][0] / (concentration * vacancy.table[0].coefficient[0][0]),
      0.56006,
      1e-4,
    );
    refuses("defect vacancy -p lj --lattice triangular --out plane", /holds a diffusion study/);
  });

  it("is a point of a sweep, in which four times the mass halves the prefactor", () => {
    write(
      "isotope.toml",
      `potential.kind = "lj"\ncrystal.lattice = "triangular"\ndefect = [{ kind = "vacancy" }]\ndiffusion = {}\nsweep."method.masses.X" = [4]`,
    );
    const { points } = json("sweep isotope.toml --out isotopes --jobs 1");
    expectWithin(points[0].diffusion.prefactor / (vacancy.prefactor ?? NaN), 0.5, 1e-3);
    expect(read("isotopes/results.csv")).toMatch(
      /,activation_energy,activation_energy_error_estimate,prefactor,/,
    );
  });
});

it("says what is still to be computed, and writes nothing for that", () => {
  const { status, stdout } = optatc(`diffusion self ${PLANE} --dry-run --out dry`);
  expect([status, existsSync(join(folder, "dry"))]).toEqual([0, false]);
  expect(stdout).toMatch(/path 1 \(vacancy to vacancy\) +missing/);
});

it.for([
  ["diffusion loop -p lj", /What diffuses.*self, vacancy/],
  ["diffusion self -p lj --shells 2", /applies to a substitution only/],
  ["diffusion self -p lj --temperature 0", /method.temperatures/],
  ["diffusion self -p lj --lattice chain", /cannot pass each other/],
  ["diffusion vacancy -p lj --set potential.units=metal", /need the mass of X/],
] as const)("refuses %s", ([line, message]) => refuses(line, message));

it("gives copper's self-diffusion and its vacancy's attempt frequency", { tags: "long" }, (context) => {
  requiresPotentials(context);
  const { diffusion, warnings } = json("diffusion self -p Cu_mishin1.eam.alloy --classical --jobs 1");
  const known = reference("harmonic.json").Cu.vacancy_attempt_frequency_at_constant_pressure.limit;
  expectWithin(diffusion.activation_energy, 1.961, 1e-3);
  expectWithin(diffusion.prefactor / 3.12e-6, 1, 0.01);
  expectWithin(diffusion.jumps[0].attempt_frequency / known, 1, 0.01);
  expect(warnings).toEqual([]);
});

it("takes hydrogen in nickel through both holes, in detailed balance", { tags: "long" }, (context) => {
  requiresPotentials(context);
  const { diffusion } = json(
    "diffusion interstitial -p NiAlH_jea.eam.alloy --solute H --temperature 600 --jobs 1 --out nickel",
  );
  const catalogue = JSON.parse(read("nickel/events.json"));
  expect(
    (diffusion as Diffusion).jumps.map(({ from, to, multiplicity }) => [from, to, multiplicity]),
  ).toEqual([
    ["octahedral", "tetrahedral", 8],
    ["tetrahedral", "octahedral", 4],
  ]);
  expect(worstImbalance(catalogue, 600 * 8.617333262e-5)).toBeLessThan(1e-10);
  expectWithin((1e-20 * kineticMonteCarlo(catalogue, 0)[0]) / diffusion.table[0].coefficient[0][0], 1, 0.04);
});

it("gives a solute that is just like the host the host's own diffusion", { tags: "long" }, () => {
  const twins = `crystal.lattice = "triangular"
    method.temperatures = [0.1]
    [potential]
    kind = "formula"
    units = "reduced"
    cutoff = 2
    species = ["A", "B"]
    energy = "sum(j, (r[j]^-12 - 2 * r[j]^-6) * (1 - (r[j] / 2)^8)^3) / 2"`;
  const [host, solute] = [
    'defect = [{ kind = "vacancy" }]\ndiffusion.self = true',
    'defect = [{ kind = "substitution", element = "B" }]\ndiffusion = {}',
  ].map((tables) => {
    write("twins.toml", `${tables}\n${twins}`);
    return json("run twins.toml").diffusion.table[0];
  });
  expectWithin(solute.coefficient[0][0] / host.coefficient[0][0], 1, 0.02);
  expectWithin(solute.correlation_factor, 0.56006, 0.005);
});

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "@optatc/core";
import { samplePotential } from "../../../../tools/fuzz/potential-samples.js";
import {
  clusterForces,
  difference,
  lammpsForces,
  rattledCluster,
} from "../../../../tools/testing/clusters.js";
import { POTENTIALS, requiresLammps, requiresPotentials } from "../../../../tools/testing/programs.js";
import { isAdp, parseAdp } from "../src/index.js";
import { expect, test } from "vitest";

const read = (file: string) => decodeText(readFileSync(join(POTENTIALS, file)));

test("energies and forces are LAMMPS's", (context) => {
  requiresLammps(context);
  const files = { nickel: read("Ni.adp"), alloy: read("AlCu.adp"), coarse: samplePotential("adp") };
  const jobs = Object.entries(files).map(([file, text]) => {
    const potential = parseAdp(text, file);
    const pair = `pair_style adp\npair_coeff * * ${file} ${potential.species!.join(" ")}`;
    return { potential, pair, cluster: rattledCluster(3.7, potential.species!.length) };
  });
  const expected = lammpsForces(jobs, files);
  jobs.forEach(({ potential, cluster }, k) => {
    const { energy, force } = difference(clusterForces(potential, cluster), expected[k]);
    expect(energy, potential.name).toBeLessThan(1e-9);
    expect(force, potential.name).toBeLessThan(1e-8);
  });
});

test("past the last density the forces are LAMMPS's, whose energy alone stops changing", (context) => {
  requiresLammps(context);
  const files = { coarse: samplePotential("adp") };
  const potential = parseAdp(files.coarse, "coarse");
  const cluster = rattledCluster(2.4, 2);
  const [expected] = lammpsForces([{ cluster, pair: "pair_style adp\npair_coeff * * coarse Cu Ni" }], files);
  const { energy, force } = difference(clusterForces(potential, cluster), expected);
  expect(force).toBeLessThan(1e-8);
  expect(energy).toBeGreaterThan(0.1);
});

test("exactly the ADP files of lammps-data are recognised", (context) => {
  requiresPotentials(context);
  expect(readdirSync(POTENTIALS).filter((file) => isAdp(read(file)))).toEqual(["AlCu.adp", "Ni.adp"]);
});

test("Ni.adp is fcc, although its header says bcc", (context) => {
  requiresPotentials(context);
  expect(parseAdp(read("Ni.adp"), "Ni.adp").crystals).toEqual([{ lattice: "fcc", a: 3.52, mass: 58.69 }]);
});

test("a file in real units is scaled as a whole", () => {
  const cluster = rattledCluster(3.7, 2);
  const [metal, real] = ["", "UNITS: real "].map((tag) =>
    clusterForces(parseAdp(tag + samplePotential("adp"), "mine"), cluster),
  );
  expect(real.energy * 23.060549).toBeCloseTo(metal.energy, 10);
  expect(real.forces[0] * 23.060549).toBeCloseTo(metal.forces[0], 10);
});

test("a truncated file, or one without the angular tables, is refused", () => {
  for (const text of [samplePotential("adp").slice(0, -50), samplePotential("setfl")])
    expect(() => parseAdp(text, "mine")).toThrow(/^mine, line \d+: the file ends.*truncated/);
});

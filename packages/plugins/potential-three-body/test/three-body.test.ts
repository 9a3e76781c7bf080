import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, type SitePotential } from "@optatc/core";
import { assertConforms, checkPotential } from "@optatc/testing";
import {
  clusterForces,
  difference,
  lammpsForces,
  rattledCluster,
  type Cluster,
} from "../../../../tools/testing/clusters.js";
import { POTENTIALS, requiresLammps, requiresPotentials } from "../../../../tools/testing/programs.js";
import { isStillingerWeber, isTersoff, parseStillingerWeber, parseTersoff } from "../src/index.js";
import { expect, test } from "vitest";

const read = (file: string) => decodeText(readFileSync(join(POTENTIALS, file)).subarray(0, 200_000));
const parse = (text: string, name: string) =>
  (isStillingerWeber(text) ? parseStillingerWeber : parseTersoff)(text, name);
const STYLES = {
  sw: "sw",
  tersoff: "tersoff",
  zbl: "tersoff/zbl",
  mod: "tersoff/mod",
  modc: "tersoff/mod/c",
};
const styleOf = (file: string) => STYLES[file.split(".").at(-1) as keyof typeof STYLES];
const published = () => readdirSync(POTENTIALS).filter((file) => /\.(sw|tersoff(\.\w+)?)$/.test(file));

const SW = "X X X 2 2.1 1.8 21 1.2 -0.3333\n 7 0.6 4 0 0\n";
const TERSOFF = "X X X 3 1 1.3 4.8 2 0 23\n 0.34 1.3 95 3 0.2 3.2 3260\n";
/** Entries for two elements that differ wherever they can, with a `tol` and uncommon powers. */
const UNEVEN = ["A A A", "A A B", "A B A", "A B B", "B A A", "B A B", "B B A", "B B B"]
  .map((names, k) => {
    const pair = names[0] === names[2] ? k : 3;
    return `${names} ${2 + k / 9} ${2 + pair / 50} 1.8 ${20 + k} ${0.9 + pair / 20} ${-0.3 - k / 50} 7 0.6 4.5 0.5 ${pair / 500}`;
  })
  .join("\n");

/** Compares with LAMMPS, for clusters numbered forwards and backwards. */
function compare(
  cases: { file: string; potential: SitePotential; elements: readonly string[] }[],
  files = {},
) {
  const jobs = cases.flatMap(({ file, potential, elements }) =>
    [0.75, 1.1].map((scale) => {
      const { positions } = rattledCluster(scale * potential.cutoff, 1);
      const cluster = {
        positions,
        species: positions.map((_, k) => (k + Math.floor(k / 7)) % elements.length),
      };
      const path = file in files ? file : join(POTENTIALS, file);
      const pair = `neighbor 0 nsq\natom_modify sort 0 0\npair_style ${styleOf(file)}\npair_coeff * * ${path} ${elements.join(" ")}`;
      const species = cluster.species.map((type) => potential.species!.indexOf(elements[type]));
      return { file, cluster, pair, ours: clusterForces(potential, { ...cluster, species }) };
    }),
  );
  const reversed = ({ species, positions }: Cluster) => ({
    species: [...species].reverse(),
    positions: [...positions].reverse(),
  });
  const answers = lammpsForces(
    [...jobs, ...jobs.map((job) => ({ ...job, cluster: reversed(job.cluster) }))],
    files,
  );
  return jobs.map(({ file, ours }, k) => {
    const [forwards, backwards] = [answers[k], answers[k + jobs.length]];
    const last = forwards.forces.length - 3;
    const mean = {
      energy: (forwards.energy + backwards.energy) / 2,
      forces: forwards.forces.map((force, n) => (force + backwards.forces[last - n + 2 * (n % 3)]) / 2),
    };
    expect(Math.max(...ours.forces), file).toBeGreaterThan(0.1);
    return { file, ...difference(ours, mean), ambiguity: difference(forwards, mean).force };
  });
}

test("every file of lammps-data gives LAMMPS's energy and forces", (context) => {
  requiresLammps(context);
  const cases = published().flatMap((file) => {
    const potential = parse(read(file), file);
    const sets =
      file === "SiCGe.tersoff"
        ? [["Si(B)"], ["Si(C)"], ["Si(D)", "C"], ["Si(D)", "Ge"]]
        : [potential.species!];
    return sets.map((elements) => ({ file, potential, elements }));
  });
  const results = compare(cases);
  expect(results.length).toBeGreaterThan(36);
  for (const { file, energy, force } of results) {
    expect(energy, file).toBeLessThan(1e-8);
    expect(force, file).toBeLessThan(1e-8);
  }
  // In these, entries that should be equal are not, and LAMMPS's own answer depends on the atoms' order.
  const ambiguous = new Set(results.filter(({ ambiguity }) => ambiguity > 1e-9).map(({ file }) => file));
  expect([...ambiguous]).toEqual(["CdTeZnSeHgS0.sw", "SiC_1989.tersoff", "SiC_1994.tersoff"]);
});

test("tol, other powers, unequal angles and real units are LAMMPS's", (context) => {
  requiresLammps(context);
  const real = "# UNITS: real\n";
  const files = { "uneven.sw": UNEVEN, "real.sw": real + SW, "real.tersoff": real + TERSOFF };
  const cases = Object.entries(files).map(([file, text]) => {
    const potential = parse(text, file);
    return { file, potential, elements: potential.species! };
  });
  for (const { file, force } of compare(cases, files)) expect(force, file).toBeLessThan(1e-8);
});

test("exactly these files of lammps-data are recognised, also without their names", (context) => {
  requiresPotentials(context);
  const recognised = readdirSync(POTENTIALS).filter(
    (file) => isStillingerWeber(read(file)) || isTersoff(read(file)),
  );
  expect(recognised).toEqual(published());
});

test("silicon is hinted as diamond near its lattice constant, and nitrogen not at all", (context) => {
  requiresPotentials(context);
  for (const file of ["Si.sw", "Si.tersoff", "Si.tersoff.mod"]) {
    const [{ lattice, a }] = parse(read(file), file).crystals!;
    expect(lattice).toBe("diamond");
    expect(a).toBeCloseTo(5.43, 1);
  }
  expect(parse(read("GaN.sw"), "GaN.sw").crystals).toEqual([{}, {}]);
});

test("a damaged file is known by its name, and commands or a tabulated angle are not taken for one", () => {
  expect(isStillingerWeber(`My notes\n${SW.replace(" 0 0", "")}`, "mine.sw")).toBe(true);
  expect(isStillingerWeber("pair_style sw\npair_coeff * * Si.sw Si\n", "in.sw")).toBe(false);
  expect(isStillingerWeber(`${SW.trimEnd()} angles ENTRY1 linear 1001\n`, "mine.sw")).toBe(false);
});

test("both pass the conformance kit", async () => {
  for (const text of [SW, TERSOFF])
    assertConforms(await checkPotential(parse(text, "mine"), { seed: 1, runs: 20 }));
});

test("elements that a file does not combine are refused when they meet", () => {
  for (const text of [SW, TERSOFF]) {
    const potential = parse(text + text.replaceAll("X", "Y"), "mine");
    expect(clusterForces(potential, rattledCluster(4, 1)).energy).toBeLessThan(0);
    expect(() => clusterForces(potential, rattledCluster(4, 2))).toThrow(
      /mine: there is no entry "X [XY] Y"/,
    );
  }
});

test.each([
  [SW.replace("2.1", "2,1"), /line 1: .* "2,1" in place of a number. Use decimal points/],
  [SW.replace(" 0 0", " 0"), /line 1: .* has 10 numbers, not the 11/],
  [SW.replace("2.1", "-2.1"), /line 1: .* sigma = -2.1/],
  [SW + SW.replace("21", "22"), /line 3: .* contradicts that on line 1/],
  ["# nothing", /holds no parameters/],
])("a damaged Stillinger-Weber file is refused by line: %#", (text, message) => {
  expect(() => parseStillingerWeber(text, "mine")).toThrow(message);
});

test.each([
  [TERSOFF.replace("X 3", "X 2"), /line 1: .* m = 2, which must be 1 or 3/],
  [TERSOFF.replace("0.2", "4"), /line 1: .* D = 4 above R = 3/],
  [TERSOFF.slice(0, -9), /line 1: .* has 12 numbers, not the 14/],
])("a damaged Tersoff file is refused by line: %#", (text, message) => {
  expect(isTersoff(text, "mine.tersoff")).toBe(true);
  expect(() => parseTersoff(text, "mine")).toThrow(message);
});

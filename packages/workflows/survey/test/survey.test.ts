import * as fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import cells from "../../../../reference/cells.json" with { type: "json" };
import lammps from "../../../../reference/lammps.json" with { type: "json" };
import { onPath, requires, requiresPotentials } from "../../../../tools/testing/programs.js";
import { Project, startCluster, until } from "../../sweep/test/sweep-support.js";
import { runSurvey, type SurveyResult } from "../src/index.js";

const PLANE = [
  "survey",
  "-p",
  "lj",
  "--lattice",
  "triangular",
  "--tolerance",
  "1e-2",
  "--json",
  "--out",
  "out",
];

function project(): Project {
  const made = new Project("");
  onTestFinished(() => made.remove());
  return made;
}

async function finish(folder: Project, words: string[]): Promise<SurveyResult> {
  const { stdout, stderr, status } = await folder.spawn(words).ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function expectWithinEstimate({ survey }: SurveyResult, name: string, expected: number, slack = 1e-5): void {
  const { value = NaN, error_estimate: error = NaN } = survey.find((row) => row.name === name) ?? {};
  expect(Math.abs(value - expected), name).toBeLessThan(error + slack);
  expect(error, name).toBeLessThan(0.01 * Math.abs(expected));
}

test("a survey that is killed and started again gives the same table, and repeats no finished row", async () => {
  const words = [...PLANE, "--rows", "vacancy*,divacancy*", "--jobs", "1"];
  const [whole, cut] = [project(), project()];
  const expected = await finish(whole, words);
  const { child, ended } = cut.spawn(words);
  await until("a row is finished", () => Object.keys(cut.stamps()).length > 0, 1);
  process.kill(-child.pid!, "SIGKILL");
  await ended;
  const before = cut.stamps();
  expect(Object.keys(before).length).toBeLessThan(Object.keys(whole.stamps()).length);

  const resumed = await finish(cut, words);
  expect(resumed.reused).toBe(Object.keys(before).length);
  expect(cut.stamps()).toMatchObject(before);
  expect(resumed.survey).toEqual(expected.survey);
  for (const file of ["results.csv", "survey.md", "survey.tex", "report.html", "result.json"])
    expect(cut.read(file), file).toBe(whole.read(file));
  await expect(cut.spawn(["sweep", "--collect", "--out", "out"]).ended).resolves.toMatchObject({ status: 2 });
});

test("Slurm computes a survey", { tags: "long" }, async (context) => {
  const daemons = ["slurmctld", "slurmd", "munged"].every((program) => fs.existsSync(`/usr/sbin/${program}`));
  requires(context, "Debian's slurmctld, slurmd, slurm-client and munge", daemons && onPath("sbatch"));
  const cluster = startCluster();
  onTestFinished(() => cluster.stop());
  const folder = project();
  folder.env = cluster.env;
  const words = [...PLANE, "--rows", "vacancy"];
  const remote = await finish(folder, [...words, "--executor", "slurm"]);
  expect(remote.jobs).toHaveLength(1);
  expect(remote.survey).toEqual((await finish(project(), words)).survey);
  expect(fs.existsSync(join(folder.out, "report.html"))).toBe(true);
});

test("a compound's rows agree with LAMMPS, and its separate defects add up", async (context) => {
  requiresPotentials(context);
  const crystal = { lattice: "b2", elements: ["Ni", "Al"] };
  const rows = ["a", "vacancy_Ni", "vacancy_Al", "antisite_Ni_on_Al", "schottky"];
  const result = await runSurvey(["NiAlH_jea.eam.alloy"], { crystal, rows, tolerance: 1e-2, jobs: 1 });
  const [vacancy, antisite] = cells.defects.filter(({ host }) => host === "NiAl");
  expectWithinEstimate(result, "a", cells.hosts.NiAl.a, 0);
  expectWithinEstimate(result, "vacancy_Ni", vacancy.excess_energy);
  expectWithinEstimate(result, "antisite_Ni_on_Al", antisite.excess_energy);
  const aluminium = result.survey.find(({ name }) => name === "vacancy_Al")!.value!;
  expectWithinEstimate(
    result,
    "schottky",
    vacancy.excess_energy + aluminium + 2 * cells.hosts.NiAl.energy_per_atom,
  );
});

test("a file's other element is a solute, and a potential that fails does not stop the rest", async (context) => {
  requiresPotentials(context);
  const options = { crystal: { element: "Cu" }, rows: ["c44", "solute_Ni"], tolerance: 1e-2, jobs: 1 };
  const result = await runSurvey(["Fe_mm.eam.fs", "CuNi.eam.alloy"], options);
  expect(result.survey[0]).toMatchObject({
    potential: "Fe_mm.eam.fs",
    status: "failed",
    error: expect.stringContaining("Cu"),
  });
  expectWithinEstimate(result, "c44", lammps.bulk["CuNi.eam.alloy"].c44, 1e-3);
  expectWithinEstimate(result, "solute_Ni", lammps.defects.CuNi_Ni_in_Cu.formation_energy);
});

test("a lower crystal is flagged, in a survey that needs no experiment", async (context) => {
  requiresPotentials(context);
  const crystal = { element: "Cu", lattice: "hcp" };
  const { flags, survey } = await runSurvey(["Cu_mishin1.eam.alloy"], { crystal, rows: ["*_difference"] });
  expect(flags).toMatchObject([{ kind: "lower_crystal", row: "fcc_energy_difference" }]);
  // Mishin et al. (2001) give 7.6 meV.
  expect(survey[0].value).toBeCloseTo(-0.0076, 3);
});

test.for([
  [{ rows: ["vacncy"] }, /Did you mean "vacancy"/],
  [{ set: ["method.r_core=8"] }, /cannot set method.r_core/],
  [{ executor: "slurm" }, /Give --out/],
  [{ tolerance: -1 }, /positive/],
  [{ method: "fast" }, /fast/],
  [{ solutes: ["Cu"] }, /Cu/],
] as const)("%j is refused before anything runs", async ([options, message]) => {
  await expect(runSurvey(["morse-eam"], { crystal: { lattice: "triangular" }, ...options })).rejects.toThrow(
    message,
  );
});

test("zirconium's crowdion is named for the octahedral site, near which it ends", async (context) => {
  requiresPotentials(context);
  const options = {
    crystal: { lattice: "hcp" },
    rows: ["crowdion", "basal_crowdion"],
    tolerance: 1e-2,
    jobs: 1,
  };
  const { survey, flags } = await runSurvey(["Zr_mm.eam.fs"], options);
  expect(survey.map(({ name, ends_near }) => [name, ends_near])).toEqual([
    ["crowdion", "octahedral"],
    ["basal_crowdion", undefined],
  ]);
  expect(survey[0].description).toMatch(/^Near the site of octahedral/);
  expect(flags.at(-1)?.message).toMatch(/lowest self-interstitial is crowdion \(ends near octahedral\)/);
});

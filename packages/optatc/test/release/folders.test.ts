// Each release's folders.tar.br holds what that release wrote for the commands below. The one edit is the project's path
// in each sweep.json, with its line in the list of the folder's files.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { commandInFolder, expectWithin } from "../../../../apps/experiments/test/command.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import type { BindingMapResult, SurveyRow, SweepPoint, SweepResult } from "../../src/index.js";
import { read, recorded, RELEASES, without } from "./releases.js";

const COMMANDS = {
  result: "run paper --set method.r_core=[4,6]",
  cell: "defect vacancy -p gupta --element Cu --cells 4,5",
  screw: "defect dislocation -p Fe_mm.eam.fs --burgers 1/2[111] --r-core 7,11",
  barrier: "barrier vacancy -p lj --lattice triangular --to 1,0 --r-core 6,8",
  sweep: "sweep sweep.toml",
  survey: "survey -p gupta --element Cu --rows a,c11,vacancy*,dumbbell_111 --tolerance 1e-2",
  map: "binding-map vacancy -p Fe_mm.eam.fs --burgers 1/2[111] --within 2 --r-core 8",
};
type Name = keyof typeof COMMANDS;

const stored = Object.fromEntries(
  RELEASES.map((version) => {
    const command = commandInFolder();
    const input = brotliDecompressSync(fs.readFileSync(recorded(version, "folders.tar.br")));
    execFileSync("tar", ["-xf", "-", "--no-same-owner"], { cwd: command.folder, input });
    return [version, command];
  }),
);

/** The paths of the values in a JSON document, with their types. */
function shapeOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => shapeOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

/** A folder's result, and its layout: the files, the result's keys, and the columns of its tables. */
function contentOf(folder: string) {
  const files = fs.readdirSync(folder, { recursive: true }) as string[];
  const result = JSON.parse(read(folder, "result.json"));
  const columns = files
    .filter((file) => file.endsWith(".csv"))
    .flatMap((file) =>
      read(folder, file)
        .split(/\r?\n/)[0]
        .split(",")
        .map((column) => `${file}: ${column}`),
    );
  return { result, files, layout: [...new Set([...files, ...shapeOf(result), ...columns])] };
}

/** Gives the command that wrote a folder again, and expects nothing to be lost from the folder's layout. */
function repeat(version: string, name: Name, ...flags: string[]) {
  const { folder, json } = stored[version];
  const before = contentOf(join(folder, name));
  const printed = json(`${COMMANDS[name]} --out ${name}`, ...flags);
  const after = contentOf(join(folder, name));
  expect(after.result.format).toBe(1);
  expect(after.result.version).not.toBe(version);
  expect(without(before.layout, after.layout)).toEqual([]);
  const added = without(after.files, before.files);
  return {
    before: before.result,
    after: after.result,
    printed,
    added,
    page: read(folder, name, "report.html"),
  };
}

test.each(RELEASES)(
  "a result folder of %s is overwritten with the same numbers, unless a file was edited",
  (version) => {
    const { folder, refuses, write } = stored[version];
    const table = read(folder, "result/runs.csv");
    write("result/runs.csv", `${table}my note\n`);
    refuses(`${COMMANDS.result} --out result`, /changed since optatc wrote it/);
    write("result/runs.csv", table);

    const { before, after } = repeat(version, "result");
    for (const key of ["relaxation_energy", "error_energy_norm", "dof"])
      expect(after.runs[1][key] / before.runs[1][key], key).toBeCloseTo(1, 5);
  },
);

test("a corrected cell's result keeps its keys, and its values within their errors", () => {
  const { before, after } = repeat("0.2.0", "cell");
  const [then, now] = [before.runs[1], after.runs[1]];
  expectWithin(now.formation_energy, then.formation_energy, then.energy_error_estimate);
  expectWithin(now.relaxation_volume, then.relaxation_volume, then.relaxation_volume_error_estimate);
});

test("so does a dislocation's", (context) => {
  requiresPotentials(context);
  const { before, after } = repeat("0.2.0", "screw");
  const [then, now] = [before.runs[1], after.runs[1]];
  expectWithin(now.core_energy, then.core_energy, then.core_energy_error_estimate);
});

test("so does a barrier's", () => {
  const { before, after } = repeat("0.2.0", "barrier");
  expectWithin(after.barrier.energy, before.barrier.energy, before.barrier.error_estimate);
});

test.each(RELEASES)(
  "a sweep of %s opens, is collected, and resumes without computing what is finished",
  (version) => {
    const { folder, optatc, json } = stored[version];
    const { points } = JSON.parse(read(folder, "sweep/result.json"));
    const finished = points.map(({ id, runs }: SweepPoint) => ({
      id,
      runs,
      status: "done",
      version,
    }));
    expect(json("sweep --out sweep --status").points).toMatchObject(finished);
    const { layout } = contentOf(join(folder, "sweep"));
    expect(json("sweep --out sweep --collect").points).toMatchObject(finished);
    expect(without(layout, contentOf(join(folder, "sweep")).layout)).toEqual([]);

    const { stdout, stderr } = optatc(
      `${COMMANDS.sweep} --out sweep --set sweep.crystal.a=[0.99,0.98] --json`,
    );
    expect(stderr).toContain(`Points kept from optatc ${version}: 2.`);
    const resumed: SweepResult = JSON.parse(stdout);
    expect(resumed).toMatchObject({ reused: 2, counts: { done: 4 } });
    const at = (a: number) => resumed.points.filter(({ parameters }) => parameters["crystal.a"] === a);
    expect(at(0.99)).toMatchObject(finished);
    for (const { warnings } of at(0.99)) expect(warnings?.at(-1)).toContain(`Computed by optatc ${version}`);
    for (const point of at(0.98)) expect(point.version).toBe(resumed.version);
    expect(fs.readdirSync(join(folder, "sweep/points"))).toHaveLength(4);
    expect(JSON.parse(read(folder, "sweep/result.json")).points).toEqual(resumed.points);
  },
);

test("a survey is collected and resumed with every row, and computes only a row that is added", () => {
  const { before, after, page } = repeat("0.2.0", "survey", "--collect");
  // The perfect crystal is measured anew at each start.
  const rows = before.survey.map(({ name, value, error_estimate, stable, group }: SurveyRow) =>
    expect.objectContaining({
      name,
      stable,
      status: "done",
      ...(group === "Perfect crystal"
        ? { value: expect.closeTo(value as number, 3) }
        : { value, error_estimate }),
    }),
  );
  expect(after.survey).toEqual(expect.arrayContaining(rows));
  expect(after.flags).toMatchObject(before.flags);
  for (const digits of ["1.264387", "0.70655", "3.6326", "3.179"]) expect(page).toContain(digits);

  const resumed = repeat(
    "0.2.0",
    "survey",
    "--rows",
    "a,c11,vacancy,vacancy_migration,vacancy_relaxation_volume,dumbbell_111,divacancy_1nn",
  );
  expect(resumed.printed.reused).toBe(4);
  expect(resumed.after.survey).toEqual(
    expect.arrayContaining([...rows, expect.objectContaining({ name: "divacancy_1nn", status: "done" })]),
  );
  expect(resumed.added.filter((file) => file.startsWith("points"))).toHaveLength(1);
});

test("a binding map resumes with every site, and computes none again", (context) => {
  requiresPotentials(context);
  const { before, after, printed, added, page } = repeat("0.2.0", "map");
  const sites = ({ binding_map }: BindingMapResult) =>
    binding_map.map(({ at, status, binding_energy, excess_energy }) => ({
      at,
      status,
      binding_energy,
      excess_energy,
    }));
  expect(sites(before)).toHaveLength(3);
  expect(sites(after)).toEqual(sites(before));
  expect(printed.reused).toBe(1);
  expect(added.filter((file) => file.startsWith("points"))).toEqual([]);
  expect(page).toContain("0.408");
});

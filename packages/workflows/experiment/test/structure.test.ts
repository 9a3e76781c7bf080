import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { vec } from "@optatc/linalg";
import { cellOf, disguised, geometry } from "../../../crystal/defects/test/cells.js";
import { runExperiment, type Experiment } from "../src/index.js";
import { readStructures } from "../src/load/structure.js";

const folder = mkdtempSync(join(tmpdir(), "optatc-structure-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Writes a shaken cell with a void, and returns the experiment that embeds it. */
function experimentOf(lattice: string, names: Record<string, string>, keys = {}, count = 2): Experiment {
  const { positions, species, cell } = disguised(cellOf(geometry(lattice), 4, [{ kind: "void", count }]), {
    noise: 0.03,
  });
  const lines = species.map((name, atom) => `${names[name]} ${vec.at(positions, atom).join(" ")}`);
  writeFileSync(
    join(folder, "cell.xyz"),
    [lines.length, `Lattice="${cell.flat().join(" ")}"`, ...lines].join("\n"),
  );
  return {
    potential: { kind: "gupta" },
    defect: [{ kind: "structure", file: "cell.xyz", ...keys }],
    method: { kind: "clamped", r_core: 3.7 },
  };
}

test("a file gives the energy of the void that it was made from, and the result says what was found", async () => {
  const experiment = experimentOf("fcc", { Ni: "1" });
  const { result, input } = await runExperiment(experiment, { folder, threads: 1 });
  const built = await runExperiment({ ...experiment, defect: [{ kind: "void", count: 2 }] }, { threads: 1 });
  expect(result.runs[0].formation_energy).toBeCloseTo(built.result.runs[0].formation_energy!, 6);
  expect(result.structures).toMatchObject([
    { file: "cell.xyz", format: "extended XYZ", atoms: 254, vacancies: 2 },
  ]);
  expect(input.defect).toEqual(experiment.defect);
});

test.for([
  ["hcp", { Ni: "Mg" }, {}, { lattice: "hcp", element: "Mg" }],
  ["l12", { Ni: "Cu", Al: "Au" }, {}, { lattice: "l12", elements: ["Cu", "Au"] }],
  [
    "b2",
    { Ni: "1", Al: "2" },
    { elements: ["Fe", "Al"] },
    { lattice: "b2", elements: expect.arrayContaining(["Fe", "Al"]) },
  ],
] as const)("the crystal defaults to the file's: %s", async ([lattice, names, keys, crystal]) => {
  const { experiment } = await readStructures(experimentOf(lattice, names, keys), folder);
  expect(experiment.crystal).toEqual(crystal);
});

test("several types need their elements", async () => {
  await expect(readStructures(experimentOf("b2", { Ni: "1", Al: "2" }), folder)).rejects.toThrow(/--types/);
});

test("a core too narrow to cover a wide void is refused", async () => {
  const experiment = {
    potential: { kind: "gupta" },
    defect: [{ kind: "void", count: 200 }],
    method: { r_core: 4 },
  } as const;
  await expect(runExperiment(experiment)).rejects.toThrow(/does not cover the defect. Use at least 6\.2/);
});

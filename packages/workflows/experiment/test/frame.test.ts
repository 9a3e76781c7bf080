import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { editStatements } from "@optatc/results";
import { runExperiment, type Experiment } from "../src/index.js";

const folder = mkdtempSync(join(tmpdir(), "optatc-frame-"));
afterAll(() => rmSync(folder, { recursive: true }));
// The gold atom is at the body's centre, and the file's origin is an octahedral hole between two of them.
writeFileSync(
  join(folder, "POSCAR"),
  "Cu3Au\n3.75\n1 0 0\n0 1 0\n0 0 1\nAu Cu\n1 3\nDirect\n.5 .5 .5\n.5 0 0\n0 .5 0\n0 0 .5\n",
);

const run = async (crystal: object, at: number[]) => {
  const experiment = {
    crystal,
    potential: { kind: "gupta" },
    defect: [{ kind: "vacancy", at }],
    method: { kind: "corrected-cell", cells: 3 },
  } as Experiment;
  return runExperiment(experiment, { folder, threads: 1 });
};

test("in the file's frame, the file's atom is removed, and the input stays as it was typed", async () => {
  const { result, input } = await run({ file: "POSCAR", frame: "file" }, [0.5, 0.5, 0.5]);
  const named = await run({ lattice: "l12", elements: ["Cu", "Au"] }, [0, 0, 0]);
  expect(result.runs[0].excess_energy).toBeCloseTo(named.result.runs[0].excess_energy!, 7);
  expect(result.edits).toEqual({
    removed: [{ element: "Au", at: [0.5, 0.5, 0.5], position: [0, 0, 0] }],
    added: [],
  });
  expect(editStatements(result)).toEqual([
    { label: "Removed", text: "Au at (0.5, 0.5, 0.5), in the file's axes" },
  ]);
  expect(input.defect?.[0].at).toEqual([0.5, 0.5, 0.5]);
  expect(result.warnings.join()).not.toMatch(/--frame/);
});

test("without a frame, at keeps its meaning and earns a warning, which naming the frame silences", async () => {
  const [plain, named] = [
    await run({ file: "POSCAR" }, [0, 0, 0]),
    await run({ file: "POSCAR", frame: "crystal" }, [0, 0, 0]),
  ];
  expect(plain.result.edits?.removed).toMatchObject([{ element: "Au", at: [0, 0, 0] }]);
  expect(plain.result.warnings.join()).toMatch(/a site of Au. In POSCAR .* another place.*--frame file/);
  expect(named.result.warnings.join()).not.toMatch(/--frame/);
});

test("the file's frame needs a file", async () => {
  await expect(run({ lattice: "fcc", frame: "file" }, [0, 0, 0])).rejects.toThrow(/Give crystal.file/);
});

test("a barrier's two states are both in the file's frame", async () => {
  const hop = async (crystal: object, from: number[], to: number[]) => {
    const experiment = {
      crystal,
      potential: { kind: "gupta" },
      defect: [{ kind: "vacancy", at: from }],
      final: [{ kind: "vacancy", at: to }],
      method: { kind: "corrected-cell", cells: 3 },
    } as Experiment;
    return (await runExperiment(experiment, { folder, threads: 1 })).result;
  };
  // From the crystal's own origin, neither of these is a site.
  const result = await hop({ file: "POSCAR", frame: "file" }, [0.5, 0, 0], [0, 0.5, 0]);
  const named = await hop({ lattice: "l12", elements: ["Cu", "Au"] }, [0, -0.5, -0.5], [-0.5, 0, -0.5]);
  expect(result.barrier?.energy).toBeCloseTo(named.barrier!.energy, 5);
  expect(result.edits?.removed).toMatchObject([{ element: "Cu", at: [0.5, 0, 0] }]);
  expect(result.final_edits?.removed).toMatchObject([{ element: "Cu", at: [0, 0.5, 0] }]);
});

test("point defects on a plane are named too, and an adatom's default place with them", async () => {
  const surface = { kind: "surface", plane: [1, 0, 0] };
  const { result } = await runExperiment(
    {
      crystal: { lattice: "fcc", element: "Cu" },
      potential: { kind: "gupta" },
      defect: [surface, { kind: "vacancy", at: [-0.5, 0.5, 0] }, { kind: "adatom" }],
      method: { tolerance: 0.05 },
    } as Experiment,
    { threads: 1 },
  );
  expect(result.edits?.removed).toMatchObject([{ element: "Cu", at: [-0.5, 0.5, 0] }]);
  expect(result.edits?.added.map(({ element, at }) => [element, at[0]])).toEqual([["Cu", 0.5]]);
});

import { describe, expect, test } from "vitest";
import { runExperiment, setKey, type Experiment, type Table } from "../src/index.js";
import { argumentsOf } from "../src/options/arguments.js";

const plane = { potential: { kind: "morse-eam", shells: 1 }, crystal: { lattice: "triangular" } };
const vacancy = { ...plane, defect: [{ kind: "vacancy" }] };
const EXPERIMENTS = {
  coupled: { ...vacancy, method: { r_core: 4 } },
  cell: { ...vacancy, method: { cells: 8 } },
  clamped: { ...vacancy, method: { kind: "clamped", r_core: 4 } },
  body: { ...vacancy, body: { box: [30, 30] }, method: { r_core: 4 } },
  chain: {
    potential: { kind: "lj" },
    crystal: { lattice: "chain" },
    load: { kind: "manufactured" },
    method: { r_core: 10 },
  },
};

async function run(name: keyof typeof EXPERIMENTS, keys: Table = {}) {
  const raw = structuredClone(EXPERIMENTS[name]);
  for (const [key, value] of Object.entries(keys)) setKey(raw, key, value);
  const { result, input } = await runExperiment(raw as Experiment, { threads: 1 });
  const [{ relaxation_energy, dipole_tensor = [], error_energy_norm }] = result.runs;
  return { result, input, numbers: [relaxation_energy, ...dipole_tensor.flat(), error_energy_norm] };
}

describe("an option that had no effect", () => {
  test.for<[keyof typeof EXPERIMENTS, Table]>([
    ["cell", { "solver.backend": "dense", "solver.strategy": "one-shot", "solver.max_iterations": 1 }],
    [
      "clamped",
      {
        "method.r_continuum": 60,
        "method.gamma": 1.7,
        "method.norm": "max",
        "method.mesh_factor": 2,
        "solver.strategy": "one-shot",
      },
    ],
    ["body", { "crystal.reduce": false, "method.target": "energy", "method.r_continuum": 60 }],
    [
      "chain",
      { "crystal.chemical_potentials": { X: 1 }, "method.reference_r_core": 20, "method.mesh_factor": 2 },
    ],
  ])("is named in the result, and truly changes nothing: %s", async ([name, keys]) => {
    const [plain, given] = [await run(name), await run(name, keys)];
    expect(given.result.unused_options?.map(({ key }) => key)).toEqual(Object.keys(keys));
    for (const key of Object.keys(keys))
      expect(given.result.warnings.join()).toContain(`${key} had no effect: `);
    expect(given.numbers).toEqual(plain.numbers);
    // The saved input has the defaults filled in, and those are no request.
    expect((await runExperiment(plain.input)).result.unused_options).toBeUndefined();
  });

  test("is not claimed before the study is finished", async () => {
    const seen: unknown[] = [];
    const experiment = {
      ...vacancy,
      method: { kind: ["corrected-cell", "optimization"], cells: 8, r_core: 4 },
      solver: { backend: "csparse" },
    };
    await runExperiment(experiment as Experiment, {
      onRuns: ({ result }) => void seen.push(result.unused_options),
    });
    expect(seen).toEqual([undefined]);
  });

  test("is not one that is used", async () => {
    const keys = {
      "solver.backend": "csparse",
      "solver.strategy": "reduced",
      "method.r_continuum": 60,
      "method.mesh_factor": 2,
    };
    expect((await run("coupled", keys)).result.unused_options).toBeUndefined();
  });
});

test("a table's keys become the library's arguments", () => {
  expect(argumentsOf("method", { kind: "bqce", r_core: 4, mesh_factor: 2 })).toEqual({
    coreRadius: 4,
    meshFactor: 2,
  });
});

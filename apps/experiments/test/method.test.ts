import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { python } from "../../../packages/workflows/formats/test/python.js";
import { commandInFolder, expectWithin } from "./command.js";

const { folder, json, optatc, refuses, write } = commandInFolder();
const VACANCY = "defect vacancy --potential morse-eam --r-core 3 --set method.overlap_ratio=2";

it("an objective in a module reproduces the paper's", () => {
  write(
    "h1.ts",
    `import { Triplets } from "optatc";
    export default {
      matrix({ size, elements }) {
        const entries = new Triplets(size);
        for (const { nodes, gradients: g, volume } of elements())
          for (const [a, row] of nodes.entries())
            for (const [b, column] of nodes.entries())
              entries.add(row, column, volume * (g[a][0] * g[b][0] + g[a][1] * g[b][1]));
        return entries.build();
      },
    };`,
  );
  const [own, built, other] = ["./h1.ts", "h1", "l2"].map(
    (name) => json(`${VACANCY} --set method.objective=${name} --set method.stability_constant=true`).runs[0],
  );
  for (const key of ["mismatch", "relaxation_energy", "stability_constant"])
    expectWithin(own[key] / built[key], 1, 1e-9);
  expect(other.mismatch).toBeGreaterThan(1.001 * built.mismatch);
  expect(json("check ./h1.ts --runs 3")).toMatchObject({ kind: "objective", passed: true });
  refuses(`${VACANCY} --set method.objective=weighted`, /weighted-h1/);
});

it("SciPy solves the exported system to the step that was taken", (context) => {
  write(
    "small.toml",
    '[potential]\nkind = "morse-eam"\n[[defect]]\nkind = "vacancy"\n[method]\nr_core = 3\n',
  );
  expect(optatc("run small.toml --export-system system").status).toBe(0);
  const read = (name: string) => readFileSync(join(folder, "system", name), "utf8");
  const { size, error, asymmetry } = python(
    context,
    "scipy",
    `from scipy.io import mmread
from scipy.sparse.linalg import spsolve
matrix, step = mmread("system.mtx").tocsc(), mmread("step.mtx").ravel()
error = abs(spsolve(matrix, mmread("rhs.mtx")) - step).max() / abs(step).max()
result = dict(size=len(step), error=error, asymmetry=abs(matrix - matrix.T).max())`,
    Object.fromEntries(["system.mtx", "rhs.mtx", "step.mtx"].map((name) => [name, read(name)])),
  );
  expect(error).toBeLessThan(1e-8);
  expect(asymmetry).toBeLessThan(1e-12);
  expect(JSON.parse(read("blocks.json")).blocks.at(-1)).toEqual({
    name: "mean multipliers",
    start: size - 2,
    end: size,
  });
  refuses("run small.toml --set method.kind=bgfc --export-system other", /Only the method optimization/);
});

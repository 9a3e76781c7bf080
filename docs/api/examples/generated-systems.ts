// Shows: linearSystems, singularSystems, multiply
import assert from "node:assert/strict";
import fc from "fast-check";
import { MatrixError, multiply, solvers } from "optatc";
import { linearSystems, singularSystems } from "optatc/testing";

for (const { matrix, rhs } of fc.sample(linearSystems("general", 20), { seed: 1, numRuns: 5 })) {
  const image = new Float64Array(matrix.size);
  multiply(matrix, (await solvers.dense.factorize(matrix, "general")).solve(rhs), image);
  console.log("The residual is", Math.hypot(...image.map((value, k) => value - rhs[k])));
}
for (const { matrix } of fc.sample(singularSystems("general", 20), { seed: 1, numRuns: 5 }))
  await assert.rejects(async () => solvers.dense.factorize(matrix, "general"), MatrixError);

import { expect, it } from "vitest";
import { nearestNeighbourFcc, triangular, triangularVacancy } from "../../../tools/testing/problems.js";
import {
  createCrystal,
  createDislocation,
  displacementAt,
  errorBetween,
  lennardJones,
  solve,
  study,
  type Problem,
  type Vector3,
} from "../src/index.js";

const threads = 1;

it("a reference that is given measures what one that is solved does", async () => {
  const reference = await solve(triangularVacancy, { coreRadius: 10, threads });
  const [given] = (await study(triangularVacancy, { coreRadius: 4, reference, threads })).runs;
  const [solved] = (await study(triangularVacancy, { coreRadius: 4, referenceCoreRadius: 10, threads })).runs;
  expect(given.errors?.energyNorm).toBeCloseTo(solved.errors?.energyNorm ?? NaN, 6);
  expect(errorBetween(given.solution, reference)).toEqual(given.errors);
  expect(errorBetween(reference, reference).energyNorm).toBe(0);
  const other: Problem = { crystal: triangular, defects: [{ kind: "vacancy", at: [1, 0] }] };
  await expect(study(other, { coreRadius: 4, reference })).rejects.toThrow(/no solution of this problem/);
  expect(() => errorBetween(reference, JSON.parse(JSON.stringify(reference)))).toThrow(
    /as solve or study returned it/,
  );
});

it("a solution of the user's own is reached at the optimal rate, and at any site", async () => {
  const displacement = ([x, y]: Vector3) => [-y, x].map((value) => (0.1 * value) / (4 + x * x + y * y));
  const { runs, slopes } = await study(
    { crystal: triangular, load: { exact: { displacement, gamma: 2 } } },
    { coreRadius: [6, 9, 13], overlapRatio: 2, threads },
  );
  const { solution, errors } = runs[2];
  expect(Math.abs((slopes.optimization.energyNorm ?? 0) + 1)).toBeLessThan(0.15);
  expect(errors?.relative).toBeLessThan(0.01);
  expect(errorBetween(solution, displacement).energyNorm).toBeCloseTo(errors?.energyNorm ?? NaN, 12);
  for (const cells of [3, 70]) {
    const x = cells * triangular.lattice.a;
    const [, found] = displacementAt(solution, [x + 0.2, 0.1]) ?? [];
    expect(Math.abs((found ?? 0) / displacement([x, 0, 0])[1] - 1)).toBeLessThan(0.01);
  }
});

it("a corrected cell is compared with a coupling on its atoms", async () => {
  const problem: Problem = {
    crystal: nearestNeighbourFcc,
    defects: [{ kind: "dumbbell", direction: [1, 0, 0] }],
  };
  const coupled = await solve(problem, { coreRadius: 3, threads });
  const [small, large] = [
    await solve(problem, { cells: 4, threads }),
    await solve(problem, { cells: 7, threads }),
  ];
  expect(errorBetween(large, coupled).relative).toBeLessThan(0.6 * errorBetween(small, coupled).relative);
  const site = nearestNeighbourFcc.lattice.basis[0];
  displacementAt(large, site)?.forEach((x, c) =>
    expect(x).toBeCloseTo(displacementAt(coupled, site)?.[c] ?? NaN, 2),
  );
  expect([displacementAt(large, site)?.length, displacementAt(large, [90, 0, 0])]).toEqual([3, undefined]);
});

it("the displacement around a line jumps by the Burgers vector, on either mesh", async () => {
  const crystal = createCrystal({ potential: lennardJones(), lattice: "triangular" });
  const problem = { crystal, dislocation: createDislocation(crystal, { burgers: [1, 0] }) };
  const { a } = crystal.lattice;
  for (const mesh of ["lattice", "polar"] as const) {
    const solution = await solve(problem, { coreRadius: 6, mesh, threads });
    const [below, above] = [0, 0.87 * a].map((y) => displacementAt(solution, [2000 * a, y])?.[0] ?? NaN);
    expect(below - above).toBeCloseTo(a, 2);
  }
});

it("a vacant site has no displacement", async () => {
  expect(displacementAt(await solve(triangularVacancy, { coreRadius: 3, threads }), [0, 0])).toBeUndefined();
});

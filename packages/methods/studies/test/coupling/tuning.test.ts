// The tuned constants of the coupling show in its accuracy and in how much work it does. Work is counted, never timed.
import { describe, expect, it } from "vitest";
import type { Preconditioner } from "@optatc/core";
import { createDislocation, type Problem } from "@optatc/defects";
import { CauchyBorn } from "@optatc/cauchy-born";
import { deformedCell } from "@optatc/lattice";
import { maxAbs, vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { multigrid } from "@optatc/multigrid";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver, supernodal } from "@optatc/solvers";
import { discretise, solve, type SolveOptions } from "../../src/index.js";
import { chain, triangular, triangularVacancy } from "../../../../../tools/testing/problems.js";

const lj = createCrystal({ potential: lennardJones({ rMin: 1, cutoff: 1.9 }), lattice: "triangular" });
/** The relaxation energy of the triangular vacancy in the infinite crystal, from `examples/triangular-vacancy.toml`. */
const VACANCY = -0.027882;

async function counted(problem: Problem, options: Partial<SolveOptions> & { coreRadius: number }) {
  let cycles = 0;
  const preconditioner: Preconditioner = {
    name: "counting",
    async prepare(matrix) {
      const inverse = await multigrid.prepare(matrix);
      return { apply: (rhs, out) => (cycles++, inverse.apply(rhs, out)), dispose: () => inverse.dispose?.() };
    },
  };
  const solution = await solve(problem, { solver, preconditioner, ...options });
  const descents = solution.history.filter(({ stage }) => stage !== "coupling").length;
  return { ...solution, cycles, descents };
}

describe("a vacancy", () => {
  it("takes few steps and cycles, and ends where the one-shot method does", async () => {
    const run = await counted(triangularVacancy, { coreRadius: 6 });
    expect(run.descents).toBeLessThan(26);
    expect(run.iterations).toBeLessThan(13);
    expect(run.cycles).toBeLessThan(2400);
    const exact = await solve(triangularVacancy, { solver: supernodal, strategy: "one-shot", coreRadius: 6 });
    expect(exact.iterations).toBeLessThan(5);
    const { displacements } = exact.atoms();
    expect(maxAbs(run.atoms().displacements.map((x, k) => x - displacements[k]))).toBeLessThan(1e-8);
  });

  it("keeps its energy on a mesh that is large enough for the expansion of W", async () => {
    const [small, large] = [
      await counted(triangularVacancy, { coreRadius: 10 }),
      await counted(triangularVacancy, { coreRadius: 14 }),
    ];
    expect(large.relaxationEnergy).toBeCloseTo(VACANCY, 6);
    expect(large.relaxationEnergy).toBeCloseTo(small.relaxationEnergy ?? NaN, 8);
    expect(large.cycles).toBeLessThan(1500);
  });

  it("binds another one alike in regions that are merged and apart", async () => {
    const defects = [0, 14].map((i) => ({ kind: "vacancy" as const, at: [i, 0] }));
    const [apart, merged] = [
      await counted({ crystal: triangular, defects }, { coreRadius: 3 }),
      await counted({ crystal: triangular, defects }, { coreRadius: 9 }),
    ];
    expect((apart.interactionEnergy ?? NaN) / (merged.interactionEnergy ?? NaN)).toBeCloseTo(1, 0);
    expect(apart.formationEnergy).toBeCloseTo(merged.formationEnergy ?? NaN, 4);
    const single = await counted(triangularVacancy, { coreRadius: 9 });
    expect((merged.formationEnergy ?? NaN) - 2 * (single.formationEnergy ?? NaN)).toBeCloseTo(
      merged.interactionEnergy ?? NaN,
      6,
    );
  });
});

it("the elements of a large mesh hold W itself at a strain of one per cent", () => {
  const { continuum, mesh, resources } = discretise({ crystal: lj }, { coreRadius: 14 });
  const cell = deformedCell(lj.lattice);
  const field = new Float64Array(continuum.size).map((_, k) =>
    k % 3 ? 0 : 0.01 * vec.dot(cell[0], vec.at(mesh.vertices.coordinates, k / 3)),
  );
  const [one, two] = [1, 1.5].map((factor) =>
    continuum.parts.model.evaluate(
      field.map((x) => factor * x),
      field.slice(),
    ),
  );
  resources.dispose();
  const stress = new Float64Array(9);
  const density = (strain: number) =>
    new CauchyBorn(lj).evaluate(Float64Array.of(strain, 0, 0, 0, 0, 0, 0, 0, 0), stress);
  const beyondLinear = (strain: number) => density(strain) - density(0) - stress[0] * strain;
  expect(two / one).toBeCloseTo(beyondLinear(0.015) / beyondLinear(0.01), 6);
});

it("the reduced solve meets both mean constraints of a lopsided chain, as the one-shot method does", async () => {
  const problem: Problem = {
    crystal: chain,
    load: { force: ([x]) => [0.3 * Math.sin(x) * Math.exp(-((x - 8) ** 2) / 10)] },
  };
  const run = async (strategy: SolveOptions["strategy"]) =>
    (
      await solve(problem, {
        solver: supernodal,
        strategy,
        coreRadius: 6,
        overlapRatio: 2,
        continuumRadius: 100,
      })
    ).atoms().displacements;
  const [reduced, exact] = [await run("reduced"), await run("one-shot")];
  expect(maxAbs(reduced.map((x, k) => x - exact[k]))).toBeLessThan(1e-5 * maxAbs(exact));
});

it("a symmetric saddle is kept and found to be one, and its soft mode leads to a minimum", async () => {
  const problem: Problem = { crystal: lj, defects: [{ kind: "dumbbell", direction: [1, 1] }] };
  const saddle = await counted(problem, { coreRadius: 4, method: "bgfc" });
  expect([saddle.stable, saddle.stabilityUnknown]).toEqual([false, undefined]);
  const minimum = await counted(problem, { coreRadius: 4, method: "bgfc", followSoftMode: true });
  expect(minimum.stable).toBe(true);
  expect((saddle.formationEnergy ?? NaN) - (minimum.formationEnergy ?? NaN)).toBeGreaterThan(0.2);
  expect((saddle.formationEnergy ?? NaN) - (minimum.formationEnergy ?? NaN)).toBeLessThan(0.5);
});

it("an edge dislocation, whose glide is soft, takes few steps", async () => {
  const run = await counted(
    { crystal: lj, dislocation: createDislocation(lj, { burgers: [1, 0] }) },
    { coreRadius: 8 },
  );
  expect(run.iterations).toBeLessThan(6);
  expect(run.descents).toBeLessThan(110);
  expect(run.cycles).toBeLessThan(8000);
});

it.each<[string, Partial<SolveOptions>, RegExp]>([
  ["too many nodes", { coreRadius: 600 }, /limit is 1500000 nodes/],
  ["an outer radius beyond the integers", { continuumRadius: 1e8 }, /r_continuum/],
  ["a core that misses the defect", { coreRadius: 0.5 }, /does not cover/],
  ["too thin an overlap", { atomisticRadius: 4.5 }, /overlap is too thin/],
])("%s is refused before anything is built", (_, options, message) => {
  expect(() => discretise(triangularVacancy, { coreRadius: 4, ...options })).toThrow(message);
});

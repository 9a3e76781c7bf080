import { describe, expect, it } from "vitest";
import { InputError, type LinearSolver, type Preconditioner } from "@optatc/core";
import { equilibrate, type Coupling } from "@optatc/coupling";
import { createDislocation, type Problem } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { multigrid } from "@optatc/multigrid";
import { gupta } from "@optatc/potential-eam";
import { auto as solver, cg, supernodal } from "@optatc/solvers";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { box, triangular, triangularVacancy, referenceProblem } from "../../../../tools/testing/problems.js";
import { discretise, solve } from "../src/index.js";

describe("a descent keeps the symmetry that all parts of a problem share", () => {
  it(
    "so copper's ⟨111⟩ dumbbell stays on its saddle under a zero load, and leaves it under an oblique force",
    { tags: "long" },
    async (context) => {
      requiresPotentials(context);
      const problem: Problem = {
        ...referenceProblem("Cu_mishin1_vacancy"),
        defects: [{ kind: "dumbbell", direction: [1, 1, 1] }],
      };
      const options = { solver, coreRadius: 6 };
      const bare = await solve(problem, options);
      const idle = await solve({ ...problem, load: { force: () => [0, 0, 0] } }, options);
      expect([bare.stable, idle.stable]).toEqual([false, false]);
      expect(idle.formationEnergy).toBeCloseTo(bare.formationEnergy ?? NaN, 9);
      const points = [1, -1].map((side) => ({ at: [side, 0, 0], force: [0.05 * side, 0, 0] }));
      expect((await solve({ ...problem, load: { points } }, options)).formationEnergy).toBeLessThan(
        (bare.formationEnergy ?? NaN) - 0.3,
      );
    },
  );
});

it("gives a method that counts its own degrees of freedom the same physics", async () => {
  const blend = (dof?: number): Coupling => ({
    name: "blend",
    async solve(context) {
      const iterations = await equilibrate(context.system.blended, context.start, context);
      return { ...context.system.split(context.start), iterations, dof };
    },
  });
  const [silent, counting] = [
    await solve(triangularVacancy, { solver, coreRadius: 4, method: blend() }),
    await solve(triangularVacancy, { solver, coreRadius: 4, method: blend(7) }),
  ];
  expect(counting.dof).toBe(7);
  expect(silent.latticeCorrection).toBeDefined();
  for (const key of ["formationEnergy", "latticeCorrection", "dipoleTensor"] as const)
    expect(counting[key]).toEqual(silent[key]);
});

it("refuses a dislocation that was made for another crystal, and takes one made for an equal one", () => {
  const copper = (options = {}) => createCrystal({ potential: gupta({ element: "Cu" }), ...options });
  const dislocation = createDislocation(copper(), { burgers: [0.5, 0.5, 0], line: [1, 1, 0], split: 0 });
  const build = (crystal: Problem["crystal"]) =>
    discretise({ crystal, dislocation }, { coreRadius: 6 }).resources.dispose();
  expect(() => build(copper())).not.toThrow();
  const stretched = copper({
    deformation: [
      [1.01, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  });
  const softer = createCrystal({ potential: gupta({ element: "Cu", xi: 1.2 }), a: copper().lattice.a });
  for (const other of [createCrystal({ potential: gupta({ element: "Ag" }) }), stretched, softer]) {
    expect(() => build(other)).toThrow(InputError);
    expect(() => build(other)).toThrow(/made for another crystal/);
  }
});

describe("the tools of each stage", () => {
  const sheared: Problem = {
    crystal: triangular,
    defects: [{ kind: "vacancy" }],
    body: { faces: box(2, 25), displacement: ([, y]) => [1e-3 * y, 0] },
  };
  const stages = ["boundary", "atoms", "predictor", "coupling", "stability", "interaction"];

  it("are a chosen direct solver's factors throughout", async () => {
    let count = 0;
    const counting: LinearSolver = {
      name: "mine",
      kinds: ["positive-definite"],
      factorize: async (...given) => (count++, supernodal.factorize(...given)),
    };
    const { tools = {} } = await solve(sheared, { solver: counting, coreRadius: 4 });
    expect(Object.keys(tools)).toEqual(stages);
    expect(new Set(Object.values(tools).flatMap((used) => Object.values(used)))).toEqual(new Set(["mine"]));
    expect(count).toBeGreaterThan(stages.length);
  });

  it("are a chosen preconditioner throughout, which is freed and changes no result", async () => {
    let [alive, products] = [0, 0];
    const preconditioner: Preconditioner = {
      name: "mine",
      async prepare(matrix) {
        const inverse = await multigrid.prepare(matrix);
        alive++;
        return {
          apply: (rhs, out) => (products++, inverse.apply(rhs, out)),
          dispose: () => (alive--, inverse.dispose?.()),
        };
      },
    };
    const own = await solve(sheared, { solver: cg, preconditioner, coreRadius: 4 });
    expect(stages.map((stage) => own.tools?.[stage].preconditioner)).toEqual(stages.map(() => "mine"));
    expect(own.tools?.coupling.solver).toBe("cg");
    expect([alive, products > 50]).toEqual([0, true]);
    expect(own.formationEnergy).toBeCloseTo(
      (await solve(sheared, { solver: cg, coreRadius: 4 })).formationEnergy ?? NaN,
      10,
    );
  });

  it("show that atoms alone prepare nothing of the continuum", async () => {
    const sizes: number[] = [];
    const preconditioner: Preconditioner = {
      name: "mine",
      prepare: (matrix) => (sizes.push(matrix.size), multigrid.prepare(matrix)),
    };
    const { dof, tools } = await solve(triangularVacancy, {
      solver,
      preconditioner,
      coreRadius: 4,
      method: "clamped",
    });
    expect(sizes).toEqual([dof + 1]);
    expect(Object.keys(tools ?? {})).toEqual(["descent", "newton", "stability"]);
  });
});

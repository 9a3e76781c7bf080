import { describe, expect, it } from "vitest";
import { nearestNeighbourFcc, paper, triangularVacancy } from "../../../tools/testing/problems.js";
import {
  createCrystal,
  createDislocation,
  discretise,
  errorBetween,
  lennardJones,
  morseEam,
  multiply,
  newtonSystem,
  objectives,
  reducedHessian,
  solve,
  solvers,
  stabilityConstant,
  Triplets,
  weightedH1,
  type CouplingObjective,
  type LinearSolver,
  type Problem,
} from "../src/index.js";
import { checkCoupling, checkObjective } from "../src/testing.js";

const SMALL = { coreRadius: 3, overlapRatio: 2, threads: 1 };
const failed = ({ properties }: { properties: readonly { name: string; passed: boolean }[] }) =>
  properties.filter(({ passed }) => !passed).map(({ name }) => name);

const diagonal = (entryOf: (node: number) => number): CouplingObjective => ({
  name: "diagonal",
  matrix({ size }) {
    const entries = new Triplets(size);
    for (let node = 0; node < size; node++) entries.add(node, node, entryOf(node));
    return entries.build();
  },
});

describe("an objective", () => {
  it.for(Object.values(objectives))("$name conforms, and both strategies agree on it", async (objective) => {
    expect(failed(await checkObjective(objective, { runs: 5 }))).toEqual([]);
    for (const problem of [triangularVacancy, paper]) {
      const options = { ...SMALL, ...(problem === paper && { coreRadius: 10 }), objective };
      const reduced = await solve(problem, { ...options, strategy: "reduced" });
      const oneShot = await solve(problem, { ...options, strategy: "one-shot" });
      expect(errorBetween(reduced, oneShot).relative).toBeLessThan(1e-7);
    }
  });

  it("other than the paper's leaves a larger strain mismatch", async () => {
    const mismatchOf = async (objective: CouplingObjective) =>
      (await solve(triangularVacancy, { ...SMALL, objective })).mismatch ?? NaN;
    const least = await mismatchOf(objectives.h1);
    for (const name of ["l2", "weighted-h1"] as const)
      expect(await mismatchOf(objectives[name])).toBeGreaterThan(1.001 * least);
  });

  it("that is summed over the elements is the paper's, with a motif and on polar elements too", async () => {
    const sheet = createCrystal({ potential: lennardJones(), lattice: "triangular" });
    const hcp = createCrystal({ potential: lennardJones({ rMin: 1, cutoff: 1.35 }), lattice: "hcp" });
    const cases: [Problem, object][] = [
      [
        { crystal: hcp, defects: [{ kind: "vacancy" }] },
        { coreRadius: 2.2, continuumRadius: 12 },
      ],
      [
        { crystal: sheet, dislocation: createDislocation(sheet, { burgers: [1, 0] }) },
        { coreRadius: 6, mesh: "polar" },
      ],
    ];
    for (const [problem, sizes] of cases) {
      const options = { coreRadius: 0, threads: 1, ...sizes };
      const own = await solve(problem, { ...options, objective: weightedH1(() => 1) });
      expect(errorBetween(own, await solve(problem, options)).maxNorm).toBeLessThan(1e-9);
    }
  });

  it("is told how it breaks its contract", async () => {
    const breaches: [unknown, RegExp][] = [
      [{ name: "none" }, /must be an object with matrix/],
      [{ matrix: () => [] }, /not a sparse matrix/],
      [diagonal((node) => Number(node > 0)), /has 0 on the diagonal of row 0/],
      [weightedH1(() => NaN), /has the entry NaN/],
      ["h2", /h1/],
    ];
    for (const [objective, message] of breaches)
      await expect(
        solve(triangularVacancy, { ...SMALL, objective: objective as CouplingObjective }),
      ).rejects.toThrow(message);
    expect(
      failed(
        await checkObjective(
          diagonal((node) => 1 + node),
          { runs: 3 },
        ),
      ),
    ).toEqual(["the numbering of the nodes does not matter"]);
  });
});

describe("the saddle-point system", () => {
  // The constants are from a separate calculation.
  it.for([
    [12, 0.865],
    [16, 0.814],
    [24, 0.742],
  ])("has its stability constant at R_a = %d", async ([atomisticRadius, constant]) => {
    const system = discretise(triangularVacancy, { coreRadius: 8, atomisticRadius });
    expect(await stabilityConstant(system)).toBeCloseTo(constant, 3);
    system.resources.dispose();
  });

  it.for(["h1", "l2"] as const)(
    "has the stability constant that the reduced Hessian implies, in %s",
    async (name) => {
      const crystal = createCrystal({ potential: morseEam() });
      const system = discretise({ crystal, defects: [{ kind: "vacancy" }] }, SMALL);
      const options = { objective: objectives[name] };
      const cosine = await stabilityConstant(system, options);
      const { size, atomControls, apply } = await reducedHessian(system, options);
      const columns = Array.from({ length: size }, (_, k) => {
        const image = new Float64Array(size);
        apply(
          image.map((_, row) => Number(row === k)),
          image,
        );
        return image;
      });
      system.resources.dispose();
      // With its off-diagonal blocks divided by c, the Hessian is positive exactly if c is above the cosine.
      const isPositive = (c: number) => {
        const rows = columns.map((column, k) =>
          column.map((value, n) =>
            k < atomControls === n < atomControls ? value * (k === n ? 1 + 1e-9 : 1) : value / c,
          ),
        );
        return rows.every((pivots, k) => {
          for (const row of rows.slice(k + 1)) {
            const factor = row[k] / pivots[k];
            pivots.forEach((value, n) => (row[n] -= factor * value));
          }
          return pivots[k] > 0;
        });
      };
      expect([cosine - 1e-5, cosine + 1e-5].map(isPositive)).toEqual([false, true]);
    },
  );

  it("has the reduced Hessian as its Schur complement on the controls", async () => {
    const system = discretise({ crystal: createCrystal({ potential: morseEam() }) }, SMALL);
    const { matrix, blocks } = newtonSystem(system);
    const rows = blocks
      .filter(({ name }) => name.endsWith("controls"))
      .flatMap(({ start, end }) => Array.from({ length: end - start }, (_, k) => start + k));
    // Forces on the controls with no resultant on the atoms, so that no mean constraint reacts.
    const rhs = new Float64Array(matrix.size);
    [rhs[rows[0]], rhs[rows[8]], rhs[rows[rows.length - 1]]] = [1, -1, 0.5];
    const step = (await solvers.supernodal.factorize(matrix, "symmetric-indefinite")).solve(rhs);
    const { size, apply } = await reducedHessian(system);
    const image = new Float64Array(size);
    apply(
      Float64Array.from(rows, (row) => step[row]),
      image,
    );
    expect(size).toBe(rows.length);
    rows.forEach((row, k) => expect(image[k]).toBeCloseTo(rhs[row], 6));
    system.resources.dispose();
  });

  it("comes to a solver with its blocks, and is kept with its step", async () => {
    const told: string[][] = [];
    const solver: LinearSolver = {
      name: "told",
      kinds: solvers.supernodal.kinds,
      factorize(matrix, kind, blocks) {
        if (blocks) told.push(blocks.map(({ name }) => name));
        return solvers.supernodal.factorize(matrix, kind);
      },
    };
    const { newtonSystem: kept } = await solve(triangularVacancy, { ...SMALL, solver, keepSystem: true });
    if (!kept?.step) return expect.unreachable();
    expect(told[0]).toHaveLength(7);
    expect(kept.blocks.map(({ start }) => start)).toEqual([
      0,
      ...kept.blocks.slice(0, -1).map(({ end }) => end),
    ]);
    const image = new Float64Array(kept.rhs.length);
    multiply(kept.matrix, kept.step, image);
    expect(Math.hypot(...image.map((value, k) => value - kept.rhs[k]))).toBeLessThan(
      1e-8 * Math.hypot(...kept.rhs),
    );
  });

  it("is refused where there is nothing to couple", () => {
    const faces = [0, 1, 2].flatMap((axis) =>
      [1, -1].map((sign) => ({ normal: [0, 1, 2].map((k) => sign * Number(k === axis)), offset: 2 })),
    );
    const system = discretise({ crystal: nearestNeighbourFcc, body: { faces } }, { coreRadius: 8 });
    expect(() => newtonSystem(system)).toThrow(/nothing to couple/);
    system.resources.dispose();
  });
});

describe("the check of a coupling", { tags: "long" }, () => {
  it("passes the paper's method, and finds the ghost forces of bqce", async () => {
    expect(failed(await checkCoupling("optimization", { runs: 1 }))).toEqual([]);
    expect(failed(await checkCoupling("bqce", { runs: 1 }))).toEqual(["patch test", "no ghost forces"]);
  });

  it("fails a method that does not converge", async () => {
    const report = await checkCoupling(
      { name: "idle", solve: async ({ system, start }) => ({ ...system.split(start), iterations: 0 }) },
      { runs: 1 },
    );
    expect(failed(report)).toEqual(["rate of convergence"]);
  });
});

it("a coupling is told what is wrong with its answer", async () => {
  const method = {
    name: "short",
    solve: async () => ({ atoms: new Float64Array(3), continuum: new Float64Array(3), iterations: 0 }),
  };
  await expect(solve(triangularVacancy, { ...SMALL, method })).rejects.toThrow(
    /short.*as atoms, not a Float64Array/,
  );
});

import { expect, test } from "vitest";
import { MatrixError, type Site } from "@optatc/core";
import { eamPotential } from "@optatc/tables";
import { guardPotential, guardSolver, pluginKind } from "../src/index.js";

const site = {
  species: 0,
  count: 1,
  bonds: Float64Array.of(1.25, 0, 0),
  neighbourSpecies: new Int32Array(1),
};
const matrix = {
  size: 1,
  rowStart: Int32Array.of(0, 1),
  columns: Int32Array.of(0),
  values: Float64Array.of(2),
};
const fail = (error: unknown) => () => {
  throw error;
};

test("a plugin's kind follows from its shape", () => {
  const kinds = [{ evaluate() {} }, { cutoff: 1 }, { factorize() {} }, {}, null, () => 0].map(pluginKind);
  expect(kinds).toEqual(["potential", "potential", "solver", undefined, undefined, undefined]);
});

test.for<[unknown, RegExp]>([
  [undefined, /\.\/mine\.ts exports undefined, which is not a potential/],
  [{ cutoff: 2, energy: () => 0 }, /exports an object with cutoff, energy.*pairPotential/],
  [{ factorize() {} }, /a solver, not a potential/],
  [{ cutoff: "2", evaluate() {} }, /\.\/mine\.ts: cutoff must be a positive number, not "2"/],
  [{ cutoff: 2, species: "Cu", evaluate() {} }, /species must be a list/],
  [{ cutoff: 2, tables: { pair: [] }, evaluate() {} }, /tables must hold 1 × 1/],
])("a potential of the wrong shape is refused (%#)", ([value, message]) => {
  expect(() => guardPotential(value, "./mine.ts")).toThrow(message);
});

test.for<[(site: Site, gradient: Float64Array) => unknown, RegExp]>([
  [fail(new Error("oops")), /threw: oops/],
  [() => NaN, /returned NaN/],
  [() => ({ energy: 1 }), /returned an object with energy/],
  [(_, gradient) => ((gradient[2] = Infinity), 0), /wrote Infinity to gradient\[2\]/],
])("a failing potential is named, with its input (%#)", ([evaluate, message]) => {
  const call = () =>
    guardPotential({ name: "soft", cutoff: 2, evaluate }, "./mine.ts").evaluate(site, new Float64Array(3));
  expect(call).toThrow(/soft \(\.\/mine\.ts\): evaluate, for an atom with one neighbour, at distance 1\.25/);
  expect(call).toThrow(message);
});

test("a guarded potential keeps its tables and its `this`, and takes the label if it has no name", () => {
  const inner = eamPotential({ cutoff: 2, pair: () => 0, density: (r) => 2 - r, embedding: fail("oops") });
  const potential = guardPotential(inner, "./mine.ts");
  expect(potential.name).toBe("./mine.ts");
  expect(potential.tables!.pair).toBe(inner.tables!.pair);
  const embed = () => potential.tables!.embedding!.energy(0, 3, new Float64Array(3));
  expect(embed).toThrow("The potential ./mine.ts: embedding(3) threw: oops");
  class Constant {
    cutoff = 2;
    #energy = 7;
    evaluate() {
      return this.#energy;
    }
  }
  expect(guardPotential(new Constant(), "mine").evaluate(site, new Float64Array(3))).toBe(7);
});

const solveWith = async (solve: unknown) => {
  const solver = guardSolver({ kinds: ["general"], factorize: () => ({ solve }) }, "./mine.ts");
  return (await solver.factorize(matrix, "general")).solve(Float64Array.of(1));
};

test("a failing solver is named, with its input", async () => {
  expect(await solveWith(() => Float64Array.of(0.5))).toEqual(Float64Array.of(0.5));
  await expect(solveWith(fail(new Error("oops")))).rejects.toThrow(
    /\.\/mine\.ts: solve, for a 1 × 1 general.*oops/,
  );
  await expect(solveWith(() => Float64Array.of(NaN))).rejects.toThrow(/returned NaN in entry 0/);
  await expect(solveWith(() => new Float64Array(2))).rejects.toThrow(
    /Float64Array\(2\), not a Float64Array\(1\)/,
  );
  await expect(solveWith(undefined)).rejects.toThrow(/not an object with solve/);
  expect(() => guardSolver({ kinds: ["spd"], factorize() {} }, "./mine.ts")).toThrow(
    /"spd" is no kind of matrix/,
  );
  expect(() => guardSolver(42, "./mine.ts")).toThrow(/exports 42, which is not a solver/);
});

test("a MatrixError, and whatever the caller's operator throws, pass through", async () => {
  const singular = new MatrixError("singular");
  await expect(solveWith(fail(singular))).rejects.toBe(singular);
  const iterate = (operator: { apply(): void }) => ({ solve: () => operator.apply() });
  const solver = guardSolver({ kinds: ["general"], factorize() {}, iterate }, "./mine.ts");
  const operator = { size: 1, apply: fail(new RangeError("the caller's")), precondition() {} };
  expect(() => solver.iterate!(operator)!.solve(Float64Array.of(1))).toThrow(RangeError);
});

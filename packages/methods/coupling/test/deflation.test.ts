import type { LinearMap } from "@optatc/core";
import { dot } from "@optatc/linalg";
import { expect, it } from "vitest";
import { deflated, holding, softModes } from "../src/models/deflation.js";
import { scoped } from "../src/models/scope.js";

const diagonal =
  (entries: readonly number[]): LinearMap =>
  (field, out) =>
    out.set(field.map((value, k) => value * entries[k]));

// The Hessian is the Laplacian times these shares, so the first two unit vectors are its soft modes.
const [LAPLACIAN, SHARES] = [
  [2, 3, 4, 5, 6, 7],
  [1e-5, 0.02, 0.5, 0.8, 1, 1.3],
];
const problem = {
  apply: diagonal(LAPLACIAN.map((entry, k) => entry * SHARES[k])),
  precondition: diagonal(LAPLACIAN.map((entry) => 1 / entry)),
  stiffness: 1,
};

it("finds the soft modes, stiffens them, and can hold one", () =>
  scoped(async (scope) => {
    const [load, out] = [new Float64Array(6).fill(1), new Float64Array(6)];
    const modes = softModes(problem, load, scope);
    const [flat, soft] = modes.toSorted((a, b) => a.share - b.share);
    expect(modes).toHaveLength(2);
    expect(flat.share / SHARES[0]).toBeCloseTo(1, 3);
    expect(soft.share / SHARES[1]).toBeCloseTo(1, 3);
    expect(dot(flat.mode, flat.force())).toBeCloseTo(1, 5);

    const step = (inverse: LinearMap, k: number): number => {
      problem.apply(
        load.map((_, other) => Number(other === k)),
        out,
      );
      inverse(out.slice(), out);
      return out[k];
    };
    for (const k of [0, 1]) expect(step(deflated(problem.precondition, modes), k)).toBeCloseTo(0.6, 2);
    const held = holding(deflated(problem.precondition, [soft]), flat.force());
    expect(step(held, 1)).toBeCloseTo(0.6, 2);
    held(load, out);
    expect(Math.abs(out[0])).toBeLessThan(1e-5);
    expect(out[5]).toBeCloseTo(1 / 7, 4);
  }));

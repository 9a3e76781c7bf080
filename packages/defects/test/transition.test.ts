import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import { compileHop, placeDefects, type PointDefect } from "../src/index.js";
import { assign } from "../src/transition/assignment.js";
import { matchAtoms } from "../src/transition/match.js";

const potential = gupta({ element: "Cu" });
const crystal = createCrystal({ potential });
const vacancy = (...at: number[]): PointDefect[] => [{ kind: "vacancy", at }];
/** The lengths of the moves between two states, in spacings. */
const moves = (first: PointDefect[], second: PointDefect[]) =>
  matchAtoms(crystal, placeDefects(crystal, first), placeDefects(crystal, second))
    .map(({ from, to }) => (vec.norm(vec.sub(to, from)) / crystal.lattice.spacing).toFixed(2))
    .sort();

it("assigns at the least cost of all permutations", () => {
  const orders = (left: number[]): number[][] =>
    left.length === 0
      ? [[]]
      : left.flatMap((first) => orders(left.filter((k) => k !== first)).map((rest) => [first, ...rest]));
  const all = orders([0, 1, 2, 3, 4]);
  fc.assert(
    fc.property(fc.array(fc.nat(20), { minLength: 25, maxLength: 25 }), (costs) => {
      const total = (order: number[]) => order.reduce((sum, column, row) => sum + costs[5 * row + column], 0);
      const found = [...assign(5, (row, column) => costs[5 * row + column])];
      expect(found.toSorted()).toEqual([0, 1, 2, 3, 4]);
      expect(total(found)).toBe(Math.min(...all.map(total)));
    }),
    { seed: 1 },
  );
});

describe("atoms are matched by the least motion", () => {
  it.each([
    ["one hop", [0.5, 0.5, 0], ["1.00"]],
    ["one jump to a second neighbour, which ties with two hops", [1, 0, 0], ["1.41"]],
    ["two hops along a row", [1, 1, 0], ["1.00", "1.00"]],
  ])("for a vacancy: %s", (_, to, lengths) =>
    expect(moves(vacancy(0, 0, 0), vacancy(...to))).toEqual(lengths),
  );

  it("for a dumbbell that shifts and turns: three atoms, none by a whole spacing", () => {
    const found = moves(
      [{ kind: "dumbbell" }],
      [{ kind: "dumbbell", at: [0.5, 0.5, 0], direction: [0, 1, 0] }],
    );
    expect(found).toEqual(["0.40", "0.42", "0.42"]);
  });

  it("and states that are the same, differ in their atoms or lie far apart are refused", () => {
    expect(() => moves([{ kind: "dumbbell" }], [{ kind: "dumbbell", direction: [-1, 0, 0] }])).toThrow(
      /are the same/,
    );
    expect(() => moves(vacancy(0, 0, 0), [{ kind: "dumbbell" }])).toThrow(/2 Cu atoms more/);
    expect(() => moves(vacancy(0, 0, 0), vacancy(9, 0, 0))).toThrow(/Split the path/);
  });
});

it("takes the second state for an image of the first only if the strain allows it", () => {
  const turned = (deformation?: number[][]) =>
    compileHop({ crystal: createCrystal({ potential, deformation }), defects: [{ kind: "dumbbell" }] }, [
      { kind: "dumbbell", direction: [0, 1, 0] },
    ]).final;
  const stretch = (x: number, z: number) => [
    [x, 0, 0],
    [0, 1, 0],
    [0, 0, z],
  ];
  expect(turned()).toHaveProperty("rotation");
  expect(turned(stretch(1, 1.01))).toHaveProperty("rotation");
  expect(turned(stretch(1.0001, 1))).not.toHaveProperty("rotation");
});

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vec } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import { compile, compileHop, createDislocation, placeDefects, type PointDefect } from "../src/index.js";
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

it("moves one atom for a hop across a dislocation's cut, and one through the end of its period", () => {
  const hops = (burgers: number[], line: number[], from: number[], to: number[]): number[] => {
    const dislocation = createDislocation(crystal, { burgers, line, plane: [1, 1, 1], split: 0, periods: 5 });
    const [first, second] = [from, to].map((at) =>
      compile({ crystal, dislocation, defects: vacancy(...at) }),
    );
    return matchAtoms(first.crystal, first.defects, second.defects, first.farField).map(
      (move) => vec.norm(vec.sub(move.to, move.from)) / crystal.lattice.spacing,
    );
  };
  const b = [0.5, -0.5, 0];
  // One of the hops to either side leaves the five periods, so its sites lie four spacings apart.
  const along = [1, -1].flatMap((sense) => hops(b, b, [0, 0, 0], vec.scale(vec.from(b), sense).slice()));
  expect(along.map(Math.round).sort()).toEqual([1, 4]);
  // These sites are third neighbours before the slip, and only on one side of an edge does the slip bring them together.
  const across = [4, -4].flatMap((x) =>
    [
      [1, -0.5, 0.5],
      [-0.5, 1, 0.5],
    ].map((step) => hops(b, [1, 1, -2], [x, -x, 0], [x + step[0], step[1] - x, step[2]]).length),
  );
  expect(across.filter((count) => count === 1)).toHaveLength(1);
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

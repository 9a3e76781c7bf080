import { createDislocation } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAssignment, parseExperiment, parseVector } from "../src/index.js";
import { parseToml } from "../src/input/toml.js";
import { burgersHint } from "../src/load/burgers-hint.js";

test.each([
  ["1/2[111]", [0.5, 0.5, 0.5]],
  ["[1-10]", [1, -1, 0]],
  ["[1\u221210]", [1, -1, 0]],
  ["1,\u22121,0", [1, -1, 0]],
  ["[11\u03040]", [1, -1, 0]],
  ["(1\u030510)", [-1, 1, 0]],
  ["[011]", [0, 1, 1]],
  ["½⟨111⟩", [0.5, 0.5, 0.5]],
  ["a/2 <110>", [0.5, 0.5, 0]],
  ["-a0/2[1-10]", [-0.5, 0.5, 0]],
  ["a[100]", [1, 0, 0]],
  ["[111]/2", [0.5, 0.5, 0.5]],
  ["{1 -1 12}", [1, -1, 12]],
  ["1/3[11-20]", [1 / 3, 1 / 3, -2 / 3, 0]],
  ["[0001]", [0, 0, 0, 1]],
  ["1/2, 1/2, 1e-1", [0.5, 0.5, 0.1]],
  ["110", [110]],
  ["[0.5]", [0.5]],
])("%s is a vector", (text, vector) => expect(parseVector(text)).toEqual(vector));

test.each(["", "[]", "1/0[111]", "[111", "b[111]", "[1--10]", "[hkl]", "1,,1", "[111][110]", "1/2/2[111]"])(
  "%j is none",
  (text) => expect(parseVector(text)).toBeUndefined(),
);

test("any indices in print are read back", () => {
  const lists = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 2, maxLength: 4 });
  fc.assert(
    fc.property(lists, fc.integer({ min: 1, max: 6 }), (list, divisor) => {
      const barred = list.map((index) => `${Math.abs(index)}${index < 0 ? "\u0305" : ""}`);
      for (const inside of [list.join(""), list.join(" "), barred.join("")])
        parseVector(`1/${divisor}[${inside}]`)!.forEach((entry, k, { length }) => {
          expect(length).toBe(list.length);
          expect(entry).toBeCloseTo(list[k] / divisor, 14);
        });
    }),
    { seed: 1 },
  );
});

const file = (tables: string) =>
  parseExperiment(parseToml(`potential = { kind = "lj" }\n${tables}`, "a.toml"));

test("a file takes them with or without quotes", () => {
  const [defect] = file(`[[defect]]
    kind = "dislocation"
    burgers = 1/2[111] # line = [1-10]
    line = [111]
    plane = "(1\u221210)"
    at = [1/4, 0, 0]`).defect!;
  expect(defect).toMatchObject({
    burgers: [0.5, 0.5, 0.5],
    line: [1, 1, 1],
    plane: [1, -1, 0],
    at: [0.25, 0, 0],
  });
  expect(
    file(`defect = [{ kind = "dumbbell", direction = [11-20], at = ["1/2", 0, 0] }]`).defect,
  ).toMatchObject([{ direction: [1, 1, -2, 0], at: [0.5, 0, 0] }]);
  expect(
    file(`load = { kind = "points", points = [{ at = "[100]", force = "0.1[001]" }] }`).load,
  ).toMatchObject({
    points: [{ at: [1, 0, 0], force: [0, 0, 0.1] }],
  });
  expect(parseAssignment("defect.direction=[1-10]")).toEqual(["defect.direction", "[1-10]"]);
  expect(() => file(`defect = [{ kind = "dumbbell", direction = "[hkl]" }]`)).toThrow(
    /direction .*1\/2\[1-10\]/,
  );
});

test("a position on a chain stays one number", () => {
  const chain = `crystal = { lattice = "chain" }\ndefect = [{ kind = "vacancy", at = "[110]" }, { kind = "vacancy", at = [12] }]`;
  expect(file(chain).defect).toMatchObject([{ at: [110] }, { at: [12] }]);
});

test("a multiple of the shortest Burgers vector gets a hint", () => {
  const crystal = createCrystal({ potential: gupta({ element: "Cu" }) });
  const hint = (burgers: number[]) =>
    burgersHint(
      { potential: {}, defect: [{ kind: "dislocation", burgers }] },
      createDislocation(crystal, { burgers, split: 0 }),
    );
  expect(hint([1, -1, 0])).toEqual([expect.stringMatching(/twice the shortest.*--burgers 1\/2,-1\/2,0\.$/)]);
  expect(hint([0.5, -0.5, 0])).toEqual([]);
  expect(hint([1, 0, 0])).toEqual([]);
});

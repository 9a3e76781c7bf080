import type { Problem } from "@optatc/defects";
import { createCrystal } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import { expect, it } from "vitest";
import { checkWideLoop } from "../src/wide-loop.js";

const crystal = createCrystal({ potential: gupta(), elements: ["Cu"] });
const loop = (count: number): Problem => ({
  crystal,
  defects: [{ kind: "loop", burgers: [0.5, 0.5, 0], count }],
});

it("refuses a loop of 20,000 from a smaller one, with a tolerance or a radius", () => {
  for (const size of [{ tolerance: 1e-2 }, { coreRadius: 8 }])
    expect(() => checkWideLoop(loop(20_000), ["optimization"], size)).toThrow(/or a smaller defect/);
});

it("lets a loop of 10,000 pass, which fits", () => {
  expect(() => checkWideLoop(loop(10_000), ["optimization"], { tolerance: 1e-2 })).not.toThrow();
});

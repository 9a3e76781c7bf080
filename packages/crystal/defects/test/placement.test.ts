import { describe, expect, it } from "vitest";
import { InputError } from "@optatc/core";
import { createLattice } from "@optatc/lattice";
import { gupta } from "@optatc/potential-eam";
import { placeDefects, type PointDefect } from "../src/index.js";

describe("point defects", () => {
  const crystal = {
    lattice: createLattice({ lattice: "fcc", a: 4 }),
    potential: gupta({ elements: ["Cu", "Ni"] }),
    species: 0,
    element: "Cu",
  };

  it("puts a dumbbell at ±0.3 a, and an interstitial in the octahedral hole", () => {
    const [dumbbell, interstitial] = placeDefects(crystal, [
      { kind: "dumbbell", at: [2, 0, 0], element: "ni" },
      { kind: "interstitial" },
    ]);
    expect(dumbbell.added.map((atom) => [Number(atom.shift[0].toFixed(12)), atom.species])).toEqual([
      [1.2, 1],
      [-1.2, 0],
    ]);
    expect(interstitial.centres).toEqual([[2, 0, 0]]);
  });

  it.each<[PointDefect[], RegExp]>([
    [[{ kind: "vacancy", at: [0.5, 0, 0] }], /not a site/],
    [[{ kind: "vacancy" }, { kind: "dumbbell" }], /same site/],
    [[{ kind: "interstitial", at: [0.5, 0.5, 0] }], /one spot/],
    [[{ kind: "interstitial" }, { kind: "interstitial" }], /one spot/],
    [[{ kind: "substitution" }], /foreign atom/],
    [[{ kind: "substitution", element: "Fe" }], /Fe/],
    [[{ kind: "dumbbell", direction: [0, 0, 0] }], /direction/],
  ])("refuses %j", (defects, message) => {
    expect(() => placeDefects(crystal, defects)).toThrow(InputError);
    expect(() => placeDefects(crystal, defects)).toThrow(message);
  });
});

import { describe, expect, it } from "vitest";
import { createDislocation, type Problem } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { maxAbs } from "@optatc/linalg";
import { createCrystal } from "@optatc/material";
import { morseEam } from "@optatc/potential-eam";
import { auto as solver, supernodal } from "@optatc/solvers";
import { solve, type SolveOptions } from "../../src/index.js";
import { asEngine, hostCrystal } from "../../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../../tools/testing/programs.js";
import { box } from "../../../../../tools/testing/problems.js";

const morse = morseEam({ cutoff: 1.6 });
const native = createCrystal({ potential: morse, lattice: "triangular" });
const boxed = createCrystal({ potential: asEngine(morse), lattice: "triangular", a: native.lattice.a });
const vacancy = { kind: "vacancy" as const };

async function both(
  parts: (crystal: Crystal) => Partial<Problem>,
  options: Partial<SolveOptions> = {},
  crystals = [native, boxed],
) {
  const run = (crystal: Crystal) =>
    solve({ crystal, ...parts(crystal) }, { solver, coreRadius: 6, method: "optimization", ...options });
  return [await run(crystals[0]), await run(crystals[1])];
}

describe("the coupling from forces alone agrees with that from site energies", () => {
  it.each<[string, Partial<Problem>, Partial<SolveOptions>, number]>([
    ["a vacancy, with a direct solver", { defects: [vacancy] }, { solver: supernodal }, 1e-6],
    ["a vacancy among clamped atoms", { defects: [vacancy] }, { method: "clamped" }, 1e-9],
    ["two vacancies", { defects: [vacancy, { ...vacancy, at: [2, 0] }] }, {}, 1e-5],
    [
      "a vacancy in a stretched body",
      { defects: [vacancy], body: { faces: box(2, 20), displacement: ([x]) => [0.002 * x, 0] } },
      {},
      1e-4,
    ],
    [
      "a vacancy beside two forces",
      {
        defects: [vacancy],
        load: { points: [1, -1].map((side) => ({ at: [2 * side, 0], force: [0.3 * side, 0] })) },
      },
      {},
      1e-4,
    ],
  ])("on %s", async (_, parts, options, allowed) => {
    const [expected, found] = await both(() => parts, options);
    expect(found.stable).toBe(true);
    expect(Math.abs((found.formationEnergy ?? NaN) - (expected.formationEnergy ?? NaN))).toBeLessThan(
      allowed,
    );
    expect(Math.abs((found.interactionEnergy ?? 0) - (expected.interactionEnergy ?? 0))).toBeLessThan(
      allowed,
    );
    expect((found.relaxationVolume ?? 1) / (expected.relaxationVolume ?? 1)).toBeCloseTo(1, 2);
    const { displacements } = expected.atoms();
    expect(maxAbs(found.atoms().displacements.map((x, k) => x - displacements[k]))).toBeLessThan(1e-4);
  });

  it("on an edge dislocation", async () => {
    const [expected, found] = await both(
      (crystal) => ({ dislocation: createDislocation(crystal, { burgers: [1, 0] }) }),
      { meshFactor: 3, continuumRadius: 100 },
    );
    expect(found.relaxationEnergy).toBeCloseTo(expected.relaxationEnergy ?? NaN, 3);
    expect(found.core?.position[0]).toBeCloseTo(expected.core?.position[0] ?? NaN, 1);
  });

  it(
    "on a vacancy in a crystal with a motif, to the least share of its correction that an estimate claims",
    { tags: "long" },
    async (context) => {
      requiresPotentials(context);
      const [expected, found] = await both(() => ({ defects: [vacancy] }), { coreRadius: 10 }, [
        hostCrystal("graphene"),
        hostCrystal("graphene", asEngine),
      ]);
      expect(Math.abs((found.formationEnergy ?? NaN) - (expected.formationEnergy ?? NaN))).toBeLessThan(
        0.03 * Math.abs(found.latticeCorrection ?? 0),
      );
    },
  );
});

it.each<[Partial<SolveOptions>, RegExp]>([
  [{ method: "bqce" }, /bqce.*weigh each atom's energy/],
  [{ method: "bgfc" }, /bgfc weigh each atom's energy/],
  [{ method: "optimization", strategy: "one-shot" }, /one-shot.*engine/],
])("an engine is refused %j by name", (options, message) =>
  expect(
    solve({ crystal: boxed, defects: [vacancy] }, { solver, coreRadius: 4, ...options }),
  ).rejects.toThrow(message),
);

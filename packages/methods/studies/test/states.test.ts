import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createDislocation } from "@optatc/defects";
import { auto as solver } from "@optatc/solvers";
import { agree, answerOf } from "../../../../tools/testing/equivalent.js";
import { crystalOf, HOSTS, imageOf, moves, type Request } from "../../../../tools/testing/images.js";
import { barrier, solve, study } from "../src/index.js";

const { Fe, W, Zr, NiAl, SiC } = HOSTS;
const H = 1 / 2;
const SCREW = { burgers: [H, H, H] };
const iron = crystalOf(Fe);

async function expectOneAnswer(request: Request, seed: number) {
  const answer = await answerOf(request);
  for (const move of fc.sample(moves, { seed, numRuns: 1 })) {
    const other = await answerOf(imageOf(request, { ...move, swapped: true }));
    expect(agree(answer, other), JSON.stringify([answer, other])).toBe(true);
  }
  return "value" in answer ? answer.value : NaN;
}

describe("an image of a request under the space group has its answer", () => {
  const options = { tolerance: 1e-2 };
  it.each<[string, Request]>([
    [
      "a vacancy pair in a compound",
      { host: NiAl, defects: [{ kind: "vacancy" }, { kind: "vacancy", at: [1, 0, 0] }], options },
    ],
    [
      "a loop",
      {
        host: Fe,
        defects: [{ kind: "loop", burgers: [1, 0, 0], count: 9 }],
        options: { ...options, search: 0 },
      },
    ],
    ["a screw", { host: Fe, line: SCREW, options: { tolerance: 3e-2 } }],
  ])("%s", async (_, request) => void (await expectOneAnswer(request, 20)));

  it.each<[string, Request]>([
    [
      "a dumbbell on a flat saddle",
      { host: NiAl, defects: [{ kind: "dumbbell", at: [H, H, H], direction: [1, 1, 1] }], options },
    ],
    [
      "a loop that the mesh would lead astray",
      {
        host: Fe,
        defects: [{ kind: "loop", burgers: [1, 0, 0], count: 7 }],
        options: { tolerance: 3e-2, method: "optimization", search: 0 },
      },
    ],
  ])("%s", { tags: "long" }, async (_, request) => void (await expectOneAnswer(request, 20)));

  it("a silicon dumbbell that fills a carbon vacancy, and so is an antisite", { tags: "long" }, async () => {
    const carbon = [-H / 2, -H / 2, H / 2];
    const defects = [
      { kind: "dumbbell", direction: [1, 1, 1] },
      { kind: "vacancy", at: carbon },
    ] as const;
    const antisite = await answerOf({
      host: SiC,
      defects: [{ kind: "substitution", element: "Si", at: carbon }],
      options,
    });
    expect(antisite).toMatchObject({
      value: expect.closeTo(await expectOneAnswer({ host: SiC, defects, options }, 20), 2),
    });
  });

  it(
    "silicon carbide's screw, whose first region is too narrow for the continuum",
    { tags: "long" },
    async () => {
      const crystal = crystalOf(SiC);
      const line = { burgers: [H, H, 0] };
      const wide = await solve(
        { crystal, dislocation: createDislocation(crystal, line) },
        { solver, coreRadius: 22, mesh: "polar" },
      );
      expect(await answerOf({ host: SiC, line, options: { tolerance: 3e-2 } })).toMatchObject({
        value: expect.closeTo(wide.coreEnergy ?? NaN, 2),
        stable: true,
      });
    },
  );

  it("tungsten's crowdion, whose ends leave their saddles by chance", { tags: "long" }, async () => {
    const crowdion = { kind: "crowdion", direction: [1, 1, 1] } as const;
    const hop = { host: W, defects: [crowdion], final: [{ ...crowdion, at: [H, H, H] }] };
    await expectOneAnswer({ ...hop, options: { ...options, followSoftMode: true } }, 20);
  });

  it("zirconium's basal screw, which stays on its plane", { tags: "long" }, async () => {
    const basal = (burgers: number[]) =>
      answerOf({ host: Zr, line: { burgers, plane: [0, 0, 1] }, options: { tolerance: 3e-2 } });
    for (const burgers of [
      [1, 1, 0],
      [1, 0, 0],
    ])
      expect(await basal(burgers)).toMatchObject({ value: expect.closeTo(0.722, 2), stable: true });
  });

  it(
    "tungsten's polarised screw, whose barrier leaves out the reversal of its core",
    { tags: "long" },
    async () => {
      const crystal = crystalOf(W);
      const dislocation = createDislocation(crystal, { burgers: [H, -H, H] });
      const { energy, path } = await barrier({ crystal, dislocation }, { solver, tolerance: 3e-3 });
      expect(energy).toBeCloseTo(0.2004, 3);
      expect(path.flatMap(({ kind }) => kind ?? [])).toEqual(["minimum", "saddle", "minimum"]);
    },
  );
});

describe("the states of a solution", () => {
  it("are the answer alone where nothing else was tried", async () => {
    const { runs } = await study(
      { crystal: iron, defects: [{ kind: "vacancy" }] },
      { solver, methods: ["auto"], tolerance: 1e-2 },
    );
    const { states, formationEnergy } = runs[runs.length - 1].solution;
    expect(states).toEqual([{ energy: formationEnergy, stable: true, start: "as given" }]);
  });

  it("come with the number of starts, so that a search that finds nothing still shows", async () => {
    const { states, starts } = await solve(
      { crystal: iron, defects: [{ kind: "vacancy" }] },
      { solver, cells: 5, search: 3 },
    );
    expect(states).toHaveLength(1);
    expect(starts).toBeGreaterThan(3);
  });

  it("hold iron's ⟨110⟩ dumbbell, and above it the ⟨100⟩ saddle from which a search began", async () => {
    const dumbbell = (direction: number[], search?: number) =>
      solve({ crystal: iron, defects: [{ kind: "dumbbell", direction }] }, { solver, cells: 6, search });
    const [found, lowest, saddle] = [
      await dumbbell([1, 0, 0], 2),
      await dumbbell([1, 1, 0]),
      await dumbbell([1, 0, 0]),
    ];
    expect(found.formationEnergy).toBeCloseTo(lowest.formationEnergy ?? NaN, 4);
    expect(found.states?.at(0)).toMatchObject({ energy: found.formationEnergy, stable: true });
    expect(found.states?.at(-1)).toEqual({
      energy: expect.closeTo(saddle.formationEnergy ?? NaN, 2),
      stable: false,
      start: "as given",
    });
  });

  it("hold both ways down from that saddle when its soft mode is followed", async () => {
    const dumbbell = (direction: number[], followSoftMode?: boolean) =>
      solve(
        { crystal: iron, defects: [{ kind: "dumbbell", direction }] },
        { solver, cells: 6, followSoftMode },
      );
    const [found, lowest] = [await dumbbell([0, 0, 1], true), await dumbbell([1, 1, 0])];
    expect(found.formationEnergy).toBeCloseTo(lowest.formationEnergy ?? NaN, 4);
    expect(found.states?.map(({ stable }) => stable)).toEqual([true, true, false]);
  });

  it("hold both gaps of NiAl's edge, and the lower is the answer", { tags: "long" }, async () => {
    const crystal = crystalOf({ ...NiAl, elements: ["Al", "Ni"] });
    const edge = { burgers: [1, 0, 0], line: [0, 0, 1] };
    const { coreEnergy, states = [] } = await solve(
      { crystal, dislocation: createDislocation(crystal, edge) },
      { solver, coreRadius: 12, order: 2 },
    );
    expect(coreEnergy).toBeCloseTo(0.87, 2);
    expect(states.map(({ energy }) => energy)).toEqual([coreEnergy, expect.closeTo(1.2, 2)]);
  });

  it("refuse a search that is no count", async () => {
    await expect(
      solve({ crystal: iron, defects: [{ kind: "vacancy" }] }, { solver, cells: 4, search: 1.5 }),
    ).rejects.toThrow(/search is 1.5. Give a whole number/);
  });
});

it(
  "warns that a vacancy spreads along a screw in its core, and not beside it",
  { tags: "long" },
  async () => {
    const dislocation = createDislocation(iron, { ...SCREW, periods: 8 });
    const spreads = async (at: number[]) => {
      const { warnings } = await solve(
        { crystal: iron, dislocation, defects: [{ kind: "vacancy", at }] },
        { solver, coreRadius: 8 },
      );
      return warnings.some((warning) => warning.includes("spread along the line"));
    };
    expect([await spreads([0, 0, 0]), await spreads([1, -1, 0])]).toEqual([true, false]);
  },
);

it(
  "measures a distant dumbbell's binding from the state that it falls into, and warns of its saddle",
  { tags: "long" },
  async () => {
    const dislocation = createDislocation(iron, { ...SCREW, periods: 6 });
    const { runs } = await study(
      { crystal: iron, dislocation, defects: [{ kind: "dumbbell", at: [4, -4, 0], direction: [1, 0, 0] }] },
      { solver, tolerance: 5e-2, holdCore: true },
    );
    const { bindingEnergy = NaN, warnings } = runs[runs.length - 1].solution;
    // At 16 Å the screw's field gives a few hundredths of an eV, and the dumbbell's two minima lie 0.67 eV apart.
    expect(Math.abs(bindingEnergy)).toBeLessThan(0.1);
    expect(warnings.join()).toContain("starts on a saddle");
  },
);

import { describe, expect, it } from "vitest";
import { InputError, type SitePotential } from "@optatc/core";
import { createDislocation, type PointDefect } from "@optatc/defects";
import { volumePerAtom, type Crystal } from "@optatc/lattice";
import { createCrystal } from "@optatc/material";
import { lennardJones } from "@optatc/potential-lj";
import { auto as solver } from "@optatc/solvers";
import { referenceText } from "../../../../tools/testing/crystals.js";
import { asEngine, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { barrier, study, type StudyOptions } from "../src/index.js";

const REFERENCE = JSON.parse(referenceText("harmonic.json"));
const BOLTZMANN = 8.617333262e-5;
const OPTIONS = { solver, tolerance: 1e-3, harmonic: true, threads: 1 };
const VACANCY: PointDefect = { kind: "vacancy" };

const hostOf = (name: string) => createCrystal({ potential: nativePotential(REFERENCE[name].potential) });

async function vibrated(crystal: Crystal, defect: PointDefect, options: Partial<StudyOptions> = {}) {
  const { runs } = await study({ crystal, defects: [defect] }, { ...OPTIONS, methods: ["auto"], ...options });
  const run = runs[runs.length - 1];
  return { ...run, ...run.solution };
}

function expectNear(
  value = NaN,
  { limit, uncertainty }: { limit: number; uncertainty: number },
  allowed = NaN,
) {
  expect(Math.abs(value - limit), `${value} against ${limit}`).toBeLessThanOrEqual(allowed + uncertainty);
}

describe("formation entropies", () => {
  it("of copper's vacancy are the reference's within their estimates, and its free energy becomes classical", async (context) => {
    requiresPotentials(context);
    const found = await vibrated(hostOf("Cu"), VACANCY, { temperatures: [1, 3000] });
    const { vacancy_entropy_at_constant_pressure: pressure, vacancy_entropy_at_constant_volume: volume } =
      REFERENCE.Cu;
    expectNear(found.formationEntropy, pressure, found.formationEntropyErrorEstimate);
    expectNear(
      found.formationEntropyAtConstantVolume,
      volume,
      found.formationEntropyAtConstantVolumeErrorEstimate,
    );
    expect(found.formationEntropyErrorEstimate).toBeLessThan(0.01);
    const { formationEnergy = NaN, zeroPointEnergy = NaN, freeEnergy: [cold, hot] = [] } = found;
    expect(cold).toBeCloseTo(formationEnergy + zeroPointEnergy, 5);
    expect((formationEnergy - hot) / (BOLTZMANN * 3000)).toBeCloseTo(pressure.limit, 2);
  });

  it("of iron's vacancy converge, though its tables are noisy", { tags: "long" }, async (context) => {
    requiresPotentials(context);
    const crystal = hostOf("Fe");
    const found = await vibrated(crystal, VACANCY);
    const volume = REFERENCE.Fe.vacancy_entropy_at_constant_volume;
    const change =
      ((found.relaxationVolume ?? NaN) / volumePerAtom(crystal.lattice)) * REFERENCE.Fe.entropy_by_log_volume;
    expectNear(found.formationEntropyAtConstantVolume, volume, 0.01);
    expectNear(found.formationEntropy, { ...volume, limit: volume.limit + change }, 0.01);
  });
});

describe("vibrations", () => {
  const plane = (wrap = (potential: SitePotential) => potential) =>
    createCrystal({ potential: wrap(lennardJones({})), lattice: "triangular" });

  it("are the same by either method, and from an engine's forces", async () => {
    const [first, ...others] = [
      await vibrated(plane(), VACANCY),
      await vibrated(plane(), VACANCY, { methods: ["optimization"] }),
      await vibrated(plane(asEngine), VACANCY, { masses: { X: 1 } }),
    ];
    for (const other of others)
      expectNear(
        other.formationEntropy,
        { limit: first.formationEntropy ?? NaN, uncertainty: first.formationEntropyErrorEstimate ?? NaN },
        other.formationEntropyErrorEstimate,
      );
  });

  it("give a rate that follows Vineyard's formula, and falls like the root of the mass", async () => {
    const hop = (masses?: Record<string, number>) =>
      barrier(
        { crystal: plane(), defects: [VACANCY] },
        { ...OPTIONS, method: "auto", final: [{ ...VACANCY, at: [1, 0] }], temperatures: [0.1], masses },
      );
    const [light, heavy] = [await hop(), await hop({ X: 4 })];
    const { attemptFrequency = NaN, energy, rate: [rate] = [] } = light;
    expect(rate / (attemptFrequency * Math.exp(-energy / 0.1))).toBeCloseTo(1, 6);
    expect((heavy.attemptFrequency ?? NaN) / attemptFrequency).toBeCloseTo(0.5, 4);
  });

  it("say when a mode is too soft for the temperature", async () => {
    const warned = async (temperature: number) =>
      (await vibrated(plane(), VACANCY, { temperatures: [temperature] })).warnings.join();
    expect(await warned(0.02)).not.toMatch(/too soft/);
    expect(await warned(100)).toMatch(/too soft for the harmonic approximation at 100/);
  });

  it("give no number for a saddle, such as copper's ⟨111⟩ dumbbell", async (context) => {
    requiresPotentials(context);
    const found = await vibrated(
      hostOf("Cu"),
      { kind: "dumbbell", direction: [1, 1, 1] },
      { tolerance: 0.1 },
    );
    expect([found.stable, found.formationEntropy]).toEqual([false, undefined]);
    expect(found.warnings.join()).toMatch(/not a minimum has no harmonic free energy/);
  });

  it("refuse a dislocation, and an atom without a mass", async () => {
    const crystal = plane();
    const dislocation = createDislocation(crystal, { burgers: [1, 0] });
    await expect(study({ crystal, dislocation }, OPTIONS)).rejects.toThrow(InputError);
    const massless = plane((potential) => ({ ...potential, units: "metal" }));
    await expect(vibrated(massless, VACANCY)).rejects.toThrow(/need the mass of X.*--mass/);
    await expect(vibrated(crystal, VACANCY, { masses: { H: 2 } })).rejects.toThrow(/has no element "H"/);
  });
});

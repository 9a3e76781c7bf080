import { engineOf } from "@optatc/atomistic";
import type { Evaluation, ForceEngine } from "@optatc/core";
import { gupta } from "@optatc/potential-eam";
import { expect, it } from "vitest";
import { assertConforms, checkEngine } from "../src/testing.js";

const sound = engineOf(gupta({ element: "Cu" }));
const options = { runs: 3 };

/** The sound engine, with each answer changed. */
const spoilt = (
  change: (answer: Evaluation, positions: Float64Array) => Partial<Evaluation>,
): ForceEngine => ({
  ...sound,
  open(configuration) {
    const session = sound.open(configuration);
    return {
      dispose: () => session.dispose(),
      evaluate(positions, cell) {
        const answer = session.evaluate(positions, cell);
        return { energy: answer.energy, forces: answer.forces, ...change(answer, positions) };
      },
    };
  },
});

it("passes a site potential's engine", async () => assertConforms(await checkEngine(sound, options)));

it.for<[string, ForceEngine]>([
  ["answers", spoilt(() => ({ energy: NaN }))],
  ["answers", spoilt(() => ({ forces: new Float64Array(1) }))],
  ["forces", spoilt(({ forces }) => ({ forces: forces.map((force) => 1.01 * force) }))],
  ["stress", spoilt(({ stress }) => ({ stress: stress?.map((entry) => -entry) }))],
  ["energies", spoilt(({ energies }) => ({ energies: energies?.map((entry) => 2 * entry) }))],
  ["range", { ...sound, range: 2.8, crystals: [{ lattice: "fcc", a: 3.6 }] }],
])("fails an engine on %s", async ([property, engine]) => {
  const { properties } = await checkEngine(engine, options);
  expect(properties.filter(({ passed }) => !passed).map(({ name }) => name)).toEqual([property]);
});

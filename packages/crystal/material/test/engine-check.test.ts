import type { Evaluation } from "@optatc/core";
import { expect, it } from "vitest";
import { asEngine, hostCrystal } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";

/** An engine that goes wrong only in cells of several primitive ones, so that its crystal is found as usual. */
const spoilt = (host: "Mg" | "graphene", spoil: (answer: Evaluation) => Evaluation, noise?: number) => () =>
  hostCrystal(host, (native) =>
    asEngine(native, (answer) => (answer.forces.length > 6 ? spoil(answer) : answer), { noise }),
  );

it.for(["Mg", "graphene"] as const)(
  "an engine is refused if it gets perfect %s wrong in a larger cell",
  (host, context) => {
    requiresPotentials(context);
    const pushed = ({ energy, forces }: Evaluation) => ({
      energy,
      forces: forces.map((f, k) => (k === 6 ? f + 1e-3 : f)),
    });
    expect(spoilt(host, pushed)).toThrow(/finds forces of 0.0010 in a perfect crystal/);
    expect(spoilt(host, ({ energy, forces }) => ({ energy: energy + 0.01, forces }))).toThrow(
      /in its primitive cell, but/,
    );
  },
);

it("an engine's own noise is allowed for", (context) => {
  requiresPotentials(context);
  const noisy = ({ energy, forces }: Evaluation) => ({ energy: energy + 3e-3, forces });
  expect(spoilt("Mg", noisy)).toThrow(/in its primitive cell/);
  expect(spoilt("Mg", noisy, 2e-5)().lattice.a).toBeCloseTo(hostCrystal("Mg").lattice.a, 3);
});

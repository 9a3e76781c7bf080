import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Site, SitePotential } from "@optatc/core";
import { parseStillingerWeber, parseTersoff } from "@optatc/potential-three-body";
import { assertConforms, checkPotential, sites } from "@optatc/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { stillingerWeberFormula, tersoffFormula } from "../../../../tools/testing/formulas.js";
import { POTENTIALS, requiresPotentials } from "../../../../tools/testing/programs.js";
import { manyBodyPotential } from "../src/index.js";

function evaluated(potential: SitePotential, site: Site): number[] {
  const gradient = new Float64Array(3 * site.count);
  return [potential.evaluate(site, gradient), ...gradient];
}

test.for([
  { file: "Si.sw", parse: parseStillingerWeber, formula: stillingerWeberFormula },
  { file: "Si.tersoff", parse: parseTersoff, formula: tersoffFormula },
])("a formula of $file has the gradient that was derived by hand", ({ file, parse, formula }, context) => {
  requiresPotentials(context);
  const [byHand, derived] = [parse(readFileSync(join(POTENTIALS, file), "utf8"), file), formula()];
  fc.assert(
    fc.property(sites(byHand), (site) => {
      const expected = evaluated(byHand, site);
      const scale = Math.max(1, ...expected.map(Math.abs));
      evaluated(derived, site).forEach((value, k) =>
        expect(Math.abs(value - expected[k])).toBeLessThan(1e-12 * scale),
      );
    }),
    { seed: 1 },
  );
});

test("every function, species and sums three deep conform", async () => {
  const potential = manyBodyPotential({
    species: ["A", "B"],
    cutoff: 3,
    a: 2.6,
    lattice: "fcc",
    parameters: {
      depth: [
        [1, 0.7],
        [0.7, 1.2],
      ],
      size: [1, 1.1],
    },
    energy: `
      w(j) = (1 - r[j] / cutoff)^4   # fades out
      density = sum(j, size[j] * w(j))
      odd(t) = tan(t / 2) + tanh(t) + atan(t) + acos(t / 2) + cos(t) + log(2 + t) + abs(t - 3) + min(t, 5) + max(t, -5)
      sum(j, depth[i, j] * w(j) * (exp(-r[j]) + density
        + sum(k, w(k) * (odd(cos[j, k]) + r[j, k]^2 + sum(l, w(l) * cos[k, l] * cos[j, l]))))) - sqrt(1 + density)`,
  });
  assertConforms(await checkPotential(potential, { runs: 15 }));
});

test("a sum leaves out the neighbours of the sums around it, and operators bind as in mathematics", () => {
  const site = {
    species: 0,
    count: 4,
    bonds: new Float64Array(12).fill(1),
    neighbourSpecies: new Int32Array(4),
  };
  const valueOf = (energy: string) => evaluated(manyBodyPotential({ cutoff: 3, energy }), site)[0];
  expect(["sum(j, sum(k, 1))", "sum(j, sum(k, sum(l, 1)))", "n = sum(k, 1)\nsum(j, n)"].map(valueOf)).toEqual(
    [12, 24, 16],
  );
  expect(["-2^2", "2^3^2", "8 / 4 / 2", "2^-1", "1 < 0 ? 5 : 2 + 1"].map(valueOf)).toEqual([
    -4, 512, 1, 0.5, 3,
  ]);
});

test.for<[string, RegExp]>([
  ["sum(j, exp(-r[j])", /line 1.*expected "\)"/],
  ["f(x) = x\nsum(j, epx(r[j]))", /line 2.*epx is not known.*exp/],
  ["sum(j, depth * r[j])", /depth is not known/],
  ["sum(j, j)", /an atom stands where a number should/],
  ["f(x) = f(x)\nf(1)", /f is defined by itself/],
  ["f(x) = x", /ends with a definition/],
])("the fault in %s is named", ([energy, message]) => {
  expect(() => manyBodyPotential({ cutoff: 3, energy })).toThrow(message);
});

import type { SitePotential } from "@optatc/core";
import { eamPotential, pairPotential } from "@optatc/tables";
import { assertConforms, checkPotential, sites } from "../src/index.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const failures = async (potential: SitePotential) =>
  (await checkPotential(potential, { runs: 40 })).properties.filter(({ passed }) => !passed);

describe.for([
  [1, 1],
  [0.0104, 3.4],
  [1.65e-21, 3.4e-10],
])("with the energy unit and length unit %s, %s", ([epsilon, sigma]) => {
  const cutoff = 2.5 * sigma;
  const bare = (r: number) => 4 * epsilon * ((sigma / r) ** 12 - (sigma / r) ** 6);
  const smooth = (r: number) => bare(r) * (1 - (r / cutoff) ** 8) ** 3;
  const whole = pairPotential({ name: "mine", cutoff, energy: smooth });
  const plain = { name: "mine", cutoff, evaluate: whole.evaluate };
  const changed = (
    change: (...args: [...Parameters<typeof whole.evaluate>, number]) => number,
  ): SitePotential => ({
    ...plain,
    evaluate: (site, gradient) => change(site, gradient, whole.evaluate(site, gradient)),
  });
  const scaled = (values: Float64Array, factor: number) =>
    values.forEach((value, k) => (values[k] = factor * value));

  test("valid potentials pass", async () => {
    const density = (r: number) => (1 - r / cutoff) ** 2;
    const metal = eamPotential({
      cutoff,
      pair: smooth,
      density,
      embedding: (rho) => -epsilon * Math.sqrt(rho),
    });
    const repulsive = pairPotential({ cutoff, energy: (r) => epsilon * (1 - r / cutoff) ** 3 });
    const offset = changed((_site, _gradient, energy) => energy + 1e4 * epsilon);
    const short = pairPotential({ cutoff: 1.3 * cutoff, energy: (r) => (r < cutoff ? smooth(r) : 0) });
    for (const potential of [whole, plain, metal, repulsive, offset, short])
      expect(await failures(potential)).toEqual([]);
  });

  test.for<[string, string[], SitePotential]>([
    [
      "a gradient off by 0.1 %",
      ["gradient"],
      changed((_, gradient, energy) => (scaled(gradient, 1.001), energy)),
    ],
    [
      "a Hessian off by 0.1 %",
      ["Hessian"],
      { ...plain, hessian: (site, out) => (whole.hessian!(site, out), scaled(out, 1.001)) },
    ],
    [
      "an unsymmetric Hessian",
      ["Hessian", "Hessian symmetry"],
      { ...plain, hessian: (site, out) => (whole.hessian!(site, out), void (out[1] *= 1.01)) },
    ],
    [
      "a preferred direction",
      ["rotation invariance"],
      {
        ...plain,
        evaluate(site, gradient) {
          const stretch = (values: Float64Array) =>
            values.map((value, k) => (k % 3 ? value : 1.0001 * value));
          const energy = whole.evaluate({ ...site, bonds: stretch(site.bonds) }, gradient);
          gradient.set(stretch(gradient));
          return energy;
        },
      },
    ],
    [
      "a preferred neighbour",
      ["permutation invariance"],
      changed((site, gradient, energy) => {
        const first = whole.evaluate({ ...site, count: Math.min(1, site.count) }, gradient);
        scaled(gradient.subarray(0, 3), 2);
        return energy + first;
      }),
    ],
    ["a jump in energy at the cutoff", ["smoothness at the cutoff"], pairPotential({ cutoff, energy: bare })],
    [
      "a jump in force at the cutoff",
      ["smoothness at the cutoff"],
      pairPotential({ cutoff, energy: (r) => bare(r) - bare(cutoff) }),
    ],
    [
      "a jump before the stated cutoff",
      ["smoothness at the cutoff"],
      pairPotential({ cutoff: 1.2 * cutoff, energy: (r) => (r < cutoff ? bare(r) : 0) }),
    ],
    [
      "stale tables",
      ["agreement of tables and evaluate"],
      { ...whole, tables: pairPotential({ cutoff, energy: (r) => 1.0001 * smooth(r) }).tables },
    ],
    [
      "a loop over the whole array",
      ["reuse of arrays"],
      {
        ...plain,
        evaluate: (site, gradient) => whole.evaluate({ ...site, count: site.bonds.length / 3 }, gradient),
      },
    ],
    [
      "NaN for a lone atom",
      ["finite values"],
      changed((site, _, energy) => (energy * site.count) / site.count),
    ],
  ])("%s is caught", async ([, names, potential]) => {
    expect((await failures(potential)).map(({ name }) => name)).toEqual(names);
  });
});

const soft = pairPotential({ name: "soft", cutoff: 2, energy: (r) => (2 - r) ** 3 });

test("a failure is shrunk to one bond, repeats from its seed, and is thrown with both", async () => {
  const wrong: SitePotential = {
    name: "wrong",
    cutoff: 2,
    evaluate: (site, out) => 2 * soft.evaluate(site, out),
  };
  const report = await checkPotential(wrong, { seed: 42 });
  expect(report).toEqual(await checkPotential(wrong, { seed: 42 }));
  expect(() => assertConforms(report)).toThrow(
    /wrong.*seed 42.*\n- gradient: .*\n.*\{"bonds":\[\[1,0,0\]\]\}$/,
  );
});

test("a throw is reported with the plugin's name and its input", async () => {
  const evaluate: SitePotential["evaluate"] = (site, gradient) => {
    if (site.count > 2) throw new Error("too crowded");
    return soft.evaluate(site, gradient);
  };
  const [first] = await failures({ name: "shy", cutoff: 2, evaluate });
  expect(first.message).toMatch(/shy.*an atom with 3 neighbours.*too crowded/);
});

test("generated sites lie within the cutoff and vary in size", () => {
  const sample = fc.sample(sites(soft), { seed: 1, numRuns: 200 });
  for (const { bonds, count } of sample)
    for (let k = 0; k < count; k++) expect(Math.hypot(...bonds.subarray(3 * k, 3 * k + 3))).toBeLessThan(2);
  expect(new Set(sample.map(({ count }) => count)).size).toBeGreaterThan(8);
});

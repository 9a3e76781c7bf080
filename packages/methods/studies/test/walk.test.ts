import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { heatUnits, type Vector3 } from "@optatc/core";
import type { Footprint } from "@optatc/defects";
import { totalOf } from "@optatc/estimates";
import { createLattice, type Crystal, type LatticeOptions } from "@optatc/lattice";
import { lennardJones } from "@optatc/potential-lj";
import { spreadOf } from "../src/diffusion/walk.js";
import {
  coefficientsOf,
  hostJumps,
  isExchange,
  Network,
  smallGraph,
  soluteJumps,
  Sublattice,
  type Channel,
  type FreeLevel,
  type Hop,
} from "../src/index.js";

const CONDITIONS = { temperatures: [1, 2], units: heatUnits(true) };

/** Only the geometry is read. */
const crystalOf = (options: LatticeOptions) =>
  ({ lattice: createLattice(options), species: 0, potential: lennardJones({}) }) as Crystal;

const levelOf = (energy: number, error = 0): FreeLevel => ({
  free: CONDITIONS.temperatures.map(() => energy),
  errors: { energy: [{ name: "region", size: error }], entropy: [] },
});
/** A channel with this flux at the first temperature. */
const channelOf = (flux: number): Channel => ({ saddles: [{ level: levelOf(-Math.log(flux)), paths: 1 }] });

describe("a tracer beside a vacancy", () => {
  it.for([
    ["fcc", 0.781451],
    ["bcc", 0.727194],
    ["diamond", 0.5],
    ["sc", 0.653109],
    ["square", 1 / (Math.PI - 1)],
    ["honeycomb", 1 / 3],
  ] as const)("has the known correlation factor in %s, within its estimate", ([lattice, known]) => {
    const crystal = crystalOf({ lattice });
    const sublattice = new Sublattice(crystal, 0);
    const walk = {
      graphs: sublattice.pairGraphs([], () => 0),
      channels: [channelOf(1)],
      states: [{ count: 1 }],
    };
    const [{ value, budget }] = coefficientsOf(walk, CONDITIONS, crystal.lattice.dimension).mean
      .correlationFactors;
    expect(Math.abs(value - known)).toBeLessThan(totalOf(budget) + 5e-7);
    expect(totalOf(budget)).toBeLessThan(1e-4);
  });

  it("has two kinds of hop in hcp, with Compaan and Haven's factors where they are equal", () => {
    const sublattice = new Sublattice(crystalOf({ lattice: "hcp" }), 0);
    const graphs = sublattice.pairGraphs([], (kind) => kind);
    expect(sublattice.kinds.map(({ count }) => count)).toEqual([6, 6]);
    const { axes } = coefficientsOf(
      { graphs, channels: [1, 1].map(channelOf), states: [{ count: 2 }] },
      CONDITIONS,
      3,
    );
    expect(axes[0].correlationFactors[0].value).toBeCloseTo(0.78121, 4);
    expect(axes[2].correlationFactors[0].value).toBeCloseTo(0.78146, 4);
  });
});

describe("a solute in fcc", () => {
  const sublattice = new Sublattice(crystalOf({ lattice: "fcc" }), 0);
  const near = sublattice.hopsBeside();
  const graphs = sublattice.pairGraphs(near, () => sublattice.kinds.length);
  const isRotation = ({ to, solute = to }: Hop) =>
    Math.abs(sublattice.distance(to, solute) - Math.SQRT1_2) < 1e-6;

  /** D at unit vacancy concentration and w0 = 1. */
  function coefficient(w1: number, w2: number, w3: number, w4: number): number {
    const fluxes = sublattice.kinds.map(
      (hop) => (isExchange(hop) ? w2 : isRotation(hop) ? w1 : w3) * (w4 / w3),
    );
    const walk = { graphs, channels: [...fluxes, 1].map(channelOf), states: [{ count: 1 }] };
    return coefficientsOf(walk, CONDITIONS, 3).mean.coefficients[0].value;
  }

  /** The five-frequency formula, with Manning's escape function. */
  function fiveFrequencies(w1: number, w2: number, w3: number, w4: number): number {
    const escape =
      7 -
      (10 * w4 ** 4 + 180.5 * w4 ** 3 + 927 * w4 ** 2 + 1341 * w4) /
        (2 * w4 ** 4 + 40.2 * w4 ** 3 + 254 * w4 ** 2 + 597 * w4 + 436);
    return (w2 * (w4 / w3) * (2 * w1 + escape * w3)) / (2 * w1 + 2 * w2 + escape * w3);
  }

  it("changes one rotation, one exchange and three ways out", () => {
    expect(
      sublattice.kinds
        .filter(({ solute }) => solute)
        .map(({ count }) => count)
        .sort((a, b) => a - b),
    ).toEqual([6, 12, 24, 24, 48]);
  });

  it("follows the five-frequency formula", () => {
    const rate = fc.integer({ min: -20, max: 20 }).map((tenths) => 10 ** (tenths / 10));
    const property = fc.property(fc.tuple(rate, rate, rate, rate), (rates) => {
      expect(Math.abs(coefficient(...rates) / fiveFrequencies(...rates) - 1)).toBeLessThan(2e-3);
    });
    fc.assert(property, { seed: 1, numRuns: 4 });
  });

  it("still does where its exchange is 10¹⁵ times the faster", () => {
    expect(coefficient(1, 1e15, 1, 1) / fiveFrequencies(1, 1e15, 1, 1)).toBeCloseTo(1, 2);
  });
});

describe("a walk over a few states", () => {
  it("adds the resistances of a row of unequal jumps", () => {
    const edges = [0.3, 0.7].map((length, k) => ({
      from: k,
      to: 1 - k,
      channel: k,
      shift: [length, 0, 0] as Vector3,
    }));
    expect(spreadOf(smallGraph(2, edges), [5, 1e-12]).tensor[0][0] * (1 / 5 + 1e12)).toBeCloseTo(1, 9);
  });

  it("gives the Arrhenius line of its one barrier, and passes on that barrier's error", () => {
    const graph = smallGraph(1, [{ from: 0, to: 0, channel: 0, shift: [2, 0, 0] }]);
    const walk = {
      graphs: [{ sites: 1, graph }],
      channels: [{ saddles: [{ level: levelOf(3.5, 0.01), paths: 1 }] }],
      states: [{ level: levelOf(0.5, 0.02), count: 1 }],
    };
    const { activationEnergy, prefactor, coefficients } = coefficientsOf(walk, CONDITIONS, 1).mean;
    expect([activationEnergy.value, totalOf(activationEnergy.budget), prefactor.value]).toEqual(
      [3, 0.03, 4].map((own) => expect.closeTo(own, 10)),
    );
    expect(totalOf(coefficients[0].budget) / coefficients[0].value).toBeCloseTo(Math.expm1(0.03), 10);
  });
});

describe("the jumps that are tried", () => {
  const marks = (species: number, ...positions: Vector3[]): Footprint =>
    positions.map((position) => ({ species, position, firm: true }));
  const lengths = (jumps: ReturnType<typeof hostJumps>) =>
    jumps.map(({ edges }) => Number(Math.hypot(...edges[0].shift).toFixed(3)));

  it("join fcc's two holes, and the lower ones with each other", () => {
    const network = new Network(crystalOf({ lattice: "fcc" }), 1);
    for (const hole of [
      [0.5, 0, 0],
      [0.25, 0.25, 0.25],
    ] as const)
      network.states.place(marks(1, hole));
    expect([0, 1].map((kind) => network.states.count(kind))).toEqual([1, 2]);
    expect(lengths(soluteJumps(network, [0, 1]))).toEqual([0.433, 0.707]);
    expect(lengths(soluteJumps(network, [1, 0]))).toEqual([0.433, 0.5]);
  });

  it("are a bcc dumbbell's two turns, and its hop with and without a turn", () => {
    const network = new Network(crystalOf({ lattice: "bcc" }));
    network.states.place([...marks(-1, [0, 0, 0]), ...marks(0, [0.26, 0.26, 0], [-0.26, -0.26, 0])]);
    expect(network.states.count(0)).toBe(6);
    expect(lengths(hostJumps(network)).sort()).toEqual([0, 0, 0.866, 0.866]);
  });
});

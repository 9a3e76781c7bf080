import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { speciesIndex } from "@optatc/core";
import { mat, maxAbs, multiply, vec } from "@optatc/linalg";
import { Arena, setThreadCount } from "@optatc/kernels";
import { deformedCell, shellRadius, type Crystal } from "@optatc/lattice";
import { gupta } from "@optatc/potential-eam";
import {
  crystals,
  derivativeErrors,
  potentialFile,
  rattle,
  referenceText,
  small,
} from "../../../../tools/testing/crystals.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { AtomisticModel, computeForces, positionsOf, type Atoms } from "../src/index.js";

const gridSites = (count: number, side: number) =>
  new Int32Array(3 * count).map((_, k) => Math.floor(Math.floor(k / 3) / side ** (k % 3)) % side);

function block({ lattice, potential }: Crystal, side = 4): Atoms {
  const count = side ** lattice.dimension;
  const { shells } = potential;
  return {
    cell: deformedCell(lattice),
    sites: gridSites(count, side),
    shifts: new Float64Array(3 * count),
    species: new Int32Array(count),
    periodic: [],
    fixedStencil: shells
      ? { metric: mat.inverse(lattice.deformation), radius: shellRadius(lattice, shells) }
      : undefined,
  };
}

const difference = (a: Float64Array, b: Float64Array) => maxAbs(a.map((x, k) => x - b[k]));

describe("the atomistic model", () => {
  it("has the gradient and Hessian of its energy, with and without tables", () => {
    fc.assert(
      fc.property(crystals, fc.nat(99), fc.boolean(), (crystal, seed, tables) => {
        const atoms = block(crystal);
        const count = atoms.species.length;
        const weights = new Float64Array(count).map((_, k) => ((k + seed) % 3) / 2);
        const model = new AtomisticModel(
          atoms,
          tables ? crystal.potential : { ...crystal.potential, tables: undefined },
          weights,
        );
        const [u, direction] = [0.03, 1].map((size) =>
          rattle(count, crystal.lattice.dimension, size, seed + size),
        );
        const errors = derivativeErrors(model, u, direction);
        expect(errors.gradient).toBeLessThan(1e-7);
        expect(errors.hessian).toBeLessThan(1e-5);
        const [product, assembled] = [u.slice(), u.slice()];
        model.linearize(u)(direction, product);
        multiply(model.hessian(u), direction, assembled);
        expect(difference(product, assembled)).toBeLessThan(1e-5 * maxAbs(product));
        model.dispose();
      }),
      { seed: 2, numRuns: 40 },
    );
  });

  it("keeps its energy under any rotation and translation, which rebuild its lists", () => {
    fc.assert(
      fc.property(crystals, small(3), small(3), small(50), (crystal, a, b, shift) => {
        const atoms = block(crystal);
        const model = new AtomisticModel(atoms, crystal.potential);
        const u = rattle(model.nodeCount, 3, 0.05, a);
        const turn = mat.multiply(
          mat.from([
            [Math.cos(a), -Math.sin(a)],
            [Math.sin(a), Math.cos(a)],
          ]),
          [
            [1, 0, 0],
            [0, Math.cos(b), -Math.sin(b)],
            [0, Math.sin(b), Math.cos(b)],
          ],
        );
        const x = positionsOf(atoms);
        const moved = u.map(
          (_, k) =>
            vec.dot(turn[k % 3], vec.add(vec.at(x, Math.floor(k / 3)), vec.at(u, Math.floor(k / 3)))) +
            shift -
            x[k],
        );
        expect(model.evaluate(moved, u.slice())).toBeCloseTo(model.evaluate(u, u.slice()), 8);
        model.dispose();
      }),
      { seed: 3, numRuns: 40 },
    );
  });

  it("gives an alloy the same numbers on the kernels as site by site, on one thread and on three", () => {
    const potential = gupta({ elements: ["Cu", "Au"] });
    const side = 8;
    const species = new Int32Array(side ** 3).map((_, k) => Number(k % 3 === 0));
    const sites = gridSites(species.length, side);
    const atoms = {
      cell: mat.of((i, j) => (i === j ? 0 : 1.9)),
      sites,
      shifts: rattle(species.length, 3, 0.1, 1),
      species,
      periodic: [],
    };
    const [u, direction] = [0.05, 1].map((size) => rattle(species.length, 3, size, 2 + size));
    const [plain, single, threaded] = [0, 1, 3].map((threads) => {
      setThreadCount(threads);
      const model = new AtomisticModel(atoms, threads ? potential : { ...potential, tables: undefined });
      const [gradient, product] = [u.slice(), u.slice()];
      const energy = model.evaluate(u, gradient);
      if (threads) model.linearize(u)(direction, product);
      else multiply(model.hessian(u), direction, product);
      return { energy, gradient, product };
    });
    setThreadCount(1);
    expect(single.energy).toBeCloseTo(plain.energy, 9);
    expect(difference(single.gradient, plain.gradient)).toBeLessThan(1e-9);
    expect(difference(single.product, plain.product)).toBeLessThan(1e-5);
    expect(threaded.energy).toBeCloseTo(single.energy, 10);
    expect(difference(threaded.product, single.product)).toBeLessThan(1e-12);
  });

  it("gives a block of 103,823 atoms, which has a heap of its own, the corner of a small block", () => {
    const arena = new Arena();
    const corner = (side: number, threads: number) => {
      const count = side ** 3;
      const sites = gridSites(count, side);
      const atoms = {
        cell: mat.of((i, j) => (i === j ? 0 : 1.8)),
        sites,
        shifts: new Float64Array(3 * count),
        species: new Int32Array(count),
        periodic: [],
      };
      const wave = (size: number) =>
        atoms.shifts.map((_, k) => size * Math.sin(sites[k] + 2 * sites[k - (k % 3)] + (k % 3)));
      setThreadCount(threads);
      const model = new AtomisticModel(atoms, gupta({ elements: ["Cu"] }));
      const [gradient, product] = [wave(0), arena.doubles(3 * count)];
      model.evaluate(wave(0.05), gradient);
      model.linearize(wave(0.05))(wave(1), product);
      model.dispose();
      setThreadCount(1);
      return [...gradient.subarray(0, 3), ...product.subarray(0, 3)];
    };
    const [large, small] = [corner(47, 2), corner(12, 1)];
    arena.dispose();
    expect(Math.min(...small.map(Math.abs))).toBeGreaterThan(1e-3);
    large.forEach((value, k) => expect(value).toBeCloseTo(small[k], 11));
  });
});

describe("computeForces", () => {
  it.for(["AlFe_mm.eam.fs", "CuNi.eam.alloy", "Cu_mishin1.eam.alloy", "Cu_u3.eam"])(
    "matches LAMMPS for %s",
    (name, context) => {
      requiresPotentials(context);
      const potential = potentialFile(name);
      const text = referenceText(`clusters/${name}.extxyz`);
      const rows = text
        .trim()
        .split("\n")
        .slice(2)
        .map((line) => line.trim().split(/\s+/));
      const [positions, expected] = [1, 4].map((first) =>
        Float64Array.from(rows.flatMap((row) => row.slice(first, first + 3).map(Number))),
      );
      const { energy, forces } = computeForces(potential, {
        positions,
        species: Int32Array.from(rows, ([element]) => speciesIndex(potential, element)),
      });
      expect(Math.abs(energy - Number(/energy=(\S+)/.exec(text)?.[1]))).toBeLessThan(1e-9);
      expect(difference(forces, expected)).toBeLessThan(1e-8);
    },
  );

  it("gives LAMMPS's cohesive energy for one atom, anywhere, in a primitive cell", (context) => {
    requiresPotentials(context);
    const { a, energy_per_atom: expected } = JSON.parse(referenceText("lammps.json")).bulk[
      "Cu_mishin1.eam.alloy"
    ];
    const cell = mat.of((i, j) => (i === j ? 0 : a / 2));
    const { energy, forces } = computeForces(potentialFile("Cu_mishin1.eam.alloy"), {
      positions: Float64Array.of(17, -40, 3),
      species: Int32Array.of(0),
      cell,
    });
    expect(Math.abs(energy - expected)).toBeLessThan(1e-8);
    expect(maxAbs(forces)).toBeLessThan(1e-12);
  });

  it("loses no digits in the energy of a long chain", () => {
    const [count, potential] = [200_000, gupta()];
    const chain = (length: number) => {
      const positions = new Float64Array(3 * length).map((_, k) => (k % 3 ? 0 : (2.5 * k) / 3));
      const cell = mat.from([[2.5 * length]]);
      return computeForces(potential, { positions, species: new Int32Array(length), cell, periodic: [true] })
        .energy;
    };
    expect(Math.abs(chain(count) - count * chain(1))).toBeLessThan(2e-9);
  });

  it("names two atoms on one spot", () => {
    const configuration = {
      positions: Float64Array.of(0, 0, 0, 2, 0, 0, 2, 0, 0),
      species: new Int32Array(3),
    };
    expect(() => computeForces(gupta(), configuration)).toThrow(/Atoms 2 and 3 are on one spot/);
  });
});

import { InputError, type SitePotential, type Vector3 } from "@optatc/core";
import { latticeEnergy } from "@optatc/harmonic";
import { mat, vec } from "@optatc/linalg";
import { bondsWithin, SiteIndex, stencil, type Crystal } from "@optatc/lattice";
import { gupta, morseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { createCrystal } from "../src/index.js";
import { springs } from "../../../../tools/testing/elasticity.js";
import { expect, test } from "vitest";

const released = (crystal: Crystal, cells: Int32Array, forces: Float64Array) =>
  latticeEnergy(crystal, { cells, forces, motif: new Int32Array(cells.length / 3) });

/** f = H v and ½ v · H v, from fourth-order differences of the potential's own forces. */
function kanzaki(crystal: Crystal, moved: { site: Vector3; by: Vector3 }[]) {
  const bonds = stencil(crystal);
  const index = new SiteIndex();
  for (const { site } of moved) index.add(...site);
  for (const { site } of moved) for (const { offset } of bonds) index.add(...vec.add(site, offset));
  const neighbours = Array.from({ length: index.count }, (_, k) =>
    bonds.map(({ offset }) => index.add(...vec.add(vec.at(index.coordinates, k), offset))),
  );
  const v = new Float64Array(3 * index.count);
  moved.forEach(({ by }, k) => v.set(by, 3 * k));
  const forces = new Float64Array(v.length);
  const site = {
    species: 0,
    count: bonds.length,
    bonds: new Float64Array(3 * bonds.length),
    neighbourSpecies: new Int32Array(bonds.length),
  };
  const gradient = new Float64Array(3 * bonds.length);
  const step = 1e-4;
  for (const [multiple, weight] of [
    [1, 8],
    [-1, -8],
    [2, -1],
    [-2, 1],
  ]) {
    neighbours.forEach((others, k) => {
      others.forEach((other, b) => {
        for (let c = 0; c < 3; c++)
          site.bonds[3 * b + c] = bonds[b].vector[c] + multiple * step * (v[3 * other + c] - v[3 * k + c]);
      });
      crystal.potential.evaluate(site, gradient.fill(0));
      others.forEach((other, b) => {
        for (let c = 0; c < 3; c++) {
          forces[3 * other + c] += (weight * gradient[3 * b + c]) / (12 * step);
          forces[3 * k + c] -= (weight * gradient[3 * b + c]) / (12 * step);
        }
      });
    });
  }
  const energy = forces.reduce((sum, f, k) => sum + (f * v[k]) / 2, 0);
  return { sites: index.coordinates.slice(0, v.length), forces, energy };
}

const sheared = [
  [1, 0.02],
  [0, 1.03],
];
test.for([
  ["fcc, many-body", { potential: morseEam({ shells: 2 }), lattice: "fcc" }],
  [
    "fcc, strained",
    {
      potential: lennardJones(),
      lattice: "fcc",
      deformation: [
        [1.01, 0.02, 0],
        [0, 1, 0],
        [0, 0, 0.99],
      ],
    },
  ],
  ["triangular", { potential: morseEam({ shells: 1 }), lattice: "triangular", deformation: sheared }],
  ["chain", { potential: lennardJones({ shells: 2 }), lattice: "chain" }],
] as const)("the forces H v of a compact v with two centres release ½ v · H v: %s", async ([, options]) => {
  const crystal = createCrystal(options);
  const { dimension, spacing } = crystal.lattice;
  const cluster = bondsWithin(crystal.lattice, 1.5 * spacing, "undeformed");
  const moved = [vec.from([-3, 1, 2].slice(0, dimension)), vec.from([7, 3, 2].slice(0, dimension))].flatMap(
    (centre, c) =>
      cluster.map(({ offset }, k) => ({
        site: vec.add(centre, offset),
        by: vec.from([1, 2, 3].slice(0, dimension).map((axis) => 0.1 * Math.sin(axis * (k + 1) + c))),
      })),
  );
  const { sites, forces, energy } = kanzaki(crystal, moved);
  expect(Math.abs((await released(crystal, sites, forces)) / energy - 1)).toBeLessThan(3e-8);
});

test("a unit force in a cubic net gives Watson's integral", async () => {
  const laplacian: SitePotential = {
    ...springs,
    evaluate({ bonds, count }, gradient) {
      for (let k = 0; k < 3 * count; k++) gradient[k] = bonds[k] / 2;
      return gradient.reduce((sum, value) => sum + value * value, 0);
    },
  };
  const crystal = createCrystal({ potential: laplacian, lattice: "sc", a: 1 });
  const energy = await released(crystal, Int32Array.of(4, -2, 9), Float64Array.of(0, 1, 0));
  expect(energy).toBeCloseTo(1.516386059151978 / 12, 9);
});

test.for([
  ["triangular", 2 / 3],
  ["fcc", 1 / 2],
] as const)(
  "stretching one bond of a %s net of springs gives Maxwell's share 2d / z",
  async ([lattice, share]) => {
    const crystal = createCrystal({ potential: springs, lattice });
    const [{ offset, vector }] = stencil(crystal);
    const forces = Float64Array.of(...vec.scale(vector, -1), ...vector);
    expect(await released(crystal, Int32Array.of(0, 0, 0, ...offset), forces)).toBeCloseTo(share / 2, 8);
  },
);

test("forces that are turned with the cube release the same energy", async () => {
  const crystal = createCrystal({ potential: gupta() });
  const ball = bondsWithin(crystal.lattice, 8 * crystal.lattice.spacing, "undeformed");
  const sites = Int32Array.from(ball.flatMap(({ offset }) => offset));
  const energyAlong = (axis: Vector3) => {
    const forces = ball.flatMap(({ vector, length }) =>
      vec.scale(axis, (vec.dot(axis, vector) / length) * (crystal.lattice.spacing / length) ** 7),
    );
    return released(crystal, sites, Float64Array.from(forces));
  };
  const energies = await Promise.all(mat.identity.map(energyAlong));
  expect(energies[0]).toBeGreaterThan(0.1);
  expect(Math.max(...energies) - Math.min(...energies)).toBeLessThan(2e-8 * energies[0]);
});

test("a net force in two dimensions is refused", async () => {
  const crystal = createCrystal({ potential: springs, lattice: "triangular" });
  await expect(released(crystal, new Int32Array(3), Float64Array.of(1, 0, 0))).rejects.toThrow(InputError);
});

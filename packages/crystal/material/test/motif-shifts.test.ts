import { positionsOf } from "@optatc/atomistic";
import { dot, maxAbs, vec } from "@optatc/linalg";
import { cellVolume, deformedCell } from "@optatc/lattice";
import { createCrystal } from "../src/index.js";
import { dyadicTiling, Mesh } from "@optatc/mesh";
import { gupta } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { derivativeErrors, rattle } from "../../../../tools/testing/crystals.js";
import { CauchyBorn, ContinuumModel } from "@optatc/cauchy-born";
import { expect, test, vi } from "vitest";

const alloy = gupta({ elements: ["Cu", "Au"] });
const deformation = [
  [1.01, 0.02, 0],
  [0, 0.99, 0.015],
  [0.005, 0, 1],
];
/** Ordered hexagonal CuAu, in which two unlike atoms shift against each other. */
const cell = {
  species: ["Cu", "Au"],
  positions: [0, 0, 0, 0, 1.559, 2.2],
  cell: [vec.from([2.7, 0, 0]), vec.from([-1.35, 2.338, 0]), vec.from([0, 0, 4.4])],
};

test.for([
  ["strained hcp", { potential: gupta(), lattice: "hcp", deformation }],
  ["hcp of pairs", { potential: lennardJones(), lattice: "hcp" }],
  ["L1₂", { potential: alloy, lattice: "l12", elements: ["Cu", "Au"] }],
  ["a hexagonal compound", { potential: alloy, cell }],
] as const)("the kernels relax the shifts of %s as the potential itself does", ([, options]) => {
  const crystal = createCrystal(options);
  const { lattice } = crystal;
  const mesh = new Mesh(
    lattice,
    dyadicTiling(3, 2, () => false),
    () => false,
  );
  const places = positionsOf({
    cell: deformedCell(lattice),
    sites: mesh.vertices.coordinates,
    shifts: new Float64Array(3 * mesh.vertices.count),
  });
  const field = (g: Float64Array) =>
    places.map((_, k) => vec.dot(vec.at(g, k % 3), vec.at(places, Math.floor(k / 3))));
  const density = new CauchyBorn(crystal);
  const model = new ContinuumModel(mesh, density);
  const [stress, rest, forces] = [9, 9, places.length].map((length) => new Float64Array(length));
  const g = Float64Array.of(0.01, 0.03, -0.02, -0.01, -0.02, 0.01, 0.03, 0, 0.01);
  const energy = density.evaluate(g, stress) - density.evaluate(new Float64Array(9), rest) - dot(rest, g);

  const slow = vi.spyOn(density, "evaluate");
  const volume = 4 ** 3 * cellVolume(lattice);
  expect(model.evaluate(field(g), forces) / volume).toBeCloseTo(energy, 11);
  const errors = stress.map(
    (value, k) => dot(forces, field(g.map((_, l) => Number(l === k)))) / volume - value + rest[k],
  );
  expect(maxAbs(errors)).toBeLessThan(1e-9 * maxAbs(stress));
  const [u, direction] = [0.02, 1].map((size) => rattle(model.nodeCount, 3, size * lattice.spacing, size));
  const { gradient, hessian } = derivativeErrors(model, u, direction);
  expect(gradient).toBeLessThan(1e-6);
  expect(hessian).toBeLessThan(1e-4);
  expect(slow).not.toHaveBeenCalled();
  model.dispose();
});

import { computeForces } from "@optatc/atomistic";
import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { congruences, deformedCell, fromAxes, motifOf, type Dislocation } from "@optatc/lattice";
import { createCrystal, GPA } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import { asEngine, hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { analyseCore, createDislocation } from "../src/index.js";
import { energyBetween, leftPartial } from "../src/dislocation/partials.js";
import { beforeEach, expect, test } from "vitest";

beforeEach(requiresPotentials);

const A = [1 / 3, 1 / 3, -2 / 3, 0];
const DIAMOND = [0.5, 0.5, 0];
const CASES = [
  ["hcp", { burgers: A, split: 12 }],
  ["hcp", { burgers: A, plane: [1, -1, 0, 0] }],
  ["hcp", { burgers: A, line: [1, -1, 0, 0], split: 12 }],
  ["hcp", { burgers: A, line: [0, 0, 0, 1], cut: "glide" }],
  ["hcp", { burgers: [1 / 3, 1 / 3, -2 / 3, 1], line: [1, -1, 0, 0], split: 0 }],
  ["hcp", { burgers: [1 / 3, 1 / 3, -2 / 3, 1], split: 0 }],
  ["Si_sw", { burgers: DIAMOND }],
  ["Si_sw", { burgers: DIAMOND, line: [1, 0, 1], cut: "glide" }],
  ["NiAl", { burgers: [1, 0, 0], line: [0, 1, 1] }],
  ["graphene", { burgers: [1, 0] }],
] as const;

/** The sites of one period within a radius of a point, nearest first, with their displacements under the predictor. */
function disc(dislocation: Dislocation, [x, y]: Vector3, radius: number, shifted = true) {
  const { crystal } = dislocation;
  const cell = deformedCell(crystal.lattice);
  const inverse = mat.inverse(cell);
  const [ci, cj] = mat.apply(inverse, [x, y, 0]).map(Math.round);
  const [across, up] = inverse.map((row) => Math.ceil(radius * vec.norm(row)) + 2);
  const atoms = [];
  for (let i = ci - across; i <= ci + across; i++)
    for (let j = cj - up; j <= cj + up; j++)
      for (const [m, { position, species }] of motifOf(crystal).entries()) {
        const at = vec.add(mat.apply(cell, [i, j, 0]), mat.apply(crystal.lattice.deformation, position));
        const distance = Math.hypot(at[0] - x, at[1] - y);
        if (distance < radius)
          atoms.push({ at, species, distance, u: dislocation.displacement(at, shifted ? m : undefined) });
      }
  return atoms.sort((p, q) => p.distance - q.distance);
}

/** The largest force on the atoms around a point, with neighbours found afresh. */
function forceAt(dislocation: Dislocation, point: Vector3, shifted = true): number {
  const { potential, lattice } = dislocation.crystal;
  const atoms = disc(dislocation, point, 2 * potential.cutoff + vec.norm(dislocation.burgers) + 4, shifted);
  const { forces } = computeForces(potential, {
    positions: Float64Array.from(atoms.flatMap(({ at, u }) => vec.add(at, u))),
    species: Int32Array.from(atoms, ({ species }) => species),
    cell: mat.transpose(deformedCell(lattice)),
    periodic: [false, false, lattice.basis.length === 3],
  });
  return Math.max(...atoms.map(({ distance }, k) => (distance < 3 ? vec.norm(vec.at(forces, k)) : 0)));
}

test.for(CASES)(
  "in %s, %j leaves forces like r⁻³, along the cut too, and its core is found",
  ([host, options]) => {
    // The rough second derivatives of magnesium's tables would hide the slope.
    const crystal =
      host === "hcp" ? createCrystal({ potential: gupta(), lattice: "hcp" }) : hostCrystal(host);
    const dislocation = createDislocation(crystal, options);
    const { lattice } = dislocation.crystal;
    expect(congruences(crystal, dislocation.crystal).length).toBeGreaterThan(0);
    for (const [, y] of lattice.motif!) {
      expect(y).toBeLessThan(dislocation.centre[1]);
      expect(y + lattice.basis[1][1]).toBeGreaterThan(dislocation.centre[1]);
    }
    const largest = (r: number): number =>
      Math.max(...[0, 2].map((angle) => forceAt(dislocation, [r * Math.cos(angle), r * Math.sin(angle), 0])));
    const [near, far] = [largest(100), largest(800)];
    expect(far).toBeLessThan(1e-5);
    expect(Math.log(far / near) / Math.log(8)).toBeLessThan(-2.7);

    const atoms = disc(dislocation, vec.zero, 45);
    const core = analyseCore(
      dislocation,
      Float64Array.from(atoms.flatMap(({ at }) => at)),
      Float64Array.from(atoms.flatMap(({ u }) => u)),
    );
    expect(vec.norm(vec.sub(core.position, dislocation.centre))).toBeLessThan(lattice.spacing);
    expect(core.differentialDisplacements.length).toBeGreaterThan(50);
  },
);

test("without the shifts, silicon's screw leaves forces a hundred times larger", () => {
  const screw = createDislocation(hostCrystal("Si_sw"), { burgers: DIAMOND });
  expect(forceAt(screw, [-300, 400, 0], false)).toBeGreaterThan(100 * forceAt(screw, [-300, 400, 0]));
});

test("screws take the plane with the widest gap, and diamond's cuts are its bond and a third of it", () => {
  const normal = (host: "Mg" | "Si_sw" | "NiAl", burgers: number[]) =>
    createDislocation(hostCrystal(host), { burgers }).frame[1].map(Math.abs);
  expect(normal("Mg", A)[2]).toBeCloseTo(1, 12);
  expect(normal("Si_sw", DIAMOND)[2]).toBeCloseTo(Math.sqrt(1 / 3), 12);
  expect(normal("NiAl", [1, 0, 0])[2]).toBeCloseTo(Math.SQRT1_2, 12);
  const silicon = hostCrystal("Si_sw");
  for (const [cut, share] of [
    ["shuffle", 1],
    ["glide", 1 / 3],
    [2, 1 / 3],
  ] as const) {
    const { crystal, centre } = createDislocation(silicon, { burgers: DIAMOND, cut });
    const top = Math.max(...crystal.lattice.motif!.map(([, y]) => y));
    expect(2 * (centre[1] - top)).toBeCloseTo(share * silicon.lattice.spacing, 10);
  }
  expect(() => createDislocation(silicon, { burgers: DIAMOND, cut: 3 })).toThrow(
    /gaps of 2.352, 0.7839 only/,
  );
  expect(() => createDislocation(silicon, { burgers: DIAMOND, split: 5 })).toThrow(/Leave out split/);
  expect(createDislocation(silicon, { burgers: DIAMOND, cut: "glide", split: 12 }).cores).toHaveLength(2);
});

test("magnesium's basal dislocations start split, also through an engine", () => {
  const native = createDislocation(hostCrystal("Mg"), { burgers: A });
  const turned = { ...native.crystal, lattice: { ...native.crystal.lattice, dimension: 3 } };
  // LAMMPS gives the I2 fault 44.153 mJ/m²; the other set of sites, on top of the atoms, costs ten times that.
  expect(100 * GPA * energyBetween(turned, leftPartial(turned.lattice, native.slip)!)).toBeCloseTo(44.153, 2);
  const outside = createDislocation(hostCrystal("Mg", asEngine), { burgers: A });
  expect(native.cores).toHaveLength(2);
  expect(outside.cores[1][0]).toBeCloseTo(native.cores[1][0], 5);
  expect(
    vec.norm(vec.sub(outside.displacement([20, 9, 0], 1), native.displacement([20, 9, 0], 1))),
  ).toBeLessThan(1e-6);
});

test("under stress the motif stays in equilibrium", () => {
  const loaded = createDislocation(hostCrystal("Si_sw"), { burgers: DIAMOND, stress: 2 / GPA });
  expect(forceAt(loaded, [-3000, 4000, 0])).toBeLessThan(1e-6);
});

test("Miller-Bravais indices need hexagonal axes and a zero sum", () => {
  const { lattice } = hostCrystal("Mg");
  expect(
    vec.norm(vec.sub(fromAxes(lattice, [2 / 3, -1 / 3, -1 / 3, 1], "b"), [lattice.a, 0, lattice.c!])),
  ).toBeLessThan(1e-12);
  expect(() => fromAxes(lattice, [1, 1, 2, 0], "b")).toThrow(/add up to zero/);
  const iron = createCrystal({ potential: nativePotential("Fe_mm.eam.fs") });
  expect(() => fromAxes(iron.lattice, A, "b")).toThrow(/hexagonal axes/);
});

test("a long Burgers vector starts as two halves, three of its lengths apart or more", () => {
  const { cores, burgers } = createDislocation(hostCrystal("Mg"), { burgers: [1, 1, 1], line: [1, -1, 0] });
  expect(cores[1][0] - cores[0][0]).toBeCloseTo(3 * vec.norm(burgers), 9);
  expect(createDislocation(hostCrystal("Ni3Al"), { burgers: [1, 1, 0] }).cores).toHaveLength(2);
  expect(createDislocation(hostCrystal("NiAl"), { burgers: [1, 0, 0] }).cores).toHaveLength(1);
});

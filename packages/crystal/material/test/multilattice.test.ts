import { computeForces } from "@optatc/atomistic";
import { CauchyBorn } from "@optatc/cauchy-born";
import type { Evaluation, SitePotential, Vector3 } from "@optatc/core";
import { forceConstants, instability, latticeEnergy } from "@optatc/harmonic";
import { dot, mat, maxAbs, vec } from "@optatc/linalg";
import { deformedCell, motifOf, neighboursWithin, spaceGroup, type Crystal } from "@optatc/lattice";
import { gupta } from "@optatc/potential-eam";
import { asEngine, hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { bulkProperties, createCrystal, GPA, rankStructures } from "../src/index.js";
import { mapped } from "../src/relax-cell.js";
import { beforeEach, describe, expect, test } from "vitest";
import cells from "../../../../reference/cells.json" with { type: "json" };

beforeEach(requiresPotentials);

const SHEAR = [
  [1.01, 0.02, 0],
  [0, 0.99, 0.015],
  [0.005, 0, 1],
];

/** The forces in one periodic cell of the crystal under a further displacement gradient, with the given shifts. */
function cellForces(crystal: Crystal, g = new Float64Array(9), shifts?: Float64Array): Float64Array {
  const map = mat.of((i, j) => Number(i === j) + g[3 * i + j]);
  const whole = mat.multiply(map, crystal.lattice.deformation);
  const motif = motifOf(crystal);
  return computeForces(crystal.potential, {
    positions: Float64Array.from(
      motif.flatMap(({ position }) => mat.apply(whole, position)),
      (x, k) => x + (shifts?.[k] ?? 0),
    ),
    species: Int32Array.from(motif, ({ species }) => species),
    cell: mat.transpose(mat.multiply(map, deformedCell(crystal.lattice))),
  }).forces;
}

/** D(k) = Σ K(ξ) e^(ik·ξ), by rows. */
function dynamicalMatrix(crystal: Crystal, wave: Vector3) {
  const { atoms, from, to, offsets, blocks } = forceConstants(crystal);
  const [real, imaginary] = [0, 1].map(() => new Float64Array(9 * atoms * atoms));
  blocks.forEach((value, k) => {
    const p = Math.floor(k / 9);
    const phase = vec.dot(wave, vec.at(offsets, p));
    const at = (3 * from[p] + (Math.floor(k / 3) % 3)) * 3 * atoms + 3 * to[p] + (k % 3);
    real[at] += Math.cos(phase) * value;
    imaginary[at] += Math.sin(phase) * value;
  });
  return { real, imaginary };
}

/** The largest difference between two crystals' dynamical matrices at a wave vector, over their size. */
function mismatch(one: Crystal, other: Crystal, wave: Vector3 = [0.7, -1.9, 2.3]): number {
  const [first, second] = [one, other].map((crystal) => dynamicalMatrix(crystal, wave));
  const size = Math.sqrt(first.real.length);
  const counts = (k: number) => Math.max(k % 3, Math.floor(k / size) % 3) < one.lattice.basis.length;
  const gaps = (["real", "imaginary"] as const).map((part) =>
    maxAbs(first[part].map((x, k) => (counts(k) ? x - second[part][k] : 0))),
  );
  return Math.max(...gaps) / maxAbs(first.real);
}

describe("crystals with a motif", () => {
  test.for(["Mg", "Si_sw", "NiAl"] as const)("%s has LAMMPS's cell and energy", (name) => {
    const crystal = hostCrystal(name);
    const expected: { a: number; c?: number; energy_per_atom: number } = cells.hosts[name];
    expect(Math.abs(crystal.lattice.a - expected.a)).toBeLessThan(1e-7);
    expect(Math.abs((crystal.lattice.c ?? 0) - (expected.c ?? 0))).toBeLessThan(1e-7);
    expect(bulkProperties(crystal).energyPerAtom).toBeCloseTo(expected.energy_per_atom, 8);
  });

  test.for([
    ["Mg", 24],
    ["Si_sw", 48],
    ["Ni3Al", 48],
    ["SiC", 24],
    ["graphene", 12],
  ] as const)("the group of %s has %d operations, which map sites as they say", ([name, order]) => {
    const crystal = hostCrystal(name);
    const place = (cell: Vector3, m: number) =>
      vec.add(mat.apply(deformedCell(crystal.lattice), cell), crystal.lattice.motif![m]);
    expect(spaceGroup(crystal)).toHaveLength(order);
    for (const { rotation, translation, turn, images } of spaceGroup(crystal)) {
      const moved = vec.add(mat.apply(rotation, place([2, -1, 0], 1)), translation);
      const image = place(vec.add(mat.apply(turn, [2, -1, 0]), images[1].offset), images[1].to);
      expect(vec.norm(vec.sub(moved, image))).toBeLessThan(1e-10);
    }
  });

  test("silicon's C44 obeys Keating's relation only with its shifts relaxed", () => {
    // Stillinger and Weber's bonds and angles are all at rest, so the crystal has two stiffnesses for three constants.
    const { c11, c12 = 0, c44 = 0 } = bulkProperties(hostCrystal("Si_sw")).cubic;
    expect((3 * (c11 + 2 * c12) * (c11 - c12)) / ((7 * c11 + 2 * c12) * c44)).toBeCloseTo(1, 6);
  });

  test.for(["Mg", "Si_sw", "SiC"] as const)(
    "under deformation %s's motif and its further shifts feel no force",
    (name) => {
      const { potential, lattice, elements, element } = hostCrystal(name);
      const crystal = createCrystal({
        potential,
        lattice: lattice.name,
        elements,
        element,
        deformation: SHEAR,
      });
      expect(maxAbs(cellForces(crystal))).toBeLessThan(1e-9);
      const density = new CauchyBorn(crystal);
      const g = Float64Array.of(0.01, 0.2, -0.02, -0.18, -0.03, 0.01, 0.03, 0, 0.01);
      expect(maxAbs(cellForces(crystal, g))).toBeGreaterThan(0.01);
      expect(maxAbs(cellForces(crystal, g, density.shifts(g)))).toBeLessThan(1e-9);

      const small = g.map((x) => 1e-4 * x);
      const linear = density
        .shifts(small)
        .map((x, k) => x - dot(density.linearShifts.subarray(9 * k, 9 * k + 9), small));
      expect(maxAbs(linear)).toBeLessThan(1e-2 * maxAbs(density.shifts(small)));

      const [stress, unused] = [new Float64Array(9), new Float64Array(9)];
      const at = (size: number) =>
        density.evaluate(
          g.map((x) => size * x),
          unused,
        );
      density.evaluate(g, stress);
      expect((at(1 + 1e-5) - at(1 - 1e-5)) / 2e-5).toBeCloseTo(dot(stress, g), 8);
    },
  );

  test("one given constant of hcp leaves the other free of stress", () => {
    const potential = nativePotential("Mg_mm.eam.fs");
    const [wide, tall] = [{ a: 3.2 }, { c: 5.22 }].map((given) => createCrystal({ potential, ...given }));
    expect([wide.lattice.name, wide.lattice.a, tall.lattice.c]).toEqual(["hcp", 3.2, 5.22]);
    expect(Math.abs(bulkProperties(wide).stress[2][2])).toBeLessThan(1e-12);
    expect(Math.abs(bulkProperties(tall).stress[0][0])).toBeLessThan(1e-12);
  });

  test("b2 of one element is bcc", async () => {
    const potential = nativePotential("Fe_mm.eam.fs");
    const [bcc, b2] = ["bcc", "b2"].map((lattice) => createCrystal({ potential, lattice }));
    expect(b2.lattice.motif).toHaveLength(2);
    expect(b2.lattice.spacing).toBeCloseTo(bcc.lattice.spacing, 11);
    expect(bulkProperties(b2).cubic.c44).toBeCloseTo(bulkProperties(bcc).cubic.c44!, 7);
    const force = Float64Array.of(0.3, 1, -0.5);
    expect(
      await latticeEnergy(b2, { cells: Int32Array.of(1, 2, 3), forces: force, motif: Int32Array.of(1) }),
    ).toBeCloseTo(
      await latticeEnergy(bcc, { cells: new Int32Array(3), forces: force, motif: new Int32Array(1) }),
      8,
    );
  });

  test("an unlabelled element gets its most stable structure", () => {
    for (const [file, name] of [
      ["Mg_mm.eam.fs", "hcp"],
      ["Fe_mm.eam.fs", "bcc"],
      ["Si.sw", "diamond"],
    ]) {
      const potential = { ...nativePotential(file), crystals: undefined };
      expect(createCrystal({ potential }).lattice.name).toBe(name);
    }
    const silicon = nativePotential("Si.sw");
    const [native, outside] = [silicon, asEngine(silicon)].map((potential) => rankStructures(potential, 0));
    expect(outside.map(({ energy }) => energy)).toEqual(
      native.map(({ energy }) => expect.closeTo(energy, 8)),
    );
  });

  test("a soft optical mode is refused", () => {
    // Across one-dimensional bonds of alternating sign, long waves are stiff only while the shifts are held.
    const potential: SitePotential = {
      name: "buckling",
      cutoff: Infinity,
      shells: 2,
      evaluate({ bonds, count }, gradient) {
        let energy = 0;
        for (let k = 0; k < 3 * count; k += 3) {
          const rest = Math.round(2 * bonds[k]) / 2;
          const stiffness = Math.abs(rest) < 1 ? -1 : 1;
          energy += (stiffness * (bonds[k] - rest) ** 2) / 4;
          gradient[k] = (stiffness * (bonds[k] - rest)) / 2;
        }
        return energy;
      },
    };
    const lattice = {
      name: "custom",
      dimension: 1,
      a: 1,
      basis: [mat.identity[0]],
      axes: [mat.identity[0]],
      deformation: mat.identity,
      spacing: 0.5,
      motif: [vec.zero, vec.from([0.5])],
    };
    expect(instability({ lattice, potential, species: 0 })).toMatch(/optical phonon/);
  });

  test.for([
    [{ lattice: "fcc", elements: ["Ni", "Al"] }, /compound needs its structure/],
    [{ lattice: "b2" }, /Name the elements.*Ni, Al, H/],
    [{ lattice: "b2", elements: ["Ni", "Al", "H"] }, /b2 takes two/],
    [{ lattice: "b2", elements: ["Ni", "Zr"] }, /no element "Zr"/],
    [{ lattice: "fcc", c: 5 }, /crystal\.c/],
  ] as const)("%j is refused", ([options, message]) => {
    expect(() => createCrystal({ potential: nativePotential("NiAlH_jea.eam.alloy"), ...options })).toThrow(
      message,
    );
  });

  test.for(["Mg", "SiC", "Ni3Al", "graphene"] as const)(
    "in %s the forces H v of a scattered v release ½ v · H v",
    async (name) => {
      const crystal = hostCrystal(name);
      const { from, to, offsets, blocks } = forceConstants(crystal);
      const free = crystal.lattice.basis.length;
      const moved = neighboursWithin(crystal.lattice, 1.8 * crystal.lattice.spacing, "undeformed").map(
        (bond, k) => ({
          ...bond,
          by: vec.from([1, 2, 3].slice(0, free).map((axis) => Math.sin(axis * (k + 1)))),
        }),
      );
      const [sites, motif, forces]: number[][] = [[], [], []];
      let energy = 0;
      for (const { offset, to: m, by } of moved) {
        from.forEach((first, p) => {
          if (first !== m) return;
          const cell = vec.add(offset, vec.at(offsets, p));
          const force = mat.apply(
            mat.of((i, j) => blocks[9 * p + 3 * j + i]),
            by,
          );
          sites.push(...cell);
          motif.push(to[p]);
          forces.push(...force);
          const there = moved.find(
            (other) => other.to === to[p] && vec.norm(vec.sub(other.offset, cell)) === 0,
          );
          energy += there ? vec.dot(there.by, force) / 2 : 0;
        });
      }
      expect(
        (await latticeEnergy(crystal, {
          cells: Int32Array.from(sites),
          forces: Float64Array.from(forces),
          motif: Int32Array.from(motif),
        })) / energy,
      ).toBeCloseTo(1, 7);
    },
  );
});

describe("an outside engine", () => {
  const counter = () => {
    const seen = {
      atoms: 0,
      filter: (answer: Evaluation) => ((seen.atoms += answer.forces.length / 3), answer),
    };
    return seen;
  };

  test.for(["Si_sw", "SiC", "Ni3Al", "graphene"] as const)(
    "gives the native cell, constants and phonons of %s",
    (name) => {
      const [native, outside] = [hostCrystal(name), hostCrystal(name, asEngine)];
      expect(outside.lattice.a).toBeCloseTo(native.lattice.a, 9);
      expect(bulkProperties(outside).cubic.c44).toBeCloseTo(bulkProperties(native).cubic.c44!, 6);
      expect(mismatch(native, outside)).toBeLessThan(1e-5);
    },
  );

  test("needs no stress, and no symmetry", () => {
    const potential = nativePotential("Si.sw");
    const bare = asEngine(potential, ({ energy, forces }) => ({ energy, forces }));
    const [native, outside] = [potential, bare].map((used) =>
      createCrystal({ potential: used, lattice: "diamond", deformation: SHEAR }),
    );
    const [expected, found] = [native, outside].map((crystal) =>
      Float64Array.from(bulkProperties(crystal).voigt.flat()),
    );
    expect(maxAbs(found.map((x, k) => x - expected[k])) * GPA).toBeLessThan(1e-3);
    expect(mismatch(native, outside)).toBeLessThan(1e-5);
  });

  test.for([true, false])(
    "in single precision gives elastic constants and long waves to 0.5 percent, with stress: %s",
    (withStress) => {
      const potential = gupta();
      let call = 0;
      const noise = 2.5e-5;
      const rounded = asEngine(
        potential,
        ({ energy, forces, stress }) => ({
          energy: Math.fround(energy),
          forces: forces.map((force) => force + noise * Math.sin(1e3 * (++call) ** 2)),
          stress: withStress
            ? stress?.map((value) => value + (noise / 10) * Math.sin(1e3 * (++call) ** 2))
            : undefined,
        }),
        { noise },
      );
      const [native, outside] = [potential, rounded].map((used) =>
        createCrystal({ potential: used, lattice: withStress ? "hcp" : "fcc" }),
      );
      expect(outside.lattice.a / native.lattice.a).toBeCloseTo(1, 4);
      const [expected, found] = [native, outside].map(bulkProperties);
      for (const key of ["c11", "c12", "c44"] as const)
        expect(found.cubic[key]! / expected.cubic[key]!).toBeCloseTo(1, 2);
      expect(mismatch(native, outside)).toBeLessThan(5e-3);
      expect(mismatch(native, outside, [0.01, 0.02, -0.015])).toBeLessThan(5e-3);
    },
  );

  test("of a long range is asked only as far as its forces reach", () => {
    const seen = counter();
    const outside = hostCrystal("Si_sw", (potential) => asEngine(potential, seen.filter, { range: 20 }));
    expect(mismatch(hostCrystal("Si_sw"), outside)).toBeLessThan(1e-5);
    expect(seen.atoms).toBeLessThan(2000);
  });

  test("is asked nothing twice, and no force constants for a turned crystal", () => {
    const seen = counter();
    const potential = asEngine(nativePotential("Fe_mm.eam.fs"), seen.filter);
    const crystal = createCrystal({ potential, lattice: "bcc" });
    bulkProperties(crystal);
    const first = seen.atoms;
    expect(first).toBeLessThan(1500);
    bulkProperties(createCrystal({ potential, lattice: "bcc" }));
    const rotation = mat.from([
      [0.6, 0.8, 0],
      [0, 0, 1],
      [0.8, -0.6, 0],
    ]);
    const turned = { ...crystal, lattice: mapped(crystal.lattice, rotation) };
    forceConstants(turned);
    expect(seen.atoms).toBe(first);
    expect(
      mismatch(turned, { ...turned, potential: asEngine(nativePotential("Fe_mm.eam.fs")) }),
    ).toBeLessThan(1e-7);
  });
});

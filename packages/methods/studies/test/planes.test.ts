import { computeForces } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { PlanarDefect, PointDefect } from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { bulkProperties, createCrystal, GPA } from "@optatc/material";
import { gupta } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { sitesOnPlane } from "@optatc/slab";
import { auto as solver } from "@optatc/solvers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { referenceText } from "../../../../tools/testing/crystals.js";
import { asEngine, hostCrystal, nativePotential } from "../../../../tools/testing/hosts.js";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { barrier, gamma, solve, study, type StudyOptions } from "../src/index.js";

const PLANES = JSON.parse(referenceText("planes.json"));
/** The reference values have six decimals, and LAMMPS's slabs leave about as much. */
const REFERENCE_ERROR = 3e-6;
const OPTIONS = { solver, tolerance: 1e-4 };
const PARTIAL = [1 / 6, 1 / 6, -1 / 3];

const copper = createCrystal({ potential: gupta({ element: "Cu" }) });
const crystalOf = (file: string, more = {}) => createCrystal({ potential: nativePotential(file), ...more });
const surface = (...plane: number[]): PlanarDefect => ({ kind: "surface", plane });
const boundary = (...plane: number[]): PlanarDefect => ({ kind: "boundary", plane });
const fault = (plane: number[], shift: number[]): PlanarDefect => ({ kind: "fault", plane, shift });

async function answer(
  crystal: Crystal,
  planar: PlanarDefect,
  options: Partial<StudyOptions> = {},
  defects?: PointDefect[],
) {
  const { runs, toleranceMet } = await study({ crystal, planar, defects }, { ...OPTIONS, ...options });
  expect(toleranceMet).not.toBe(false);
  const { solution, ...estimates } = runs[runs.length - 1];
  return { ...solution, ...estimates };
}

function expectWithin(value = NaN, expected = NaN, error = NaN) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(error);
}

describe("LAMMPS's values", () => {
  const BASAL = [0, 0, 0, 1];
  const CASES: Record<string, Record<string, PlanarDefect | { plane: number[]; along: number[] }>> = {
    Cu_mishin1: {
      surface_100: surface(1, 0, 0),
      surface_110: surface(1, 1, 0),
      surface_111: surface(1, 1, 1),
      stable_fault_111: fault([1, 1, 1], PARTIAL),
      unstable_fault_111: { plane: [1, 1, 1], along: PARTIAL },
      tilt_111: boundary(1, 1, 1),
      tilt_310: { ...boundary(3, 1, 0), axis: [0, 0, 1] },
      tilt_113: boundary(1, 1, 3),
    },
    Fe_mm: {
      surface_100: surface(1, 0, 0),
      surface_110: surface(1, 1, 0),
      surface_111: surface(1, 1, 1),
      unstable_fault_110: { plane: [1, 1, 0], along: [0.5, -0.5, 0.5] },
      unstable_fault_112: { plane: [1, 1, 2], along: [0.5, 0.5, -0.5] },
      tilt_112: boundary(1, 1, 2),
      tilt_310: boundary(3, 1, 0),
    },
    Mg_mm: {
      surface_0001: surface(...BASAL),
      "surface_11-20": surface(1, 1, -2, 0),
      stable_fault_0001: fault(BASAL, [1 / 3, -1 / 3, 0, 0]),
      unstable_fault_0001: { plane: BASAL, along: [1 / 3, -1 / 3, 0, 0] },
    },
    Si_sw: { surface_110: surface(1, 1, 0), surface_111: surface(1, 1, 1) },
  };

  test.for(Object.keys(CASES))("of %s lie within the estimates", async (host, context) => {
    requiresPotentials(context);
    const { potential, ...values } = PLANES[host];
    const crystal = crystalOf(potential);
    for (const [name, expected] of Object.entries<number>(values)) {
      const request = CASES[host][name];
      if ("kind" in request) {
        const { planarEnergy, planarEnergyErrorEstimate = NaN, stable } = await answer(crystal, request);
        expectWithin(planarEnergy, expected, planarEnergyErrorEstimate + REFERENCE_ERROR);
        expect(stable).toBe(true);
      } else {
        const { unstable, unstableErrorEstimate = NaN } = await gamma(
          crystal,
          { ...request, points: 5 },
          OPTIONS,
        );
        expectWithin(unstable, expected, unstableErrorEstimate + REFERENCE_ERROR);
      }
    }
  });

  test("of nickel on copper's Σ5 boundary is the least on its sites", { tags: ["long"] }, async (context) => {
    requiresPotentials(context);
    const crystal = crystalOf(PLANES.CuNi.potential, { element: "Cu" });
    const alone = await answer(crystal, boundary(3, 1, 0));
    expectWithin(alone.planarEnergy, PLANES.CuNi.solute.boundary, 1e-5);
    const solute = { kind: "substitution", element: "Ni" } as const;
    const sites = sitesOnPlane(alone, solute, 2.5).filter(({ equalTo }, k) => equalTo === k);
    const found = [];
    for (const { at } of sites)
      found.push(await answer(crystal, boundary(3, 1, 0), { tolerance: 1e-3 }, [{ ...solute, at }]));
    const least = found.reduce((best, own) => (own.excessEnergy! < best.excessEnergy! ? own : best));
    expectWithin(
      least.excessEnergy,
      PLANES.CuNi.solute.least_excess_energy,
      least.energyErrorEstimate! + 1e-5,
    );
  });
});

describe("a surface", () => {
  test("has the energy of its broken bonds where only nearest neighbours interact", async () => {
    const crystal = createCrystal({ potential: lennardJones({ cutoff: 1.45 }), lattice: "fcc" });
    const bond = -densityOf(crystal).energyPerAtom / 6;
    for (const [h, k, l] of [
      [1, 1, 1],
      [2, 1, 0],
      [5, 3, 1],
    ]) {
      // Mackenzie, Moore and Nicholas count 4 (2 h + k) / (a² |hkl|) bonds across a unit area of fcc.
      const expected = (2 * bond * (2 * h + k)) / (crystal.lattice.a ** 2 * Math.hypot(h, k, l));
      expectWithin((await answer(crystal, surface(h, k, l))).planarEnergy, expected, 1e-7);
    }
  });

  test("has the stress by which its energy changes as the crystal is stretched", async () => {
    const { c11, c12 = NaN } = bulkProperties(copper).cubic;
    const strain = 1e-3;
    const [more, less] = await Promise.all(
      [strain, -strain].map(async (e) => {
        const deformation = [
          [1 + e, 0, 0],
          [0, 1 + e, 0],
          [0, 0, 1 - (2 * c12 * e) / c11],
        ];
        const stretched = createCrystal({ potential: copper.potential, deformation });
        return (await answer(stretched, surface(0, 0, 1))).planarEnergy! * (1 + e) ** 2;
      }),
    );
    const [[xx, xy], [, yy]] = (await answer(copper, surface(0, 0, 1))).surfaceStress!;
    expectWithin(xx + yy, (more - less) / (2 * strain), 1e-3);
    expectWithin(xy, 0, 1e-6);
  });

  test("has the energy and the atoms of a free slab, which is in equilibrium", async () => {
    const { planarEnergy, atoms, planar } = await answer(copper, surface(1, 1, 0));
    const { positions, displacements, species, cell = [] } = atoms();
    const relaxed = positions.map((x, k) => x + displacements[k]);
    const [now, then] = [relaxed, positions].map((own) =>
      computeForces(copper.potential, {
        positions: own,
        species,
        cell: [...cell, [0, 0, 1]],
        periodic: [true, true, false],
      }),
    );
    const excess = now.energy - (then.energy + species.length * densityOf(copper).energyPerAtom) / 2;
    expectWithin(((GPA / 10) * excess) / (cell[0][0] * cell[1][1]), planarEnergy, 1e-5);
    expect(Math.max(...now.forces.slice(-9).map(Math.abs))).toBeLessThan(1e-5);
    const [second, first] = planar!.layers.slice(-2);
    expect(first.displacement[2] - second.displacement[2]).toBeLessThan(-0.02);
  });

  test("of a compound lists its terminations, whose energies add up to that of cleavage", async (context) => {
    requiresPotentials(context);
    const bare = await answer(hostCrystal("NiAl"), surface(1, 0, 0));
    expect(bare).toMatchObject({ missingChemicalPotentials: ["Ni", "Al"] });
    expect(bare.planarEnergy).toBeUndefined();
    expect(
      bare.planar?.terminations.map(({ elements, stoichiometric }) => [elements, stoichiometric]),
    ).toEqual([
      [["Ni"], false],
      [["Al"], false],
    ]);
    const energies = async (Al: number) => {
      const crystal = crystalOf("NiAlH_jea.eam.alloy", {
        lattice: "b2",
        elements: ["Ni", "Al"],
        chemicalPotentials: { Al },
      });
      return Promise.all(
        [1, 2].map(async (cut) => (await answer(crystal, { ...surface(1, 0, 0), cut })).planarEnergy!),
      );
    };
    const [lean, rich] = [await energies(-4), await energies(-3.5)];
    expectWithin(lean[0] + lean[1], bare.cleavageEnergy, 1e-5);
    // A face of aluminium has half an atom in excess in each cell.
    expectWithin(rich[1] - lean[1], (-0.25 * (GPA / 10)) / hostCrystal("NiAl").lattice.a ** 2, 1e-6);
  });

  test("that is polar has only a cleavage energy", async (context) => {
    requiresPotentials(context);
    const polar = await answer(hostCrystal("SiC"), surface(1, 1, 1));
    expect(polar.planarEnergy).toBeUndefined();
    expect(polar.warnings.join()).toContain("polar");
  });

  test("says that it would reconstruct, and its soft mode leads to dimers", async (context) => {
    requiresPotentials(context);
    const silicon = crystalOf("Si.tersoff");
    const flat = await answer(silicon, surface(1, 0, 0));
    const dimers = await answer(silicon, surface(1, 0, 0), { search: 8 });
    expect(dimers).toMatchObject({ stable: true, planar: { copies: [2, 2] } });
    expect(dimers.planarEnergy).toBeLessThan(flat.planarEnergy! - 0.5);
  });
});

describe("symmetry", () => {
  const run = { seed: 22, numRuns: 4 };
  const index = fc.integer({ min: -2, max: 2 });
  const planes = fc.tuple(index, index, fc.integer({ min: 1, max: 3 }));
  const images = fc.tuple(
    fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
    fc.array(fc.constantFrom(1, -1), { minLength: 3, maxLength: 3 }),
  );

  test("makes equivalent planes agree", () =>
    fc.assert(
      fc.asyncProperty(planes, images, async (plane, [order, signs]) => {
        const one = await answer(copper, surface(...plane));
        const other = await answer(copper, surface(...order.map((axis, k) => signs[k] * plane[axis])));
        expectWithin(one.planarEnergy, other.planarEnergy, 1e-7);
      }),
      run,
    ));

  test("makes a shift by a lattice vector cost nothing, even under stress", () =>
    fc.assert(
      fc.asyncProperty(planes, index, index, async ([h, k, l], i, j) => {
        const deformation = [
          [1.01, 0.004, 0],
          [0, 1, 0],
          [0, 0.003, 0.99],
        ];
        const crystal = createCrystal({ potential: copper.potential, deformation });
        const shift = [i * l, j * l, -i * h - j * k];
        expectWithin((await answer(crystal, fault([h, k, l], shift))).planarEnergy, 0, 1e-9);
      }),
      run,
    ));

  test("makes a twin's two mirror images agree", () =>
    fc.assert(
      fc.asyncProperty(fc.constantFrom([1, 1, 1], [1, 1, 3]), images, async (plane, [order, signs]) => {
        const image = order.map((axis, k) => signs[k] * plane[axis]);
        const [one, other] = [
          await answer(copper, boundary(...image)),
          await answer(copper, boundary(...image.map((own) => -own))),
        ];
        expectWithin(one.planarEnergy, other.planarEnergy, 1e-5);
        expect([one.planar?.sigma, other.planar?.sigma]).toEqual(plane[2] === 1 ? [3, 3] : [11, 11]);
      }),
      { ...run, numRuns: 2 },
    ));

  test("gives a γ-surface the energies of its own lines, and fcc one stable fault", async () => {
    const whole = await gamma(copper, { plane: [1, 1, 1], points: 7 }, OPTIONS);
    for (const { shift, energy } of [9, 19, 33].map((k) => whole.points[k])) {
      const line = await gamma(copper, { plane: [1, 1, 1], along: shift, points: 3 }, OPTIONS);
      expectWithin(line.points[2].energy, energy, 1e-6);
    }
    expect(whole.minima).toHaveLength(1);
    expectWithin(
      whole.minima?.[0].energy,
      (await answer(copper, fault([1, 1, 1], PARTIAL))).planarEnergy,
      1e-6,
    );
  });
});

test("a fault that is not stable says where it slid", async () => {
  const slid = await answer(
    copper,
    fault(
      [1, 1, 1],
      PARTIAL.map((own) => 0.3 * own),
    ),
  );
  expectWithin(slid.planarEnergy, 0, 1e-6);
  expect(slid.warnings.join()).toContain("slid to [0, 0, 0]");
});

test("the error of a stepped surface falls fast with the depth, and the estimates cover it", async () => {
  const { runs } = await study(
    { crystal: copper, planar: surface(9, 7, 7) },
    { solver, coreRadius: [13, 20, 60] },
  );
  const [coarse, fine] = runs.map(({ solution }) =>
    Math.abs(solution.planarEnergy! - runs[2].solution.planarEnergy!),
  );
  expect(fine).toBeLessThan(coarse / 10);
  expect(fine).toBeLessThan(runs[1].planarEnergyErrorEstimate!);
  expect(runs[1].planarEnergyErrorEstimate).toBeLessThan(1e-3);
});

test("an engine without site energies gives the same values", async () => {
  const engine = createCrystal({
    potential: asEngine(copper.potential, ({ energy, forces }) => ({ energy, forces })),
    lattice: "fcc",
  });
  const [theirs, ours] = [await answer(engine, surface(1, 1, 0)), await answer(copper, surface(1, 1, 0))];
  expectWithin(theirs.planarEnergy, ours.planarEnergy, 1e-6);
  expectWithin(theirs.surfaceStress?.[1][1], ours.surfaceStress?.[1][1], theirs.surfaceStressErrorEstimate);
});

describe("a point defect", () => {
  const loose = { tolerance: 2e-3 };

  test("is not bound to a fault that restores the crystal", async () => {
    const found = await answer(copper, fault([1, 1, 1], [0.5, -0.5, 0]), loose, [
      { kind: "vacancy", at: [0.5, 0.5, 0] },
    ]);
    expectWithin(found.bindingEnergy, 0, found.bindingEnergyErrorEstimate);
  });

  test("has one energy on a site and on its mirror image in the other grain", async () => {
    const sites = sitesOnPlane(await answer(copper, boundary(1, 1, 1)), { kind: "vacancy" }, 3.2);
    const pair = sites
      .filter(({ equalTo }) => sites.filter((other) => other.equalTo === equalTo).length === 2)
      .slice(0, 2);
    expect(pair[0].position[2] * pair[1].position[2]).toBeLessThan(0);
    const [one, other] = await Promise.all(
      pair.map(({ at }) =>
        solve(
          { crystal: copper, planar: boundary(1, 1, 1), defects: [{ kind: "vacancy", at }] },
          { solver, coreRadius: 13 },
        ),
      ),
    );
    expectWithin(one.excessEnergy, other.excessEnergy, 1e-4);
  });

  test("binds to a (100) surface and hops over its bridge as in LAMMPS", async (context) => {
    requiresPotentials(context);
    const crystal = crystalOf(PLANES.Cu_mishin1.potential);
    const problem = {
      crystal,
      planar: surface(0, 0, 1),
      defects: [{ kind: "adatom", at: [0.5, 0, 0.5] } as const],
    };
    const hop = await barrier(problem, {
      solver,
      coreRadius: 12,
      final: [{ kind: "adatom", at: [0, 0.5, 0.5] }],
    });
    // LAMMPS, in a slab of 6 × 6 × 6 cells, has the adatom at −2.84425 eV in the hollow and −2.33829 eV on the bridge.
    expectWithin((await solve(problem, { solver, coreRadius: 12 })).bindingEnergy, 2.84425, 1e-4);
    expectWithin(hop.energy, 2.84425 - 2.33829, 1e-4);
    expectWithin(hop.reverse, hop.energy, 1e-4);
  });

  test("has an estimate that covers a much larger slab", { tags: ["long"] }, async () => {
    const problem = {
      crystal: copper,
      planar: surface(1, 1, 0),
      defects: [{ kind: "dumbbell", at: [-1, -1, 0] } as const],
    };
    const found = await answer(copper, problem.planar, { tolerance: 2e-2 }, problem.defects);
    const large = await solve(problem, { solver, coreRadius: 2 * found.coreRadius });
    expectWithin(found.excessEnergy, large.excessEnergy, 0.875 * found.energyErrorEstimate!);
  });
});

test.for<[PlanarDefect, RegExp, PointDefect[]?]>([
  [surface(0, 0, 0), /no lattice plane/],
  [surface(1, Math.SQRT2, 0), /no lattice plane/],
  [surface(997, 977, 911), /would have \d+ atoms, and the limit is 20000/],
  [{ ...surface(1, 1, 1), cut: 2 }, /has gaps of [\d.]+ only/],
  [fault([1, 1, 1], [0.5, 0.5, 0]), /does not lie in the plane/],
  [{ ...boundary(3, 1, 0), axis: [1, 1, 0] }, /no lattice direction in the plane/],
  [boundary(1, 1, 0), /its own mirror image/],
  [surface(0, 0, 1), /lies above the surface/, [{ kind: "vacancy", at: [0, 0, 1] }]],
  [surface(0, 0, 1), /lies under the surface/, [{ kind: "adatom", at: [0.5, 0, -1] }]],
  [surface(0, 0, 1), /spacings from the nearest/, [{ kind: "adatom", at: [0, 0, 2] }]],
  [fault([1, 1, 1], PARTIAL), /needs a surface/, [{ kind: "adatom" }]],
])("%j is refused", ([planar, message, defects]) =>
  expect(study({ crystal: copper, planar, defects }, OPTIONS)).rejects.toThrow(message),
);

test("a surface of a crystal under pressure, and a method with a mesh, are refused", async () => {
  const squeezed = createCrystal({ potential: copper.potential, a: 3.55 });
  await expect(study({ crystal: squeezed, planar: surface(1, 0, 0) }, OPTIONS)).rejects.toThrow(
    /GPa across the plane/,
  );
  await expect(
    study({ crystal: copper, planar: surface(1, 0, 0) }, { ...OPTIONS, methods: ["bqce"] }),
  ).rejects.toThrow(/in a slab/);
});

import { InputError, type Vector3 } from "@optatc/core";
import { CauchyBorn } from "@optatc/cauchy-born";
import { mat, vec } from "@optatc/linalg";
import { bondsWithin, deformedCell, type Crystal, type Dislocation } from "@optatc/lattice";
import { gupta } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { bulkProperties, createCrystal, GPA } from "@optatc/material";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { analyseCore, createDislocation, type DislocationOptions } from "../src/index.js";
import { energyBetween, leftPartial } from "../src/dislocation/partials.js";
import { eam, springs } from "../../../../tools/testing/elasticity.js";
import fc from "fast-check";
import { describe, expect, test, type TestContext } from "vitest";

const crystals = new Map<string, Crystal>();
function crystalOf(name: string, context: TestContext): Crystal {
  if (name === "lj") return createCrystal({ potential: lennardJones(), lattice: "triangular" });
  requiresPotentials(context);
  if (!crystals.has(name)) crystals.set(name, createCrystal({ potential: eam(name) }));
  return crystals.get(name)!;
}
const [IRON, COPPER] = ["Fe_mm.eam.fs", "Cu_mishin1.eam.alloy"];
const SCREW = { burgers: [0.5, 0.5, 0.5], line: [1, 1, 1] };
const EDGE = { burgers: [0.5, 0.5, 0.5], line: [1, 1, -2] };

/** The sites of one period within a radius of the centre, with their displacements under a predictor. */
function disc(dislocation: Dislocation, radius: number, field = dislocation.displacement) {
  const { lattice } = dislocation.crystal;
  const cell = deformedCell(lattice);
  const [across, up] = mat.inverse(cell).map((row) => Math.ceil(radius * vec.norm(row)) + 1);
  const sites: Vector3[] = [];
  for (let i = -across; i <= across; i++)
    for (let j = -up; j <= up; j++) sites.push(mat.apply(cell, [i, j, 0]));
  const inside = sites.filter(([x, y]) => Math.hypot(x, y) < radius);
  return {
    positions: Float64Array.from(inside.flat()),
    displacements: Float64Array.from(inside.flatMap((x) => field(x))),
  };
}

/** The force on the site nearest to a point, with all atoms at u₀ and neighbours found afresh. */
function forceAt(dislocation: Dislocation, point: Vector3): number {
  const { lattice, potential } = dislocation.crystal;
  const cell = deformedCell(lattice);
  const [i, j] = mat.apply(mat.inverse(cell), point).map(Math.round);
  const origin = mat.apply(cell, [i, j, 0]);
  const cloud = bondsWithin(
    lattice,
    2.1 * potential.cutoff + 1.1 * vec.norm(dislocation.burgers),
    "deformed",
  );
  const atoms = [vec.zero, ...cloud.map(({ vector }) => vector)].map((v) =>
    vec.add(v, dislocation.displacement(vec.add(origin, v))),
  );
  const near = (k: number): number[] =>
    [...atoms.keys()].filter((n) => n !== k && vec.norm(vec.sub(atoms[n], atoms[k])) < potential.cutoff);
  let force = vec.zero;
  for (const k of [0, ...near(0)]) {
    const others = near(k);
    const bonds = Float64Array.from(others.flatMap((n) => vec.sub(atoms[n], atoms[k])));
    const gradient = new Float64Array(bonds.length);
    potential.evaluate(
      { species: 0, count: others.length, bonds, neighbourSpecies: new Int32Array(others.length) },
      gradient,
    );
    others.forEach(
      (n, b) => (force = vec.add(force, vec.at(gradient, b), Number(k === 0) - Number(n === 0))),
    );
  }
  return vec.norm(force);
}

describe("the frame", () => {
  test("is as documented for any slip system, lattice and deformation", () => {
    const indices = fc
      .tuple(...[0, 1, 2].map(() => fc.integer({ min: -2, max: 2 })))
      .filter((v) => v.some(Boolean));
    const basis = [
      [0, 0.5, 0.5],
      [0.51, 0, 0.5],
      [0.5, 0.49, 0.01],
    ];
    const deformation = [
      [1.01, 0.005, 0],
      [0, 1, -0.01],
      [0.004, 0, 0.995],
    ];
    const crystal = createCrystal({ potential: gupta(), basis, deformation });
    const property = fc.property(indices, indices, fc.boolean(), (burgers, direction, screw) => {
      const line = screw ? burgers : direction;
      const dislocation = createDislocation(crystal, { burgers, line, split: 0 });
      const { lattice } = dislocation.crystal;
      const [x, y, z] = mat.transpose(deformedCell(lattice));
      expect(lattice.dimension).toBe(2);
      expect([x[1], z[0], z[1], dislocation.slip[1]]).toEqual([0, 0, 0, 0].map((v) => expect.closeTo(v, 12)));
      expect(Math.min(x[0], y[1], z[2])).toBeGreaterThan(0);
      expect(lattice.basis[1][0]).toBeLessThanOrEqual(0);
      expect(lattice.basis[1][0]).toBeGreaterThan(-lattice.basis[0][0]);
      expect(dislocation.centre[1] / y[1]).toSatisfy((level: number) => level > 0.1 && level < 0.9);
      expect(mat.determinant(dislocation.frame)).toBeCloseTo(1, 12);
      const back = mat.multiply(mat.inverse(deformedCell(crystal.lattice)), mat.transpose(dislocation.frame));
      const change = mat.multiply(back, deformedCell(lattice));
      for (const entry of change.flat()) expect(entry).toBeCloseTo(Math.round(entry), 9);
      expect(Math.abs(mat.determinant(change))).toBeCloseTo(1, 8);
      const given = (v: number[]) =>
        mat.apply(
          mat.multiply(dislocation.frame, crystal.lattice.deformation),
          vec.combine(crystal.lattice.axes, v),
        );
      expect(vec.norm(vec.sub(given(burgers), dislocation.burgers))).toBeLessThan(1e-10);
      expect(vec.unit(given(line))[2]).toBeCloseTo(1, 12);
    });
    fc.assert(property, { seed: 4, numRuns: 40 });
  });

  test.for([
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ])("puts a bcc screw of signs %j through the easy core", ([b, l], context) => {
    const crystal = crystalOf(IRON, context);
    for (const plane of [undefined, [0, 1, -1], [1, 1, -2]]) {
      const options = { burgers: SCREW.burgers.map((v) => b * v), line: SCREW.line.map((v) => l * v), plane };
      const dislocation = createDislocation(crystal, options);
      const { positions, displacements } = disc(dislocation, 8);
      const columns = Array.from({ length: positions.length / 3 }, (_, k) => k)
        .filter((k) => Math.hypot(...vec.sub(vec.at(positions, k), dislocation.centre).slice(0, 2)) < 2)
        .map((k) => (positions[3 * k + 2] + displacements[3 * k + 2]) / vec.norm(dislocation.burgers));
      expect(columns).toHaveLength(3);
      columns.forEach((height, k) => {
        const rise = height - columns[(k + 1) % 3];
        expect(Math.abs(rise - Math.round(rise))).toBeCloseTo(1 / 3, 1);
      });
    }
  });

  test("takes `at` modulo the lattice, and keeps off the atoms", (context) => {
    const crystal = crystalOf(IRON, context);
    const centre = (at: number[]) => createDislocation(crystal, { ...EDGE, at }).centre;
    expect(vec.norm(vec.sub(centre([0.3, 0.1, 0]), centre([7.8, -2.4, 0.5])))).toBeLessThan(1e-10);
    expect(Math.abs(centre([0, 0, 0])[1])).toBeGreaterThan(0.3);
  });
});

describe("the field", () => {
  test("of an edge in an isotropic crystal is Volterra's", () => {
    const dislocation = createDislocation(createCrystal({ potential: springs, lattice: "triangular" }), {
      burgers: [1, 0],
    });
    const poisson = 1 / 4;
    const volterra = (x: number, y: number): Vector3 => {
      const [square, factor] = [x * x + y * y, 1 / (8 * Math.PI * (1 - poisson))];
      const ux = Math.atan2(-y, -x) / (2 * Math.PI) + (2 * factor * x * y) / square;
      return [ux, -factor * ((1 - 2 * poisson) * Math.log(square) + (x * x - y * y) / square), 0];
    };
    for (const [x, y] of [
      [30, 4],
      [-5, 9],
      [-7, -20],
      [12, -0.1],
    ]) {
      const point = vec.add(dislocation.centre, [x - Math.atan2(-y, -x) / (2 * Math.PI), y, 0]);
      expect(vec.norm(vec.sub(dislocation.displacement(point), volterra(x, y)))).toBeLessThan(1e-8);
    }
  });

  test("of a ⟨110⟩ screw has the energy factor √(C44 (C11 − C12) / 2)", (context) => {
    const crystal = crystalOf(COPPER, context);
    const { c11, c12, c44 } = bulkProperties(crystal).cubic;
    const { farField, centre, burgers } = createDislocation(crystal, { burgers: [0.5, 0.5, 0], split: 0 });
    const factor = (farField(vec.add(centre, [-50, 0, 0])).stress[2][1] * 2 * Math.PI * -50) / burgers[2];
    expect(factor / Math.sqrt((c44! * (c11 - c12!)) / 2)).toBeCloseTo(1, 5);
  });

  const cases: [string, string, DislocationOptions][] = [
    ["an iron screw", IRON, SCREW],
    ["an iron edge", IRON, EDGE],
    [
      "a mixed iron dislocation under stress",
      IRON,
      { burgers: [0.5, 0.5, 0.5], line: [1, 1, -1], stress: 1 / GPA },
    ],
    ["a tungsten edge on a reversed plane", "W_zhou.eam.alloy", { ...EDGE, plane: [-1, 1, 0] }],
    ["a split 60° dislocation in copper", COPPER, { burgers: [0.5, -0.5, 0], line: [1, 0, -1] }],
    ["a triangular edge under stress", "lj", { burgers: [0, -1], stress: 0.3 }],
  ];

  test.for(cases)("of %s leaves forces like r⁻³, along the cut too", ([, name, options], context) => {
    const dislocation = createDislocation(crystalOf(name, context), options);
    const { spacing } = dislocation.crystal.lattice;
    const largest = (radius: number, angles: number[]): number =>
      Math.max(
        ...angles.map((t) =>
          forceAt(dislocation, [radius * spacing * Math.cos(t), radius * spacing * Math.sin(t), 0]),
        ),
      );
    // Further out, iron's strains are below the step of its table, whose second derivative is rough on that scale.
    const radius = name === IRON ? 10 : 40;
    for (const angles of [[0], [1, 2.5, 4, 5.5]]) {
      const [near, far] = [largest(radius, angles), largest(8 * radius, angles)];
      expect(Math.log(far / near) / Math.log(8)).toBeLessThan(-2.7);
      expect(near).toBeLessThan(2e-3);
    }
  });

  test.for(cases)("of %s has a stress in equilibrium that is close to W′", ([, name, options], context) => {
    const { crystal, displacement, farField, burgers, centre } = createDislocation(
      crystalOf(name, context),
      options,
    );
    const { spacing } = crystal.lattice;
    const h = 1e-4 * spacing;
    const point = vec.scale([9, -5, 0], spacing);
    const [east, west, north, south] = [
      [h, 0],
      [-h, 0],
      [0, h],
      [0, -h],
    ].map((v) => vec.add(point, vec.from(v)));
    for (let i = 0; i < 3; i++) {
      const { gradient } = farField(point);
      expect(gradient[i][0]).toBeCloseTo((displacement(east)[i] - displacement(west)[i]) / (2 * h), 9);
      expect(gradient[i][1]).toBeCloseTo((displacement(north)[i] - displacement(south)[i]) / (2 * h), 9);
      const outflow =
        farField(east).stress[i][0] -
        farField(west).stress[i][0] +
        farField(north).stress[i][1] -
        farField(south).stress[i][1];
      expect(Math.abs(outflow / h)).toBeLessThan(1e-9);
    }

    const above = vec.add(centre, [40 * spacing, 1e-11, 0]);
    const below = vec.sub(above, vec.add(burgers, [0, 2e-11, 0]));
    expect(vec.norm(vec.sub(vec.sub(displacement(below), displacement(above)), burgers))).toBeLessThan(1e-9);

    // A circuit of atoms from above the cut round to the same point below it carries no net force.
    const density = new CauchyBorn(crystal);
    const [radius, count, stress] = [2e4 * spacing, 400, new Float64Array(9)];
    const onCircuit = (t: number): Vector3 =>
      vec.add(centre, [
        radius * Math.cos(2 * Math.PI * t) - burgers[0] * (t - Math.sin(2 * Math.PI * t) / (2 * Math.PI)),
        radius * Math.sin(2 * Math.PI * t),
        0,
      ]);
    let net = vec.zero;
    for (let k = 0; k < count; k++) {
      const [dx, dy] = vec.sub(onCircuit((k + 1) / count), onCircuit(k / count));
      const field = farField(onCircuit((k + 0.5) / count));
      density.evaluate(Float64Array.from(field.gradient.flat()), stress);
      const piola = mat.of((i, j) => stress[3 * i + j]);
      net = vec.add(net, mat.apply(piola, [dy, -dx, 0]));
      expect(vec.norm(vec.sub(piola[0], field.stress[0]))).toBeLessThan(2e-7);
    }
    expect(vec.norm(net)).toBeLessThan(5e-4);
  });

  test("under stress has that true stress, on the same basis", (context) => {
    const crystal = crystalOf(IRON, context);
    const options = { burgers: [0.5, 0.5, 0.5], line: [1, 1, -1] };
    const [idle, loaded] = [0, 0.01].map((stress) => createDislocation(crystal, { ...options, stress }));
    expect(loaded.crystal.lattice.basis).toEqual(idle.crystal.lattice.basis);
    const { deformation } = loaded.crystal.lattice;
    expect([deformation[0][2], deformation[1][0], deformation[1][2]]).toEqual([0, 0, 0]);
    const b = vec.unit(loaded.burgers);
    const expected = mat.of((i, j) => 0.01 * (Number(i === 1) * b[j] + Number(j === 1) * b[i]));
    expect(bulkProperties(loaded.crystal).stress.flat()).toEqual(
      expected.flat().map((v) => expect.closeTo(v, 10)),
    );
  });
});

test("a stress tensor is in the crystal's axes", (context) => {
  const stress = mat.from([
    [0.002, 0.001, 0],
    [0.001, 0, -0.003],
    [0, -0.003, -0.001],
  ]);
  const { crystal, frame } = createDislocation(crystalOf(IRON, context), { ...EDGE, stress });
  const back = mat.multiply(mat.multiply(mat.transpose(frame), bulkProperties(crystal).stress), frame);
  expect(back.flat()).toEqual(stress.flat().map((value) => expect.closeTo(value, 10)));
});

describe("partials", () => {
  test.for([
    [1, 1, -2],
    [-1, -1, 2],
    [1, -1, 0],
    [0, 1, -1],
  ])("along %j bound copper's intrinsic fault", (line, context) => {
    const options = { burgers: [0.5, -0.5, 0], line, plane: [1, 1, 1] };
    const { crystal, slip, displacement, centre } = createDislocation(crystalOf(COPPER, context), {
      ...options,
      split: 1000,
    });
    const left = leftPartial(crystal.lattice, slip)!;
    // LAMMPS gives the relaxed fault 44.379 mJ/m².
    expect(Math.abs(energyBetween(crystal, left) * GPA * 100 - 44.379)).toBeLessThan(0.003);
    const jump = vec.sub(
      displacement(vec.add(centre, [0, -1e-6, 0])),
      displacement(vec.add(centre, [0, 1e-6, 0])),
    );
    expect(vec.norm(vec.sub(jump, mat.apply(deformedCell(crystal.lattice), left)))).toBeLessThan(0.01);
  });
});

test("partials are refused if the jumps at a table's cutoff are all of their fault's energy", (context) => {
  requiresPotentials(context);
  const crystal = createCrystal({ potential: eam("AlCu.eam.alloy"), element: "Al" });
  // The fault takes ten pairs an atom over the cutoff, where each still has −8.3e-5 eV. On 7.1 Å² that is 1.9 mJ/m².
  expect(() => createDislocation(crystal, { burgers: [0.5, 0.5, 0] })).toThrow(
    /is 1\.18 mJ.*forces feel a fault energy of -0\.7\d* mJ.*without end/,
  );
});

describe("analyseCore", () => {
  test("finds a screw that has left its plane, and the easy core's thirds", (context) => {
    const dislocation = createDislocation(crystalOf(IRON, context), SCREW);
    const [x, y] = mat.apply(deformedCell(dislocation.crystal.lattice), [4, -3, 0]);
    const { positions, displacements } = disc(dislocation, 40, (point) =>
      dislocation.displacement(vec.sub(point, [x, y, 0])),
    );
    const core = analyseCore(dislocation, positions, displacements);
    expect(vec.norm(vec.sub(core.position, vec.add(dislocation.centre, [x, y, 0])))).toBeLessThan(0.05);
    expect(core.partials).toBeUndefined();
    const sizes = core.differentialDisplacements.map(({ value }) => Math.abs(value)).sort((a, b) => b - a);
    expect(sizes.slice(0, 3)).toEqual([0, 1, 2].map(() => expect.closeTo(1 / 3, 6)));
    expect(sizes[3]).toBeLessThan(0.2);
  });

  test("follows an edge and its partials along their plane", (context) => {
    const dislocation = createDislocation(crystalOf(COPPER, context), {
      burgers: [0.5, -0.5, 0],
      line: [1, 1, -2],
      split: 30,
    });
    const glide = vec.scale(dislocation.burgers, 4);
    const { positions, displacements } = disc(dislocation, 60, (point) =>
      dislocation.displacement(vec.sub(point, glide)),
    );
    const core = analyseCore(dislocation, positions, displacements);
    expect(vec.norm(vec.sub(core.position, vec.add(dislocation.centre, glide)))).toBeLessThan(0.7);
    dislocation.cores.forEach((start, k) =>
      expect(vec.norm(vec.sub(core.partials![k], vec.add(start, glide)))).toBeLessThan(1),
    );
    for (const { from, to } of core.differentialDisplacements)
      expect(Math.hypot(to[0] - from[0], to[1] - from[1])).toBeLessThan(4);
  });

  test("gives no position when the core is gone", (context) => {
    const dislocation = createDislocation(crystalOf(IRON, context), SCREW);
    const { positions, displacements } = disc(dislocation, 20, (point) =>
      dislocation.displacement(vec.sub(point, [40, 0, 0])),
    );
    expect(() => analyseCore(dislocation, positions, displacements)).toThrow(
      /not inside the atomistic region/,
    );
  });
});

test.for([
  [IRON, { burgers: [0.5, 0.5, 0] }, /no lattice vector of the bcc lattice/],
  [COPPER, { burgers: [1 / 6, 1 / 6, -1 / 3] }, /no lattice vector.*partials/],
  [IRON, { burgers: [0, 0, 0] }, /non-zero/],
  [IRON, { burgers: [0.5, 0.5] }, /Give 3 numbers/],
  [IRON, { ...SCREW, line: [0, 0, 0] }, /no lattice direction/],
  [IRON, { ...SCREW, line: [1, Math.SQRT2, Math.PI] }, /no lattice direction/],
  [IRON, { ...EDGE, plane: [0, 1, -1] }, /holds both/],
  [IRON, { ...EDGE, split: 10 }, /Only a ½⟨110⟩/],
  [IRON, { ...SCREW, stress: 50 / GPA }, /50.00 GPa is more than the perfect crystal bears/],
  [COPPER, { burgers: [0.5, 0.5, 0], split: -1 }, /split is -1/],
  ["lj", { burgers: [1, 0], line: [1, 0] }, /Leave out line/],
] as const)("bad input is refused: %s %j", ([name, options, message], context) => {
  const crystal = crystalOf(name, context);
  expect(() => createDislocation(crystal, options)).toThrow(InputError);
  expect(() => createDislocation(crystal, options)).toThrow(message);
});

test("a crystal whose fault costs nothing cannot hold its partials together", () => {
  const crystal = createCrystal({ potential: lennardJones({ cutoff: 1.7 }), lattice: "fcc" });
  expect(() => createDislocation(crystal, { burgers: [0.5, 0.5, 0] })).toThrow(
    /stacking fault energy.*split/,
  );
});

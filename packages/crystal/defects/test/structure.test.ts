import { describe, expect, test } from "vitest";
import { siteKey, sitePosition } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { seededRandom } from "../../../../tools/fuzz/mutate.js";
import { identifyLattice, type StructureFinding } from "@optatc/structures";
import { placeDefects, type PointDefect } from "../src/index.js";
import { cellOf, disguised, geometry, part, rotation } from "./cells.js";

function embed(crystal, atoms) {
  let found!: StructureFinding;
  const [placed] = placeDefects(crystal, [{ kind: "structure", atoms, onFound: (value) => (found = value) }]);
  return { ...placed, found };
}

const iron = geometry("bcc");
const VOID: PointDefect[] = [{ kind: "void", count: 15 }];
const emptied = ({ removed, added }) => {
  const filled = new Set(added.map(({ site }) => siteKey(site)));
  return removed
    .map(siteKey)
    .filter((key) => !filled.has(key))
    .sort();
};

test.for([
  ["bcc", 7],
  ["fcc", 6],
  ["hcp", 8],
  ["diamond", 5],
  ["b2", 7],
  ["l12", 6],
  ["zincblende", 5],
] as const)("finds the lattice, scale and defects of a shaken, turned and wrapped %s cell", ([name, n]) => {
  const crystal = geometry(name);
  const cell = cellOf(crystal, n, [
    { kind: "void", count: 5 },
    { kind: "dumbbell", at: [2, 0, 0], element: "H" },
    { kind: "substitution", at: [0, -2, 0], element: "H" },
  ]);
  const noise = 0.04 * crystal.lattice.spacing;
  const atoms = disguised(cell, { noise });
  const { found } = embed(crystal, atoms);
  expect(found).toMatchObject({ periodic: true, vacancies: 5, interstitials: 1, substitutions: 1 });
  expect(found.a).toBeCloseTo(3.06, 9);
  expect(found.strain).toBeCloseTo(0, 9);
  expect(found.shaking / (1.02 * Math.sqrt(3) * noise)).toBeCloseTo(1, 1);
  expect(identifyLattice(atoms, "cell")?.lattice).toBe(name);
});

const hydrogen = (...at: number[]): PointDefect => ({ kind: "interstitial", element: "H", at });

test.for([
  ["a vacancy and two H", [{ kind: "vacancy" }, hydrogen(0.4, 0, 0), hydrogen(-0.4, 0, 0)], [1, 2, 0]],
  ["a vacancy and one H", [{ kind: "vacancy" }, hydrogen(0.4, 0, 0)], [1, 1, 0]],
  ["a solute and one H", [{ kind: "substitution", element: "Al" }, hydrogen(0.4, 0, 0)], [0, 1, 1]],
  ["a mixed dumbbell", [{ kind: "dumbbell", element: "Al" }], [0, 1, 0]],
] as [string, PointDefect[], number[]][])("counts %s", ([, defects, counts]) => {
  const { found } = embed(iron, cellOf(iron, 4, defects));
  expect([found.vacancies, found.interstitials, found.substitutions]).toEqual(counts);
});

test("a slight turn is reported as it is, and the void comes back as it was built", () => {
  const turn = [0.1, -0.2, 0.15];
  const placed = embed(iron, disguised(cellOf(iron, 7, VOID), { noise: 0.07, turn }));
  expect(emptied(placed)).toEqual(emptied(placeDefects(iron, VOID)[0]));
  expect(placed.found.orientation.flat()).toEqual(
    rotation(turn)
      .flat()
      .map((x) => expect.closeTo(x, 8)),
  );
});

test("keeps the geometry of a core, in a cell as small as those of DFT", () => {
  const dumbbell: PointDefect[] = [{ kind: "dumbbell", direction: [1, 1, 0] }];
  const { added } = embed(iron, disguised(cellOf(iron, 3, dumbbell), { turn: [0, 0.1, 0] }));
  const shifts = (list) =>
    list
      .map(({ shift }) => shift)
      .sort((u, v) => u[0] - v[0])
      .flat();
  expect(shifts(added)).toEqual(
    shifts(placeDefects(iron, dumbbell)[0].added).map((x) => expect.closeTo(x, 8)),
  );
});

test("vacancies on either side of a face stay as near as they are", () => {
  const pair: PointDefect[] = [-1, 1].map((x) => ({ kind: "vacancy", at: [x, 0, 0] }));
  const { removed, found } = embed(iron, disguised(cellOf(iron, 8, pair)));
  const [p, q] = removed.map((site) => sitePosition(iron.lattice, site));
  expect(found.clusters).toBe(2);
  expect(vec.norm(vec.sub(p, q))).toBeCloseTo(6, 9);
});

test("a cluster's surface is left out, whether it has no cell or is wrapped in a roomy one", () => {
  const ball = part(cellOf(iron, 12, VOID), (x) => vec.norm(x) < 12.5);
  const wrapped = disguised(ball, { noise: 0.07 });
  for (const atoms of [{ ...ball, cell: undefined }, wrapped]) {
    const placed = embed(iron, atoms);
    expect(placed.found).toMatchObject({ periodic: false, vacancies: 15, interstitials: 0 });
    expect(emptied(placed)).toEqual(emptied(placeDefects(iron, VOID)[0]));
  }
});

test("reads a sheet in two dimensions", () => {
  const sheet = geometry("honeycomb");
  const { positions, species, cell } = cellOf(sheet, 10, [{ kind: "void", count: 4 }]);
  const atoms = disguised(
    { positions, species, cell: [...cell, [0, 0, 20]] },
    { noise: 0.03, turn: [0, 0, 0.4] },
  );
  expect(embed(sheet, atoms).found).toMatchObject({
    periodic: true,
    vacancies: 4,
    a: expect.closeTo(3.06, 4),
  });
});

describe("refuses", () => {
  const perfect = cellOf(iron, 12);
  const moved = (move) => ({
    ...perfect,
    positions: perfect.species.flatMap((_, atom) => move(vec.at(perfect.positions, atom))),
  });
  const cube = geometry("sc");
  const simple = cellOf(cube, 16);
  /** Screws along z, with b = ±a, at these x. */
  const screws = (...places) => ({
    ...simple,
    positions: simple.species.flatMap((_, atom) => {
      const [x, y, z] = vec.at(simple.positions, atom);
      const angle = places.reduce((sum, at, k) => sum + (-1) ** k * Math.atan2(y - 1.5, x - at), 0);
      return [x, y, z + (3 * angle) / (2 * Math.PI)];
    }),
  });
  const twisted = (inside) => moved((x) => (inside(x) ? mat.apply(rotation([0, 0, 0.5]), x) : x));
  const random = seededRandom(3);

  test.for([
    ["a perfect crystal", iron, disguised(perfect, { noise: 0.12 }), /holds no defect/],
    ["another lattice", iron, cellOf(geometry("fcc"), 4), /lie on the fcc lattice/],
    ["hcp for fcc", geometry("fcc"), cellOf(geometry("hcp"), 6), /lie on the hcp lattice/],
    ["a liquid", iron, moved(() => [0, 0, 0].map(() => 36 * random())), /molten/],
    ["a slab", iron, part(perfect, ([, , z]) => Math.abs(z) < 10), /free surface/],
    ["a pore", iron, part(perfect, ([x, y]) => Math.hypot(x, y) > 5), /free surface/],
    [
      "a bicrystal",
      iron,
      {
        ...part(
          twisted(([, , z]) => z > 0),
          (x) => vec.norm(x) < 17,
        ),
        cell: undefined,
      },
      /several grains/,
    ],
    ["an enclosed grain", iron, twisted((x) => vec.norm(x) < 11), /several grains/],
    ["a dipole of screws", cube, screws(-7.5, 7.5), /dislocation.*leaves the cell/],
    ["a screw through a cluster", cube, { ...screws(1.5), cell: undefined }, /dislocation.*surface/],
    ["too few atoms", iron, { positions: [0, 0, 0] }, /too few/],
    ["a NaN", iron, { positions: [0, 0, NaN] }, /finite/],
  ] as const)("%s", ([, crystal, atoms, message]) => {
    expect(() => embed(crystal, atoms)).toThrow(message);
  });
});

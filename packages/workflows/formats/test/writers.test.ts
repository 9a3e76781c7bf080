import { describe, expect, test } from "vitest";
import { lammps, requiresLammps } from "../../../../tools/testing/programs.js";
import { parseExtxyz, toCsv, toExtxyz, toLammpsData, toVtu, type Atoms } from "../src/index.js";
import { python } from "./python.js";

const text = (pieces: Iterable<string>) => [...pieces].join("");

const cluster: Atoms = {
  positions: Float64Array.of(-7, 0, 0, 1 / 3, 2, -1, 4, -Math.PI, 2.25),
  displacements: Float64Array.of(0.1, 1e-17, -0.5, 0, 0, 0, 0.25, 0, 0.5),
  species: Int32Array.of(0, 1, 0),
  free: Uint8Array.of(0, 1, 1),
  speciesNames: ["Ni", "CU", "H"],
  masses: [58.69, 63.546, undefined],
  margin: 3,
};
const line: Atoms = { ...cluster, period: 2.5 };
// The free atoms come first.
const deformed = [
  [1 / 3, 2, -1],
  [4.25, -Math.PI, 2.75],
  [-7 + 0.1, 1e-17, -0.5],
];
const wrapped = deformed.map(([x, y], k) => [x, y, [1.5, 0.25, 2][k]]);
const nameless: Atoms = { ...cluster, speciesNames: ["A", "my atom"] };

test("ASE reads the extended XYZ and the data file to the last bit", (context) => {
  const [open, periodic, dummy, data] = python(
    context,
    "ase",
    `from ase.io import read
def describe(a):
    return dict(symbols=a.get_chemical_symbols(), positions=a.positions, cell=a.cell[:], pbc=a.pbc,
                free=a.arrays["free"], disp=a.arrays["disp"], origin=a.info["Origin"])
result = [describe(read(name + ".extxyz")) for name in ["open", "periodic", "dummy"]]
result.append(read("data", format="lammps-data", style="atomic").positions)`,
    {
      "open.extxyz": text(toExtxyz(cluster)),
      "periodic.extxyz": text(toExtxyz(line)),
      "dummy.extxyz": text(toExtxyz(nameless)),
      data: text(toLammpsData(cluster)),
    },
  );
  expect(open).toMatchObject({
    symbols: ["Cu", "Ni", "Ni"],
    positions: deformed,
    pbc: [false, false, false],
    free: [true, true, false],
  });
  expect(open.disp[2]).toEqual([0.1, 1e-17, -0.5]);
  for (const position of deformed) {
    position.forEach((x, axis) => {
      expect(x - open.origin[axis]).toBeGreaterThanOrEqual(3);
      expect(open.origin[axis] + open.cell[axis][axis] - x).toBeGreaterThanOrEqual(3);
    });
  }
  expect(periodic).toMatchObject({ positions: wrapped, pbc: [false, false, true] });
  expect(periodic.cell[2]).toEqual([0, 0, 2.5]);
  expect(dummy.symbols).toEqual(["X", "X", "X"]);
  expect(data).toEqual(deformed);
});

test("a species that is no element keeps its name", () => {
  expect(parseExtxyz(text(toExtxyz(nameless)), "atoms").species).toEqual(["my_atom", "A", "A"]);
});

test("a position that is not finite is never written", () => {
  expect(() => text(toExtxyz({ ...cluster, displacements: cluster.displacements.with(4, NaN) }))).toThrow(
    /finite/,
  );
});

test.for([
  ["open", cluster, deformed],
  ["periodic", line, wrapped],
] as const)(
  "LAMMPS reads the %s data file, and the commands in its title work",
  ([, atoms, positions], context) => {
    requiresLammps(context);
    const data = text(toLammpsData(atoms));
    const [, boundary, group] = data.split("\n")[0].split("; ");
    const { output } = lammps(
      `units metal\n${boundary}\nread_data data\n${group}\nvariable free atom gmask(free)
    dump all all custom 1 output type mass v_free x y z\ndump_modify all sort id format float %.17g\nrun 0\n`,
      { data },
    );
    const rows = output.trim().split("\n").slice(9);
    expect(rows.map((row) => row.trim().split(" ").map(Number))).toEqual([
      [2, 63.546, 1, ...positions[0]],
      [1, 58.69, 1, ...positions[1]],
      [1, 58.69, 0, ...positions[2]],
    ]);
  },
);

test("meshio reads lines, triangles and tetrahedra, all positively oriented", (context) => {
  const positions = Float64Array.of(0, 0, 0, 1 / 3, 0, 0, 0, 2, 0, 0, 0, 3);
  const displacement = positions.map((_, k) => Math.sin(k));
  const orders = [
    [0, 1, 1, 0],
    [0, 1, 2, 0, 2, 1],
    [0, 1, 2, 3, 0, 1, 3, 2],
  ];
  // Enough elements that the arrays span several pieces.
  const copies = 30_000;
  const files = orders.map((order, k) => [
    `${k + 1}.vtu`,
    text(
      toVtu({
        dimension: k + 1,
        positions,
        elements: new Int32Array(order.length * copies).map((_, i) => order[i % order.length]),
        vertexVectors: { displacement },
        elementScalars: {
          zone: new Uint8Array(2 * copies).map((_, i) => i % 3),
          mismatch: new Float64Array(2 * copies).map((_, i) => i / 7),
        },
      }),
    ),
  ]);
  const meshes = python(
    context,
    "meshio",
    `import meshio, numpy
result = []
for d in [1, 2, 3]:
    m = meshio.read(f"{d}.vtu")
    corners = m.points[m.cells[0].data][:, :, :d]
    sizes = numpy.linalg.det(corners[:, 1:] - corners[:, :1])
    result.append(dict(type=m.cells[0].type, count=len(sizes), sizes=[sizes.min(), sizes.max()], points=m.points.ravel(),
        u=m.point_data["displacement"].ravel(), zone=m.cell_data["zone"][0][-3:], mismatch=m.cell_data["mismatch"][0][-1]))`,
    Object.fromEntries(files),
  );
  ["line", "triangle", "tetra"].forEach((type, k) => {
    const size = expect.closeTo([1 / 3, 2 / 3, 2][k], 12);
    expect(meshes[k]).toEqual({
      type,
      count: 2 * copies,
      sizes: [size, size],
      points: [...positions],
      u: [...displacement],
      zone: [0, 1, 2],
      mismatch: (2 * copies - 1) / 7,
    });
  });
});

describe("CSV", () => {
  test("numbers stay numbers, and what is missing is empty", () => {
    expect(
      toCsv(
        ["a", "b", "c"],
        [
          [-0.1, 1e-9, "-2.5e3"],
          [NaN, null],
          [true, [1, -2], 0],
        ],
      ),
    ).toBe('a,b,c\n-0.1,1e-9,-2.5e3\n,,\ntrue,"[1,-2]",0\n');
  });

  test("text comes back from Python's reader, and no formula does", (context) => {
    const plain = ['<script>alert("x")</script>', "a,b", "two\nlines", " padded ", "é;ü", "it's"];
    const formulas = ["=1+1", "+A1", "-1+A1", "@SUM(A1)", " =1", "\t=1", '=HYPERLINK("a","b")'];
    const table = toCsv(
      ["=title"],
      [...plain, ...formulas].map((cell) => [cell]),
    );
    const script = 'import csv\nresult = list(csv.reader(open("table", newline="", encoding="utf-8")))';
    expect(python(context, "csv", script, { table }).flat()).toEqual([
      "'=title",
      ...plain,
      ...formulas.map((formula) => `'${formula}`),
    ]);
  });
});

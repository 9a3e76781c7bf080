import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { renderSweepReport } from "@optatc/report";
import { python } from "../../../packages/workflows/formats/test/python.js";
import { lammps, POTENTIALS, requiresLammps, requiresPotentials } from "../../../tools/testing/programs.js";
import { commandInFolder, ROOT } from "./command.js";
import { open } from "./output-browser.js";
import { FORCES, rowsOf } from "./output-lammps.js";
import { expect, test, type TestContext } from "vitest";

const { folder, json, write, refuses } = commandInFolder();
const read = (...path: string[]) => readFileSync(join(folder, ...path), "utf8");
const HOSTILE = `=1+1 </title></text></pre><script>alert("x")</script> <img src=x onerror='alert(1)'> &amp;`;
const HOSTILE_FILE = `=A1 <script>"x" 'y'.eam`;

/** The `[method]` table that makes each example quick. */
const METHODS = {
  paper: "gamma = 1.5\noverlap_ratio = 2\nr_core = [40, 80, 160]",
  "triangular-vacancy":
    'kind = ["clamped", "optimization"]\noverlap_ratio = 2\nr_core = [4, 6]\nreference_r_core = 10',
  "nickel-in-copper": "r_core = 4",
  "iron-screw": "r_core = 8",
};
const results = new Map<string, ReturnType<typeof json>>();

/** Runs an example into the folder of its name, once for all the tests. */
function solved(name: keyof typeof METHODS) {
  if (results.has(name)) return results.get(name);
  const example = readFileSync(join(ROOT, "examples", `${name}.toml`), "utf8");
  write("input.toml", example.replace(/\[method\][^]*/, `[method]\n${METHODS[name]}`));
  const settings = name === "triangular-vacancy" ? ["--set", `title=${JSON.stringify(HOSTILE)}`] : [];
  if (name === "nickel-in-copper") {
    write(HOSTILE_FILE, readFileSync(join(POTENTIALS, "CuNi.eam.alloy")));
    settings.push("--set", `potential.file=${JSON.stringify(HOSTILE_FILE)}`);
  }
  results.set(name, json("run input.toml --threads 1 --out", name, ...settings));
  return results.get(name);
}

test.for([
  { name: "nickel-in-copper", style: "alloy", file: "CuNi.eam.alloy", elements: "Ni Cu", dimension: 3 },
  { name: "iron-screw", style: "fs", file: "Fe_mm.eam.fs", elements: "Fe", dimension: 2 },
] as const)(
  "ASE, meshio and LAMMPS load the files of $name",
  ({ name, style, file, elements, dimension }, context) => {
    requiresLammps(context);
    const printed = solved(name);
    const [run] = printed.runs;
    const { input, version, potential_sha256: sha256, ...result } = JSON.parse(read(name, "result.json"));
    expect(result).toEqual(printed);
    expect(input.crystal.a).toBe(printed.crystal.a);
    expect(version).toBe(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version);
    expect(sha256).toBe(
      createHash("sha256")
        .update(readFileSync(join(POTENTIALS, file)))
        .digest("hex"),
    );

    python(context, "meshio", "result = 0");
    const loaded = python(
      context,
      "ase",
      `import csv, meshio, numpy
from ase.io import read
atoms, mesh = read("atoms.extxyz"), meshio.read("mesh.vtu")
data = read("atoms.data", format="lammps-data", style="atomic")
inside = (atoms.positions - atoms.info["Origin"]) / atoms.cell.lengths()
d = ${dimension}
corners = mesh.points[mesh.cells[0].data][:, :, :d]
sizes = numpy.linalg.det(corners[:, 1:] - corners[:, :1]) / [1, 2, 6][d - 1]
zone, mismatch = mesh.cell_data["zone"][0], mesh.cell_data["mismatch"][0]
key = lambda x: tuple(numpy.round(x[:d] + 0.01234, 3))
sites = {key(x): u for x, u in zip(atoms.positions - atoms.arrays["disp"], atoms.arrays["disp"])}
overlap = numpy.unique(mesh.cells[0].data[zone == 1])
result = dict(count=len(atoms), nickel=atoms.get_chemical_symbols().count("Ni"), free=atoms.arrays["free"], pbc=atoms.pbc,
    period=atoms.cell[2], inside=[inside.min(), inside.max()], same=numpy.array_equal(atoms.positions, data.positions),
    cell=mesh.cells[0].type, smallest=sizes.min(), zones=numpy.unique(zone), outside=mismatch[zone != 1].max(), within=mismatch.max(),
    gap=max(numpy.abs(sites[key(mesh.points[k])] - mesh.point_data["displacement"][k]).max() for k in overlap),
    rows=list(csv.DictReader(open("runs.csv", encoding="utf-8"))))`,
      Object.fromEntries(
        ["atoms.extxyz", "atoms.data", "mesh.vtu", "runs.csv"].map((part) => [part, read(name, part)]),
      ),
    );
    expect(loaded).toMatchObject({
      count: run.atoms,
      nickel: dimension === 3 ? 1 : 0,
      pbc: [false, false, dimension === 2],
      same: true,
      cell: dimension === 3 ? "tetra" : "triangle",
      zones: [0, 1, 2],
      outside: 0,
      rows: [
        {
          method: "optimization",
          dof: String(run.dof),
          mismatch: String(run.mismatch),
          potential: dimension === 3 ? `'${HOSTILE_FILE}` : file,
        },
      ],
    });
    if (dimension === 2)
      expect(loaded.period).toEqual([0, 0, expect.closeTo((Math.sqrt(3) / 2) * printed.crystal.a, 10)]);
    expect(loaded.inside[0]).toBeGreaterThanOrEqual(0);
    expect(loaded.inside[1]).toBeLessThan(1);
    expect(Math.min(loaded.smallest, loaded.within)).toBeGreaterThan(0);
    // Every vertex of the overlap is an atom, and the two models agree there.
    expect(loaded.gap).toBeLessThan(0.01);

    const data = read(name, "atoms.data");
    const [, boundary, group] = data.split("\n")[0].split("; ");
    const pair = `pair_style eam/${style}\npair_coeff * * ${join(POTENTIALS, file)} ${elements}`;
    const { output } = lammps(`units metal\n${boundary}\nread_data data\n${pair}\n${FORCES}\nrun 0\n`, {
      data,
    });
    const forces = rowsOf(output).map((force) => Math.hypot(...force));
    expect(group).toBe(`group free id <= ${loaded.free.lastIndexOf(true) + 1}`);
    expect(Math.max(...forces.filter((_, atom) => loaded.free[atom]))).toBeLessThan(1e-5);
    expect(Math.max(...forces)).toBeGreaterThan(0.01);
  },
);

test("a user's own file stops the command before it reads the potential", () => {
  mkdirSync(join(folder, "mine"));
  write("mine/result.json", "{}");
  write("mine.toml", '[potential]\nfile = "absent.eam"\n[[defect]]\nkind = "vacancy"');
  refuses("run mine.toml --out mine", /Refusing to overwrite .*result.json/);
  expect([readdirSync(join(folder, "mine")), read("mine", "result.json")]).toEqual([["result.json"], "{}"]);
});

/** Opens an example's report, and checks that each plot is a file too. */
async function report(context: TestContext, name: keyof typeof METHODS) {
  const result = solved(name);
  const page = await open(context, join(folder, name, "report.html"));
  const files = readdirSync(join(folder, name, "figures")).sort();
  expect(files).toEqual(
    Object.keys(page.figures)
      .map((id) => `${id.replace("figure-", "")}.svg`)
      .sort(),
  );
  expect(
    await page.malformed(files.map((file) => readFileSync(join(folder, name, "figures", file), "utf8"))),
  ).toBe(0);
  expect(Object.keys(page.sections)[0]).toBe("answer");
  for (const figure of [
    "regions-near",
    "regions-whole",
    "displacement",
    "strain-decay",
    "mismatch",
    "iterations",
  ])
    expect(files).toContain(`${figure}.svg`);
  return { ...page, result, run: result.runs.at(-1) };
}

const numberIn = (text: string, pattern: RegExp) => Number(pattern.exec(text)?.[1].replace("−", "-"));

test("the chain's report gives the paper's rate", async (context) => {
  const { figures, sections, run } = await report(context, "paper");
  expect(numberIn(sections.answer, /strain error\D*?([\d.]+)/)).toBeGreaterThan(0);
  expect(sections.convergence).toContain("against the exact solution");
  expect(sections.runs).toContain(run.dof.toLocaleString("en"));
  const legend = figures["figure-convergence-energy-norm"];
  expect(Math.abs(numberIn(legend, /optimization: (\S+) \(theory −2.00\)/) + 2)).toBeLessThan(0.15);
  expect(sections.input).toContain('lattice = "chain"');
});

test("a comparison in two dimensions names each method, and a hostile title stays text", async (context) => {
  const name = "triangular-vacancy";
  const { figures, sections, title, run } = await report(context, name);
  expect(title).toEqual([HOSTILE, HOSTILE]);
  expect(sections.input).toContain("</pre><script>");
  expect(readFileSync(join(folder, name, "runs.csv"), "utf8")).toContain(
    `,"'${HOSTILE.replaceAll('"', '""')}"\n`,
  );
  expect(figures["figure-convergence-energy-norm"]).toMatch(/optimization: −.*clamped: −/);
  const [value, error] = [/energy.*?(−?[\d.]+) ±/, /± ([\d.]+)/].map((pattern) =>
    numberIn(sections.answer, pattern),
  );
  expect(Math.abs(value - run.formation_energy)).toBeLessThan(error / 10);
});

test("a report in three dimensions is a slice, and a hostile file name stays text", async (context) => {
  requiresPotentials(context);
  const { figures, sections, run } = await report(context, "nickel-in-copper");
  expect(numberIn(sections.answer, /Formation energy(−?[\d.]+)/)).toBeCloseTo(run.formation_energy, 3);
  expect(sections.answer).toContain("Elastic dipole tensor (eV)");
  expect(figures["figure-regions-near"]).toMatch(/x \(Å\).*y \(Å\).*Slice in the plane z = 0 Å/s);
  expect(figures["figure-decay"]).toContain("slope −2");
  expect(sections.input).toContain(HOSTILE_FILE);
});

test("a dislocation's report maps its core", async (context) => {
  requiresPotentials(context);
  const { figures, sections } = await report(context, "iron-screw");
  expect(sections.answer).toContain("Core position");
  // Round the easy core of a bcc screw, three bonds share the Burgers vector.
  expect(numberIn(figures["figure-differential-displacement"], /longest is ([\d.]+) b/)).toBeCloseTo(
    1 / 3,
    2,
  );
});

test("hostile keys, values and errors stay text in a sweep's report", async (context) => {
  const key = "<script>\"'";
  const points = ["<b>&lt;\0", HOSTILE].flatMap((file) =>
    [1, 2].map((x) => ({ parameters: { [key]: file, x }, values: { formation_energy: x } })),
  );
  const failed = { parameters: { [key]: "", x: 3 }, values: {}, error: HOSTILE };
  const { html, figures } = await renderSweepReport({
    title: HOSTILE,
    keys: [key, "x"],
    points: [...points, failed],
    units: {},
    input: HOSTILE,
  });
  write("sweep.html", html);
  const page = await open(context, join(folder, "sweep.html"));
  expect(page.title).toEqual([HOSTILE, HOSTILE]);
  expect(page.sections["points-without-an-answer"]).toContain(HOSTILE);
  for (const text of Object.values(page.figures)) expect(text).toContain("<b>&lt;");
  expect(figures.map(({ name }) => /^[a-z-]+$/.test(name))).toEqual([true, true]);
  expect(await page.malformed(figures.map(({ svg }) => svg))).toBe(0);
});

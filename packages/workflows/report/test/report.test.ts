import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { linearAxis, logAxis } from "../src/axes.js";
import { elementStrains } from "../src/decay.js";
import {
  renderLogLogPlot,
  renderReport,
  renderSweepReport,
  type ReportInput,
  type SweepPoint,
} from "../src/index.js";
import { planeThrough, slice } from "../src/slice.js";
import { withError } from "../src/text.js";
import { gridFields, run, study } from "./synthetic.js";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";

const textOf = (html: string, selector: string) =>
  parseHTML(html).document.querySelector(selector)?.textContent ?? "";
const markupOf = (html: string) => html.replace(/<script>[^]*<\/script>/, "");
const BROKEN = /NaN|undefined|Infinity|\[object/;

describe("the report of a run", () => {
  test.for([1, 2, 3])("has every part in %i dimensions", async (dimension) => {
    const { html, figures } = await renderReport(study(dimension));
    expect(figures.map(({ name }) => name)).toEqual([
      ...(dimension > 1 ? ["atoms", "displacement"] : []),
      ...["convergence-energy-norm", "convergence-max-norm", "convergence-energy", "energy"],
      ...[
        "convergence-bound",
        "convergence-time",
        "regions-near",
        ...(dimension > 1 ? ["regions-middle"] : []),
      ],
      ...[
        "regions-whole",
        ...(dimension > 1 ? [] : ["displacement"]),
        "decay",
        "strain-decay",
        "mismatch",
        "iterations",
      ],
    ]);
    expect(textOf(html, "section")).toContain("Formation energy1.27225 ± 0.00013 eV");
    expect(textOf(html, "#figure-convergence-energy-norm")).toContain("optimization: −0.98 (theory −1.00)");
    expect(textOf(html, "#figure-regions-whole")).toContain("x (Å)");
    expect(markupOf(html)).not.toMatch(BROKEN);
  });

  test("names a compound's species, and slices deep enough to show both", async () => {
    const input = study(3);
    const { positions, displacements, free } = input.fields.atoms;
    const twice = (values: ArrayLike<number>): number[] => [...Array.from(values), ...Array.from(values)];
    const atoms = {
      positions: Float64Array.from(twice(positions), (x, k) =>
        k < positions.length ? x : x + input.spacing / 2,
      ),
      displacements: Float64Array.from(twice(displacements)),
      free: Uint8Array.from(twice(free)),
      species: Int32Array.from(twice(free), (_, k) => (k < free.length ? 0 : 2)),
      speciesNames: ["Ni", "H", "<Al>"],
    };
    const { html, figures } = await renderReport({ ...input, fields: { ...input.fields, atoms } });
    const text = textOf(html, "#figure-regions-near");
    for (const part of ["free Ni", "free <Al>", "of it are shown"]) expect(text).toContain(part);
    expect(text).not.toContain("free H");
    expect(figures.find(({ name }) => name === "regions-near")?.svg).toMatch(
      /<path stroke="#009e73"[^>]* d="M/,
    );
  });

  test("answers with the optimization-based coupling, wherever it is in the list", async () => {
    const input = study(1);
    const { html } = await renderReport({ ...input, runs: input.runs.toReversed() });
    expect(textOf(html, ".answer")).toContain("From optimization");
    expect(textOf(html, "#regions-and-mesh")).toContain("last run: clamped");
  });

  test("says plainly that a state is a saddle, and that a run has no error bar", async () => {
    const saddle = {
      ...run("optimization", 300, -1),
      stable: false,
      energy_error_estimate: undefined,
      error_energy: undefined,
    };
    const { html } = await renderReport({ ...study(2), runs: [saddle], warnings: ["The tables are noisy."] });
    expect(textOf(html, "#answer")).toMatch(/^\s*The state is a saddle, not a minimum/);
    expect(textOf(html, ".answer")).toMatch(/Formation energy of a saddle point.*no error bar/);
    expect(textOf(html, "#answer")).toContain("The tables are noisy.");
  });

  test.for([1, 2, 3])("copes with no mesh, no motion and no history in %i dimensions", async (dimension) => {
    const still = gridFields(dimension, 0, 8, () => [0, 0, 0]);
    const [positions, elements, zones] = [new Float64Array(), new Int32Array(), new Uint8Array()];
    const mesh = { dimension, positions, displacements: positions, elements, zones, mismatch: positions };
    const fields = { ...still, mesh, history: [] };
    const { html } = await renderReport({ ...study(1), runs: [run("clamped", 300, -1)], fields });
    expect(textOf(html, "#regions-and-mesh")).toContain("There is no continuum.");
    expect(markupOf(html)).not.toMatch(BROKEN);
  });

  test("draws a differential displacement towards the atom that has moved further, in proportion", async () => {
    const bond = (from: Vector3, to: Vector3, value: number) => ({ from, to, value });
    const differentialDisplacements = [bond([0, 0, 0], [1, 0, 0], 1 / 3), bond([0, 0, 0], [0, 1, 0], -1 / 6)];
    const input = study(2);
    const fields = { ...input.fields, core: { position: [0.5, 0.5, 0] as const, differentialDisplacements } };
    const { html } = await renderReport({ ...input, fields });
    const path = parseHTML(html).document.querySelector(
      "#figure-differential-displacement svg svg path:last-child",
    );
    const [right, , down] = (path?.getAttribute("d") ?? "")
      .split("M")
      .slice(1)
      .map((part) => part.split(" ").map(Number));
    expect([right[3] - right[1], down[2] - down[0]]).toEqual([0, 0]);
    expect(right[2]).toBeGreaterThan(right[0]);
    expect((down[3] - down[1]) / (right[2] - right[0])).toBeCloseTo(0.5, 1);
  });

  test.for([
    [2, 220],
    [3, 13],
  ])("stays small for 400,000 elements in %i dimensions", { tags: "long" }, async ([dimension, graded]) => {
    const input: ReportInput = study(dimension, graded, 400);
    expect(input.fields.mesh.zones.length).toBeGreaterThan(4e5);
    expect((await renderReport(input)).html.length).toBeLessThan(2.5e6);
  });
});

describe("geometry", () => {
  const { mesh } = gridFields(3, 0, 8, () => [0, 0, 0]);
  const area = (centres: Vector3[]) => {
    const { corners, starts, elements } = slice(mesh, planeThrough(centres, 3, 1), 1);
    let total = 0;
    for (let k = 0; k < elements.length; k++) {
      let twice = 0;
      for (let i = starts[k], j = starts[k + 1] - 1; i < starts[k + 1]; j = i++)
        twice += corners[2 * j] * corners[2 * i + 1] - corners[2 * i] * corners[2 * j + 1];
      total += Math.abs(twice) / 2;
    }
    return total;
  };

  test("a slice covers the section of a cube once", () => {
    expect(area([[0, 0, 0]])).toBeCloseTo(256, 6);
    expect(area([[0, 0, 0.3]])).toBeCloseTo(256, 6);
    // The plane x + y + z = 0 cuts a regular hexagon.
    const hexagon = area([
      [0, 0, 0],
      [2, 2, -4],
      [-4, 2, 2],
    ]);
    expect(hexagon).toBeCloseTo(0.75 * Math.sqrt(3) * 256, 6);
  });

  test("the plane of a slice holds a pair of defects", () => {
    for (const other of [
      [9, 0, 0],
      [0, 0, 9],
      [9, 0, 9],
      [9, 9, 9],
    ] as const) {
      const { normal, offset } = planeThrough([[1, 1, 1], vec.add([1, 1, 1], other)], 3, 1);
      expect(vec.dot(normal, other)).toBeCloseTo(0, 12);
      expect(vec.dot(normal, [1, 1, 1])).toBeCloseTo(offset, 12);
    }
  });

  test.for([1, 2, 3])("an affine displacement has its own strain in %i dimensions", (dimension) => {
    const gradient: Matrix3 = mat.of((i, j) => (j < dimension ? 1 + i - 0.7 * j * i : 0));
    const { strains } = elementStrains(gridFields(dimension, 1, 20, (x) => mat.apply(gradient, x)).mesh);
    const norm = Math.hypot(...gradient.flat());
    expect(strains.every((strain) => Math.abs(strain - norm) < 1e-12)).toBe(true);
  });
});

test("an error bar is rounded up, and the value to the same place", () => {
  expect(withError(-0.0278824, 3.01e-5)).toBe("−0.027882 ± 0.000031");
  expect(withError(1234.6, 20)).toBe("1235 ± 20");
});

test("every axis has several distinct labels", () => {
  for (const low of [1e-14, 3e-4, 0.9999, 1.2722455, 7, 4e7]) {
    for (const ratio of [1, 1 + 1e-11, 1 + 1e-6, 1.3, 8, 300, 1e15]) {
      for (const axis of [logAxis("", [low, low * ratio]), linearAxis("", [-low, -low * ratio])]) {
        expect(axis.ticks.length, `${low} ${ratio}`).toBeGreaterThan(1);
        expect(new Set(axis.ticks.map(axis.format)).size, `${low} ${ratio}`).toBe(axis.ticks.length);
      }
    }
  }
});

test("a power law is a straight line on the log-log plot", async () => {
  const points = [1, 10, 1000, 0].map((x) => [x, 5 / x ** 2] as const);
  const svg = await renderLogLogPlot({
    series: [{ name: "a < b", points }],
    xLabel: "Time (s)",
    yLabel: "Error",
  });
  const path = parseHTML(svg).document.querySelector('[aria-label="line"] path')?.getAttribute("d") ?? "";
  const [x0, y0, x1, y1, x2, y2, ...rest] = path.slice(1).split(/[L,]/).map(Number);
  expect([(x2 - x0) / (x1 - x0), (y2 - y0) / (y1 - y0), rest]).toEqual([
    expect.closeTo(3, 3),
    expect.closeTo(3, 3),
    [],
  ]);
  expect(textOf(svg, "svg")).toContain("a < b");
});

describe("the report of a sweep", () => {
  const common = { title: "A sweep", units: { formation_energy: "eV" }, input: "" };

  test("plots each answer against each key, numeric or not, and lists the failures", async () => {
    const points: SweepPoint[] = [3.58, 3.6, 3.62].flatMap((a) =>
      ["one.eam", "two.eam"].map((file, k) => ({
        parameters: { "crystal.a": a, "potential.file": file },
        values: { formation_energy: a + k, dof: 100 * a },
        error: a === 3.62 && k === 1 ? "It did not converge." : undefined,
      })),
    );
    const { html, figures } = await renderSweepReport({
      ...common,
      keys: ["crystal.a", "potential.file"],
      points,
    });
    const names = ["sweep-formation-energy-by-crystal-a", "sweep-formation-energy-by-potential-file"];
    expect(figures.map(({ name }) => name)).toEqual(names);
    expect(textOf(html, `#figure-${names[0]}`)).toMatch(/formation_energy \(eV\).*potential.file = two.eam/s);
    expect(textOf(html, `#figure-${names[1]}`)).toMatch(/one.eam.*two.eam.*crystal.a = 3.58/s);
    expect(textOf(html, "#points-without-an-answer")).toContain("It did not converge.");
    expect(textOf(html, "#points")).not.toContain("4.62");
    expect(markupOf(html)).not.toMatch(BROKEN);
  });

  test("stays small for 10,000 points", async () => {
    const points = Array.from({ length: 10_000 }, (_, k) => ({
      parameters: { x: k % 100, list: [Math.floor(k / 100), 0] },
      values: { formation_energy: Math.sin(k), relaxation_volume: Math.cos(k * k) },
    }));
    const { html, figures } = await renderSweepReport({ ...common, keys: ["x", "list"], points });
    expect(figures).toHaveLength(4);
    expect(html.length).toBeLessThan(1e6);
  });

  test("copes with no answer at all", async () => {
    const points = [{ parameters: { x: 1 }, values: {}, error: "No such file." }];
    const { html, figures } = await renderSweepReport({ ...common, keys: ["x"], points });
    expect(figures).toEqual([]);
    expect(html).toContain("0 of 1 points");
  });
});

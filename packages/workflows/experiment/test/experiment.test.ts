import { mkdirSync, mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@optatc/core";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { buildCrystal } from "../src/load/crystal.js";
import { inputFiles } from "../src/input/locate.js";
import { parseExperiment } from "../src/input/parse.js";
import { readExperimentFile, exampleNames } from "../src/input/read.js";
import { setKey } from "../src/input/keys.js";
import { parseToml } from "../src/input/toml.js";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "optatc é "));
afterAll(() => rmSync(folder, { recursive: true }));

const example = (name: string) =>
  readFileSync(new URL(`../../../../examples/${name}.toml`, import.meta.url), "utf8");
const parse = (text: string) => parseExperiment(parseToml(text, "a.toml"), "a.toml");
function read(content: string | Uint8Array, sets: string[] = []) {
  writeFileSync(join(folder, "a.toml"), content);
  return parseExperiment(readExperimentFile(join(folder, "a.toml"), sets).raw, "a.toml");
}
const LJ = '[potential]\nkind = "lj"\n';

describe("experiment files", () => {
  it.each(exampleNames())("finds and takes the example %s", (name) => {
    expect(parseExperiment(readExperimentFile(name).raw, name)).toEqual(parse(example(name)));
  });

  const text = example("triangular-vacancy");
  it.each<[string, string | Uint8Array]>([
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["a byte-order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["a Latin-1 comment", Buffer.from(`# Å\n${text}`, "latin1")],
    ["tabs and no final newline", text.replaceAll(" = ", "\t=\t").trimEnd()],
    ["non-breaking spaces", text.replaceAll(" = ", "\u00a0=\u00a0")],
    [
      "Fortran numbers",
      text.replace("0.9838046664", "9.838046664D-01").replace("0.02", ".02").replace("10.0", "10."),
    ],
    ["other letter cases", text.replace('"triangular"', '"Triangular"').replace('"vacancy"', '"VACANCY"')],
    ["[defect] for [[defect]]", text.replace("[[defect]]", "[defect]")],
  ])("reads the same with %s", (_, variant) => {
    expect(read(variant)).toEqual(parse(text));
    expect(read(variant).crystal?.a).toBe(0.9838046664);
  });

  it("leaves numbers in strings alone", () => {
    expect(parse(`title = "1D5 .5"\n${LJ}`).title).toBe("1D5 .5");
  });

  it.each([
    [`${LJ}[method]\nr_cor = 3`, /unknown key "method.r_cor". Did you mean "r_core"\?/],
    [`${LJ}[methods]\nr_core = 3`, /Did you mean "method"\?/],
    [`${LJ}sigm = 3`, /Did you mean "sigma"\?/],
    [`${LJ}r_core = 3`, /belongs under \[method\]/],
    [`${LJ}[[defect]]\nkind = "dumbell"`, /defect.0.kind cannot be "dumbell". Did you mean "dumbbell"\?/],
    [`${LJ}[[defect]]\nkind = "dumbbell"\ndirecton = [1]`, /defect.0.directon.*"direction"/],
    [`${LJ}[[defect]]\nkind = "substitution"`, /defect.0.element is missing/],
    [`${LJ}[[defect]]\nkind = "vacancy"\nat = [0,5, 0,5, 0]`, /decimal commas/],
    [`${LJ}[method]\nr_core = 12,5`, /line 4.*decimal comma/],
    [`${LJ}[method]\nr_core = [4, -1]`, /method.r_core.1 must be more than 0/],
    [`${LJ}[method]\nr_core = nan`, /method.r_core must be a finite number/],
    [`${LJ}[method]\nr_core = "4"`, /Remove the quotes/],
    [`${LJ}[method]\nkind = ["bqce", "bqcx"]`, /method.kind.1 cannot be "bqcx"/],
    [`${LJ}[method]\nr_core = 4\ntolerance = 1e-3`, /method.r_core or method.tolerance, not both/],
    [`${LJ}[crystal]\nlattice = "a15"`, /Choose from: chain, square/],
    [`${LJ}[load]\nkind = "peierls"`, /acts on a dislocation/],
    [`${LJ}[load]\nkind = "uniform"\nforce = [1]`, /Add a \[body\]/],
    [`${LJ}[body]\nbox = [9, 9]\nstrain = [[0, 1], [0, 0]]`, /symmetric/],
    ["[potential]\nkind = “lj”", /curly quotes/],
    ['[potential]\nfile = "C:\\Users\\Cu.eam"', /single quotes/],
    ['[potential]\nkind = "gupta "\n[potential]', /once/],
    ["", /potential is missing/],
  ])("names the cause in %j", (content, message) => {
    expect(() => parse(content)).toThrow(InputError);
    expect(() => parse(content)).toThrow(message);
  });

  it("refuses a huge file without reading it", () => {
    writeFileSync(join(folder, "huge.toml"), "");
    truncateSync(join(folder, "huge.toml"), 2 ** 28);
    expect(() => readExperimentFile(join(folder, "huge.toml"))).toThrow(/larger than the limit of 4 MiB/);
  });

  it("reads unquoted dotted keys in the sweep table", () => {
    expect(parse(`${LJ}[sweep]\ncrystal.a = [1, 2]`).sweep).toEqual({ "crystal.a": [1, 2] });
  });

  it("ends every mutated file in an experiment or an InputError", () => {
    const pieces = [
      ...`[]{}"'=.,#\n\\-+ 019eD\0é`,
      "[[",
      '"""',
      "nan",
      "inf",
      "1e999",
      "1979-05-27",
      "__proto__",
      "true",
    ];
    const edit = fc.tuple(fc.nat(600), fc.oneof(fc.nat(3), fc.nat(600)), fc.constantFrom("", ...pieces));
    const mutated = fc
      .tuple(fc.constantFrom(...exampleNames().map(example)), fc.array(edit, { minLength: 1, maxLength: 3 }))
      .map(([start, edits]) =>
        edits.reduce((content, [at, length, piece]) => {
          const cut = at % (content.length + 1);
          return content.slice(0, cut) + piece + content.slice(cut + length);
        }, start),
      );
    let accepted = 0;
    const property = fc.property(mutated, (content) => {
      try {
        const { sweep: _sweep, ...experiment } = parse(content);
        accepted++;
        // What is not finite would come back as null.
        expect(JSON.stringify(experiment)).not.toMatch(/[:,[]null/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^a\.toml/);
      }
    });
    fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_CASES ?? 2000) });
    expect(accepted).toBeGreaterThan(50);
  });
});

describe("--set", () => {
  const text = example("copper-dumbbell");

  it("takes TOML values, bare words and list indices", () => {
    const sets = [
      "defect.0.direction=[1,1,0]",
      "defect.0.direction.2=1",
      "solver.backend=cg",
      "method.kind=[bqce,bgfc]",
      "crystal.a=3.6",
    ];
    expect(read(text, sets)).toMatchObject({
      defect: [{ direction: [1, 1, 1] }],
      solver: { backend: "cg" },
      method: { kind: ["bqce", "bgfc"] },
      crystal: { a: 3.6 },
    });
  });

  it("replaces the key that the new one excludes", () => {
    expect(read(text, ["method.tolerance=1e-3"]).method).toEqual({ tolerance: 1e-3 });
  });

  it.each([
    "__proto__.x",
    "method.constructor.prototype.x",
    "defect.5.at",
    "defect.0.direction.length",
    "method.r_core.x",
    "a..b",
  ])("refuses the key %s", (key) => {
    expect(() => setKey(parseToml(text, "a"), key, 1)).toThrow(InputError);
    expect({}).not.toHaveProperty("x");
  });
});

it("lists the potential file, the plugins and what they import", () => {
  const files = {
    "Cu.eam": "",
    "mine.ts": 'import { f } from "./lib/f.js";',
    "lib/f.ts": 'import "../mine.ts";',
  };
  mkdirSync(join(folder, "lib"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const found = inputFiles({ potential: { file: "Cu.eam" }, solver: { plugin: "./mine.ts" } }, folder);
  expect(found).toEqual(Object.keys(files).map((name) => join(folder, name)));
  expect(() => inputFiles({ potential: { file: "Cu.ema" } }, folder)).toThrow(/Did you mean "Cu.eam"/);
});

it("a label whose crystal is not bound serves for defects only when it is confirmed", async (context) => {
  requiresPotentials(context);
  const oxygen = { potential: { file: "AlO.eam.alloy" }, defect: [{ kind: "vacancy" }] } as const;
  await expect(buildCrystal({ ...oxygen, crystal: { element: "O" } }, folder)).rejects.toThrow(
    /not bound.*\+0\.82.*diamond O.*--lattice fcc/,
  );
  const { crystal } = await buildCrystal({ ...oxygen, crystal: { element: "O", lattice: "fcc" } }, folder);
  expect(crystal.lattice.name).toBe("fcc");
});

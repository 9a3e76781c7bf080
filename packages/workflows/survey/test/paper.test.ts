import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { onPath, requires } from "../../../../tools/testing/programs.js";
import { comparedValues, readComparison } from "../src/comparison.js";
import { surveyFiles } from "../src/output/files.js";
import { computedText } from "../src/output/numbers.js";
import { subjectsOf } from "../src/subjects.js";
import type { SurveyResult, SurveyRow } from "../src/types.js";

const folder = mkdtempSync(join(tmpdir(), "optatc-paper-"));
afterAll(() => rmSync(folder, { recursive: true }));
const subjects = await subjectsOf(["gupta"], ".", { rows: ["a", "vacancy", "surface_111"] });

function compared(content: string | Buffer) {
  writeFileSync(join(folder, "mine.csv"), content);
  return comparedValues(readComparison("mine.csv", folder), subjects);
}

describe("a file to compare with", () => {
  const CLEAN = "name,DFT,Exp\na,3.635,3.615\nvacancy,1.07,1.28 ± 0.05\nsurface_111,1.3,\ntwin,0.02,\n";

  test.for(
    Object.entries({
      "as typed": CLEAN,
      "from Excel": `\ufeff${CLEAN.replaceAll("\n", ",,\r\n")},,,,\r\n`,
      "from a German Excel": Buffer.from(
        `sep=;\n${CLEAN.replaceAll(",", ";").replaceAll(".", ",")}`,
        "latin1",
      ),
      "as Unicode text": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
      "with quoted decimal commas": CLEAN.replace(/(\d)\.(\d+(?: ± 0.05)?)/g, '"$1,$2"').replace(
        ".05",
        ",05",
      ),
      "with a title, an index and notes":
        'Copper, by us\n\n,Name ,DFT,Exp,Notes\n0,Surface 111, 1.30,n/a,"PBE, 2 k"\n1,a,3.635,3.615\n2,Vacancy,1.07,1.28(5)',
      "in other units":
        "name,unit,DFT,Exp\na,nm,0.3635,0.3615\nvacancy,eV,1.07,1.28+/-0.05\nsurface_111,mJ/m^2,1300,–",
    }),
  )("is read %s", ([, content]) => {
    expect(compared(content)).toEqual([
      { source: "DFT", name: "a", value: 3.635 },
      { source: "DFT", name: "vacancy", value: 1.07 },
      { source: "DFT", name: "surface_111", value: 1.3 },
      { source: "Exp", name: "a", value: 3.615 },
      { source: "Exp", name: "vacancy", value: 1.28, uncertainty: 0.05 },
    ]);
  });

  test("may name a unit in a heading", () => {
    expect(compared("name,DFT (mJ/m²)\nsurface_111,1239")).toEqual([
      { source: "DFT", name: "surface_111", value: 1.239 },
    ]);
  });

  test.for<[string, RegExp]>([
    ["name,DFT\nvacancy,1\nvacancy_migartion,0.7", /line 3: No row .* Did you mean "vacancy_migration"\?$/],
    ["name,DFT\nintrinsic stacking fault,0.04", /Did you mean "stacking_fault"\? The rows are a, /],
    ["row,DFT\nvacancy,1", /no line of headings with a column "name"/],
    ["name,DFT\nvacancy,1.0-1.3", /line 2: "1.0-1.3" under DFT is not a number/],
    ["name,DFT\nvacancy,1,07", /line 2 has more cells/],
    ['name,DFT\na,3.6\nsurface_111,"1,239"', /line 3: "1,239" has a comma/],
    ["name,DFT\nvacancy,1\nvacancy,2", /line 3 gives vacancy a second value/],
    ["name,DFT,DFT\nvacancy,1,2", /two columns "DFT"/],
    ["name,DFT,unit\nvacancy,1,Ry", /line 2: vacancy is in eV, not in Ry/],
    ["name,DFT\n,1", /line 2 has values, but no name/],
    ["name,DFT\n", /0 columns of numbers/],
  ])("is refused: %j", ([content, message]) => {
    expect(() => compared(content)).toThrow(message);
  });
});

describe("rounding for print", () => {
  test.for<[number, number, number, string]>([
    [1.27224, 1e-4, 3, "1.27"],
    [169.88, 0.02, 2, "170"],
    [-0.99996, 1e-5, 3, "−1.00"],
    [1.27224, 9e-4, 4, "1.272 ± 0.002"],
    [0.0003, 0.0005, 3, "0.00030 ± 0.00050"],
    [0, 0.002, 3, "0.0000 ± 0.0020"],
  ])("%d ± %d to %d digits is %s", ([value, error, digits, text]) => {
    expect(computedText(value, error, digits)).toBe(text);
  });

  test("never hides an error that reaches the last digit", () => {
    const size = (min: number, max: number) => fc.double({ min, max, noNaN: true }).map((x) => 10 ** x);
    const property = fc.property(size(-4, 1), size(-7, 0), fc.integer({ min: 2, max: 8 }), (x, error, n) => {
      const [shown, bar] = computedText(x, error, n).split(" ± ");
      const unit = 10 ** -(shown.split(".")[1]?.length ?? 0);
      expect(Math.abs(Number(shown) - x)).toBeLessThanOrEqual(0.5001 * unit);
      expect(bar ? Number(bar) : unit / 2).toBeGreaterThanOrEqual(0.9999 * error);
    });
    fc.assert(property, { seed: 1 });
  });
});

/** A survey with each kind of row, in the words that real ones have. */
function surveyOf(potentials: readonly string[], sources: readonly string[]): SurveyResult {
  const path = [0, 0.5, 1].map((x) => ({ coordinate: x, energy: 2.8 * x * (1 - x), slope: 0 }));
  const shared = { unit: "eV", status: "done", stable: true, error_estimate: 1.2e-5 } as const;
  const rows = potentials.flatMap((potential): SurveyRow[] => [
    ...subjects[0].offered.map(({ find: _find, ...row }, k) => ({
      ...shared,
      ...row,
      potential,
      value: 0.7 - k / 7,
      stable: k % 5 > 0,
      ...(row.name === "vacancy_migration" && { value: 0.7, path }),
    })),
    { ...shared, potential, name: "x", group: "Dislocation", description: "⅓⟨11-20⟩ screw", value: 1 },
  ]);
  return {
    format: 1,
    title: "",
    version: "",
    potentials: potentials.map((potential) => ({ potential })),
    survey: rows,
    comparison: sources.map((source) => ({ source, name: "vacancy_migration", value: 0.71 })),
    flags: [],
    warnings: ["τ ≈ 3×10⁻⁴ μ at r₀ = |b| in L1₂, 71° from the γ-line’s top – “Müller & Łoś”, 铜 😀"],
  };
}

test("each figure is a file that names the columns which it shows", async () => {
  const files = await surveyFiles(surveyOf(["one.eam", "two.eam"], ["DFT"]));
  expect(files["figures/vacancy-migration.svg"]).toMatch(/share of the path.*one\.eam.*two\.eam.*DFT/s);
  expect(files["figures/planar-defects.svg"]).toMatch(/Surface \(111\).*Energy \(J\/m²\).*not a minimum/s);
  expect(files["figures/planar-defects.svg"]).not.toContain("DFT");
  expect(files["results.csv"]).toContain("\nDFT,vacancy_migration,0.71,,eV,");
});

test.for([undefined, 3])(
  "the LaTeX compiles, and stays within the line, with %s digits",
  async (digits, context) => {
    requires(context, "pdflatex", onPath("pdflatex"));
    const names = [
      "Cu_mishin1.eam.alloy",
      "kim:EAM_Dynamo_MendelevKing_2013_Cu__MO_748636486270_005",
      "a#%&~^",
    ];
    const files = await surveyFiles({ ...surveyOf(names, ["DFT [12]", "Ważný Δ"]), digits });
    writeFileSync(join(folder, "survey.tex"), files["survey.tex"]);
    writeFileSync(
      join(folder, "paper.tex"),
      "\\documentclass{article}\\begin{document}\\input{survey}\\end{document}",
    );
    const options = ["-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"];
    const { status, stdout } = spawnSync("pdflatex", options, { cwd: folder, encoding: "utf8" });
    expect(status, stdout).toBe(0);
    expect(stdout).not.toContain("Overfull");
    expect(files["survey.tex"]).toContain(digits ? " 0.700 $" : " 0.700000(12) $");
  },
);

import { describe, expect, test } from "vitest";
import type { RunResult } from "@optatc/experiment";
import type { SweepPoint } from "@optatc/sweep";
import { requiresPotentials } from "../../../../tools/testing/programs.js";
import { Ledger } from "../src/ledger.js";
import { surveyFiles } from "../src/output/files.js";
import { subjectsOf } from "../src/subjects.js";
import type { SurveyResult } from "../src/types.js";

type Answers = Record<string, Partial<SweepPoint>>;

const done = (run: Partial<RunResult>, more: Partial<SweepPoint> = {}): Partial<SweepPoint> => ({
  runs: [{ stable: true, ...run } as RunResult],
  ...more,
});

const state = (energy: number, stable: boolean, dipole = [9, 9, 9]): Partial<SweepPoint> =>
  done({
    stable,
    formation_energy: energy,
    excess_energy: energy,
    energy_error_estimate: 1e-4,
    dipole_tensor: dipole.map((value, k) => [0, 0, 0].with(k, value)),
    dipole_tensor_error_estimate: 0.01,
  });

/** The table of a potential, by default of fcc copper, if its experiments ended as given. Any other fails. */
async function tableOf(
  rows: string[],
  answers: Answers,
  potential = "gupta",
): Promise<SurveyResult & { asked: string[] }> {
  const ledger = new Ledger(await subjectsOf([potential], ".", { rows }));
  const asked: string[] = [];
  for (let label; (label = ledger.demands().find(([name]) => !ledger.points.has(name))?.[0]);) {
    asked.push(label.replace(`${potential}: `, ""));
    const answer = answers[asked.at(-1)!] ?? { status: "failed", error: "It diverged." };
    ledger.points.set(label, { parameters: { row: label }, status: "done", runs: [], ...answer });
  }
  const result = ledger.result();
  return { ...result, flags: result.flags.filter(({ kind }) => kind !== "lower_crystal"), asked };
}

describe("interstitials", () => {
  const rows = ["octahedral", "crowdion", "dumbbell_100", "dumbbell_110"];
  const answers = {
    octahedral: state(3.3, false),
    "octahedral after its soft mode": state(3.00005, true, [8, 9, 9]),
    crowdion: state(3.2, false),
    "crowdion after its soft mode": state(2.9, true),
    dumbbell_100: state(3, true, [9, 8, 9]),
    dumbbell_110: state(3.2001, false),
  };

  test("a saddle has a value, and is told apart from the state that it turns into", async () => {
    const { survey, flags, asked } = await tableOf(rows, answers);
    expect(survey).toMatchObject([
      { name: "octahedral", value: 3.3, stable: false, becomes: "dumbbell_100" },
      { name: "crowdion", stable: false, note: expect.stringContaining("2.900 ± 0.0001 eV") },
      { name: "dumbbell_100", stable: true },
      { name: "dumbbell_110", becomes: "crowdion" },
    ]);
    expect(survey.filter((row) => "error" in row)).toEqual([]);
    expect(asked).not.toContain("dumbbell_100 after its soft mode");
    expect(flags[0].message).toMatch(
      /is the state that crowdion falls into, at 2.900 eV, 0.10 eV below dumbbell_100/,
    );
  });

  test("equal energies with other dipoles are other states", async () => {
    const { survey } = await tableOf(rows, { ...answers, dumbbell_110: state(3.2, false, [7, 10, 10]) });
    expect(survey[3].becomes).toBeUndefined();
  });

  test("a failed row leaves the others, and no ground state is named", async () => {
    const { survey, flags } = await tableOf(["tetrahedral", "dumbbell_100"], answers);
    expect(survey).toMatchObject([{ status: "failed", error: "It diverged." }, { value: 3 }]);
    expect(flags).toEqual([]);
  });
});

test("a split core's barrier that cannot be found is bounded by the stress that moves it", async () => {
  const core = {
    position: [0, 0, 0],
    partials: [
      [-7, 0, 0],
      [7, 0, 0],
    ],
    differential_displacements: [],
  } as const;
  const { survey, flags, potentials } = await tableOf(["screw_*"], {
    "screw on {111}": done({ core_energy: 0.3, core_energy_error_estimate: 1e-3, r_core: 16, core }),
    "screw on {111}, under stress": done(
      {},
      { peierls: { stress: 0.006, lower: 0.002, upper: 0.01, steps: [] } },
    ),
  });
  expect(flags).toMatchObject([{ kind: "split_core", message: expect.stringContaining("14 Å apart") }]);
  // Valleys lie b √3 / 2 apart, and the period is b.
  const b = potentials[0].crystal!.a / Math.SQRT2;
  expect(survey[1]).toMatchObject({
    value: 0,
    status: "done",
    note: expect.stringContaining("below the error"),
  });
  expect(survey[1].error_estimate).toBeCloseTo(((0.01 / 160.21766) * b ** 3 * Math.sqrt(3)) / 2, 8);
});

test("names stay text in every file", async () => {
  const potential = "=1+1|<script>$x$&\\input{y}%_[z](u)\nw";
  const row = {
    potential,
    name: "a",
    group: potential,
    description: potential,
    unit: "Å³",
    status: "done",
  } as const;
  const files = await surveyFiles({
    format: 1,
    title: potential,
    version: "",
    potentials: [{ potential }],
    survey: [{ ...row, value: -1.5, error_estimate: 0.01, stable: false, note: potential }],
    flags: [{ potential, kind: "rough_table", message: potential }],
    warnings: [potential],
  });
  expect(files["results.csv"]).toContain(`\n"'${potential}",a,-1.5,0.01,Å³,false,`);
  expect(files["report.html"]).not.toContain("<script");
  expect(files["report.html"]).toContain("&#60;script&#62;");
  const tex =
    "=1+1\\textbar{}\\textless{}script\\textgreater{}\\$x\\$\\&\\textbackslash{}input\\{y\\}\\%\\_{[}z{]}(u) w";
  expect(files["survey.tex"].replaceAll("\\allowbreak{}", "").replaceAll(tex, "")).not.toMatch(
    /script|input|[^\n -~]/,
  );
  const markdown = "\\=1+1\\|&lt;script&gt;\\$x\\$&amp;\\\\input{y}%\\_\\[z\\](u) w";
  expect(files["survey.md"]).toContain(`| ${markdown} | Å³ | −1.500 ± 0.010 † |`);
  expect(files["survey.md"]).not.toContain("<script");
});

test("hydrogen is bound to a vacancy from its lowest hole to its lowest minimum there", async (context) => {
  requiresPotentials(context);
  const answers = {
    vacancy: state(6, true),
    solute_H_octahedral: state(-2.2, true),
    solute_H_tetrahedral: state(-1.8, true),
    solute_H: state(4, false),
    "solute_H after its soft mode": state(3.7, true),
    "solute_H_octahedral beside a vacancy": state(3.6, true),
    "solute_H_tetrahedral beside a vacancy": state(3.9, true),
    solute_vacancy_H_1nn: done({ binding_energy: 0.3, binding_energy_error_estimate: 1e-4 }),
  };
  const rows = ["solute_vacancy_H_1nn", "solute_vacancy_H_interstitial"];
  const { survey } = await tableOf(rows, answers, "NiAlH_jea.eam.alloy");
  expect(survey).toMatchObject([
    {
      description: expect.stringMatching(/^Substitutional H/),
      note: expect.stringMatching(/not interstitial H/),
    },
    {
      value: expect.closeTo(0.2),
      error_estimate: expect.closeTo(3e-4, 6),
      note: expect.stringMatching(/octahedral H beside/),
    },
  ]);
});

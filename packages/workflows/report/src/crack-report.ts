import { fixed, measured, radiusText, unitIn, type CrackResult } from "@optatc/results";
import { answerBlock, budgetSection } from "./answer.js";
import { convergenceOfK, loadFigure, tipFigures, tipView } from "./crack.js";
import { facts, gallery, illustrated, paragraph, preformatted, section, table } from "./page.js";
import { runsTables } from "./runs-tables.js";
import { aligned, count, headed, labelled } from "./text.js";
import type { Report, ReportInput } from "./types.js";

/** The report of a crack. */
export function crackReport(input: ReportInput, crack: CrackResult): Report {
  const { runs, units } = input;
  const run = runs[runs.length - 1];
  const answers = [loadFigure(crack, input), ...tipView(crack, input), ...tipFigures(crack, input)];
  const convergence = convergenceOfK(crack, input);
  const radius = measured(radiusText(run.r_core), units.length);
  const region =
    run.method === "clamped"
      ? `They are free within ${radius} of the tip, and beyond that held at the elastic field.`
      : `They are alone within R_core = ${radius}, and polar elements with free faces carry the field beyond.`;
  const body = [
    paragraph(input.description),
    answerBlock(input, gallery(answers)),
    budgetSection(input),
    section(
      "Convergence",
      paragraph(`The last run has ${count(run.atoms)} atoms. ${region}`),
      gallery(convergence),
      ...runsTables(input),
    ),
    section(
      "Steps",
      paragraph(
        "Each size takes over from the one before it shortly ahead of the event. The event and the healing are caught in their course, and are not at rest.",
      ),
      table(
        [
          "State",
          headed("K", unitIn(units, "MPa√m")),
          ...["Opening", "Advance", "R_core"].map((name) => labelled(name, units.length)),
        ],
        crack.steps.map(({ kind, k, opening, advance, r_core }) => [
          kind,
          aligned(k, 6),
          fixed(opening, 3),
          fixed(advance, 2),
          radiusText(r_core),
        ]),
      ),
    ),
    section("Input", facts(input.facts), preformatted(input.input)),
    section("Files", facts(input.files)),
  ];
  return illustrated(input.title, body, [...answers, ...convergence]);
}

import type { PlanarStructure } from "@optatc/core";
import { measured, radiusText } from "@optatc/results";
import { answerBlock, budgetSection } from "./answer.js";
import { barrierFigures, barrierSections } from "./barrier.js";
import { convergenceFigures } from "./convergence.js";
import { facts, gallery, illustrated, paragraph, preformatted, section } from "./page.js";
import { gammaFigures, structureFigures } from "./planar.js";
import { runView } from "./run-view.js";
import { runsTables } from "./runs-tables.js";
import { count } from "./text.js";
import type { Report, ReportInput } from "./types.js";

/** The report of a planar defect, of point defects on one, or of a γ-line or γ-surface. */
export function planarReport(input: ReportInput, planar: PlanarStructure): Report {
  const { barrier, gamma, runs, units } = input;
  const run = runs[runs.length - 1];
  const answers = [...(barrier ? barrierFigures(input, barrier) : gammaFigures(input)), ...runView(input)];
  const structure = structureFigures(planar, input);
  if (answers.length === 1) answers.push(...structure.splice(0, 1));
  const convergence = convergenceFigures(input, run.method);
  const upper = planar.kind === "surface" ? "" : " Those further above it move as one block.";
  const body = [
    paragraph(input.description),
    answerBlock(input, gallery(answers)),
    budgetSection(input),
    section(
      gamma ? "Structure of the highest fault" : "Structure",
      paragraph(
        `The last slab has ${count(run.atoms)} atoms. They are free to a depth of ${measured(radiusText(run.r_core), units.length)}, and those further below the plane are held.${upper}`,
      ),
      gallery(structure),
    ),
    section("Convergence", gallery(convergence), ...runsTables({ ...input, barrier: undefined })),
    ...(barrier ? barrierSections(input, barrier) : []),
    section("Input", facts(input.facts), preformatted(input.input)),
    section("Files", facts(input.files)),
  ];
  return illustrated(input.title, body, [...answers, ...structure, ...convergence]);
}

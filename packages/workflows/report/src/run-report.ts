import { measured, radiusText } from "@optatc/results";
import { answerBlock, answerRun, budgetSection, runName } from "./answer.js";
import { barrierFigures, barrierSections } from "./barrier.js";
import { chainDisplacement, chainMismatch, chainRegions } from "./chain.js";
import { convergenceFigures, ERRORS, iterationFigure, methodsOf, slopeText } from "./convergence.js";
import { decayFigures } from "./decay.js";
import { bodyMap, differentialDisplacementMaps, displacementMap, mismatchMap } from "./field-maps.js";
import { indicatorFigures, indicatorSummary } from "./indicators.js";
import { flatten } from "./map.js";
import { regionMaps } from "./region-maps.js";
import { facts, gallery, illustrated, paragraph, preformatted, section, table } from "./page.js";
import { runView } from "./run-view.js";
import { runsTables } from "./runs-tables.js";
import type { Scene } from "./scene.js";
import { count, number } from "./text.js";
import type { Report, ReportInput } from "./types.js";

function slopeTable({ runs, slopes = {}, predicted_slopes = {} }: ReportInput): string {
  const methods = methodsOf(runs);
  const fitted = ERRORS.filter(({ key }) => methods.some((method) => slopes[method]?.[key] !== undefined));
  if (fitted.length === 0) return "";
  const cell = (slope: number | undefined): string => (slope === undefined ? "–" : slopeText(slope));
  return table(
    ["Slope against DoF", ...fitted.flatMap(({ label }) => [label, "Theory"])],
    methods.map((method) => [
      method,
      ...fitted.flatMap(({ key }) => [cell(slopes[method]?.[key]), cell(predicted_slopes[method]?.[key])]),
    ]),
  );
}

function regionSummary({ run, units, mesh, input }: Scene): string {
  const radius = (value: number): string => measured(radiusText(value), units.length);
  const outside = input.finiteBody
    ? "the mesh fills the finite body"
    : `the mesh covers R_c = ${radius(run.r_continuum)}`;
  const which =
    input.runs.length > 1 ? `From here on, the figures show the last run: ${runName(run, units)}. ` : "";
  if (run.cells !== undefined)
    return `${which}The ${count(run.atoms)} atoms repeat periodically, in a cell ${radius(2 * run.r_core)} wide. The figures show that cell; the energies are corrected to the infinite crystal.`;
  const continuum = mesh.zones.reduce((total, zone) => total + Number(zone > 0), 0);
  const elements = mesh.parents
    ? `${count(new Set(mesh.parents).size)} polar elements of degree four, each drawn as 32 triangles`
    : `${count(continuum)} elements`;
  const atoms = `The ${count(run.atoms)} atoms reach to R_a = ${radius(run.r_atomistic)}`;
  return continuum === 0
    ? `${which}${atoms}. There is no continuum.`
    : `${which}${atoms}, and are alone within R_core = ${radius(run.r_core)}. The continuum has ${elements}, and ${outside}.`;
}

/** The report of a run or a study. */
export function runReport(input: ReportInput): Report {
  const { fields, runs, spacing, barrier, units } = input;
  const scene: Scene = { ...fields, input, run: runs[runs.length - 1], units, spacing };
  const flat = fields.mesh.dimension > 1 ? flatten(scene) : undefined;
  const convergence = convergenceFigures(input, answerRun(input).method);
  const periodic = scene.run.cells !== undefined;
  const regions = periodic ? [] : flat ? regionMaps(flat) : chainRegions(scene);
  const displacement = [
    ...(flat ? [...displacementMap(flat), ...bodyMap(flat)] : chainDisplacement(scene)),
    ...decayFigures(scene),
  ];
  const core = flat ? differentialDisplacementMaps(flat) : [];
  const total = scene.run.mismatch;
  const mismatch = total === undefined ? [] : flat ? mismatchMap(flat) : chainMismatch(scene);
  const iterations = iterationFigure(input);
  const indicators = indicatorFigures(scene, flat);

  const measuredAgainst = input.reference
    ? `Errors are measured against ${input.reference}. A strain error is a norm of the differences between nearest neighbours.`
    : input.peierls
      ? "To see how the Peierls stress converges, sweep method.r_core."
      : periodic
        ? "The energy of each cell is corrected with the lattice Green's function, and extrapolated where there is a smaller cell."
        : "To measure errors and their rates, give several values of method.r_core and a larger method.reference_r_core.";
  const pictures = [...runView(input), ...(barrier ? barrierFigures(input, barrier) : []), ...core];
  // A view that would stand alone has the map of the displacement beside it.
  if (pictures.length === 1 && displacement.length > 1) pictures.push(...displacement.splice(0, 1));
  const body = [
    paragraph(input.description),
    answerBlock(input, gallery(pictures)),
    budgetSection(input),
    section(
      barrier ? "Convergence of the first state" : "Convergence",
      paragraph(barrier ? "" : measuredAgainst),
      slopeTable(input),
      gallery(convergence),
    ),
    section(
      periodic ? "Periodic cell" : "Regions and mesh",
      paragraph(regionSummary(scene)),
      gallery(regions),
    ),
    scene.indicators
      ? section("Error indicators", paragraph(indicatorSummary(scene)), gallery(indicators))
      : "",
    section("Displacement", gallery(displacement) || paragraph("No atom moves.")),
    section(
      "Mismatch and iterations",
      paragraph(
        total === undefined
          ? `The method ${scene.run.method} has a single displacement field, and so no mismatch.`
          : `The coupling minimises the norm of the strain mismatch on the overlap. It ends at ${number(total, 3)}.`,
      ),
      gallery([...mismatch, ...iterations]),
    ),
    ...(barrier ? barrierSections(input, barrier) : []),
    section(barrier ? "Runs of the first state" : "Runs", ...runsTables({ ...input, barrier: undefined })),
    section("Input", facts(input.facts), preformatted(input.input)),
    section("Files", facts(input.files)),
  ];
  const figures = [
    ...pictures,
    ...convergence,
    ...regions,
    ...indicators,
    ...displacement,
    ...mismatch,
    ...iterations,
  ];
  return illustrated(input.title, body, figures);
}

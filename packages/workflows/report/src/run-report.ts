import { answerBlock, answerRun, runName } from "./answer.js";
import { barrierBlock } from "./barrier.js";
import { chainDisplacement, chainMismatch, chainRegions } from "./chain.js";
import { convergenceFigures, ERRORS, iterationFigure, methodsOf, slopeText } from "./convergence.js";
import { decayFigures } from "./decay.js";
import { bodyMap, differentialDisplacementMaps, displacementMap, mismatchMap } from "./field-maps.js";
import { flatten } from "./map.js";
import { regionMaps } from "./region-maps.js";
import { facts, gallery, page, paragraph, preformatted, section, table } from "./page.js";
import type { Scene } from "./scene.js";
import {
  aligned,
  count,
  measured,
  number,
  placesFor,
  radiusText,
  roundedUp,
  toPlaces,
  unitsOf,
  type Units,
} from "./text.js";
import type { Report, ReportInput, RunSummary } from "./types.js";

type NumericKey = {
  [Key in keyof RunSummary]-?: RunSummary[Key] extends number | undefined ? Key : never;
}[keyof RunSummary];

/** A heading, a unit and the number of digits; none for a count or a radius. */
type Column = readonly [key: NumericKey, heading: string, unit?: string, digits?: number];

/** These get the digits that their errors earn. */
const ENERGIES: readonly NumericKey[] = ["formationEnergy", "excessEnergy", "relaxationEnergy"];

/** A row for each run, with those of the columns that some run has. */
function runTable(runs: readonly RunSummary[], first: readonly Column[], rest: readonly Column[]): string {
  const present = rest.filter(([key]) => runs.some((run) => run[key] !== undefined));
  if (present.length === 0) return "";
  const columns = [...first, ...present];
  const cell = (run: RunSummary, [key, , , digits]: Column): string => {
    const value = run[key];
    if (value === undefined) return "";
    if (key === "energyErrorEstimate") return aligned(roundedUp(value), 2);
    if (ENERGIES.includes(key))
      return toPlaces(value, placesFor(value, run.energyErrorEstimate ?? run.errorEnergy));
    return digits ? aligned(value, digits) : key.endsWith("Radius") ? radiusText(value) : count(value);
  };
  return table(
    ["Method", ...columns.map(([, heading, unit]) => (unit ? `${heading} (${unit})` : heading))],
    runs.map((run) => [
      run.stable === false ? `${run.method} (saddle)` : run.method,
      ...columns.map((column) => cell(run, column)),
    ]),
  );
}

function runTables(runs: readonly RunSummary[], { length, energy }: Units): string[] {
  const coupled = runs.some(({ cells }) => cells === undefined);
  const first: Column[] = [
    ...(runs.some(({ cells }) => cells) ? [["cells", "Cells"] as const] : []),
    ...(coupled ? [["coreRadius", "R_core", length] as const] : []),
    ["dof", "DoF"],
  ];
  return [
    runTable(runs, first, [
      ...(coupled
        ? ([
            ["atomisticRadius", "R_a", length],
            ["continuumRadius", "R_c", length],
          ] as const)
        : []),
      ["atoms", "Atoms"],
      ["iterations", "Steps"],
      ["seconds", "Time", "s", 2],
      ["mismatch", "Mismatch", "", 3],
      ["formationEnergy", "Formation energy", energy],
      ["excessEnergy", "Excess energy", energy],
      ["relaxationEnergy", "Relaxation energy", energy],
      ["energyErrorEstimate", "Error estimate", energy, 2],
    ]),
    runTable(runs, first, [
      ["errorEnergyNorm", "ℓ² error", length, 3],
      ["errorMaxNorm", "Maximum error", length, 3],
      ["errorRelative", "Relative error", "", 3],
      ["errorEnergy", "Energy error", energy, 3],
      ["truncation", "Truncation", length, 3],
      ["coarsening", "‖hD²u‖", length, 3],
      ["boundRatio", "Error / bound", "", 3],
    ]),
  ];
}

function slopeTable({ runs, slopes, predictedSlopes }: ReportInput): string {
  const methods = methodsOf(runs);
  const fitted = ERRORS.filter(({ key }) => methods.some((method) => slopes[method]?.[key] !== undefined));
  if (fitted.length === 0) return "";
  const cell = (slope: number | undefined): string => (slope === undefined ? "–" : slopeText(slope));
  return table(
    ["Slope against DoF", ...fitted.flatMap(({ label }) => [label, "Theory"])],
    methods.map((method) => [
      method,
      ...fitted.flatMap(({ key }) => [cell(slopes[method]?.[key]), cell(predictedSlopes[method]?.[key])]),
    ]),
  );
}

function regionSummary({ run, units, mesh, input }: Scene): string {
  const radius = (value: number): string => measured(radiusText(value), units.length);
  const outside = input.finiteBody
    ? "the mesh fills the finite body"
    : `the mesh covers R_c = ${radius(run.continuumRadius)}`;
  const which =
    input.runs.length > 1 ? `From here on, the figures show the last run: ${runName(run, units)}. ` : "";
  if (run.cells !== undefined)
    return `${which}The ${count(run.atoms)} atoms repeat periodically, in a cell ${radius(2 * run.coreRadius)} wide. The figures show that cell; the energies are corrected to the infinite crystal.`;
  const continuum = mesh.zones.reduce((total, zone) => total + Number(zone > 0), 0);
  const atoms = `The ${count(run.atoms)} atoms reach to R_a = ${radius(run.atomisticRadius)}`;
  return continuum === 0
    ? `${which}${atoms}. There is no continuum.`
    : `${which}${atoms}, and are alone within R_core = ${radius(run.coreRadius)}. The continuum has ${count(continuum)} elements, and ${outside}.`;
}

/** The report of a run or a study. */
export function runReport(input: ReportInput): Report {
  const { fields, runs, spacing } = input;
  const units = unitsOf(input.units, fields.mesh.dimension);
  const scene: Scene = { ...fields, input, run: runs[runs.length - 1], units, spacing };
  const flat = fields.mesh.dimension > 1 ? flatten(scene) : undefined;
  const convergence = convergenceFigures(input, units, answerRun(input).method);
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

  const measuredAgainst = input.reference
    ? `Errors are measured against ${input.reference}. A strain error is a norm of the differences between nearest neighbours.`
    : input.peierlsStress
      ? "To see how the Peierls stress converges, sweep method.r_core."
      : periodic
        ? "The energy of each cell is corrected with the lattice Green's function, and extrapolated where there is a smaller cell."
        : "To measure errors and their rates, give several values of method.r_core and a larger method.reference_r_core.";
  const barrier = input.barrier && barrierBlock(input, input.barrier, units);
  const html = page(input.title, [
    paragraph(input.description),
    barrier?.html ?? answerBlock(input, units),
    section("Dislocation core", gallery(core)),
    section(
      barrier ? "Convergence of the first state" : "Convergence",
      paragraph(barrier ? "" : measuredAgainst),
      slopeTable(input),
      gallery(convergence),
      ...runTables(runs, units),
    ),
    section(
      periodic ? "Periodic cell" : "Regions and mesh",
      paragraph(regionSummary(scene)),
      gallery(regions),
    ),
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
    section("Input", facts(input.facts), preformatted(input.input)),
    section("Files", facts(input.files)),
  ]);
  return {
    html,
    figures: [
      ...(barrier?.figures ?? []),
      ...core,
      ...convergence,
      ...regions,
      ...displacement,
      ...mismatch,
      ...iterations,
    ],
  };
}

import { resolve } from "node:path";
import type { AtomFields } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { toExtxyz, toLammpsData, toVtu, type Atoms } from "@optatc/formats";
import { FIGURES } from "@optatc/results";
import type { Outcome } from "../result.js";
import { BARRIER_FILES, trajectory } from "./barrier-output.js";
import { CRACK_FILE, stepFrames } from "./crack-output.js";
import { checkOwnership, writeOwnedFiles } from "./ownership.js";
import { runsCsv } from "./runs-csv.js";

export { checkOwnership, writeOwnedFiles };

const FILES = ["result.json", "report.html", "runs.csv", "atoms.extxyz", "atoms.data", "mesh.vtu"] as const;

const figurePath = (name: string): string => `figures/${name}.svg`;

/** Throws an `InputError` if a run could not write its files in `folder`. Call it before solving. It creates nothing. */
export function checkOutput(folder: string): void {
  checkOwnership(folder, [
    ...FILES,
    ...BARRIER_FILES.map(([name]) => name),
    CRACK_FILE[0],
    ...FIGURES.map(figurePath),
  ]);
}

function resultJson({ result, input, version, potentialSha256 }: Outcome): string {
  return `${JSON.stringify({ ...result, input, version, potential_sha256: potentialSha256 }, null, 2)}\n`;
}

/** Adds to some atoms of an outcome what is written of any. */
function completer({ speciesNames, masses, crystal }: Outcome): (fields: AtomFields) => Atoms {
  return (own) => ({
    ...own,
    speciesNames,
    masses,
    period: own.period && vec.norm(own.period),
    margin: 4 * crystal.lattice.spacing,
  });
}

/** The trajectory of a crack's steps, if there is a crack. */
function crackFiles(outcome: Outcome): Record<string, Iterable<string>> {
  return outcome.crack ? { [CRACK_FILE[0]]: stepFrames(outcome.crack, completer(outcome)) } : {};
}

/** Writes only `runs.csv`, `result.json` and a crack's steps, which is quick enough to do between the runs of a study. */
export function writeNumbers(folder: string, outcome: Outcome): void {
  writeOwnedFiles(folder, {
    ...crackFiles(outcome),
    "runs.csv": runsCsv(outcome),
    "result.json": resultJson(outcome),
  });
}

/**
 * Writes the result, the report with its figures, and the last run's atoms and mesh in `folder`, in place of those
 * of any earlier run. It refuses to overwrite any other file. Returns the absolute path of the report.
 */
export async function writeOutput(folder: string, outcome: Outcome): Promise<{ report: string }> {
  const [{ renderReport }, { reportInput }] = await Promise.all([
    import("@optatc/report"),
    import("./report-input.js"),
  ]);
  const { solution, barrier, indicators } = outcome;
  const [fields, mesh] = [solution.atoms(), solution.mesh()];
  const { html, figures } = await renderReport(reportInput(outcome, { atoms: fields, mesh }));
  const complete = completer(outcome);
  const atoms = complete(fields);
  const files: Partial<Record<(typeof FILES)[number], Iterable<string>>> = {
    "atoms.extxyz": toExtxyz(atoms, {
      columns: {
        ...(indicators && { indicator: indicators.atoms }),
        ...(indicators?.errors && { error: indicators.errors.atoms }),
      },
    }),
    "atoms.data": toLammpsData(atoms),
    ...(solution.cells === undefined &&
      !solution.planar && {
        "mesh.vtu": toVtu({
          ...mesh,
          vertexVectors: { displacement: mesh.displacements },
          elementScalars: {
            zone: mesh.zones,
            ...(mesh.parents && { element: mesh.parents }),
            ...(solution.mismatch !== undefined && { mismatch: mesh.mismatch }),
            ...(indicators && { indicator: indicators.elements }),
            ...(indicators?.errors && { error: indicators.errors.elements }),
          },
        }),
      }),
    "runs.csv": runsCsv(outcome),
    "report.html": html,
    // It comes last, so a new result.json means that all the rest is new too.
    "result.json": resultJson(outcome),
  };
  writeOwnedFiles(folder, {
    ...Object.fromEntries(figures.map(({ name, svg }) => [figurePath(name), svg])),
    ...(barrier && {
      "path.extxyz": trajectory(barrier, complete),
      "saddle.extxyz": toExtxyz(complete(barrier.saddle.atoms())),
    }),
    ...crackFiles(outcome),
    ...files,
  });
  return { report: resolve(folder, "report.html") };
}

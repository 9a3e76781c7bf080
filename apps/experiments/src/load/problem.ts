import { InputError, mat, type Matrix3 } from "@optatc/core";
import type { Problem, Resolution } from "@optatc/coupling";
import { createDislocation } from "@optatc/elasticity";
import type { Crystal, PointDefect } from "@optatc/lattice";
import type { DefectTable, Experiment, MethodTable, Rows } from "../experiment/types.js";
import { defined } from "../to-result.js";
import { buildBody, buildLoad } from "./body.js";
import { stressScale } from "./crystal.js";

/** The options of `createDislocation` for a checked `[[defect]]` table. */
export function dislocationOptions({ burgers, line, at, plane, split }: DefectTable) {
  return defined({ burgers: burgers as readonly number[], line, at, plane, split });
}

function appliedStress(stress: number | Rows, crystal: Crystal, fraction: number): number | Matrix3 {
  const factor = fraction / stressScale(crystal);
  if (typeof stress === "number") return stress * factor;
  const { dimension } = crystal.lattice;
  const fits = (row: readonly number[], i: number): boolean =>
    row.length === dimension && row.every((entry, j) => entry === stress[j][i]);
  if (stress.length !== dimension || !stress.every(fits))
    throw new InputError(
      `load.stress must be one number, or a symmetric ${dimension} × ${dimension} matrix.`,
    );
  return mat.of((i, j) => (stress[i]?.[j] ?? 0) * factor);
}

/** The problem of an experiment whose defaults are filled in, under this fraction of its applied stress. */
export function buildProblem(
  { defect = [], load, body }: Experiment,
  crystal: Crystal,
  fraction = 1,
): Problem {
  const line = defect.find(({ kind }) => kind === "dislocation");
  const stress = load?.kind === "stress" ? appliedStress(load.stress, crystal, fraction) : undefined;
  return defined({
    crystal,
    defects: line ? undefined : (defect as readonly PointDefect[]),
    dislocation: line && createDislocation(crystal, { ...dislocationOptions(line), stress }),
    load: load && buildLoad(load, crystal.lattice),
    body: body && buildBody(body, crystal.lattice),
  });
}

/** What a `method` table says about the regions and the mesh, apart from the core radius. */
export function resolutionOf(method: MethodTable): Omit<Resolution, "coreRadius"> {
  return defined({
    atomisticRadius: method.r_atomistic,
    overlapRatio: method.overlap_ratio,
    continuumRadius: method.r_continuum,
    gamma: method.gamma,
    norm: method.norm,
    meshFactor: method.mesh_factor,
    form: method.form,
  });
}

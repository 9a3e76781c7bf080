import {
  type Problem,
  createDislocation,
  isPlanar,
  type PlanarDefect,
  type PointDefect,
} from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import type { Experiment } from "../input/types.js";
import { defined } from "@optatc/results";
import { buildBody, buildLoad } from "./body.js";
import { stressScale } from "./crystal.js";

/** The problem of an experiment whose defaults are filled in, under this fraction of its applied stress. */
export function buildProblem(
  { defect = [], load, body }: Experiment,
  crystal: Crystal,
  fraction = 1,
): Problem {
  const line = defect.find(({ kind }) => kind === "dislocation");
  const stress = load?.kind === "stress" ? (fraction * load.stress) / stressScale(crystal) : undefined;
  return defined({
    crystal,
    defects: defect.filter((table) => table !== line && !isPlanar(table)) as readonly PointDefect[],
    dislocation: line && createDislocation(crystal, { ...line, burgers: line.burgers ?? [], stress }),
    planar: defect.find(isPlanar) as PlanarDefect | undefined,
    load: load && buildLoad(load, crystal.lattice),
    body: body && buildBody(body, crystal.lattice),
  });
}

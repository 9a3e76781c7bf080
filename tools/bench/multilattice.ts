import { join } from "node:path";
import { POTENTIALS } from "../testing/programs.js";
import { measure, OPTATC, type Row } from "./measure.js";

/** The vacancy in hcp magnesium against that in copper, each from the command with no flag but the potential. */
export function magnesiumVacancy(): Row[] {
  const [ours, theirs] = ["Mg_mm.eam.fs", "Cu_mishin1.eam.alloy"].map((file) =>
    measure([...OPTATC, "defect", "vacancy", "-p", join(POTENTIALS, file)]),
  );
  return [{ work: "Magnesium vacancy to 1e-4 eV, one core", peer: "Copper's", ours, theirs }];
}

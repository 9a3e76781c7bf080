import { decodeText, InputError, isTypeNumber } from "@optatc/core";
import type { PointDefect } from "@optatc/defects";
import { parseStructure, speciesNamed, type Structure } from "@optatc/formats";
import { kindsOf } from "@optatc/lattice";
import { elementsByCount, identifyLattice, type StructureAtoms } from "@optatc/structures";
import { readBytes } from "../files.js";
import { structurePath } from "../input/locate.js";
import type { CrystalTable, DefectTable, Experiment } from "../input/types.js";
import { LIMITS } from "../limits.js";
import type { Outcome } from "../result.js";
import type { StructureResult } from "../structure-result.js";

/** An experiment's structure files, read. */
export interface Structures {
  /** The experiment with their atoms in its defect tables, and with the crystal that they lie on where it names none. */
  readonly experiment: Experiment;
  /** The outcome of that experiment, with what was found in the files, and with their names in place of their atoms. */
  reported(outcome: Outcome): Outcome;
}

/** A file's atoms with their elements. One unnamed type is the host. */
function atomsOf(structure: Structure, { file, elements }: DefectTable, order: unknown): StructureAtoms {
  const byPotential = (name: string): string => (Array.isArray(order) && order[Number(name) - 1]) || name;
  const species = speciesNamed(structure, elements ?? []).map(byPotential);
  const names = [...new Set(species)];
  const type = names.find(isTypeNumber);
  if (type !== undefined && names.length > 1) {
    throw new InputError(
      `${file} has the atom type ${type} in place of an element. Name the elements of types 1, 2, … as in elements = ["Fe", "Cr"] (--types Fe,Cr).`,
    );
  }
  return { ...structure, species: type === undefined ? species : undefined };
}

/** The `crystal` table, with the lattice and the elements that it leaves open taken from a structure. */
function crystalOf(
  { crystal = {}, potential }: Experiment,
  atoms: StructureAtoms,
  file: string,
): CrystalTable {
  if (crystal.basis || crystal.file) return crystal;
  const given = crystal.elements ?? crystal.element ?? potential.element;
  if (crystal.lattice && given) return crystal;
  const found = identifyLattice(atoms, file);
  const lattice = crystal.lattice ?? found?.lattice;
  const elements =
    lattice === found?.lattice ? (found?.elements ?? []) : elementsByCount(atoms.species ?? []);
  const host = kindsOf(lattice ?? "") ? { elements: elements.slice(0, 2) } : { element: elements[0] };
  return { ...(lattice && { lattice }), ...(given === undefined && elements.length > 0 && host), ...crystal };
}

/** Reads the files of a checked experiment's `structure` defects. */
export async function readStructures(experiment: Experiment, folder: string): Promise<Structures> {
  const found: StructureResult[] = [];
  const warnings: string[] = [];
  const defect: DefectTable[] = [];
  let { crystal } = experiment;
  const { defect: first = [], final } = experiment;
  for (const table of [...first, ...(final ?? [])]) {
    const { kind, file = "" } = table;
    if (kind !== "structure") {
      defect.push(table);
      continue;
    }
    const bytes = readBytes(structurePath(file, folder), LIMITS.dataBytes);
    const structure = parseStructure(decodeText(bytes), file, LIMITS.structureAtoms);
    const sha256 = Buffer.from(await crypto.subtle.digest("SHA-256", bytes as BufferSource)).toString("hex");
    const { format, frames, charges } = structure;
    const atoms = atomsOf(structure, table, experiment.potential.elements);
    if (!defect.some((earlier) => earlier.kind === kind)) crystal = crystalOf(experiment, atoms, file);
    if (frames > 1) warnings.push(`${file} has ${frames} frames. This is the last.`);
    if (charges) warnings.push(`The charges in ${file} are not used: the potential alone gives the forces.`);
    const place = defect.filter((earlier) => earlier.kind === kind).length;
    const onFound: PointDefect["onFound"] = (finding) => {
      if (!found[place] && finding.ignored > 0)
        warnings.push(
          `The surface of the cluster in ${file} is disturbed in ${finding.ignored} places, which are left out.`,
        );
      found[place] = { file, format, sha256, ...finding };
    };
    const read = { ...table, atoms, onFound, elements: [...new Set(atoms.species)] };
    defect.push(read);
  }
  if (!defect.some(({ kind }) => kind === "structure")) return { experiment, reported: (outcome) => outcome };
  return {
    experiment: {
      ...experiment,
      crystal,
      defect: defect.slice(0, first.length),
      ...(final && { final: defect.slice(first.length) }),
    },
    reported: ({ input, result, ...rest }) => ({
      ...rest,
      input: { ...input, defect: experiment.defect, ...(final && { final }) },
      result: { ...result, structures: found, warnings: [...warnings, ...result.warnings] },
    }),
  };
}

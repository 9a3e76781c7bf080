import { InputError, isTypeNumber, speciesIndex } from "@optatc/core";
import { computeForces } from "@optatc/atomistic";
import { vec } from "@optatc/linalg";
import { parseExtxyz } from "@optatc/formats";
import { parseExperiment, readText, LIMITS, unitsOf, buildPotential } from "@optatc/experiment";
import { columns } from "@optatc/results";
import { COMMAND_LINE, crystalTables, withKeys, type CrystalOptions } from "./options.js";
import { print, printJson, warn } from "./terminal.js";

/** `optatc forces`. */
export async function forces(file: string, options: CrystalOptions): Promise<void> {
  const raw = withKeys(crystalTables({ potential: options.potential }), {}, options.set);
  const table = parseExperiment(raw, COMMAND_LINE).potential;
  const configuration = parseExtxyz(readText(file, LIMITS.dataBytes), file);
  const types = options.element?.split(",").map((name) => name.trim()) ?? [];
  const names = configuration.species.map((name) => (isTypeNumber(name) && types[Number(name) - 1]) || name);
  const distinct = [...new Set(names)];
  const elements = distinct.filter((name) => !isTypeNumber(name));
  const { potential, warnings: reading = [] } = await buildPotential(
    table,
    ".",
    [...new Set([...types, ...elements])],
    types.length > 0,
  );

  // Which element a LAMMPS type stands for is the user's choice, unless there is just one of each.
  const type = distinct.find(isTypeNumber);
  const choices = table.kind === "gupta" && !table.element ? Infinity : (potential.species?.length ?? 0);
  if (type && (choices > 1 || (choices === 1 && distinct.length > 1))) {
    throw new InputError(
      `${file} has the atom type ${type} in place of an element. Name the elements of types 1, 2, … as in --element ${potential.species?.join(",")}.`,
    );
  }
  const indices = new Map(elements.map((name) => [name, speciesIndex(potential, name)]));
  const species = Int32Array.from(names, (name) => indices.get(name) ?? 0);
  const { energy, forces: flat, warnings } = computeForces(potential, { ...configuration, species });
  warnings.push(...reading);
  if (configuration.frames > 1)
    warnings.push(`${file} has ${configuration.frames} frames. This is the last.`);
  if (!potential.species && distinct.length > 1)
    warnings.push(
      `${potential.name} has one species, so it treats all ${distinct.length} kinds of atom alike.`,
    );

  const rows = names.map((_, atom) => vec.at(flat, atom));
  const units = unitsOf(potential);
  if (options.json) printJson({ format: 1, units, energy, forces: rows, warnings });
  else {
    const [energyUnit, forceUnit] = potential.units === "reduced" ? ["(reduced units)", ""] : ["eV", "eV/Å"];
    const cells = rows.map((force, atom) => [
      `${atom + 1}`,
      names[atom],
      ...force.map((value) => value.toFixed(10)),
    ]);
    const header = [
      "atom",
      "element",
      ...["fx", "fy", "fz"].map((name) => (forceUnit ? `${name} (${forceUnit})` : name)),
    ];
    print([`Energy  ${energy.toFixed(10)} ${energyUnit}`, "", ...columns([header, ...cells])]);
  }
  warn(warnings);
}

import type { Host } from "../host.js";
import type { PlannedRow } from "../quantity.js";

/** The group of the rows that need no defect. */
export const PERFECT = "Perfect crystal";

/** The name of the row that holds another structure's energy. */
export const structureRow = (lattice: string): string => `${lattice}_energy_difference`;

/** The rows of the perfect crystal, and of the other common structures of its element. */
export function bulkRows({ bulk, errors, units, structures, elements }: Host): PlannedRow[] {
  const row = (
    name: string,
    description: string,
    unit: string,
    value: number,
    error: number,
    stable = true,
  ): PlannedRow => ({
    name,
    group: PERFECT,
    description,
    unit,
    find: () => ({ value, error_estimate: error, stable, status: "done" }),
  });
  const { a, c, lattice, energy_per_atom: energy } = bulk;
  const others = structures.get(elements[0])?.filter((other) => other.lattice !== lattice) ?? [];
  return [
    row("a", "Lattice constant a", units.length, a, a * errors.strain),
    ...(c === undefined ? [] : [row("c", "Lattice constant c", units.length, c, c * errors.strain)]),
    row("energy_per_atom", "Energy per atom", units.energy, energy, errors.energy),
    ...Object.entries(bulk.elastic_constants).map(([name, value]) =>
      row(name, `Elastic constant ${name.toUpperCase()}`, units.stress, value, errors.modulus),
    ),
    ...others.map((other) =>
      row(
        structureRow(other.lattice),
        `Energy of ${other.lattice} above the host, per atom`,
        units.energy,
        other.energy - energy,
        2 * errors.energy,
        other.stable,
      ),
    ),
  ];
}

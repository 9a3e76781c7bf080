import type { AtomFields, FieldAtoms, Vector3 } from "@optatc/core";
import { sitePosition, type Crystal } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { PlacedDefect } from "../point/edit.js";

/**
 * Point defects have spread along a line once a row of atoms is strained by this much midway between their images.
 * At 8 periods a vacancy strains it by 0.08 in the core of iron's screw, and by under 0.01 beside that.
 */
const SPREAD = 0.04;
/** Atoms within this many spacings of a line along z lie in its row. */
const ROW = 0.01;

/** Where along the line some defects edit the crystal. */
function levelsOf({ lattice }: Crystal, defects: readonly PlacedDefect[]): number[] {
  const sites = defects.flatMap(({ removed, added }) => [...removed, ...added.map(({ site }) => site)]);
  return sites.map((site) => mat.apply(lattice.deformation, sitePosition(lattice, site))[2]);
}

/**
 * The warning that point defects reach their own images along a dislocation, so that their energy has no limit yet.
 * @param step - One period of the line.
 */
export function spreadWarnings(
  crystal: Crystal,
  step: number,
  defects: readonly PlacedDefect[],
  { positions, displacements, free, period }: AtomFields,
): string[] {
  const length = period?.[2] ?? 0;
  if (defects.length === 0 || length < 2.5 * step) return [];
  const levels = levelsOf(crystal, defects);
  const wrapped = (z: number): number => z - length * Math.round(z / length + 1e-6);
  const clearance = (z: number): number => Math.min(...levels.map((level) => Math.abs(wrapped(z - level))));
  const keyAt = (atom: number, rise: number): string =>
    positionKey([positions[3 * atom], positions[3 * atom + 1], wrapped(positions[3 * atom + 2] + rise)]);
  const atoms = [...free.keys()].filter((atom) => free[atom]);
  const widest = atoms.reduce((most, atom) => Math.max(most, clearance(positions[3 * atom + 2])), 0);
  const numbers = new Map(atoms.map((atom) => [keyAt(atom, 0), atom]));
  const strain = atoms.reduce((most, atom) => {
    const next =
      clearance(positions[3 * atom + 2] + step / 2) > widest - 0.75 * step
        ? numbers.get(keyAt(atom, step))
        : undefined;
    return next === undefined
      ? most
      : Math.max(most, Math.abs(displacements[3 * next + 2] - displacements[3 * atom + 2]) / step);
  }, 0);
  if (strain < SPREAD) return [];
  return [
    `The point defects have spread along the line: midway to their images, a row of atoms is still strained by over ${100 * SPREAD} %. ` +
      "The energies therefore depend on --periods, and the line may absorb the defects once it has more room. " +
      "Compare other values of --periods, and add --search to look for lower states.",
  ];
}

/** Moves the atoms in the row of each vacancy on a dislocation to even distances. Returns whether there was such a row. */
export function spreadVacancies(
  { lattice }: Crystal,
  defects: readonly PlacedDefect[],
  { positions, nodes, period }: FieldAtoms,
  field: Float64Array,
): boolean {
  const vacancies = defects.flatMap(({ removed, added }) =>
    removed.length === 1 && added.length === 0 ? removed : [],
  );
  if (!period || vacancies.length === 0) return false;
  const length = period[2];
  for (const site of vacancies) {
    const gap: Vector3 = mat.apply(lattice.deformation, sitePosition(lattice, site));
    const row = [...nodes.keys()]
      .map((atom) => ({ atom, offset: vec.sub(vec.at(positions, atom), gap) }))
      .filter(({ offset: [x, y] }) => Math.hypot(x, y) < ROW * lattice.spacing)
      .map(({ atom, offset: [, , z] }) => ({ atom, rise: z - length * Math.floor(z / length) }))
      .sort((one, other) => one.rise - other.rise);
    row.forEach(
      ({ atom, rise }, k) => (field[3 * nodes[atom] + 2] += ((k + 0.5) * length) / row.length - rise),
    );
  }
  return true;
}

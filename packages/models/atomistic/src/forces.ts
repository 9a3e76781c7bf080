import { InputError, type Configuration, type Matrix3, type SitePotential, type Vector3 } from "@optatc/core";
import { mat, rescale, vec } from "@optatc/linalg";
import type { Atoms } from "./atoms.js";
import { AtomisticModel } from "./model.js";
import { Neighbours } from "./neighbours.js";

/** Coordinates beyond this many cutoffs leave too few digits for a bond. */
const FARTHEST = 1e8;

/** The cell's periodic vectors as columns, completed by unit vectors normal to them. */
export function completeCell(cell: readonly Vector3[], periodic: readonly boolean[]): Matrix3 {
  const columns = [0, 1, 2].map((axis) => (periodic[axis] ? (cell[axis] ?? vec.zero) : undefined));
  for (let axis = 0; axis < 3; axis++) {
    const [a, b] = columns.filter((column) => column !== undefined);
    const normals = b ? [vec.cross(a, b)] : mat.identity.map((unit) => (a ? vec.cross(a, unit) : unit));
    columns[axis] ??= vec.unit(
      normals.reduce((best, normal) => (vec.norm(normal) > vec.norm(best) ? normal : best)),
    );
  }
  const matrix = mat.transpose(mat.from(columns as Vector3[]));
  if (!(Math.abs(mat.determinant(matrix)) > 0)) {
    throw new InputError(
      'The periodic cell has no volume. Give independent Lattice vectors, or pbc="F F F".',
    );
  }
  return matrix;
}

function refuseCoincidence(atoms: Atoms, cutoff: number): void {
  const active = new Float64Array(atoms.species.length).fill(1);
  const { start, others } = new Neighbours(atoms, 1e-6 * cutoff, active, true).at(atoms.shifts);
  if (others.length === 0) return;
  const first = start.findIndex((end) => end > 0);
  throw new InputError(`Atoms ${first} and ${others[0] + 1} are on one spot. Remove or move one of them.`);
}

/** The energy of a configuration and the force on each atom. */
export function computeForces(
  potential: SitePotential,
  configuration: Configuration,
): { energy: number; forces: Float64Array; warnings: string[] } {
  const { positions, species, cell = [], periodic = cell.map(() => true) } = configuration;
  if (potential.shells !== undefined) {
    throw new InputError(
      `${potential.name} counts lattice shells, which a configuration lacks. Give it a cutoff instead.`,
    );
  }
  if (positions.length !== 3 * species.length)
    throw new InputError("Give three coordinates and one species for each atom.");
  const far = positions.findIndex((value) => !(Math.abs(value) < FARTHEST * potential.cutoff));
  if (far >= 0)
    throw new InputError(
      `Atom ${Math.floor(far / 3) + 1} has the coordinate ${positions[far]}. Move it near the origin.`,
    );
  const kinds = potential.species?.length ?? 1;
  const unknown = species.findIndex((kind) => kind < 0 || kind >= kinds);
  if (unknown >= 0)
    throw new InputError(`Atom ${unknown + 1} has species ${species[unknown]}. Use 0 to ${kinds - 1}.`);
  const forces = new Float64Array(positions.length);
  if (species.length === 0) return { energy: 0, forces, warnings: [] };
  const sites = new Int32Array(positions.length);
  const atoms = { cell: completeCell(cell, periodic), sites, shifts: positions, species, periodic };
  refuseCoincidence(atoms, potential.cutoff);
  if (potential.engine) {
    const session = potential.engine.open(configuration);
    try {
      const answer = session.evaluate(positions);
      return { energy: answer.energy, forces: answer.forces, warnings: [] };
    } finally {
      session.dispose();
    }
  }
  const model = new AtomisticModel(atoms, potential);
  try {
    const energy = model.evaluate(new Float64Array(positions.length), forces);
    if (!Number.isFinite(forces.reduce((sum, force) => sum + force, energy))) {
      throw new InputError(
        `${potential.name} gives no finite energy for this configuration. Look for atoms that nearly touch.`,
      );
    }
    return { energy, forces: rescale(forces, -1), warnings: model.warnings };
  } finally {
    model.dispose();
  }
}

import type { DislocationCore, MeshFields, Vector3 } from "@optatc/core";
import type { Dislocation } from "@optatc/lattice";
import { mat, solveDense, vec } from "@optatc/linalg";
import { DipoleField } from "./dipole-field.js";
import { originOf, predictor, type Medium, type Source } from "./elastic-field.js";

/** Dipoles are fitted between these distances from the fault, in spacings: where later runs have their coarsest elements that matter. */
const [NEAREST, FURTHEST] = [8, 60];
/** A dipole has its full size from this many spacings on, which is inside every core region. */
const RAMP = 2;
/** Partials closer than this many spacings share one dipole. */
const APART = 1.5;
/** Damps the fit along a rigid rotation, which has no field, and along the difference of two close dipoles. */
const RIDGE = 1e-5;

/** The dipole with three Burgers components for each of the two directions. */
function dipole(medium: Medium, strengths: readonly number[], ramp: number): DipoleField {
  const [alongX, alongY] = [0, 1].map((axis) => {
    const burgers = vec.at(strengths, axis);
    return vec.norm(burgers) > 0 ? medium.field(burgers) : undefined;
  });
  return new DipoleField([alongX, alongY], ramp);
}

/** The strengths of the dipoles at `sites` that come closest to what a mesh's displacements exceed a predictor by. */
function fitDipoles(
  medium: Medium,
  { displacement }: Pick<Dislocation, "displacement">,
  sites: readonly Vector3[],
  { positions, displacements }: Pick<MeshFields, "positions" | "displacements">,
  spacing: number,
): number[] {
  const units = [0, 1].flatMap((axis) =>
    mat.identity.map((unit) => dipole(medium, axis ? [0, 0, 0, ...unit] : [...unit, 0, 0, 0], spacing)),
  );
  const count = units.length * sites.length;
  const normal = Array.from({ length: count }, () => new Array<number>(count).fill(0));
  const moments = new Array<number>(count).fill(0);
  const columns = moments.map(() => new Float64Array(3));
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const point = vec.at(positions, vertex);
    const [from, to = from] = sites;
    const nearest = Math.max(from[0], Math.min(to[0], point[0]));
    const distance = Math.hypot(point[0] - nearest, point[1] - from[1]) / spacing;
    if (distance < NEAREST || distance > FURTHEST) continue;
    const excess = vec.sub(vec.at(displacements, vertex), displacement(point));
    columns.forEach((column, k) => {
      const [x, y] = sites[Math.floor(k / units.length)];
      units[k % units.length].addDisplacement(point[0] - x, point[1] - y, column.fill(0));
    });
    const weight = distance ** 2;
    for (let k = 0; k < count; k++) {
      for (let c = 0; c < 3; c++) {
        moments[k] += weight * columns[k][c] * excess[c];
        for (let l = 0; l < count; l++) normal[k][l] += weight * columns[k][c] * columns[l][c];
      }
    }
  }
  const scale = Math.max(...normal.map((row, k) => row[k]));
  normal.forEach((row, k) => (row[k] += RIDGE * scale || 1));
  return solveDense(normal, moments);
}

/**
 * The same dislocation with a predictor that fits a relaxed core: its lines lie where the partials came to rest, and
 * each carries the dipole that the core was seen to have. That leaves the mesh a far smaller corrector. A core that
 * has left the slip plane, or a predictor that `createDislocation` did not make, stays as it is.
 */
export function refitDislocation(
  dislocation: Dislocation,
  core: DislocationCore,
  mesh: Pick<MeshFields, "positions" | "displacements">,
): Dislocation {
  const origin = originOf(dislocation);
  const { spacing } = dislocation.crystal.lattice;
  const [, level] = dislocation.centre;
  const found = [...(core.partials ?? [core.position])].sort((one, other) => one[0] - other[0]);
  if (origin?.sources.length !== found.length || found.some(([, y]) => Math.abs(y - level) > spacing))
    return dislocation;
  const { medium } = origin;
  const cores = found.map(([x]): Vector3 => [x, level, 0]);
  const lines = origin.sources.map((source, k) => ({ ...source, position: cores[k] }));
  const sites: Vector3[] =
    cores[cores.length - 1][0] - cores[0][0] > APART * spacing ? cores : [[core.position[0], level, 0]];
  const strengths = fitDipoles(medium, predictor(medium, lines), sites, mesh, spacing);
  const dipoles = sites.map((position, k): Source => ({
    position,
    burgers: vec.zero,
    field: dipole(medium, strengths.slice(6 * k, 6 * k + 6), RAMP * spacing),
  }));
  return { ...dislocation, cores, ...predictor(medium, [...lines, ...dipoles]) };
}

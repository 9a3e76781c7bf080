import { InputError, type AtomFields, type Errors, type Solution, type Vector3 } from "@optatc/core";
import { displacementsOf, errorsOnMesh } from "@optatc/coupling";
import type { VectorField } from "@optatc/defects";
import { PointBins } from "@optatc/lattice";
import { positionKey, vec } from "@optatc/linalg";

/** Near neighbours lie within this many spacings. That leaves out bcc's second shell, at 1.155. */
const NEAR = 1.12;
/** The spacing of a set of atoms is the median over this many of them, so that a defect does not decide it. */
const SAMPLES = 9;

/** How far one solution lies from another. The terms of the paper's bound need both to have the same kind of mesh. */
export type Difference = Pick<Errors, "energyNorm" | "maxNorm" | "relative"> & Partial<Errors>;

const pointsOf = ({ positions, free }: AtomFields): Vector3[] =>
  Array.from(free, (_, k) => vec.at(positions, k));

function spacingOf(points: readonly Vector3[]): number {
  const nearest = Array.from({ length: SAMPLES }, (_, k) => {
    const own = points[Math.floor((k * points.length) / SAMPLES)];
    return points.reduce(
      (least, point) => Math.min(least, vec.norm(vec.sub(point, own)) || Infinity),
      Infinity,
    );
  });
  return nearest.sort((a, b) => a - b)[SAMPLES >> 1];
}

/** A solution's displacement at the unrelaxed position of each of its free atoms. */
function byPosition(solution: Solution): (position: Vector3) => Vector3 | undefined {
  const atoms = solution.atoms();
  const numbers = new Map(pointsOf(atoms).map((point, atom) => [positionKey(point), atom]));
  return (position) => {
    const atom = numbers.get(positionKey(position)) ?? -1;
    return atoms.free[atom] ? vec.at(atoms.displacements, atom) : undefined;
  };
}

/** The errors along the bonds between the free atoms at which the truth is known too. */
function errorsOnAtoms(
  atoms: AtomFields,
  truth: (position: Vector3) => readonly number[] | undefined,
): Difference {
  const points = pointsOf(atoms);
  const exact = points.map((point, atom) => (atoms.free[atom] ? truth(point) : undefined));
  const bins = new PointBins(NEAR * spacingOf(points), points, atoms.period && vec.norm(atoms.period));
  const sums = { bonds: 0, error: 0, norm: 0, largest: 0 };
  exact.forEach((here, a) => {
    for (const b of bins.allNear(points[a])) {
      const there = exact[b];
      if (!here || !there || b <= a) continue;
      const stretch = vec.sub(vec.from(there), vec.from(here));
      const own = vec.sub(vec.at(atoms.displacements, b), vec.at(atoms.displacements, a));
      const error = vec.norm(vec.sub(own, stretch));
      sums.bonds++;
      sums.error += error ** 2;
      sums.norm += vec.dot(stretch, stretch);
      sums.largest = Math.max(sums.largest, error);
    }
  });
  if (sums.bonds === 0)
    throw new InputError("The two solutions have no free atoms in common. Compare solutions of one problem.");
  const energyNorm = Math.sqrt(sums.error);
  return {
    energyNorm,
    maxNorm: sums.largest,
    relative: sums.norm > 0 ? energyNorm / Math.sqrt(sums.norm) : 0,
  };
}

/** The errors of a solution against another of the same problem, or against a displacement. Unlike meshes are compared on the atoms. */
export function errorBetween(solution: Solution, reference: Solution | VectorField): Difference {
  return (
    errorsOnMesh(solution, reference) ??
    errorsOnAtoms(solution.atoms(), typeof reference === "function" ? reference : byPosition(reference))
  );
}

/** The displacement of the site nearest to a position. Nothing if it is vacant, or lies beyond the atoms of a solution without a mesh. */
export function displacementAt(solution: Solution, position: readonly number[]): Vector3 | undefined {
  const [point, onMesh] = [vec.from(position), displacementsOf(solution)];
  if (onMesh) return onMesh(point);
  const atoms = solution.atoms();
  const points = pointsOf(atoms);
  const gaps = points.map((own) => vec.norm(vec.sub(own, point)));
  const atom = gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0);
  return gaps[atom] < spacingOf(points) / 2 ? vec.at(atoms.displacements, atom) : undefined;
}

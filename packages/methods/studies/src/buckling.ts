import { engineOf } from "@optatc/atomistic";
import { elementOf, withSession, type Configuration, type LinearMap, type Solution } from "@optatc/core";
import { centresOf, distanceTo, type Reference } from "@optatc/defects";
import { addScaled, dot, mat, maxAbs, rescale } from "@optatc/linalg";

/** So many atoms around the defects may move out of the plane. A bulge at a point defect spans a few dozen. */
const MOVING = 200;
/** The largest step out of the plane, in spacings. The forces' error is about its square. */
const STEP = 2e-3;
/** A curvature is negative if it is below this fraction of a typical one, which is far more than the step's error. */
const FLAT = 1e-3;
/** The search ends once this fraction of its load is left. A bulge's share of a generic load is far above it. */
const RESIDUAL = 1e-3;

/** Whether a symmetric matrix curves downward in some direction. Conjugate gradients cannot converge without meeting it. */
function curvesDown(apply: LinearMap, size: number): boolean {
  const residual = Float64Array.from({ length: size }, (_, k) => Math.sin((k + 1) ** 2 * 0.618));
  const [direction, work] = [residual.slice(), new Float64Array(size)];
  const first = dot(residual, residual);
  let shift: number | undefined;
  for (let step = 0, left = first; step < 2 * size && left > RESIDUAL ** 2 * first; step++) {
    apply(direction, work);
    shift ??= (FLAT * Math.abs(dot(direction, work))) / first;
    addScaled(work, shift, direction);
    const curvature = dot(direction, work);
    if (!(curvature > 0)) return curvature < 0;
    addScaled(residual, -left / curvature, work);
    const next = dot(residual, residual);
    addScaled(rescale(direction, next / left), 1, residual);
    left = next;
  }
  return false;
}

/** The relaxed atoms that the test needs, with the `moving` ones first. */
function atomsAround(reference: Reference, solution: Solution): Configuration & { moving: number } {
  const { positions, displacements, species, free, cell } = solution.atoms();
  const points = centresOf(reference);
  const distances = Array.from(species, (_, atom) => distanceTo(points, positions, atom));
  const nearest = [...species.keys()].sort((a, b) => distances[a] - distances[b]);
  const moving = new Set(nearest.filter((atom) => free[atom]).slice(0, MOVING));
  const reach =
    Math.max(...[...moving].map((atom) => distances[atom])) + 2 * reference.crystal.potential.cutoff;
  const kept = [
    ...moving,
    ...nearest.filter((atom) => !moving.has(atom) && (cell || distances[atom] <= reach)),
  ];
  return {
    positions: Float64Array.from(
      kept.flatMap((atom) => [0, 1, 2].map((c) => positions[3 * atom + c] + displacements[3 * atom + c])),
    ),
    species: Int32Array.from(kept, (atom) => species[atom]),
    ...(cell && { cell: [...cell, mat.identity[2]], periodic: [true, true, false] }),
    moving: moving.size,
  };
}

/** Whether the atoms near the defects gain energy by leaving the plane. A flat sheet has no forces across it. */
function buckles(reference: Reference, solution: Solution): boolean {
  const { potential, lattice } = reference.crystal;
  const { moving, ...flat } = atomsAround(reference, solution);
  return withSession(engineOf(potential), flat, (session) => {
    const hessian: LinearMap = (heights, out) => {
      const scale = (STEP * lattice.spacing) / maxAbs(heights);
      const positions = flat.positions.slice();
      heights.forEach((height, atom) => (positions[3 * atom + 2] = scale * height));
      const { forces } = session.evaluate(positions);
      for (let atom = 0; atom < moving; atom++) out[atom] = -forces[3 * atom + 2] / scale;
    };
    return curvesDown(hessian, moving);
  });
}

/** A plane lattice is solved in its plane, but a sheet of real atoms can leave it. A model with no chemical element, in reduced units or with fixed shells cannot. */
function isInSheet({ crystal: { potential, lattice, species }, defects }: Reference): boolean {
  const isReal = elementOf(potential.species?.[species] ?? "") && potential.units !== "reduced";
  return lattice.basis.length === 2 && !!isReal && potential.shells === undefined && defects.length > 0;
}

/** A solution that is marked as no minimum if its sheet would buckle. */
export function withBuckling(reference: Reference, solution: Solution): Solution {
  if (!isInSheet(reference) || !solution.stable || !buckles(reference, solution)) return solution;
  const warning =
    "The sheet buckles: this flat state is a minimum only while the atoms are held in the plane. A free sheet bulges out of it, and has a lower energy than the one given.";
  return { ...solution, stable: false, buckles: true, warnings: [...solution.warnings, warning] };
}

/** The warning that a sheet would buckle at some points of a path. */
export function bucklingOnPath(
  reference: Reference,
  points: Readonly<Record<string, Solution | undefined>>,
): string[] {
  if (!isInSheet(reference)) return [];
  const places = Object.entries(points).flatMap(([place, solution]) =>
    solution && buckles(reference, solution) ? place : [],
  );
  return places.length === 0
    ? []
    : [
        `The sheet buckles at the ${places.join(" and at the ")}. The barrier is that of atoms held in the plane, and a free sheet has another.`,
      ];
}

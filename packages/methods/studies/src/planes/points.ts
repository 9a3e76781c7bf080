import { computeForces } from "@optatc/atomistic";
import { InputError, type Exterior, type Vector3 } from "@optatc/core";
import {
  asOne,
  assign,
  compile,
  PROBLEM_LIMITS,
  type PlacedDefect,
  type PlanarDefect,
  type PointDefect,
  type Problem,
  type Reference,
  type StackAtom,
  type Transition,
} from "@optatc/defects";
import { undeformedPoint } from "@optatc/lattice";
import { positionKey, vec } from "@optatc/linalg";
import {
  Host,
  hostPlane,
  planeOf,
  pointExterior,
  relaxedOf,
  type Plane,
  type Points,
  type Relaxed,
} from "@optatc/slab";
import { solveParts, type Solver } from "../binding.js";
import type { MethodOptions } from "../methods.js";
import { withStarts } from "../states/prepare.js";
import { withTableSmoothing } from "../table-smoothing.js";
import { lowestSlab, minimumIn, type Prepared } from "./lowest.js";
import { checkedDepths, type PlanarOptions } from "./request.js";

/** The plane is relaxed to this many J/m² before it gets its point defects. Each slab then relaxes it further. */
const PLANE_TOLERANCE = 1e-4;

/** A relaxed plane that point defects can be put on. */
interface Hosting {
  readonly plane: Plane;
  readonly host: Host;
  readonly warnings: readonly string[];
}

/** The options for point defects on a plane. Soft modes are followed unless that is refused, since no symmetry is held. */
function followed(problem: Problem, options: PlanarOptions): PlanarOptions {
  return withStarts(problem, { ...options, followSoftMode: options.followSoftMode ?? true });
}

async function hostingOf(
  { crystal, defects = [] }: Problem,
  planar: PlanarDefect,
  options: PlanarOptions,
): Promise<Hosting> {
  if (defects.length > PROBLEM_LIMITS.defects)
    throw new InputError(`At most ${PROBLEM_LIMITS.defects} defects fit in one problem. Use fewer.`);
  const plane = hostPlane(planeOf(crystal, planar));
  const { exterior, described } = await lowestSlab(plane, { ...options, tolerance: PLANE_TOLERANCE });
  const solution = described(await minimumIn(exterior, plane.depth));
  return { plane, host: new Host(relaxedOf(solution) as Relaxed), warnings: solution.warnings };
}

/** The places of the slab that some defects change. */
function centresIn(host: Host, defects: readonly PlacedDefect[]): Vector3[] {
  const places = defects.flatMap((defect) => Object.values(host.editsOf(defect)).flat());
  return [...new Map(places.map(({ position }) => [positionKey(position), position])).values()];
}

/** Point defects on a plane as a reference configuration. Its centres are in the plane's frame. */
function referenceOf({ host, defects, centres }: Pick<Points, "host" | "defects" | "centres">): Reference {
  const { crystal } = host.relaxed.layout.stack;
  return {
    ...compile({ crystal }),
    defects,
    energy: "defects",
    farField: host.farField,
    centres: centres.map((centre) => undeformedPoint(crystal.lattice, centre)),
  };
}

/** The slab of point defects on a plane. Their binding energy is measured from each alone in the crystal, or for an adatom in the vacuum. */
export async function pointSlab(
  problem: Problem,
  planar: PlanarDefect,
  given: PlanarOptions,
  solveAlone: Solver,
): Promise<Prepared> {
  const { crystal, defects = [] } = problem;
  const options = followed(problem, given);
  const { plane, host, warnings } = await hostingOf(problem, planar, options);
  const placed = host.place(defects);
  const points = { plane, host, defects: placed, centres: centresIn(host, placed), warnings };
  // A defect that cannot be made is refused before its part is solved alone.
  const trial = pointExterior(points, options);
  const first = trial.couple([options.coreRadius ?? trial.nextSize([]) ?? NaN].flat()[0]);
  await first.guess().finally(() => first.dispose());
  const parts = host
    .inCrystal(defects)
    .filter(({ kind }) => kind !== "adatom")
    .map((defect) => ({ crystal, defects: [{ ...defect, onFound: undefined }] }));
  const apart = await solveParts(crystal, parts, options, solveAlone);
  const free = placed
    .filter((_, k) => defects[k].kind === "adatom")
    .map(
      ({ added }) =>
        computeForces(crystal.potential, {
          positions: new Float64Array(3),
          species: Int32Array.of(added[0].species),
        }).energy,
    );
  const energy = free.reduce((sum, own) => sum + own, apart.energy);
  return {
    exterior: withTableSmoothing(
      pointExterior({ ...points, apart: { ...apart, energy } }, options),
      referenceOf(points),
    ),
    described: (solution) => ({ ...solution, warnings: [...solution.warnings, ...apart.warnings] }),
  };
}

/** Where each atom that moves between two states goes, by the key of its place. They are paired so as to move least. */
function movesBetween(host: Host, first: PlacedDefect, second: PlacedDefect): Map<string, Vector3> {
  const [one, other] = [first, second].map((defect) => host.editsOf(defect));
  const nameOf = ({ position, species }: StackAtom): string => `${species}:${positionKey(position)}`;
  const without = (atoms: StackAtom[], others: StackAtom[]): StackAtom[] => {
    const names = others.map(nameOf);
    return atoms.filter(
      (atom) => !names.includes(nameOf(atom)) || !names.splice(names.indexOf(nameOf(atom)), 1),
    );
  };
  const [before, after] = [
    [...one.gained, ...other.lost],
    [...other.gained, ...one.lost],
  ];
  const [sources, targets] = [without(before, after), without(after, before)];
  const [had, has] = [sources, targets].map((atoms) =>
    atoms
      .map(({ species }) => species)
      .sort()
      .join(),
  );
  if (had !== has)
    throw new InputError(
      "The two states differ in their atoms. A barrier joins two arrangements of the same atoms, so list every defect in both.",
    );
  if (sources.length === 0)
    throw new InputError(
      "The two states are the same, so there is no barrier between them. Move or turn a defect in the final one.",
    );
  const moves = new Map<string, Vector3>();
  for (const kind of new Set(sources.map(({ species }) => species))) {
    const [from, to] = [sources, targets].map((atoms) =>
      atoms.filter(({ species }) => species === kind).map(({ position }) => position),
    );
    assign(from.length, (row, column) => vec.norm(vec.sub(from[row], to[column])) ** 2).forEach(
      (column, row) => moves.set(positionKey(from[row]), to[column]),
    );
  }
  return moves;
}

/** The hop of a problem's point defects on its plane, with the slab of each of its two states. */
export async function planarHop(
  problem: Problem,
  planar: PlanarDefect,
  given: Omit<PlanarOptions, "onRuns"> & { readonly final?: readonly PointDefect[] },
): Promise<{
  transition: Transition;
  exteriorOf(reference: Reference, method: unknown, settings: MethodOptions): Exterior;
}> {
  checkedDepths(problem, given);
  const { final } = given;
  if (!final || final.length + (problem.defects?.length ?? 0) === 0)
    throw new InputError(
      "A barrier on a plane is that of a point defect, so give one with its final place. For the plane's own slip, compute a γ-line.",
    );
  const { followSoftMode } = followed(problem, given);
  const { plane, host, warnings } = await hostingOf(problem, planar, followed(problem, given));
  const [first, second] = [problem.defects ?? [], final].map((defects) => asOne(host.place(defects)));
  const moves = movesBetween(host, first, second);
  const centres = centresIn(host, [first, second]);
  const [reference, other] = [first, second].map((defect) =>
    referenceOf({ host, defects: [defect], centres }),
  );
  return {
    transition: {
      reference,
      final: other,
      destination: (position) => moves.get(positionKey(position)) ?? position,
    },
    exteriorOf: (own, _, settings) =>
      withTableSmoothing(
        pointExterior(
          { plane, host, defects: own.defects, centres, warnings },
          { ...settings, followSoftMode },
        ),
        own,
      ),
  };
}

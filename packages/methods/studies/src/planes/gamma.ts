import {
  InputError,
  type ErrorBudget,
  type Estimates,
  type Run,
  type Values,
  type Vector3,
} from "@optatc/core";
import { alongPeriods, inCellAxes, PROBLEM_LIMITS, type PlanarDefect } from "@optatc/defects";
import { judge, sumOf, totalOf, withBudgets } from "@optatc/estimates";
import type { Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import {
  checkDepth,
  energyBudget,
  Faults,
  lineOf,
  minimaOf,
  monitorAt,
  nextDepth,
  planeOf,
  shiftOf,
  solutionOf,
  structureOf,
  thinner,
  topOf,
  type Relaxed,
} from "@optatc/slab";
import { FinishedRuns } from "../finished-runs.js";
import { checkedDepths, type PlanarOptions } from "./request.js";

/** The number of shifts along a line, or along each period of a surface, where none is given. */
const POINTS = 21;

/** Which γ-line or γ-surface to compute. */
export interface GammaPlane extends Pick<PlanarDefect, "plane" | "cut"> {
  /** The vector of a γ-line, in the conventional cell's axes. Default: the whole γ-surface. */
  readonly along?: readonly number[];
  /** The number of shifts along the line, or along each period of the plane, both ends included. Default: 21. */
  readonly points?: number;
}

/** One fault of a γ-line or a γ-surface. */
export interface GammaPoint {
  /** The shift of the upper half, in the conventional cell's axes. */
  readonly shift: Vector3;
  /** The same as a fraction of a γ-line's vector, or as fractions of the plane's two periods. */
  readonly fractions: readonly number[];
  /** The energy in J/m². */
  readonly energy: number;
}

/** The energies of a plane's faults against their shift. Energies are in J/m², or per area for a potential in reduced units. */
export interface Gamma extends Values<"gamma">, Estimates<"gamma"> {
  /** The faults, relaxed along the normal alone. On a γ-surface the second fraction runs fastest. */
  readonly points: readonly GammaPoint[];
  /** The top of a γ-line, or the highest point of a γ-surface. */
  readonly top: GammaPoint;
  /** The stable faults of a γ-surface, fully relaxed and lowest first. Of those that symmetry makes equal there is one. */
  readonly minima?: readonly GammaPoint[];
  /** The fault at `top`, at each depth. */
  readonly runs: readonly Run[];
  /** With a tolerance: whether every energy met it. */
  readonly toleranceMet?: boolean;
  /** Where an estimate exceeds the tolerance: the name of the error term that is most to blame. */
  readonly limitedBy?: string;
  /** What the user should know before trusting the numbers. */
  readonly warnings: readonly string[];
}

/** All faults of one depth. */
interface Scan {
  readonly depth: number;
  readonly faults: Faults;
  readonly points: readonly Relaxed[];
  readonly minima: readonly Relaxed[];
  /** The highest fault, with what the search for its shift adds to its budget. */
  readonly top: Relaxed;
}

async function scan(
  faults: Faults,
  shifts: readonly Vector3[],
  count: number,
  line?: Vector3,
  tolerance?: number,
): Promise<Scan> {
  const points: Relaxed[] = [];
  for (const shift of shifts) points.push(await faults.at(shift));
  const { depth } = faults;
  if (!line) {
    const top = points.reduce((highest, own) => (own.energy > highest.energy ? own : highest));
    return { depth, faults, points, top, minima: await minimaOf(faults, count - 1) };
  }
  const { fraction, budget } = await topOf(faults, line, count - 1, tolerance);
  const top = await faults.exactly(vec.scale(line, fraction));
  return { depth, faults, points, top: { ...top, budget: sumOf(top.budget, budget) }, minima: [] };
}

/** The budgets of the top and of the worst point or minimum. A minimum that the thinner slab lacks is compared with its nearest. */
function budgetsOf(now: Scan, before: Scan): { top: ErrorBudget; points: ErrorBudget } {
  const nearest = ({ energy }: Relaxed): Relaxed =>
    [...before.minima, ...before.points].reduce((best, own) =>
      Math.abs(own.energy - energy) < Math.abs(best.energy - energy) ? own : best,
    );
  const all = [
    ...now.points.map((point, k) => energyBudget(point, before.points[k])),
    ...now.minima.map((minimum) => energyBudget(minimum, nearest(minimum))),
  ];
  return {
    top: energyBudget(now.top, before.top),
    points: sumOf(all.reduce((worst, own) => (totalOf(own) > totalOf(worst) ? own : worst))),
  };
}

/** Computes a γ-line with its top, or a γ-surface with its minima, in slabs of the given depths or to a tolerance. */
export async function gamma(crystal: Crystal, request: GammaPlane, options: PlanarOptions): Promise<Gamma> {
  const given = checkedDepths({ crystal }, options);
  const { along, points: count = POINTS } = request;
  const { tolerance } = options;
  if (!(Number.isInteger(count) && count >= 3 && count <= PROBLEM_LIMITS.shifts))
    throw new InputError(`gamma.points is ${count}. Give a whole number from 3 to ${PROBLEM_LIMITS.shifts}.`);
  const plane = planeOf(crystal, { kind: "fault", plane: request.plane, cut: request.cut, shift: [0, 0, 0] });
  const [layout] = plane.layouts;
  const { stack } = layout;
  const line = along && lineOf(stack, along);
  for (const depth of given) checkDepth(plane, layout, depth);
  const steps = Array.from({ length: count }, (_, k) => k / (count - 1));
  const fractions = line ? steps.map((u) => [u]) : steps.flatMap((u) => steps.map((v) => [u, v]));
  const shifts = fractions.map((shares) => vec.combine(line ? [line] : stack.periods, shares));

  const finished = new FinishedRuns({ crystal }, {});
  const [scans, runs]: [Scan[], Run[]] = [[], []];
  let budgets: ReturnType<typeof budgetsOf> | undefined;
  const next = (): number | undefined => {
    if (tolerance === undefined) return given[scans.length];
    const depths = scans.map(({ depth }) => depth);
    return depths.length === 0
      ? plane.depth
      : nextDepth(layout, depths, [budgets?.top, budgets?.points], tolerance);
  };
  for (let depth = next(); depth !== undefined; depth = next()) {
    const began = performance.now();
    const faults = new Faults(stack, depth, options, monitorAt(depth, options), scans.at(-1)?.faults);
    const now = await scan(faults, shifts, count, line, tolerance);
    const before = thinner(scans, depth);
    budgets = before && budgetsOf(now, before);
    scans.push(now);
    const solution = {
      ...solutionOf(now.top, structureOf(plane, now.top), faults.monitor, began),
      planarEnergy: now.top.energy,
      history: [],
    };
    runs.push(finished.add(withBudgets({ solution }, { planarEnergy: budgets?.top })));
  }

  const { points, top, minima } = scans[scans.length - 1];
  const pointAt = (shift: Vector3, energy: number): GammaPoint => ({
    shift: inCellAxes(stack, shift),
    fractions: line ? [vec.dot(shift, line) / vec.dot(line, line)] : alongPeriods(stack.periods, shift),
    energy,
  });
  const highest = pointAt(shiftOf(top), top.energy);
  const endsAtTop = line && highest.fractions[0] > 1 - 1e-9;
  return {
    ...(line && { unstable: top.energy }),
    ...(budgets && {
      pointsErrorEstimate: totalOf(budgets.points),
      ...(line && { unstableErrorEstimate: totalOf(budgets.top) }),
      errorBudget: { points: budgets.points, ...(line && { unstable: sumOf(budgets.top) }) },
    }),
    points: points.map(({ energy }, k) => ({ ...pointAt(shifts[k], energy), fractions: fractions[k] })),
    top: highest,
    ...(!line && { minima: minima.map((minimum) => pointAt(shiftOf(minimum), minimum.energy)) }),
    runs,
    ...(tolerance !== undefined && judge([budgets?.top, budgets?.points], tolerance)),
    warnings: [
      ...new Set([...points, ...minima].flatMap(({ warnings }) => warnings)),
      ...(endsAtTop
        ? [
            "The γ-line is highest at its end, so its top may lie beyond. Try a longer vector, or the opposite one.",
          ]
        : []),
    ],
  };
}

import { densityOf } from "@optatc/cauchy-born";
import {
  InputError,
  type Coupled,
  type ErrorBudget,
  type Exterior,
  type Run,
  type Solution,
  type Vector3,
} from "@optatc/core";
import {
  areaScale,
  atomCount,
  checkSize,
  formationEnergies,
  namedEdits,
  MOST_ATOMS,
  type Layout,
  type PlacedDefect,
} from "@optatc/defects";
import {
  growthFor,
  roundingTerm,
  scaled,
  seriesTerm,
  sumOf,
  TABLE_SMOOTHING,
  totalOf,
  withBudgets,
} from "@optatc/estimates";
import { meanOf } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { engage, verdictOf, type Stability } from "@optatc/search";
import { structureOf } from "./describe.js";
import { relaxedOf, solutionOf } from "./exterior.js";
import type { Host } from "./host.js";
import {
  descend,
  measure,
  monitorAt,
  relax,
  settle,
  SLAB,
  stabilityIn,
  type Relaxed,
  type SlabSettings,
} from "./relax.js";
import type { Plane } from "./request.js";
import { Slab } from "./slab.js";

/** The images of a point defect change its energy like one over the slab's volume. */
const RATE = 3;
/** From one slab to the next, every side grows by a factor between these. */
const GROWTH = { least: 1.3, most: 2 };
/** The strain of a step at which point defects are relaxed, which leaves under 1e-6 eV. The plane's error counts for each period, so it takes a hundredth. */
const ACCURACY = { defects: 1e-5, plane: 1e-7 };
/** An estimate that a larger slab lessens by less than this factor is not that of an elastic field, as when the whole plane rearranges. */
const PROGRESS = 0.9;

/** Point defects on a plane. */
export interface Points {
  readonly plane: Plane;
  readonly host: Host;
  readonly defects: readonly PlacedDefect[];
  /** The points that the slab must surround, in its frame. Two states that are to be compared share them. */
  readonly centres: readonly Vector3[];
  /** What to know of the plane alone. */
  readonly warnings: readonly string[];
  /** The excess energy of the defects when each is alone and away from the plane, and its error. Without it there is no binding energy. */
  readonly apart?: { readonly energy: number; readonly budget: ErrorBudget };
}

/** The layout that is at least twice a radius wide. */
function widened(layout: Layout, radius: number): Layout {
  const [first, second] = layout.stack.periods;
  const [p, q] = [first[0], second[1]].map(
    (width, k) => layout.copies[k] * Math.ceil((2 * radius) / (width * layout.copies[k])),
  );
  return { ...layout, copies: [p, q] };
}

/** By how much the side that grew least is longer in one slab than in another. */
function growthOf(now: Pick<Relaxed, "layout" | "depth">, before: Pick<Relaxed, "layout" | "depth">): number {
  return Math.min(
    now.depth / before.depth,
    ...now.layout.copies.map((count, k) => count / before.layout.copies[k]),
  );
}

function couple(
  { plane, host, defects, centres, warnings, apart }: Points,
  radius: number,
  settings: SlabSettings,
): Coupled {
  let began = performance.now();
  const monitor = monitorAt(radius, settings);
  const layout = widened(host.relaxed.layout, radius);
  const { crystal, area } = layout.stack;
  const [x, y] = meanOf(centres);
  let opened: { slab: Slab; alone: Relaxed } | undefined;
  const open = async (): Promise<NonNullable<typeof opened>> => {
    if (opened) return opened;
    const alone = await relax(
      host.relaxed.layout,
      radius,
      host.relaxed.displacements,
      settings,
      monitor,
      ACCURACY.plane,
    );
    const edit = host.editFor(layout, defects, [x, y, 0]);
    opened = { alone, slab: new Slab(layout, radius, { ...settings, edit, base: alone.displacements }) };
    await engage(opened.slab.precondition, monitor, "relaxation");
    return opened;
  };
  return {
    monitor,
    equilibrium() {
      if (opened) return opened.slab;
      throw new Error("A slab's energy was asked for before its first guess.");
    },
    guess: async (start) => (await open()).slab.fieldOf(relaxedOf(start)?.displacements),
    async solve(field, search, saddle = false) {
      const { slab, alone } = await open();
      await settle(slab, field, ACCURACY.defects, monitor, search);
      const judge = (): Promise<Stability> =>
        settings.followSoftMode
          ? descend(slab, field, ACCURACY.defects, monitor, centres)
          : stabilityIn(slab, field, monitor, centres);
      const stability = saddle ? undefined : await judge();
      const relaxed = measure(slab, field);
      const toEnergy = (area * layout.copies[0] * layout.copies[1]) / areaScale(crystal);
      const excess = toEnergy * (relaxed.energy - alone.energy);
      // What the plane's own energy owes to rounding and to smoothing is the same with the defects and without.
      const own = [...relaxed.budget, ...alone.budget].filter(
        ({ name }) => name !== TABLE_SMOOTHING && name !== "rounding",
      );
      const planar = { ...structureOf(plane, alone), copies: layout.copies, centres };
      const solution: Solution = {
        ...solutionOf({ ...relaxed, budget: scaled(own, toEnergy) }, planar, monitor, began),
        ...(stability && verdictOf(stability)),
        ...formationEnergies(crystal, defects, excess, densityOf(crystal).energyPerAtom),
        edits: namedEdits(crystal, defects, (point) => host.nameOf(host.inFrame(point))),
        ...(apart && { bindingEnergy: apart.energy - excess }),
        warnings: [...new Set([...warnings, ...relaxed.warnings])],
      };
      began = performance.now();
      return solution;
    },
    dispose: () => opened?.slab.dispose(),
  };
}

/** Point defects on a plane, in a slab whose size is half its width and also the depth of its free atoms. */
export function pointExterior(points: Points, settings: SlabSettings): Exterior {
  const { plane, host, centres, apart } = points;
  const { layout } = host.relaxed;
  const { crystal } = layout.stack;
  const [x, y] = meanOf(centres);
  const extent = Math.max(...centres.map((centre) => vec.norm(vec.sub(centre, [x, y, 0]))));
  // The atoms that a defect pushes must lie short of the blocks, and of those that its images push.
  const least = Math.max(plane.depth, extent + 1.5 * crystal.potential.cutoff);
  const rounding = roundingTerm(densityOf(crystal).energyPerAtom);
  const target = apart ? "bindingEnergy" : "energy";
  const slabAt = (depth: number): Pick<Relaxed, "layout" | "depth"> => ({
    layout: widened(layout, depth),
    depth,
  });
  const check = (radius: number): void => {
    if (radius < least)
      throw new InputError(
        `method.r_core is ${radius}. The slab must reach at least ${Math.ceil(100 * least) / 100} from these defects' middle on the plane.`,
      );
    checkSize(
      widened(layout, radius),
      radius,
      MOST_ATOMS.any,
      "Give a smaller method.r_core, or put the defects nearer to the plane and to each other",
    );
  };
  return {
    name: SLAB,
    sizeOption: "coreRadius",
    continues: true,
    rates: { energy: -1 },
    target,
    precision: () => rounding.size,
    check,
    couple(radius) {
      check(radius);
      return couple(points, radius, settings);
    },
    nextSize(runs) {
      if (runs.length === 0) return least;
      const [budget, earlier] = [runs.at(-1), runs.at(-2)].map((run) => run?.errorBudget?.[target]);
      const growth = budget ? growthFor(budget, settings.tolerance ?? 0) : 1;
      if (!growth || (budget && earlier && runs.length > 3 && totalOf(budget) > PROGRESS * totalOf(earlier)))
        return undefined;
      const last = slabAt(runs[runs.length - 1].solution.coreRadius);
      const fits = (depth: number): boolean => atomCount(widened(layout, depth), depth) <= MOST_ATOMS.any;
      let radius = GROWTH.least * last.depth;
      while (growthOf(slabAt(radius), last) < GROWTH.least - 1e-9) radius *= 1.01;
      if (!fits(radius)) return undefined;
      while (radius < Math.min(growth, GROWTH.most) * last.depth && fits(1.01 * radius)) radius *= 1.01;
      return radius;
    },
    estimate(solution, earlier): Run {
      const solutions = [...earlier.map((run) => run.solution), solution];
      const slabs = solutions.map((own) => relaxedOf(own) as Relaxed);
      let size = 1;
      const series = solutions.map(({ excessEnergy = NaN }, k) => ({
        size: (size *= k > 0 ? growthOf(slabs[k], slabs[k - 1]) : 1),
        change: excessEnergy - (solutions[k - 1]?.excessEnergy ?? NaN),
      }));
      const energy = sumOf([seriesTerm("region", series, RATE), rounding], slabs[slabs.length - 1].budget);
      return withBudgets({ solution }, { energy, bindingEnergy: apart && sumOf(energy, apart.budget) });
    },
    errors: () => undefined,
  };
}

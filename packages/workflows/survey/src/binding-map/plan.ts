import { InputError } from "@optatc/core";
import {
  compile,
  isPlanar,
  leastDepth,
  periodsOf,
  stacksOf,
  type LineSite,
  type PointDefect,
} from "@optatc/defects";
import {
  buildCrystal,
  buildProblem,
  describeExperiment,
  inCrystalFrame,
  isOnPolarElements,
  releaseEngine,
  type Experiment,
  type Table,
} from "@optatc/experiment";
import type { Crystal } from "@optatc/lattice";
import { asPlaced, layoutOf, type Layout, type LayoutOptions } from "./layout.js";

/** The widest map, in spacings. Further out the binding is elastic. */
const WIDEST = 40;
/** Only atoms cover the dislocation alone out to this many spacings, and to `MARGIN` beyond the map. */
const [LEAST_CORE, MARGIN] = [8, 3];

/** What a binding map computes. */
export interface MapPlan {
  /** The map's heading. */
  readonly title: string;
  /** The crystal, turned into the dislocation's frame. */
  readonly crystal: Crystal;
  /** The dislocation alone over one period, and the sites. */
  readonly layout: Layout;
  /** The periods after which the defect repeats. */
  readonly periods: number;
  /** Whether the line is held where it rests alone. */
  readonly isHeld: boolean;
  /** The experiment of each site that no earlier one equals, by {@link labelOf}. */
  readonly experiments: ReadonlyMap<string, Table>;
}

/** What messages and the folder call a site's experiment. */
export function labelOf({ at }: Pick<LineSite, "at">): string {
  return `at ${at.map((value) => Number(value.toFixed(4))).join(",")}`;
}

/** Lists the sites around the core of an experiment's dislocation or near its plane, and the experiments that they need. */
export async function planMap(typed: Experiment, options: LayoutOptions): Promise<MapPlan> {
  const { crystal } = await buildCrystal(typed, options.folder);
  try {
    const experiment = inCrystalFrame(typed, crystal);
    const { binding_map: map, title, defect = [], ...shared } = experiment;
    const line = defect.find((table) => table.kind === "dislocation" || isPlanar(table));
    const point = defect.find((table) => table !== line);
    if (!map || !line || !point)
      throw new InputError("A binding map needs its radius. Give binding_map.radius (--within).");
    const { spacing } = crystal.lattice;
    if (map.radius > WIDEST * spacing)
      throw new InputError(
        `binding_map.radius is ${map.radius}. Give at most ${Math.floor(WIDEST * spacing)}.`,
      );
    const problem = buildProblem(experiment, crystal);
    const coreRadius = Math.max(
      Math.ceil(Math.max(LEAST_CORE * spacing, map.radius + MARGIN * spacing)),
      ...[shared.method?.r_core ?? []].flat(),
    );
    const { dislocation, planar } = problem;
    const { follow_soft_mode: follow = true, search } = Object(shared.method);
    const isPolar = isOnPolarElements(experiment, problem);
    // Alone, it must come to the state that its point defects will find, which follow soft modes by default.
    const method = planar
      ? {
          r_core: Math.max(coreRadius, leastDepth(stacksOf(crystal, planar)[0])),
          follow_soft_mode: follow,
          search,
        }
      : { r_core: coreRadius, follow_soft_mode: follow, ...(isPolar && { mesh: "polar" as const }) };
    const alone = { ...shared, defect: [{ ...line, periods: undefined }], method };
    const layout = await layoutOf(
      { alone, crystal, dislocation, point: point as PointDefect, radius: map.radius },
      options,
    );
    const { sites } = layout;
    if (sites.length === 0)
      throw new InputError(
        `No site lies within ${map.radius} of the ${planar ? "plane" : "core"}. Give a larger binding_map.radius (--within).`,
      );
    const placed = dislocation?.choice ? { ...line, at: layout.dislocation?.at } : line;
    // A core that glides easily would go to meet the defect, and several shells would give one value.
    const isSoft = isPolar && compile({ ...problem, defects: [] }).demands.softMode;
    const each = isSoft ? { ...shared, method: { hold_core: true, ...shared.method } } : shared;
    const experiments = sites
      .filter(({ equalTo }, k) => equalTo === k)
      .map((site): [string, Table] => [
        labelOf(site),
        { ...each, defect: [placed, { ...point, at: site.at }] },
      ]);
    return {
      title: title ?? `Binding map: ${describeExperiment(experiment, crystal, dislocation)}`,
      crystal: dislocation ? asPlaced(dislocation, layout.dislocation).crystal : crystal,
      layout,
      periods: periodsOf(problem),
      isHeld: !!dislocation && each.method?.hold_core === true,
      experiments: new Map(experiments),
    };
  } finally {
    releaseEngine(crystal.potential);
  }
}

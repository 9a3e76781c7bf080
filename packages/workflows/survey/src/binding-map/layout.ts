import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@optatc/core";
import {
  inAxes,
  linePoint,
  sitesOnLine,
  sitesOnUnrelaxedLine,
  type LineSite,
  type PointDefect,
} from "@optatc/defects";
import {
  checkKind,
  checkOwnership,
  describeCrystal,
  PLAN,
  runExperiment,
  unitsOf,
  version,
  writeOwnedFiles,
  type CoreResult,
  type Experiment,
  type Result,
} from "@optatc/experiment";
import type { Crystal, Dislocation } from "@optatc/lattice";
import { sitesOnPlane, type PlaneSite } from "@optatc/slab";
import { canonical, identifier, readRecord } from "@optatc/sweep";
import { MAP_FILES } from "./output.js";
import type { BindingMapOptions } from "./types.js";

/** The file in which a map's folder keeps its layout. */
const LAYOUT = "sites.json";

const UNRELAXED =
  "A dry run does not relax the dislocation. The real run finds its sites and shells around the relaxed core, so their number may differ.";

/** The dislocation or the plane alone, and the sites around it. */
export interface Layout extends Pick<Result, "units" | "crystal" | "dislocation" | "planar" | "warnings"> {
  /** A dislocation's core. */
  readonly core?: CoreResult;
  /** The sites, nearest first. */
  readonly sites: readonly (LineSite | PlaneSite)[];
}

/** What decides a layout. */
export interface LayoutRequest {
  /** The experiment that relaxes the dislocation or the plane alone. */
  readonly alone: Experiment;
  /** The perfect crystal. */
  readonly crystal: Crystal;
  /** The dislocation in it, unless the map is of a plane. */
  readonly dislocation?: Dislocation;
  /** The defect that is mapped. */
  readonly point: PointDefect;
  /** How far from the core. */
  readonly radius: number;
}

/** Where and how a map runs. `folder` is that of its input files. */
export type LayoutOptions = Pick<BindingMapOptions, "out" | "action" | "dryRun" | "signal"> & {
  readonly folder: string;
};

/** A dislocation that had a choice of places, at the one that a run chose for it. */
export function asPlaced(line: Dislocation, { at }: Partial<Layout["dislocation"]> = {}): Dislocation {
  return (at && line.choice?.from({ at }, true)) ?? line;
}

async function relaxedLayout(
  { alone, dislocation: line, point, radius }: LayoutRequest,
  { folder, signal }: LayoutOptions,
): Promise<Layout> {
  const { result, solution } = await runExperiment(alone, { folder, signal, threads: 1 });
  const { units, crystal, dislocation, planar, warnings, runs } = result;
  if (!line) return { units, crystal, planar, warnings, sites: sitesOnPlane(solution, point, radius) };
  const { core } = runs[runs.length - 1];
  if (!core || !solution.core) throw new InputError("The dislocation shows no core.");
  const sites = sitesOnLine(asPlaced(line, dislocation), point, {
    atoms: solution.atoms(),
    core: solution.core,
    radius,
  });
  return { units, crystal, dislocation, warnings, core, sites };
}

function unrelaxedLayout({ crystal, point, radius }: LayoutRequest, dislocation: Dislocation): Layout {
  const { sites, core } = sitesOnUnrelaxedLine(dislocation, point, radius);
  const { differentialDisplacements, ...place } = core;
  const bulk = describeCrystal(crystal);
  const { frame, burgers } = dislocation;
  return {
    units: unitsOf(crystal.potential),
    crystal: bulk.crystal,
    dislocation: { frame, burgers, at: inAxes(dislocation, linePoint(dislocation)) },
    warnings: [...bulk.warnings, UNRELAXED],
    core: { ...place, differential_displacements: differentialDisplacements },
    sites,
  };
}

/**
 * The layout of a map. Relaxing the dislocation can take minutes, so a run keeps the layout in its folder for later
 * commands, and a dry run that has no finished sites to recognise does without.
 */
export async function layoutOf(request: LayoutRequest, options: LayoutOptions): Promise<Layout> {
  const { out, folder, action = "run", dryRun } = options;
  if (request.dislocation && dryRun && (out === undefined || !existsSync(join(out, PLAN))))
    return unrelaxedLayout(request, request.dislocation);
  if (out === undefined) return relaxedLayout(request, options);
  checkKind(out, "binding map");
  const id = canonical([identifier(folder, version())(request.alone), request.point, request.radius]);
  const kept = readRecord<{ id: string; layout: Layout }>(join(out, LAYOUT));
  if (kept?.id === id) return kept.layout;
  const keeps = action === "run" && !dryRun;
  if (keeps) checkOwnership(out, [LAYOUT, ...MAP_FILES]);
  const layout = await relaxedLayout(request, options);
  if (keeps && layout.sites.length > 0)
    writeOwnedFiles(out, { [LAYOUT]: `${JSON.stringify({ format: 1, id, layout })}\n` });
  return layout;
}

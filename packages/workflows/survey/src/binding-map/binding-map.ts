import { InputError, isAbout } from "@optatc/core";
import {
  frameWarnings,
  inAskedFrame,
  parseExperiment,
  readExperimentFile,
  version,
  writeOwnedFiles,
  type Experiment,
} from "@optatc/experiment";
import { checkOptions, runList, type SweepPoint, type SweepState } from "@optatc/sweep";
import { resolve } from "node:path";
import { inFolder } from "../folder.js";
import { MAP_FILES, mapFiles } from "./output.js";
import { labelOf, planMap, type MapPlan } from "./plan.js";
import type { AnyMapResult, BindingMapOptions, BindingMapResult, BindingSite } from "./types.js";

/** What one computation says of its sites. A saddle gives no energy. */
function findings({
  status,
  runs,
  error,
  warnings = [],
}: SweepPoint): Omit<BindingSite, "at" | "position" | "distance" | "shell"> {
  const run = status === "done" ? runs.at(-1) : undefined;
  return {
    status,
    ...(run && { stable: run.stable }),
    ...(run?.stable && {
      binding_energy: run.binding_energy,
      binding_energy_error_estimate: run.binding_energy_error_estimate,
      excess_energy: run.excess_energy,
      formation_energy: run.formation_energy,
    }),
    ...(error !== undefined && { error }),
    warnings,
  };
}

function resultOf(input: Experiment, plan: MapPlan, points: readonly SweepPoint[]): AnyMapResult {
  const { title, layout, periods, experiments } = plan;
  const { units, crystal, dislocation, core, planar, sites, warnings } = layout;
  const line = dislocation as BindingMapResult["dislocation"];
  const asked = (at: readonly number[]): number[] => [...inAskedFrame(input, plan.crystal, at)];
  // The map chose the positions of its own experiments, so only those that the user typed can be in doubt.
  const isOwn = (warning: string): boolean => !isAbout(warning, "frame");
  const shells = new Map([...experiments.keys()].map((label, k) => [label, k]));
  return {
    format: 1,
    title,
    version: version(),
    input,
    units,
    crystal,
    ...(planar
      ? { planar }
      : {
          dislocation: { ...line, ...(line.at && { at: asked(line.at) }), periods },
          core,
          ...(plan.isHeld && { hold_core: true }),
        }),
    binding_map: sites.map(({ at, position, distance, equalTo }) => {
      const shell = shells.get(labelOf(sites[equalTo])) as number;
      const found = findings(points[shell]);
      return {
        at: asked(at),
        position: core ? [position[0] - core.position[0], position[1] - core.position[1]] : position,
        distance,
        shell: shell + 1,
        ...found,
        warnings: found.warnings.filter((warning) => isOwn(warning) && !warnings.includes(warning)),
      };
    }),
    warnings: [...frameWarnings(input, plan.crystal), ...warnings.filter(isOwn)],
  } as AnyMapResult;
}

/**
 * Computes the binding energy of an experiment's point defect at every site within `binding_map.radius` of its dislocation's core, or of its plane.
 * @param source - An experiment file, or its content.
 */
export async function runBindingMap(
  source: string | Experiment,
  options: BindingMapOptions = {},
): Promise<AnyMapResult> {
  const { set, folder: given = ".", ...execution } = options;
  if (set?.length && typeof source !== "string")
    throw new InputError("The option set changes an experiment file. Change the object itself.");
  checkOptions({ ...execution, out: options.out ?? "." });
  const file = typeof source === "string" ? readExperimentFile(source, set) : undefined;
  const input = file ? parseExperiment(file.raw, source as string) : parseExperiment(source);
  const folder = file?.folder ?? resolve(given);
  return inFolder("binding map", options, async (out) => {
    const plan = await planMap(input, { ...execution, folder });
    const write = async (into: string, { points }: SweepState): Promise<void> => {
      if (options.out !== undefined)
        writeOwnedFiles(into, await mapFiles(resultOf(input, plan, points), plan.crystal.lattice.spacing));
    };
    const { points, reused, scripts } = await runList(
      {
        title: "The binding map",
        folder,
        experiments: plan.experiments,
        summary: { files: MAP_FILES, write },
      },
      { ...execution, out },
    );
    return { ...resultOf(input, plan, points), reused, ...(scripts && { scripts }) };
  });
}

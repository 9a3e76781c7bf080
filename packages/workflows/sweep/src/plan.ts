import { basename, resolve } from "node:path";
import { setImmediate as breathe } from "node:timers/promises";
import { InputError } from "@optatc/core";
import {
  parseExperiment,
  readExperimentFile,
  isTable,
  version as programVersion,
  type Experiment,
  type Table,
} from "@optatc/experiment";
import { describe, experimentAt, makeGrid, parametersAt, pointCount, type Grid } from "./grid.js";
import { EARLIER_RELEASES, identifier } from "./identity.js";
import { decode, encode } from "./json.js";
import type { SweepOptions } from "./types.js";
import type { Job } from "./worker.js";

/** A checked sweep. It is stored as it is, so a change to it needs a new `format`. */
export interface Plan {
  /** The version of the folder's layout. */
  readonly format: 1;
  /** The version of the program that named the points. */
  readonly version: string;
  /** The heading of the report. */
  readonly title: string;
  /** Where potential and plugin files are looked for first. */
  readonly folder: string;
  /** The most threads that a point asks for. */
  readonly threads: number;
  /** The combinations. */
  readonly grid: Grid;
  /** For each combination its name, or why it cannot run. */
  readonly points: readonly { readonly id?: string; readonly error?: string }[];
}

const POINT = "The point";

function load(
  source: string | Experiment,
  options: SweepOptions,
): { raw: Table; folder: string; name: string } {
  if (typeof source === "string") return { ...readExperimentFile(source, options.set), name: source };
  if (!isTable(source))
    throw new InputError("Give a sweep the path of an experiment file, or its content as an object.");
  if (options.set?.length) throw new InputError("The option set is for files. Change the object itself.");
  return { raw: source, folder: resolve(options.folder ?? "."), name: "The experiment" };
}

/** The points of a sweep before they are checked. */
export interface Draft extends Pick<Plan, "title" | "folder" | "grid"> {
  /** What messages call it. */
  readonly name: string;
}

/** The points of an experiment's `sweep` table. */
export function draftOf(source: string | Experiment, options: SweepOptions): Draft {
  const { raw, folder, name } = load(source, options);
  const fixed = options.set?.map((assignment) => assignment.split("=")[0].trim());
  const grid = makeGrid(raw, name, fixed);
  const untitled = typeof source === "string" ? `Sweep of ${basename(source)}` : "Sweep";
  return { name, folder, grid, title: typeof grid.base.title === "string" ? grid.base.title : untitled };
}

/**
 * Checks and names every point. If none is valid, the sweep itself is at fault and is refused. A point that only an
 * earlier release has `finished` keeps the name that it had then.
 */
export async function makePlan(
  { name, title, folder, grid: given }: Draft,
  options: Pick<SweepOptions, "signal">,
  finished: (id: string) => boolean = () => false,
): Promise<Plan> {
  // The round trip gives a local point the very input that a Slurm task reads from the folder.
  const grid = decode(encode(given)) as Grid;
  const version = programVersion();
  const identify = identifier(folder, version);
  const points: Plan["points"][number][] = [];
  let threads = 1;
  for (let index = 0, count = pointCount(grid); index < count; index++) {
    if (index % 500 === 499) await breathe(undefined, { signal: options.signal });
    try {
      const experiment = parseExperiment(experimentAt(grid, index), POINT);
      const names = [version, ...EARLIER_RELEASES].map((release) => identify(experiment, release));
      points.push({ id: names.find(finished) ?? names[0] });
      threads = Math.max(threads, experiment.solver?.threads ?? 1);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      points.push({ error: error.message.replace(`${POINT}: `, "") });
    }
  }
  if (points.length > 0 && points.every(({ error }) => error)) {
    throw new InputError(
      `${name}: no point is valid. With ${describe(parametersAt(grid, 0))}: ${points[0].error}`,
    );
  }
  return { format: 1, version, title, folder, threads, grid, points };
}

/** What a worker needs to compute a valid point. */
export function jobAt(plan: Plan, index: number): Job {
  return { id: plan.points[index].id as string, raw: experimentAt(plan.grid, index), folder: plan.folder };
}

/** The valid points whose name passes `wanted`. Of points that are equal, only the first is listed. */
export function distinctPoints(plan: Plan, wanted: (id: string) => boolean): number[] {
  const seen = new Set<string>();
  return plan.points.flatMap(({ id }, index) =>
    id && !seen.has(id) && seen.add(id) && wanted(id) ? [index] : [],
  );
}

import type { Table } from "@optatc/experiment";
import {
  runList,
  sharingWorkers,
  type SweepOptions,
  type SweepPoint,
  type SweepResult,
  type SweepState,
} from "@optatc/sweep";

/** An experiment that some result rests on. */
export interface Demand {
  readonly experiment: Table;
  /** Whether the result does without it if it fails. It is then not tried again. */
  readonly optional?: boolean;
}

/** Work whose experiments depend on the answers to earlier ones. */
export interface Agenda {
  /** What messages call the work. */
  readonly title: string;
  /** Where potential and plugin files are looked for first. */
  readonly folder: string;
  /** How each experiment stands, by its label. The campaign keeps it up to date. */
  readonly points: Map<string, SweepPoint>;
  /** The files that `publish` writes, besides figures. */
  readonly files: readonly string[];
  /** The experiments that are wanted as those points stand, by label, in the order in which to start them. */
  demands(): [label: string, demand: Demand][];
  /** Writes the result in a folder. */
  publish(out: string): Promise<void>;
}

/** What a campaign adds to its result. */
export type Conducted = Pick<SweepResult, "reused" | "jobs" | "scripts">;

/** Runs an agenda's experiments as the points of a sweep folder, in as many rounds as it asks for. */
export function conduct(agenda: Agenda, options: SweepOptions): Promise<Conducted> {
  const { title, folder, points, files } = agenda;
  const { out, signal, action = "run", dryRun, onProgress } = options;
  const unseen = (): [string, Demand][] => agenda.demands().filter(([label]) => !points.has(label));
  const record = (state: Pick<SweepState, "points">): void => {
    for (const point of state.points) points.set(point.parameters.row as string, point);
  };
  const round = async (demands: readonly [string, Demand][], own: SweepOptions): Promise<SweepResult> => {
    const write = async (into: string, state: SweepState): Promise<void> => {
      record(state);
      if (own.action === "collect" || unseen().length === 0) await agenda.publish(into);
    };
    const experiments = new Map(demands.map(([label, { experiment }]) => [label, experiment]));
    const result = await runList({ title, folder, experiments, summary: { files, write } }, own);
    record(result);
    return result;
  };
  return sharingWorkers(async () => {
    // What the folder holds decides which experiments are wanted beyond the first.
    for (let open = unseen(); open.length > 0; open = unseen())
      await round(open, { out, signal, dryRun: true });
    const wanted = agenda
      .demands()
      .filter(([label, { optional }]) => !(optional && points.get(label)?.status === "failed"));
    let latest = await round(wanted, options);
    const { reused, scripts } = latest;
    const jobs = [...(latest.jobs ?? [])];
    const earlier = { finished: 0, failed: 0 };
    while (action === "run" && !dryRun && unseen().length > 0) {
      earlier.finished += latest.points.length;
      earlier.failed += latest.counts.failed;
      latest = await round(unseen(), {
        ...options,
        onProgress: ({ finished, failed, total }) =>
          onProgress?.({
            finished: earlier.finished + finished,
            failed: earlier.failed + failed,
            total: earlier.finished + total,
          }),
      });
      jobs.push(...(latest.jobs ?? []));
    }
    return { reused, ...(jobs.length > 0 && { jobs }), ...(scripts && { scripts }) };
  });
}

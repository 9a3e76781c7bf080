import { resolve } from "node:path";
import { InputError } from "@optatc/core";
import { writeOwnedFiles } from "@optatc/experiment";
import {
  checkOptions,
  runList,
  sharingWorkers,
  type SweepOptions,
  type SweepResult,
  type SweepState,
} from "@optatc/sweep";
import { inFolder } from "./folder.js";
import { Ledger, type Demand } from "./ledger.js";
import { SURVEY_FILES, surveyFiles } from "./output/files.js";
import { subjectsOf } from "./subjects.js";
import type { SurveyOptions, SurveyPotential, SurveyResult } from "./types.js";

/** Runs the experiments of a ledger's rows as the points of a sweep folder, in as many rounds as they ask for. */
class Campaign {
  constructor(
    private readonly ledger: Ledger,
    private readonly folder: string,
    private readonly options: SweepOptions,
  ) {}

  async conduct(): Promise<SurveyResult> {
    const { ledger, options } = this;
    const { out, signal, action = "run", dryRun, onProgress } = options;
    // What the folder holds decides which experiments are wanted beyond the first.
    for (let unseen = this.unseen(); unseen.length > 0; unseen = this.unseen())
      await this.round(unseen, { out, signal, dryRun: true });
    const wanted = ledger
      .demands()
      .filter(([label, { request }]) => !(request.optional && ledger.point(label)?.status === "failed"));
    let latest = await this.round(wanted, options);
    const { reused, scripts } = latest;
    const jobs = [...(latest.jobs ?? [])];
    const earlier = { finished: 0, failed: 0 };
    while (action === "run" && !dryRun && this.unseen().length > 0) {
      earlier.finished += latest.points.length;
      earlier.failed += latest.counts.failed;
      latest = await this.round(this.unseen(), {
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
    return { ...ledger.result(), reused, ...(jobs.length > 0 && { jobs }), ...(scripts && { scripts }) };
  }

  private unseen(): [string, Demand][] {
    return this.ledger.demands().filter(([label]) => !this.ledger.point(label));
  }

  private async round(demands: readonly [string, Demand][], options: SweepOptions): Promise<SweepResult> {
    const { ledger, folder } = this;
    const write = async (out: string, { points }: SweepState): Promise<void> => {
      ledger.record(points);
      if (options.action === "collect" || this.unseen().length === 0)
        writeOwnedFiles(out, surveyFiles(ledger.result()));
    };
    const experiments = new Map(demands.map(([label, { experiment }]) => [label, experiment]));
    const result = await runList(
      { title: "The survey", folder, experiments, summary: { files: SURVEY_FILES, write } },
      options,
    );
    ledger.record(result.points);
    return result;
  }
}

/** Computes the table of one or several potentials. */
export async function runSurvey(
  potentials: readonly SurveyPotential[],
  options: SurveyOptions,
): Promise<SurveyResult> {
  const {
    crystal: _crystal,
    solutes: _solutes,
    rows: _rows,
    tolerance,
    method,
    set: _set,
    folder: given = ".",
    ...execution
  } = options;
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < Infinity))
    throw new InputError(`The tolerance must be a positive number, not ${tolerance}.`);
  checkOptions({ ...execution, out: execution.out ?? "." });
  const folder = resolve(given);
  return inFolder("survey", execution, async (out) => {
    const ledger = new Ledger(await subjectsOf(potentials, folder, options), method);
    return sharingWorkers(() => new Campaign(ledger, folder, { ...execution, out }).conduct());
  });
}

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
import { comparedValues, readComparison } from "./comparison.js";
import { inFolder } from "./folder.js";
import { Ledger, type Demand } from "./ledger.js";
import { SURVEY_FILES, surveyFiles } from "./output/files.js";
import { subjectsOf } from "./subjects.js";
import type { SurveyOptions, SurveyPotential, SurveyResult } from "./types.js";

/** A double has no more digits. */
const MOST_DIGITS = 15;

/** Runs the experiments of a ledger's rows as the points of a sweep folder, in as many rounds as they ask for. */
class Campaign {
  constructor(
    private readonly ledger: Ledger,
    private readonly folder: string,
    private readonly options: SweepOptions,
    /** Writes the tables in a folder. */
    private readonly publish: (out: string) => Promise<void>,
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
      if (options.action === "collect" || this.unseen().length === 0) await this.publish(out);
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
    compare,
    digits,
    set: _set,
    folder: given = ".",
    ...execution
  } = options;
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < Infinity))
    throw new InputError(`The tolerance must be a positive number, not ${tolerance}.`);
  if (digits !== undefined && !(Number.isInteger(digits) && digits >= 1 && digits <= MOST_DIGITS))
    throw new InputError(`The digits must be a whole number from 1 to ${MOST_DIGITS}, not ${digits}.`);
  checkOptions({ ...execution, out: execution.out ?? "." });
  const folder = resolve(given);
  const file = compare === undefined ? undefined : readComparison(compare, folder);
  return inFolder("survey", execution, async (out) => {
    const subjects = await subjectsOf(potentials, folder, options);
    const ledger = new Ledger(subjects, method);
    const comparison = file && comparedValues(file, subjects);
    const forPrint = (result: SurveyResult): SurveyResult => ({
      ...result,
      ...(comparison && { comparison, warnings: [...file.warnings, ...result.warnings] }),
      ...(digits && { digits }),
    });
    const publish = async (into: string): Promise<void> => {
      if (execution.out !== undefined) writeOwnedFiles(into, await surveyFiles(forPrint(ledger.result())));
    };
    const campaign = new Campaign(ledger, folder, { ...execution, out }, publish);
    return forPrint(await sharingWorkers(() => campaign.conduct()));
  });
}

import type { DefectTable, Experiment } from "@optatc/experiment";
import { eventText, readingOf, termWords, type QuantityKey } from "@optatc/results";
import type { SweepPoint } from "@optatc/sweep";
import type { SurveyFlag, SurveyRow } from "./types.js";

/** An experiment on the host, less what all of them share. */
export interface Request {
  /** Names it among the host's experiments. */
  readonly label: string;
  /** The state. */
  readonly defect: readonly DefectTable[];
  /** A second state, for the barrier to it. */
  readonly final?: readonly DefectTable[];
  /** In place of a state: a γ-line. */
  readonly gamma?: Experiment["gamma"];
  /** Asks how the defect diffuses. */
  readonly diffusion?: Experiment["diffusion"];
  /** In place of a state: a crack. */
  readonly crack?: Experiment["crack"];
  /** Whether it is of a plane, which only a slab can hold, whatever the survey's method. */
  readonly isPlanar?: true;
  /** Its `load` table. */
  readonly load?: Readonly<Record<string, unknown>>;
  /** Keys of its `method` table. */
  readonly method?: Readonly<Record<string, unknown>>;
  /** Its tolerance over the survey's. Default: 1. */
  readonly slack?: number;
  /** Whether its row does without it if it fails. It is then not tried again. */
  readonly optional?: boolean;
}

/** Where rows get their experiments from. */
export interface Desk {
  /** The experiment as it stands. One that is not known yet is `missing`, and will be run. */
  ask(request: Request): SweepPoint;
  /** The same, but it is not run for this. */
  peek(request: Request): SweepPoint;
}

/** What a row says. */
export interface Finding extends Pick<
  SurveyRow,
  | "value"
  | "error_estimate"
  | "stable"
  | "becomes"
  | "ends_near"
  | "note"
  | "error"
  | "path"
  | "gamma_line"
  | "status"
> {
  /** The quantity in words, where the state that was found calls for others than the planned ones. */
  readonly description?: string;
  /** What the row alone shows of the potential. */
  readonly flag?: Pick<SurveyFlag, "kind" | "message">;
  /** For a saddle that falls into a state with no row: that state's energy. */
  readonly fallsTo?: { readonly value: number; readonly error: number };
}

/** A row before it is computed. */
export interface PlannedRow extends Pick<SurveyRow, "name" | "group" | "description" | "unit"> {
  /** Whether it is computed only if `rows` names it, since it takes long. */
  readonly onRequest?: true;
  /**
   * Reads the row from its experiments. It is called again whenever more are known, so what it asks for may depend on
   * earlier answers.
   */
  find(desk: Desk): Finding;
}

/** A row's name, with the state in which it ends where that is another. */
export function labelOf({ name, ends_near }: Pick<SurveyRow, "name" | "ends_near">): string {
  return ends_near ? `${name} (ends near ${ends_near})` : name;
}

/** Whether an experiment has neither a result nor failed. */
export function isPending({ status }: Pick<SweepPoint, "status">): boolean {
  return status !== "done" && status !== "failed";
}

/** The finding of a row whose experiment has no result. */
export function unanswered({ status, error }: SweepPoint): Finding {
  return {
    status,
    error: error ?? (status === "missing" ? "It has not been computed." : `It is ${status}.`),
  };
}

/** A finding with another sentence in its note. */
export function noted(finding: Finding, sentence: string): Finding {
  return { ...finding, note: finding.note ? `${finding.note} ${sentence}` : sentence };
}

/** A number of an experiment that has run. A missed tolerance only earns a note, since the estimate still holds. */
export function findingOf(point: SweepPoint, value?: number, estimate?: number): Finding {
  const run = point.runs.at(-1);
  if (!run) return unanswered(point);
  if (value === undefined || estimate === undefined)
    return {
      status: "failed",
      error: point.error ?? "The method gives no such value with an error estimate here.",
    };
  let finding: Finding = { value, error_estimate: estimate, stable: run.stable, status: "done" };
  if (point.tolerance_met === false)
    finding = noted(
      finding,
      `The tolerance was not met ${point.limited_by ? `because of ${termWords(point.limited_by)}` : "within the size limit"}.`,
    );
  if (run.stability_unknown)
    finding = noted(finding, `Its stability is not known: ${run.stability_unknown}.`);
  return finding;
}

/** A quantity of an experiment's last run: the first of `keys` that it has. */
export function read(point: SweepPoint, ...keys: QuantityKey<"run">[]): Finding {
  const [reading] = keys.flatMap((key) => readingOf(point.runs.at(-1) ?? {}, key) ?? []);
  return findingOf(point, reading?.value as number | undefined, reading?.estimate);
}

/** The formation energy of an experiment, or its excess energy where that needs chemical potentials. */
export function readEnergy(point: SweepPoint): Finding {
  return read(point, "formation_energy", "excess_energy");
}

/** The barrier of an experiment. */
export function readBarrier(point: SweepPoint): Finding {
  const finding = findingOf(point, point.barrier?.energy, point.barrier?.error_estimate);
  const path = point.barrier?.path.map(({ coordinate, energy, slope }) => ({ coordinate, energy, slope }));
  return finding.error ? finding : { ...finding, path };
}

/** The top of an experiment's γ-line. Like a barrier, it is measured from a minimum. */
export function readGamma(point: SweepPoint): Finding {
  const finding = findingOf(point, point.gamma?.unstable, point.gamma?.unstable_error_estimate);
  if (finding.error || !point.gamma) return finding;
  const line = [...point.gamma.points, point.gamma.top]
    .map(({ fractions, energy }) => ({ coordinate: fractions[0], energy }))
    .sort((one, other) => one.coordinate - other.coordinate);
  return { ...finding, stable: true, gamma_line: line };
}

/** The K+ of an experiment's crack, with what happens there. */
export function readCrack(point: SweepPoint): Finding {
  const finding = findingOf(point, point.crack?.k_plus, point.crack?.k_plus_error_estimate);
  return finding.error || !point.crack ? finding : noted(finding, `The tip ${eventText(point.crack)}.`);
}

/** The sum of some findings and a constant. It is stable if they all are. */
export function sumOf(parts: readonly Finding[], constant = 0): Finding {
  const without = parts.find(({ value }) => value === undefined);
  if (without) return without;
  return {
    value: parts.reduce((sum, { value = 0 }) => sum + value, constant),
    error_estimate: parts.reduce((sum, { error_estimate: error = 0 }) => sum + error, 0),
    stable: parts.every(({ stable }) => stable),
    status: "done",
  };
}

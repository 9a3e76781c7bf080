import { SingleBar } from "cli-progress";
import {
  describe,
  answersOf,
  numbersOf,
  unitOf,
  type SweepPoint,
  type SweepProgress,
  type SweepResult,
} from "@optatc/sweep";
import { columns, isStandIn, MAIN_COLUMNS, stateWord } from "@optatc/results";
import { tell } from "./terminal.js";

const MOST_ROWS = 40;
const MOST_PROBLEMS = 10;
const ANSWERS = [...MAIN_COLUMNS, "error_energy_norm", "dof"];

/** Progress and notices on standard error: a bar on a terminal, and elsewhere a line now and then. */
export class Display {
  private bar?: SingleBar;
  private latest?: SweepProgress;
  private printed = 0;

  /** `noun` is what the points are called. */
  constructor(private readonly noun: string) {}

  /** Shows how far the sweep has come. */
  progress(progress: SweepProgress): void {
    const { finished, failed, total } = (this.latest = progress);
    const failures = failed > 0 ? `, ${failed} failed` : "";
    if (!process.stderr.isTTY) {
      const pause = process.env.OPTATC_PROGRESS === "lines" ? 0 : 10_000;
      if (finished < total && Date.now() - this.printed < pause) return;
      this.printed = Date.now();
      process.stderr.write(`${finished}/${total} ${this.noun}${failures}\n`);
      return;
    }
    if (!this.bar) {
      const format = `[{bar}] {value}/{total} ${this.noun}{failures}, {duration_formatted}`;
      this.bar = new SingleBar({
        format,
        barsize: 30,
        linewrap: true,
        clearOnComplete: true,
        gracefulExit: false,
      });
      this.bar.start(total, finished, { failures });
    }
    this.bar.setTotal(total);
    this.bar.update(finished, { failures });
  }

  /** Prints a line above the bar. */
  notice(message: string): void {
    const shown = this.bar && this.latest;
    this.close();
    tell(message);
    if (shown) this.progress(shown);
  }

  /** Removes the bar. */
  close(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function cell(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

/** The answers of the first points, in columns. */
export function formatTable({ keys, points }: SweepResult): string {
  const shown = points.slice(0, MOST_ROWS).flatMap((point) => {
    const runs = answersOf(point);
    return (runs.length > 0 ? runs : [undefined]).map((run) => ({
      point,
      run,
      numbers: run ? numbersOf(point, run) : {},
    }));
  });
  const names = ANSWERS.filter((name) =>
    shown.some(({ numbers }) => name in numbers && !isStandIn(name, numbers)),
  );
  const methods = new Set(shown.flatMap(({ run }) => run?.method ?? [])).size > 1;
  const rows = shown.map(({ point, run, numbers }) => [
    ...keys.map((key) => cell(point.parameters[key])),
    (run && stateWord(run)) ?? `${point.status}${point.reason ? ` (${point.reason})` : ""}`,
    ...(methods ? [cell(run?.method)] : []),
    ...names.map((name) =>
      name in numbers
        ? `${+numbers[name].toPrecision(7)} ${(point.units && unitOf(name, point.units)) ?? ""}`.trim()
        : "",
    ),
  ]);
  const head = [...keys, "status", ...(methods ? ["method"] : []), ...names];
  const more = points.length > MOST_ROWS ? [`… and ${points.length - MOST_ROWS} more`] : [];
  return [...columns([head, ...rows], "left"), ...more].join("\n");
}

/** The number of points with each status, as a sentence. */
export function formatCounts({ counts, points }: SweepResult): string {
  const parts = Object.entries(counts).flatMap(([status, count]) =>
    count > 0 ? [`${count} ${status}`] : [],
  );
  return `${points.length} ${points.length === 1 ? "point" : "points"}: ${parts.join(", ")}.`;
}

/** The first causes of failure, and the first warnings. */
export function formatProblems({ points }: SweepResult): string[] {
  const list = (kind: string, text: (point: SweepPoint) => string | undefined): string[] => {
    const affected = points.filter(text);
    const lines = affected
      .slice(0, MOST_PROBLEMS)
      .map((point) => `${kind} with ${describe(point.parameters)}: ${text(point)}`);
    return affected.length > MOST_PROBLEMS
      ? [...lines, `… and ${affected.length - MOST_PROBLEMS} more.`]
      : lines;
  };
  return [
    ...list("Warning", ({ warnings }) => warnings?.join(" ")),
    ...list("No answer", ({ error }) => error),
  ];
}

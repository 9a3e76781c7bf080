import type { Progress } from "@optatc/core";
import { showProgress, tell } from "./terminal.js";

/** A run is long after this many seconds: on a terminal, of computing, and of waiting for an engine or a busy machine. */
const LONG = { terminal: 1, computing: 4, waiting: 30 };

/** A stage that goes on for this many seconds without a line gets one. */
const SILENCE = 15;

/** Tells standard error of each finished stage and run, once the command has proved to be long. A short one stays quiet. */
export class Journal {
  private readonly held: string[] = [];
  private readonly timer = setInterval(() => this.flush(), 250).unref();
  private last?: Progress;
  private steps = 0;
  private lastLine = 0;

  /** Shows a step. Where no terminal does, the first step of a stage brings a line for the stage before. */
  step(progress: Progress): void {
    const { last } = this;
    const same =
      last?.stage === progress.stage &&
      last.coreRadius === progress.coreRadius &&
      last.method === progress.method;
    if (!same) this.endStage();
    this.last = progress;
    this.steps++;
    showProgress(progress);
    if (process.uptime() > this.lastLine + SILENCE) this.describe("has taken");
  }

  /** Adds a line. */
  note(text: string): void {
    this.endStage();
    this.write(text);
  }

  /** Ends the journal. What it still holds is dropped. */
  close(): void {
    this.endStage();
    clearInterval(this.timer);
  }

  private endStage(): void {
    this.describe("ended after");
    [this.last, this.steps] = [undefined, 0];
  }

  private describe(verb: string): void {
    if (this.last && !process.stderr.isTTY && process.env.OPTATC_PROGRESS !== "lines") {
      const { method, coreRadius, stage, residual } = this.last;
      const steps = `${this.steps} step${this.steps === 1 ? "" : "s"}`;
      this.write(
        `${method}, r_core ${Number(coreRadius.toPrecision(4))}: ${stage} ${verb} ${steps}, residual ${residual.toExponential(1)}`,
      );
    }
  }

  private write(text: string): void {
    this.lastLine = process.uptime();
    this.held.push(`${process.uptime().toFixed(1)} s  ${text}`);
    this.flush();
  }

  private flush(): void {
    const wish = process.env.OPTATC_PROGRESS;
    const long =
      process.uptime() > (process.stderr.isTTY ? LONG.terminal : LONG.waiting) ||
      process.cpuUsage().user > 1e6 * LONG.computing;
    if (wish !== "off" && (long || wish === "stages" || wish === "lines"))
      this.held.splice(0).forEach((line) => tell(line));
  }
}

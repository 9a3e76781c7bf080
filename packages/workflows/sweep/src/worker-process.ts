import { spawn, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packageFolder } from "@optatc/experiment";
import { optionsForLimit } from "@optatc/kernels";
import { PULSE_DESCRIPTOR, WORKER_COMMAND } from "./names.js";
import type { Job, Reply } from "./worker.js";

/** The path of the installed `optatc` command's script. */
export function commandPath(): string {
  return join(packageFolder(), "dist", "cli.js");
}

/** A process that computes one point after another. It writes no file: the sweep does. */
export class WorkerProcess {
  /** The resident memory in bytes, as last stated. */
  memory = 0;
  /** The most that it stated during its latest point. */
  peak = 0;
  /** Settles, with the cause, once the process is gone. */
  readonly ended: Promise<string>;
  /** Whether it can take another point. */
  usable = true;
  /** Told whenever it states its memory. */
  onMemory?: () => void;
  private readonly child: ChildProcess;
  private killed = false;
  private lastWords = "";
  private deliver?: (reply: Reply) => void;

  constructor(threads: number) {
    const env = { ...process.env, OMP_NUM_THREADS: `${threads}`, OPENBLAS_NUM_THREADS: `${threads}` };
    // What a plugin prints goes to standard error, because standard output may be promised to JSON.
    this.child = spawn(process.execPath, [...optionsForLimit(), commandPath(), WORKER_COMMAND], {
      env,
      stdio: ["ignore", 2, "pipe", "ipc", "pipe"],
      serialization: "advanced",
    });
    this.child.stderr?.on("data", (text: Buffer) => {
      this.lastWords = (this.lastWords + text.toString()).slice(-8000);
      process.stderr.write(text);
    });
    this.child.stdio[PULSE_DESCRIPTOR]?.on("data", (text: Buffer) => {
      this.note(Number(text.toString().split("\n").at(-2)));
      this.onMemory?.();
    });
    this.child.on("message", (reply: Reply) => reply?.from === WORKER_COMMAND && this.deliver?.(reply));
    this.ended = new Promise((resolve) => {
      this.child.on("error", (error) => resolve(`The worker could not start: ${error.message}`));
      this.child.on("exit", (status, signal) => resolve(this.explain(status, signal)));
    });
    void this.ended.then((error) => {
      this.usable = false;
      for (const stream of this.child.stdio) stream?.destroy();
      this.deliver?.({ from: WORKER_COMMAND, error });
    });
  }

  /** Computes a point. If the process dies, the reply says how. */
  compute(job: Job): Promise<Reply> {
    this.peak = 0;
    return new Promise((resolve) => {
      this.deliver = (reply): void => {
        this.note(reply.memory);
        this.deliver = undefined;
        resolve(reply);
      };
      this.child.send(job, () => undefined);
    });
  }

  /** Ends the process at once. */
  async kill(): Promise<void> {
    this.killed = true;
    this.usable = false;
    this.child.kill("SIGKILL");
    await this.ended;
  }

  private note(memory: number | undefined): void {
    this.memory = memory || this.memory;
    this.peak = Math.max(this.peak, this.memory);
  }

  private async explain(status: number | null, signal: string | null): Promise<string> {
    this.usable = false;
    // A terminal or a scheduler signals the sweep along with its workers. The pause lets the sweep's own signal
    // arrive, so that being stopped is not recorded as the point's failure.
    for (let step = 0; step < 10 && !this.killed; step++) await sleep(30);
    if (signal === "SIGKILL") return "The worker was killed (SIGKILL), as happens when memory runs out.";
    const how = signal ? `was ended by ${signal}` : `exited with status ${status}`;
    const cause = /^(?:FATAL ERROR|\w*Error\b).*/m.exec(this.lastWords)?.[0];
    return `The worker ${how} before it had a result.${cause ? ` ${cause}` : ""}`;
  }
}

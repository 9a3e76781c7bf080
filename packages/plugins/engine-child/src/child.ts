import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { attempt, EngineError, reason } from "@optatc/core";
import { arm, disarm } from "./watchdog.js";

/** How to start a program. It reads requests from descriptor 3 and answers on 4, or opens the named pipes behind them. */
export interface Launch {
  /** The program and its arguments. No shell reads them. */
  readonly command: readonly string[];
  /** Variables that are set unless the user has set them. */
  readonly defaults?: Readonly<Record<string, string>>;
  /** Where it runs. Default: its scratch folder. */
  readonly folder?: string;
}

/** The named pipes in a child's scratch folder. LAMMPS writes binary to a name that ends in `.bin`. */
export const PIPES = { requests: ".requests", answers: ".answers.bin" } as const;

// Descriptor 5 is a line to this process that carries nothing. However this process ends, the shell's read ends with
// it, and the shell removes the scratch folder and kills its own process group, hung or not.
const SUPERVISOR = `folder=$1; shift
{ "$@" 5<&-; echo "(exit status $?)"; } &
exec 3<&- 4>&-
read -r _ <&5
kill -KILL $! 2>/dev/null
command -p rm -rf "$folder" || command -p rm -rf "$folder"
kill -KILL 0`;

/** How much of the end of a program's output is quoted, in bytes and in lines. */
const QUOTED = { bytes: 8192, lines: 14 };
/** The output is dropped after this many answers, so that a program that prints cannot fill the disk. */
const ANSWERS_PER_LOG = 64;

const running = new Set<Child>();
const stopAll = (): void => running.forEach((child) => child.stop());

/** The pipe closed, because the program ended. */
class Ended extends Error {}

/** The paths of those of these programs that can be run. A name without a slash is looked for on the PATH. */
export function findPrograms(names: readonly string[]): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => (name.includes("/") ? [resolve(name)] : folders.map((entry) => resolve(entry, name))))
    .filter((path) =>
      attempt(() => {
        fs.accessSync(path, fs.constants.X_OK);
        return fs.statSync(path).isFile();
      }),
    );
}

/** Both ends of a named pipe, in blocking mode. */
function openPipe(path: string): [reader: number, writer: number] {
  const holder = fs.openSync(path, "r+");
  const ends: [number, number] = [fs.openSync(path, "r"), fs.openSync(path, "w")];
  fs.closeSync(holder);
  return ends;
}

/** A running program that is spoken to through blocking pipes. It neither keeps Node alive nor outlives it. */
export class Child {
  /** Its scratch folder, which ends with it. */
  readonly folder: string;
  readonly #title: string;
  readonly #descriptors: number[] = [];
  readonly #buffer = Buffer.allocUnsafe(2 ** 16);
  #unread = this.#buffer.subarray(0, 0);
  #process?: ChildProcess;
  #exchanges = 0;

  /** `prepare` may write files in the scratch folder. `title` names the program in messages. */
  constructor(title: string, prepare: (folder: string) => Launch) {
    if (process.platform === "win32")
      throw new EngineError(`${title} is driven through named pipes, which Windows lacks. Use WSL.`);
    this.#title = title;
    this.folder = "";
    if (running.size === 0) process.on("exit", stopAll);
    running.add(this);
    try {
      this.folder = fs.mkdtempSync(join(resolve(tmpdir()), "optatc-engine-"));
      this.#start(prepare(this.folder));
    } catch (error) {
      this.stop();
      throw new EngineError(`${title} cannot be started: ${reason(error)}`, { cause: error });
    }
  }

  #start({ command, defaults, folder = this.folder }: Launch): void {
    const paths = [PIPES.requests, PIPES.answers].map((name) => join(this.folder, name));
    execFileSync("mkfifo", paths, { env: { PATH: `${process.env.PATH}:/usr/bin:/bin` } });
    const [[theirRequests, requests], [answers, theirAnswers]] = paths.map(openPipe);
    const log = fs.openSync(join(this.folder, ".output"), "a+");
    this.#descriptors.push(requests, answers, log);
    try {
      this.#process = spawn("/bin/sh", ["-c", SUPERVISOR, "optatc-engine", this.folder, ...command], {
        cwd: folder,
        env: { ...defaults, ...process.env },
        stdio: ["ignore", log, log, theirRequests, theirAnswers, "pipe"],
        detached: true,
      });
    } finally {
      fs.closeSync(theirRequests);
      fs.closeSync(theirAnswers);
    }
    this.#process.on("error", () => undefined).unref();
    if (this.#process.pid === undefined) throw new Error("the system refused a new process.");
    this.#lifeline?.on("error", () => undefined).unref();
  }

  get #lifeline(): Socket | undefined {
    return this.#process?.stdio?.at(5) as Socket | undefined;
  }

  /** Whether it has not been stopped. */
  get alive(): boolean {
    return running.has(this);
  }

  /** Sends all these bytes. */
  write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;)
      done += this.#transfer(() => fs.writeSync(this.#descriptors[0], bytes, done));
  }

  /** Waits for exactly this many bytes. They start a buffer of their own, so any typed array may view them. */
  read(length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length;) {
      if (this.#unread.length === 0) {
        const count = this.#transfer(() => fs.readSync(this.#descriptors[1], this.#buffer));
        this.#unread = this.#buffer.subarray(0, count);
      }
      const count = this.#unread.copy(bytes, done);
      this.#unread = this.#unread.subarray(count);
      done += count;
    }
    return bytes;
  }

  #transfer(call: () => number): number {
    for (;;) {
      try {
        const count = call();
        if (count > 0) return count;
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === "EINTR") continue;
        if (code !== "EPIPE") throw error;
      }
      throw new Ended();
    }
  }

  /**
   * Runs reads and writes that must be done within `seconds`. If the program ends or hangs, it is stopped, and an
   * `EngineError` quotes its last output. `advise` may add a cure for that output.
   */
  exchange<T>(task: string, seconds: number, talk: () => T, advise?: (output: string) => string): T {
    if (++this.#exchanges % ANSWERS_PER_LOG === 0) fs.ftruncateSync(this.#descriptors[2]);
    arm(this.#process?.pid ?? 0, seconds);
    try {
      return talk();
    } catch (error) {
      const hung = disarm();
      const output = this.#lastOutput();
      this.stop();
      if (!(error instanceof Ended)) throw error;
      const headline = hung
        ? `${this.#title} gave no answer for ${Number(seconds.toPrecision(3))} s while ${task}, and was stopped. If it is only slow, raise potential.timeout.`
        : `${this.#title} failed while ${task}.`;
      const quote = output && `Its last words:\n${output.replace(/^/gm, "  ")}`;
      throw new EngineError([[headline, quote].join(" ").trim(), advise?.(output)].join("\n").trim());
    } finally {
      disarm();
    }
  }

  #lastOutput(): string {
    const log = this.#descriptors[2];
    const bytes = Buffer.alloc(QUOTED.bytes);
    const count = fs.readSync(
      log,
      bytes,
      0,
      bytes.length,
      Math.max(0, fs.fstatSync(log).size - bytes.length),
    );
    const lines = bytes.toString("utf8", 0, count).split("\n");
    // LAMMPS's own message is followed by MPI's long account of the abort.
    const error = lines.findIndex((line) => /^ERROR( on proc \d+)?:/.test(line));
    const end = lines.findIndex((line, k) => k > error && /^(-{20}|\(exit status|$)/.test(line));
    const kept = error < 0 ? lines : lines.slice(error, end < 0 ? undefined : end);
    return kept
      .filter((line) => line.trim())
      .slice(-QUOTED.lines)
      .join("\n");
  }

  /** Kills the program with all that it started, and removes its pipes. */
  stop(): void {
    if (!running.delete(this)) return;
    if (running.size === 0) process.off("exit", stopAll);
    const { pid, exitCode, signalCode } = this.#process ?? {};
    // It may have ended already.
    if (pid !== undefined && exitCode === null && signalCode === null)
      attempt(() => process.kill(-pid, "SIGKILL"));
    this.#lifeline?.destroy();
    for (const descriptor of this.#descriptors) fs.closeSync(descriptor);
    if (this.folder) fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

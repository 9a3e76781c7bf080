import { optionsForLimit } from "@optatc/kernels";

const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"] as const;
/** Holds the process number of the command that waits for this one. */
const WAITER = "OPTATC_RELAUNCHED_BY";

/** Ends this process once the command that waits for it has been killed outright, which it could not pass on. */
function followWaiter(): void {
  const waiter = Number(process.env[WAITER]);
  delete process.env[WAITER];
  if (waiter) setInterval(() => process.ppid === waiter || process.kill(process.pid, "SIGKILL"), 200).unref();
}

/**
 * Under `ulimit -v`, runs the command again in a Node that can have WebAssembly memory, and ends as that does.
 * Returns at once if there is no need.
 */
export async function relaunchIfLimited(): Promise<void> {
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  const options = optionsForLimit().filter((option) => !given.includes(option));
  if (options.length === 0) return followWaiter();
  const { spawn } = await import("node:child_process");
  const child = spawn(process.execPath, [...options, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: "inherit",
    env: { ...process.env, [WAITER]: `${process.pid}` },
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  const [status, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) =>
    child.on("exit", (...ending) => resolve(ending)).on("error", reject),
  );
  for (const name of FORWARDED) process.removeAllListeners(name);
  if (signal) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}

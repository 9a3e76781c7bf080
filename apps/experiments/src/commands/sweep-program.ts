import type { Command } from "commander";
import { TASK_COMMAND, WORKER_COMMAND } from "@optatc/sweep";
import { collect } from "./flags.js";
import type { SweepFlags } from "./sweep.js";

/** Adds the options that say where points run, and what is done with their folder. */
export function withExecution(command: Command): Command {
  return command
    .option("--executor <name>", "local or slurm", "local")
    .option(
      "-j, --jobs <count>",
      "the most points at a time (default: all cores; on Slurm, no limit)",
      Number,
    )
    .option("--concurrency <count>", "the same as --jobs", Number)
    .option("--memory <size>", "the budget of all workers, or on Slurm of each task, like 8G")
    .option("--dry-run", "check the points and print the Slurm scripts, but start nothing")
    .option("--status", "say how the points stand")
    .option("--collect", "write the summary of the points that are finished")
    .option("--json", "print one JSON document")
    .optionsGroup("Slurm:")
    .option("--partition <name>", "the partition")
    .option("--account <name>", "the account")
    .option("--time <limit>", "the time limit of each task, like 2:00:00")
    .option("--points-per-task <count>", "how many points a task computes in turn", Number)
    .option("--sbatch <option>", "a further option, like --sbatch=--qos=short; may be repeated", collect)
    .option("--detach", "submit and leave")
    .option("--cancel", "cancel the tasks that were submitted from the folder");
}

/** Adds `sweep`, and the hidden subcommands that its workers and Slurm tasks run. */
export function addSweepCommand(program: Command): void {
  const sweep = program
    .command("sweep")
    .summary("run every combination in a sweep table, resumably")
    .description(
      "Run every combination in the sweep table. The same command again computes only what is missing.",
    )
    .argument("[FILE]", "the experiment file; --status, --collect and --cancel do without")
    .requiredOption("-o, --out <DIR>", "where the results are kept")
    .option("--set <key=value>", "change a key of the file; may be repeated", collect);
  withExecution(sweep).action(async (file: string | undefined, flags: SweepFlags) => {
    await (await import("./sweep.js")).sweepCommand(file, flags);
  });
  program.command(WORKER_COMMAND, { hidden: true }).action(async () => (await import("./sweep.js")).serve());
  program
    .command(TASK_COMMAND, { hidden: true })
    .arguments("<folder> <task>")
    .action(async (folder: string, task: string) => {
      const { runTask } = await import("./sweep.js");
      if (!(await runTask(folder, Number(task), console.log))) process.exitCode = 1;
    });
}

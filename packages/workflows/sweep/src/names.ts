/** The hidden subcommand that computes points for a sweep. */
export const WORKER_COMMAND = "sweep-worker";

/** The hidden subcommand that a Slurm task runs. */
export const TASK_COMMAND = "sweep-task";

/** A worker's end of the pipe on which it states its memory. */
export const PULSE_DESCRIPTOR = 4;

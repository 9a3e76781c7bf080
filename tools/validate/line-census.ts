/**
 * Takes every line of the census to the default tolerance, each in a process of its own, and counts those that meet it
 * within the limits of time and memory. It needs GNU time and prlimit.
 * Usage: line-census.ts [PATTERN] [FLAGS OF `optatc defect`], such as `Fe_mm --target energy`.
 */
import { flagsOf, runLimited } from "./limited.js";
import { CENSUS, type CensusLine } from "./line-census-cases.js";

/** A line counts if it takes no more processor time and memory than this. */
const LIMITS = { seconds: 30, megabytes: 1024 };
/** A line is stopped after this much processor time. */
const PATIENCE = 45;
/** The share of the lines that must count. */
const DEMANDED = 0.95;

/** Runs a line, prints how it ended, and tells whether it counts. */
function counts(line: CensusLine, flags: readonly string[]): boolean {
  const { file: potential, element, lattice } = line;
  const args = ["defect", "dislocation", ...flagsOf({ potential, element, lattice, ...line.line }), ...flags];
  const { result, message, seconds, megabytes, isStopped } = runLimited(args, PATIENCE);
  const run = result?.runs?.at(-1);
  const isMet = result?.tolerance_met === true && run?.stable === true;
  const ending = isMet
    ? `${run.core_energy?.toFixed(5)} ± ${run.core_energy_error_estimate?.toExponential(1)} eV, at r_core ${result.runs?.map(({ r_core }) => r_core).join(", ")}`
    : isStopped
      ? "stopped"
      : (message ?? result?.warnings?.join(" "));
  const isCounted = isMet && seconds <= LIMITS.seconds && megabytes <= LIMITS.megabytes;
  console.log(
    `${isCounted ? "met " : "NOT "} ${line.name.padEnd(40)} ${seconds.toFixed(1).padStart(5)} s ${megabytes.toFixed(0).padStart(5)} MB  ${ending}`,
  );
  return isCounted;
}

const given = process.argv.slice(2);
const pattern = new RegExp(given[0]?.startsWith("-") ? "" : (given.shift() ?? ""));
const lines = CENSUS.filter(({ name }) => pattern.test(name));
const met = lines.filter((line) => counts(line, given)).length;
console.log(
  `${met} of ${lines.length} lines met the tolerance within ${LIMITS.seconds} s and ${LIMITS.megabytes} MB.`,
);
if (met < DEMANDED * lines.length) process.exitCode = 1;

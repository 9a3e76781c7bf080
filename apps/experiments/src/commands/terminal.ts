import type { Progress } from "@optatc/core";

const writeOut = process.stdout.write.bind(process.stdout);
let progressShown = false;

/** Users' text may hold escape sequences, which a terminal would obey. */
function plain(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");
}

/** Sends whatever else is printed from now on, as by a plugin, to standard error. */
export function reserveStandardOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** Writes lines to standard output. */
export function print(lines: readonly string[]): void {
  clearProgress();
  writeOut(`${plain(lines.join("\n"))}\n`);
}

/** Writes one JSON document to standard output, with each vector on one line. */
export function printJson(document: object): void {
  clearProgress();
  const text = JSON.stringify(document, null, 2).replace(/\[\n[-\d\s.,e+]*\]/g, (vector) =>
    vector.replace(/\s+/g, "").replaceAll(",", ", "),
  );
  writeOut(`${text}\n`);
}

/** Writes a message to standard error. */
export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`${plain(message)}\n`);
}

/** Writes warnings to standard error. */
export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) tell(`Warning: ${warning}`);
}

/** Shows the current step on one line, if standard error is a terminal, or a line a step for `OPTATC_PROGRESS=lines`. */
export function showProgress({ method, coreRadius, stage, iteration, residual }: Progress): void {
  const asLines = process.env.OPTATC_PROGRESS === "lines";
  if (
    !asLines &&
    (!process.stderr.isTTY || process.env.TERM === "dumb" || process.env.OPTATC_PROGRESS === "off")
  )
    return;
  const step = `${stage} step ${iteration}, residual ${residual.toExponential(1)}`;
  const line = `${process.uptime().toFixed(1)} s  ${method}, r_core ${Number(coreRadius.toPrecision(4))}: ${step}`;
  if (asLines) return tell(line);
  process.stderr.write(`\r${plain(line).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  progressShown = true;
}

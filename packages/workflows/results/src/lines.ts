/** Text on one line, without the characters that steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** Rows of cells as lines, with each column aligned to one side. A row of one cell is a heading, and sets no width. */
export function columns(rows: readonly (readonly string[])[], side: "left" | "right" = "right"): string[] {
  const cells = rows.map((row) => row.map(oneLine));
  const sized = cells.filter((row) => row.length === rows[0].length);
  const widths = rows[0].map((_, k) => sized.reduce((width, row) => Math.max(width, row[k].length), 0));
  const padded = (cell: string, k: number): string =>
    side === "left" ? cell.padEnd(widths[k]) : cell.padStart(widths[k]);
  return cells.map((row) => row.map(padded).join("  ").trimEnd());
}

/** A label and its text as a line. */
export function labelled(label: string, text: string): string {
  return label.padEnd(20) + text;
}

/** Several lines under one label. */
export function block(label: string, rows: readonly string[]): string[] {
  return rows.map((row, k) => labelled(k === 0 ? label : "", row));
}

/** A label as it stands within a sentence. A symbol keeps its capital. */
export function inSentence(label: string): string {
  return label.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
}

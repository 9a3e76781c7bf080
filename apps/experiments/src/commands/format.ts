/** Rows of cells as lines, with each column aligned to the right. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, k) => rows.reduce((width, row) => Math.max(width, row[k].length), 0));
  return rows.map((row) =>
    row
      .map((cell, k) => cell.padStart(widths[k]))
      .join("  ")
      .trimEnd(),
  );
}

/** A label and its text as a line. */
export function labelled(label: string, text: string): string {
  return label.padEnd(20) + text;
}

/** Several lines under one label. */
export function block(label: string, rows: readonly string[]): string[] {
  return rows.map((row, k) => labelled(k === 0 ? label : "", row));
}

import type { Sheet } from "@optatc/report";

/** Text on one line, without the characters that steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** A sheet for a terminal, with the ± signs of a column below one another. */
export function toText({ columns, groups, flags, notes }: Sheet): string {
  const lines = groups.flatMap((group) => group.lines);
  const lead = (cell: string): number => (cell.includes("±") ? cell.indexOf("±") : 0);
  const leads = columns.map((_, k) => Math.max(0, ...lines.map(({ cells }) => lead(cells[k]))));
  const table = [
    ["", "", ...columns.map(({ name }) => name)],
    ["", "", ...columns.map(({ crystal }) => crystal)],
    ...groups.flatMap((group) => [
      [group.heading],
      ...group.lines.map(({ name, unit, cells }) => [
        `  ${name}`,
        unit,
        ...cells.map((cell, k) => " ".repeat(lead(cell) && leads[k] - lead(cell)) + cell),
      ]),
    ]),
  ].map((row) => row.map(oneLine));
  const widths = table[0].map((_, k) =>
    Math.max(...table.map((row) => (row.length > 1 ? row[k].length : 0))),
  );
  const list = (heading: string, items: readonly string[]): string[] =>
    items.length > 0 ? ["", heading, ...items.map((item) => `  ${oneLine(item)}`)] : [];
  const body = table.map((row) =>
    row
      .map((cell, k) => cell.padEnd(widths[k]))
      .join("  ")
      .trimEnd(),
  );
  return `${[...body, ...list("Flags", flags), ...list("Notes", notes)].join("\n")}\n`;
}

import type { Sheet } from "@optatc/report";
import { columns, oneLine } from "@optatc/results";

/** A sheet for a terminal, with the ± signs of a column below one another. */
export function toText({ columns: potentials, groups, flags, notes }: Sheet): string {
  const lines = groups.flatMap((group) => group.lines);
  const lead = (cell: string): number => (cell.includes("±") ? cell.indexOf("±") : 0);
  const leads = potentials.map((_, k) => Math.max(0, ...lines.map(({ cells }) => lead(cells[k].text))));
  const table = [
    ["", "", ...potentials.map(({ name }) => name)],
    ["", "", ...potentials.map(({ crystal }) => crystal)],
    ...groups.flatMap((group) => [
      [group.heading],
      ...group.lines.map(({ name, unit, cells }) => [
        `  ${name}`,
        unit,
        ...cells.map(({ text }, k) => " ".repeat(lead(text) && leads[k] - lead(text)) + text),
      ]),
    ]),
  ];
  const list = (heading: string, items: readonly string[]): string[] =>
    items.length > 0 ? ["", heading, ...items.map((item) => `  ${oneLine(item)}`)] : [];
  return `${[...columns(table, "left"), ...list("Flags", flags), ...list("Notes", notes)].join("\n")}\n`;
}

import type { Sheet, SheetCell } from "@optatc/report";
import { columns, oneLine } from "@optatc/results";

/** A sheet for a terminal, with the ends of a column's values, and so their ± signs, below one another. */
export function toText({ columns: potentials, groups, flags, notes }: Sheet): string {
  const lines = groups.flatMap((group) => group.lines);
  const lead = ({ text, value }: SheetCell): number => (value === undefined ? 0 : text.split(" ")[0].length);
  const leads = potentials.map((_, k) => Math.max(0, ...lines.map(({ cells }) => lead(cells[k]))));
  const table = [
    ["", "", ...potentials.map(({ name }) => name)],
    ["", "", ...potentials.map(({ crystal }) => crystal)],
    ...groups.flatMap((group) => [
      [group.heading],
      ...group.lines.map(({ name, unit, cells }) => [
        `  ${name}`,
        unit,
        ...cells.map((cell, k) => " ".repeat(lead(cell) && leads[k] - lead(cell)) + cell.text),
      ]),
    ]),
  ];
  const list = (heading: string, items: readonly string[]): string[] =>
    items.length > 0 ? ["", heading, ...items.map((item) => `  ${oneLine(item)}`)] : [];
  return `${[...columns(table, "left"), ...list("Flags", flags), ...list("Notes", notes)].join("\n")}\n`;
}

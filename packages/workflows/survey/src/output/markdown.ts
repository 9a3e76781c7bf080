import type { Sheet } from "@optatc/report";
import { oneLine } from "@optatc/results";

/** Text that Markdown shows as it is. Tags and entities go as entities, which every dialect honours. */
function escape(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]|~$#!]|(?<=^\s*)[-+=]|(?<=^\s*\d+)[.)]|:(?=\/\/)/g, "\\$&")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;");
}

/** A sheet as a Markdown table, followed by its flags and notes. */
export function toMarkdown({ title, columns, groups, flags, notes, warnings }: Sheet): string {
  const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const blanks = columns.map(() => "");
  const list = (heading: string, items: readonly string[]): string[] =>
    items.length > 0 ? ["", `## ${heading}`, "", ...items.map((item) => `- ${escape(item)}`)] : [];
  const lines = [
    `# ${escape(title)}`,
    "",
    row(["Quantity", "Unit", ...columns.map(({ name }) => escape(name))]),
    row(["---", "---", ...columns.map(() => "---:")]),
    row(["Crystal", "", ...columns.map(({ crystal }) => escape(crystal))]),
    ...groups.flatMap(({ heading, lines }) => [
      row([`**${escape(heading)}**`, "", ...blanks]),
      ...lines.map(({ description, unit, cells }) =>
        row([escape(description), escape(unit), ...cells.map(({ text }) => text)]),
      ),
    ]),
    ...list("Flags", flags),
    ...list("Notes", notes),
    ...list("Warnings", warnings),
  ];
  return `${lines.join("\n")}\n`;
}

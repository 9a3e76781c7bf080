import type { Sheet } from "@optatc/report";
import { oneLine } from "@optatc/results";

/** The characters that TeX would obey, and those of our own text that it would not know. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((character) => [character, `\\${character}`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // After \\ or \item, these would start an option.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  Å: "\\AA{}",
  "²": "$^2$",
  "³": "$^3$",
  "±": "$\\pm$",
  "−": "$-$",
  "×": "$\\times$",
  "†": "$\\dagger$",
  "½": "1/2",
  "⟨": "$\\langle$",
  "⟩": "$\\rangle$",
  μ: "$\\mu$",
};

function escape(text: string): string {
  return Array.from(oneLine(text), (character) => SPELLINGS[character] ?? character).join("");
}

/** A sheet as LaTeX for `\input`, which needs no package: a `tabular` for each group, so that pages can break. */
export function toLatex({ title, columns, groups, flags, notes, warnings }: Sheet): string {
  const row = (cells: readonly string[]): string => `${cells.map(escape).join(" & ")} \\\\`;
  const tables = groups.flatMap(({ heading, lines }) => [
    `\\noindent\\begin{tabular}{p{0.42\\linewidth}l${"r".repeat(columns.length)}}`,
    "\\hline",
    `\\textbf{${escape(heading)}} & ${row(["Unit", ...columns.map(({ name }) => name)])}`,
    "\\hline",
    ...lines.map(({ description, unit, cells }) => `\\raggedright ${row([description, unit, ...cells])}`),
    "\\hline",
    "\\end{tabular}\\par\\medskip",
    "",
  ]);
  const hosts = columns.flatMap(({ name, crystal }) => (crystal ? [`${name}: ${crystal}.`] : []));
  const items = [...hosts, ...flags, ...notes, ...warnings].map((item) => `\\item ${escape(item)}`);
  return `${[`% ${escape(title)}`, ...tables, "\\begin{itemize}", ...items, "\\end{itemize}"].join("\n")}\n`;
}

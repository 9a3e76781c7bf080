import type { Sheet } from "@optatc/report";
import { texText } from "./tex-text.js";

/** The width of a digit and of an average letter, a little above that of the default font. All widths are in em. */
const CHARACTER = 0.53;
/** The space on either side of a cell, and the width of the column of units. */
const [PADDING, UNIT] = [0.4, 3.6];
/** What an article's line leaves for values beside the descriptions. Further columns go to another table. */
const ROOM = 24;

/** The pieces between which a heading may break. A potential's name has no spaces. */
const piecesOf = (heading: string): string[] => heading.match(/[^\s_./:-]{0,9}[\s_./:-]|[^]{1,9}/gu) ?? [];

/** The width of each column of values: that of its longest cell, or of the longest piece of its heading. */
function widthsOf({ columns, groups }: Sheet): number[] {
  const lines = groups.flatMap((group) => group.lines);
  return columns.map(({ name }, k) => {
    const pieces = piecesOf(name).map((piece) => piece.replace(/[A-Zmw]/g, "nn").length);
    return CHARACTER * Math.max(7, ...pieces, ...lines.map(({ cells }) => cells[k].text.length + 1));
  });
}

/** The numbers of the columns, in runs that fit on a line. */
function runsOf(widths: readonly number[]): number[][] {
  const runs: number[][] = [];
  let left = 0;
  for (const [k, width] of widths.entries()) {
    if (width + 2 * PADDING > left) {
      runs.push([]);
      left = ROOM;
    }
    runs[runs.length - 1].push(k);
    left -= width + 2 * PADDING;
  }
  return runs;
}

/** A `tabular` as wide as the line for each group, so that pages can break. They show the columns of `run`. */
function tablesOf({ columns, groups }: Sheet, run: readonly number[], widths: readonly number[]): string[] {
  const em = (width: number): string => `${width.toFixed(1)}em`;
  const taken = run.reduce((sum, k) => sum + widths[k] + 2 * PADDING + 0.05, UNIT + 4 * PADDING + 0.05);
  const layout = [`\\dimexpr\\linewidth-${em(taken)}\\relax`, em(UNIT), ...run.map((k) => em(widths[k]))];
  const row = (first: string, unit: string, cells: readonly string[]): string =>
    `${[`\\raggedright ${first}`, unit, ...cells.map((cell) => `\\raggedleft ${cell}`)].join(" & ")} \\tabularnewline`;
  const headings = run.map((k) => piecesOf(columns[k].name).map(texText).join("\\allowbreak{}"));
  return groups.flatMap(({ heading, lines }) => [
    `\\noindent\\begin{tabular}{${layout.map((width) => `p{${width}}`).join("")}}`,
    "\\hline",
    row(`\\textbf{${texText(heading)}}`, "Unit", headings),
    "\\hline",
    ...lines.map(({ description, unit, cells }) =>
      row(
        texText(description),
        texText(unit),
        run.map((k) => texText(cells[k].text)),
      ),
    ),
    "\\hline",
    "\\end{tabular}\\par\\medskip",
    "",
  ]);
}

/** A sheet as LaTeX for `\input`, which needs no package. */
export function toLatex(sheet: Sheet): string {
  const { title, columns, flags, notes, warnings } = sheet;
  const widths = widthsOf(sheet);
  const hosts = columns.flatMap(({ name, crystal }) => (crystal ? [`${name}: ${crystal}.`] : []));
  const items = [...hosts, ...flags, ...notes, ...warnings].map((item) => `\\item ${texText(item)}`);
  const lines = [
    `% ${texText(title)}`,
    `\\begingroup\\small\\setlength{\\tabcolsep}{${PADDING}em}\\renewcommand{\\arraystretch}{1.15}`,
    ...runsOf(widths).flatMap((run) => tablesOf(sheet, run, widths)),
    ...(items.length > 0 ? ["\\begin{itemize}\\raggedright", ...items, "\\end{itemize}"] : []),
    "\\endgroup",
  ];
  return `${lines.join("\n")}\n`;
}

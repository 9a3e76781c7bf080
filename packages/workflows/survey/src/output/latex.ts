import type { Sheet } from "@optatc/report";
import { texText } from "./tex-text.js";

/** The space on either side of a cell, the width of the column of units, and the least of any other. All widths are in em. */
const [PADDING, UNIT, NARROWEST] = [0.3, 3.9, 3];
/** What an article's line leaves for values beside the descriptions. Further columns go to another table. */
const ROOM = 26;

/** The width of some text in the default font, rounded up. */
function widthOf(text: string): number {
  const of = (character: string): number =>
    /[ .,()ijlt]/.test(character) ? 0.39 : /[\da-ln-vx-z†_]/.test(character) ? 0.53 : 0.9;
  return [...text].reduce((sum, character) => sum + of(character), 0);
}

/** The pieces between which a heading may break. A potential's name has no spaces. */
const piecesOf = (heading: string): string[] => heading.match(/[^\s_./:-]{0,10}[\s_./:-]|[^]{1,10}/gu) ?? [];

/** The width of each column of values: that of its longest cell, or of the longest piece of its heading. */
function widthsOf({ columns, groups }: Sheet): number[] {
  const lines = groups.flatMap((group) => group.lines);
  return columns.map(({ name }, k) =>
    Math.max(NARROWEST, ...[...piecesOf(name), ...lines.map(({ cells }) => cells[k].text)].map(widthOf)),
  );
}

/** A sheet whose errors stand in brackets, which takes half the room. */
function concise(sheet: Sheet): Sheet {
  const bracketed = (text: string): string =>
    text.replace(
      /(\d(?:\.(\d+))?) ± (\d+)(?:\.(\d+))?(?![\d.×])/,
      (all, value, places = "", whole, rest = "") =>
        places.length === rest.length ? `${value}(${Number(whole + rest)})` : all,
    );
  const groups = sheet.groups.map((group) => ({
    ...group,
    lines: group.lines.map((line) => ({
      ...line,
      cells: line.cells.map(({ text }) => ({ text: bracketed(text) })),
    })),
  }));
  return {
    ...sheet,
    groups,
    notes: ["A number in brackets is the error in the last digits.", ...sheet.notes],
  };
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
export function toLatex(given: Sheet): string {
  const sheet = runsOf(widthsOf(given)).length > 1 ? concise(given) : given;
  const { title, columns, flags, notes, warnings } = sheet;
  const widths = widthsOf(sheet);
  const hosts = columns.flatMap(({ name, crystal }) => (crystal ? [`${name}: ${crystal}.`] : []));
  const items = [...hosts, ...flags, ...notes, ...warnings].map((item) => `\\item ${texText(item)}`);
  const lines = [
    `% ${texText(title)}`,
    `\\begingroup\\footnotesize\\setlength{\\tabcolsep}{${PADDING}em}\\renewcommand{\\arraystretch}{1.15}`,
    ...runsOf(widths).flatMap((run) => tablesOf(sheet, run, widths)),
    ...(items.length > 0 ? ["\\begin{itemize}\\raggedright", ...items, "\\end{itemize}"] : []),
    "\\endgroup",
  ];
  return `${lines.join("\n")}\n`;
}

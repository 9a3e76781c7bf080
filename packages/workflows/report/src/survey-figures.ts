// Figures that set a survey's potentials side by side. A column has the same colour and symbol in all of them.
import * as Plot from "@observablehq/plot";
import { linearAxis, type Axis } from "./axes.js";
import { smoothed } from "./barrier.js";
import { chart, COLOURS, type LegendEntry } from "./chart.js";
import { curveMarks, seriesStyle, type Point } from "./curves.js";
import type { Sheet, SheetLine } from "./sheet.js";
import { labelled, shorten } from "./text.js";
import type { Figure } from "./types.js";

/** The height that a line of the table gets in a figure, and what each further column adds, in pixels. */
const [LINE, COLUMN] = [22, 6];
/** The most characters of a line's label, and of a column's. */
const [LINE_LABEL, COLUMN_LABEL] = [46, 60];

const fileName = (text: string): string =>
  text
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join("-") ?? "figure";
const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** The look of each column. */
type Styles = readonly Required<Omit<LegendEntry, "hollow">>[];

/** What the descriptions of some lines say before their common last part, and that part. */
function parted(lines: readonly SheetLine[], otherwise: string): { labels: string[]; quantity: string } {
  const parts = lines.map(({ description }) => /^(.*), ([^,]*)$/.exec(description)?.slice(1) ?? []);
  const [[, quantity]] = parts;
  return quantity && parts.every(([, last]) => last === quantity)
    ? { labels: parts.map(([first]) => first), quantity: capitalised(quantity) }
    : { labels: lines.map(({ description }) => description), quantity: otherwise };
}

/** The values of some lines that share a unit: a row of symbols for each. */
function valuesFigure(heading: string, lines: readonly SheetLine[], styles: Styles): Figure<string> {
  const [{ unit }] = lines;
  const { labels, quantity } = parted(lines, /^(?:eV|J\/m²)$/.test(unit) ? "Energy" : "Value");
  const shown = styles.filter((_, k) => lines.some(({ cells }) => cells[k].value !== undefined));
  const height = LINE + COLUMN * shown.length;
  const dots = lines.flatMap(({ cells }, row) =>
    cells.flatMap(({ value, error = 0, isSaddle }, k) => {
      const offset = (COLUMN / height) * (shown.indexOf(styles[k]) - (shown.length - 1) / 2);
      return value === undefined ? [] : { ...styles[k], value, error, hollow: isSaddle, y: -row - offset };
    }),
  );
  const y: Axis = {
    label: "",
    type: "linear",
    domain: [0.5 - lines.length, 0.5],
    ticks: lines.map((_, row) => -row),
    format: (tick) => shorten(labels[Math.abs(tick)], LINE_LABEL),
  };
  const ends = dots.flatMap(({ value, error }) => [value - error, value + error]);
  const saddle: LegendEntry = {
    label: "not a minimum",
    colour: COLOURS.grey,
    symbol: "circle",
    hollow: true,
  };
  const svg = chart({
    title: heading,
    x: linearAxis(labelled(quantity, unit), ends, 0.08, 6),
    y,
    height: height * lines.length,
    legend: [...shown, ...(dots.some(({ hollow }) => hollow) ? [saddle] : [])],
    marks: [
      dots.map(({ value, error, y, colour }) =>
        Plot.line(
          [value - error, value + error].map((x) => [x, y]),
          { stroke: colour },
        ),
      ),
      curveMarks(dots.map((dot) => ({ ...dot, scatter: true, radius: 4.5, points: [[dot.value, dot.y]] }))),
    ],
  });
  return {
    name: fileName(heading),
    svg,
    caption: `${heading}. Most error bars are smaller than the symbols.`,
  };
}

/** The paths or γ-lines of a line's potentials, if any has one. A compared value is a dashed level. */
function curvesFigure({ name, description, unit, cells }: SheetLine, styles: Styles): Figure<string>[] {
  const curves = cells.flatMap(({ path, gammaLine, value = 0, error = 0 }, k) => {
    const points = (path ?? gammaLine)?.map(({ coordinate, energy }): Point => [coordinate, energy]);
    // A path whose barrier is below the error shows only noise.
    return points && value > error ? { ...styles[k], points, line: path ? smoothed(path) : points } : [];
  });
  if (curves.length === 0) return [];
  const isPath = cells.some(({ path }) => path);
  const levels = cells.flatMap(({ value, path, gammaLine }, k) => {
    if (value === undefined || path || gammaLine) return [];
    const { label, colour } = styles[k];
    return { label, colour, points: [0, 1].map((x): Point => [x, value]) };
  });
  const energies = [...curves.flatMap(({ line }) => line), ...levels.flatMap(({ points }) => points)];
  const subject = description.replace(/, (?:barrier|energy|Peierls barrier per period)$/, "");
  const quantity = isPath
    ? `Energy${description.endsWith("per period") ? " per period" : ""}`
    : "Fault energy";
  const svg = chart({
    title: description,
    x: linearAxis(`${subject}: share of the ${isPath ? "path" : "slip"}`, [0, 1], 0.03),
    y: linearAxis(
      labelled(quantity, unit),
      energies.map(([, energy]) => energy),
    ),
    legend: [...curves, ...levels],
    marks: [
      curves.map(({ line, colour }) =>
        Plot.line(line, { stroke: colour, strokeWidth: 1.6, curve: "monotone-x" }),
      ),
      curveMarks([...curves.map((curve) => ({ ...curve, scatter: true, radius: 3 })), ...levels]),
    ],
  });
  const what = isPath
    ? "the energy along the minimum-energy path"
    : "the γ-line, relaxed along the plane's normal alone";
  const compared = levels.length > 0 ? " A dashed line is a value of the top alone." : "";
  return [{ name: fileName(name), svg, caption: `${subject}: ${what}.${compared}` }];
}

/** A figure of each group's values, and one of each line that has paths or γ-lines. No two have one name. */
export function surveyFigures({ columns, groups }: Sheet): Figure<string>[] {
  const styles = columns.map(({ name }, k) => ({ label: shorten(name, COLUMN_LABEL), ...seriesStyle(k) }));
  const plotted = groups.filter(({ isPlotted }) => isPlotted);
  const values = plotted.flatMap(({ heading, lines }) => {
    const known = lines.filter(({ cells }) => cells.some(({ value }) => value !== undefined));
    return [...new Set(known.map(({ unit }) => unit))].map((unit) =>
      valuesFigure(
        heading,
        known.filter((line) => line.unit === unit),
        styles,
      ),
    );
  });
  const curves = plotted.flatMap(({ lines }) => lines.flatMap((line) => curvesFigure(line, styles)));
  return [...values, ...curves].map((figure, k, all) => {
    const earlier = all.slice(0, k).filter(({ name }) => name === figure.name).length;
    return earlier > 0 ? { ...figure, name: `${figure.name}--${earlier + 1}` } : figure;
  });
}

import { getOrCompute } from "@optatc/core";
import { estimateColumn, isStandIn, MAIN_COLUMNS, quantityIn } from "@optatc/results";
import { extent, linearAxis, logAxis, type Axis } from "./axes.js";
import { chart } from "./chart.js";
import { barMarks, curveMarks, MOST_SERIES, seriesStyle, type Point } from "./curves.js";
import { dots } from "./drawing.js";
import { gallery, page, paragraph, preformatted, section, table, warning } from "./page.js";
import { aligned, count, headed, number, shorten } from "./text.js";
import type { Figure, Report, SweepPoint, SweepReportInput } from "./types.js";

/** A report shows this much at most. The sweep's own table has everything. */
const LIMITS = { figures: 24, rows: 300, failures: 100, labels: 24, curvePoints: 300 };

/** What describes a run rather than the crystal. It is in the table, and plotted only for want of anything else. */
const BOOKKEEPING = /^(?:r_\w+|cells|atoms|dof|iterations|seconds|mismatch|regions|\w+_estimate)$/;

/** A swept key: each point's value as text, and its place along an axis. */
interface Dimension {
  readonly key: string;
  readonly texts: readonly string[];
  readonly places: readonly number[];
  readonly distinct: number;
  readonly axis: Axis;
  readonly numeric: boolean;
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

function labelOf(name: string, { units }: SweepReportInput): string {
  return headed(shorten(name, 40), Object.hasOwn(units, name) ? units[name] : "");
}

function axisOver(label: string, values: readonly number[]): Axis {
  const [low, high] = extent(values);
  return low > 0 && high >= 100 * low ? logAxis(label, values) : linearAxis(label, values);
}

function dimensionOf(key: string, points: readonly SweepPoint[], label: string): Dimension {
  const values = points.map(({ parameters }) => parameters[key]);
  const texts = values.map(textOf);
  const names = [...new Set(texts)];
  const common = { key, texts, distinct: names.length };
  if (values.every(Number.isFinite)) {
    const places = values.map(Number);
    // An even grid stays linear, however near zero it starts.
    const sorted = [...new Set(places)].sort((a, b) => a - b);
    const even = sorted[sorted.length >> 1] > 0.25 * sorted[sorted.length - 1];
    return { ...common, places, numeric: true, axis: (even ? linearAxis : axisOver)(label, places) };
  }
  const index = new Map(names.map((name, k) => [name, k]));
  const stride = Math.ceil(names.length / LIMITS.labels);
  const axis: Axis = {
    label,
    type: "linear",
    domain: [-0.5, names.length - 0.5],
    ticks: [...names.keys()].filter((k) => k % stride === 0),
    format: (k) => shorten(names[k], 28),
  };
  return { ...common, places: texts.map((text) => index.get(text) ?? 0), numeric: false, axis };
}

/** The indices of the points, grouped by their values of some keys. */
function groupBy(indices: readonly number[], keys: readonly Dimension[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const k of indices) {
    const name = keys.map(({ key, texts }) => `${key} = ${texts[k]}`).join(", ");
    getOrCompute(groups, name, () => []).push(k);
  }
  return groups;
}

/** How the points are told apart when `along` is the x axis: by all other keys if few enough, else by one, or not. */
function seriesOf(
  along: Dimension,
  all: readonly Dimension[],
): { groups: Map<string, number[]>; complete: boolean } {
  const others = all.filter((other) => other !== along && other.distinct > 1);
  const complete = others.reduce((product, { distinct }) => product * distinct, 1) <= MOST_SERIES;
  const keys = complete ? others : others.filter(({ distinct }) => distinct <= MOST_SERIES).slice(0, 1);
  return { groups: groupBy([...along.texts.keys()], keys), complete };
}

function plot(
  answer: string,
  label: string,
  along: Dimension,
  series: ReturnType<typeof seriesOf>,
  points: readonly SweepPoint[],
): Omit<Figure, "name"> {
  const values = points.map((point) => point.values[answer] ?? NaN);
  const detailed = points.length <= LIMITS.curvePoints;
  const estimate = detailed && estimateColumn(answer);
  const errors = points.map((point) => (estimate ? (point.values[estimate] ?? 0) : 0));
  const curves = [...series.groups].map(([name, group], k) => {
    const indices = group
      .filter((i) => Number.isFinite(values[i]))
      .sort((i, j) => along.places[i] - along.places[j]);
    const curve = indices.map((i): Point => [along.places[i], values[i]]);
    return {
      label: shorten(name, 64),
      ...seriesStyle(k),
      indices,
      points: curve,
      scatter: !(series.complete && along.numeric),
    };
  });
  const span = values.flatMap((value, k) => [value - errors[k], value + errors[k]]);
  const bars = curves.flatMap(({ indices, colour }) =>
    indices
      .filter((i) => errors[i] > 0)
      .map((i) => ({ x: along.places[i], y: values[i], error: errors[i], colour })),
  );
  const svg = chart({
    x: along.axis,
    y: (/error|estimate|mismatch|seconds/.test(answer) ? axisOver : linearAxis)(label, span),
    slanted:
      !along.numeric &&
      along.axis.ticks.some((tick) => along.axis.format(tick).length * along.axis.ticks.length > 58),
    legend: curves
      .filter(({ label }) => label !== "")
      .map((curve) => (detailed ? curve : { ...curve, symbol: "circle" })),
    marks: detailed ? [barMarks(bars), curveMarks(curves)] : [],
    draw: (frame) =>
      (detailed ? [] : curves)
        .map(({ points, colour }) =>
          dots(frame, { count: points.length, x: (k) => points[k][0], y: (k) => points[k][1] }, 2, colour),
        )
        .join(""),
  });
  const spread = series.complete ? "" : " The points above one value differ in the other keys.";
  return {
    svg,
    caption: `${answer} against ${along.key}.${spread}${errors.some((error) => error > 0) ? " Bars are the error estimates." : ""}`,
  };
}

function figuresOf(
  input: SweepReportInput,
  points: readonly SweepPoint[],
  answers: readonly string[],
): { figures: Figure<string>[]; omitted: number } {
  if (points.length === 0) return { figures: [], omitted: 0 };
  const dimensions = input.keys.map((key) => dimensionOf(key, points, labelOf(key, input)));
  const varied = dimensions.filter(({ distinct }) => distinct > 1);
  const axes = (varied.length > 0 ? varied : dimensions.slice(0, 1)).map((along) => ({
    along,
    series: seriesOf(along, dimensions),
  }));
  const ranges = new Map(
    answers.map((answer) => [answer, extent(points.map(({ values }) => values[answer]))]),
  );
  const sizeOf = (answer: string): number => Math.max(...(ranges.get(answer) ?? []).map(Math.abs));
  const interesting = answers.filter((answer) => {
    const [low, high] = ranges.get(answer) ?? [0, 0];
    // A component that symmetry makes zero holds only rounding noise.
    const quantity = quantityIn(answer);
    const noise =
      quantity?.shape === "tensor" &&
      answers.some((other) => other.startsWith(quantity.column) && sizeOf(answer) < 1e-5 * sizeOf(other));
    return MAIN_COLUMNS.includes(answer) || (high > low && !noise && !BOOKKEEPING.test(answer));
  });
  const pairs = (interesting.length > 0 ? interesting : answers).flatMap((answer) =>
    axes.map((axis) => ({ answer, ...axis })),
  );
  const slug = (text: string): string =>
    text
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .slice(0, 50);
  const names = new Set<string>();
  const figures = pairs.slice(0, LIMITS.figures).map(({ answer, along, series }, k) => {
    const plain = `sweep-${slug(answer)}-by-${slug(along.key)}`;
    const name = names.has(plain) ? `${plain}-${k}` : plain;
    names.add(name);
    return { name, ...plot(answer, labelOf(answer, input), along, series, points) };
  });
  return { figures, omitted: pairs.length - figures.length };
}

/** The report of a sweep. */
export function sweepReport(input: SweepReportInput): Report<string> {
  const { keys, points } = input;
  const failed = points.filter(({ error }) => error !== undefined);
  const done = points.filter(({ error }) => error === undefined);
  const found = new Set<string>();
  for (const { values } of done)
    for (const name in values)
      if (!found.has(name) && Number.isFinite(values[name]) && !isStandIn(name, values)) found.add(name);
  const answers = [...new Set([...MAIN_COLUMNS.filter((name) => found.has(name)), ...found])];
  const { figures, omitted } = figuresOf(input, done, answers);
  const isEnergy = new Set(
    answers.filter((answer) => quantityIn(answer)?.column === answer && quantityIn(answer)?.unit === "eV"),
  );
  const headings = keys.map((key) => labelOf(key, input));
  const parametersOf = ({ parameters }: SweepPoint): string[] =>
    keys.map((key) => shorten(textOf(parameters[key]), 120));
  const first = (shown: number, total: number): string =>
    paragraph(
      total > shown
        ? `These are the first ${shown} of ${count(total)}. The CSV file and result.json have them all.`
        : "",
    );
  const html = page(input.title, [
    paragraph(
      `A sweep over ${keys.join(", ")}: ${count(done.length)} of ${count(points.length)} points have an answer.`,
    ),
    failed.length > 0
      ? warning(
          `Without an answer, and not plotted: ${count(failed.length)} of the points. The causes are listed below.`,
        )
      : "",
    section(
      "Answers",
      gallery(figures),
      paragraph(omitted > 0 ? `${omitted} further plots are left out.` : ""),
    ),
    section(
      "Points without an answer",
      first(LIMITS.failures, failed.length),
      table(
        [...headings, "Cause"],
        failed
          .slice(0, LIMITS.failures)
          .map((point) => [...parametersOf(point), shorten(point.error ?? "", 1000)]),
        true,
      ),
    ),
    section(
      "Points",
      first(LIMITS.rows, done.length),
      table(
        [...headings, ...answers.map((answer) => labelOf(answer, input))],
        done
          .slice(0, LIMITS.rows)
          .map((point) => [
            ...parametersOf(point),
            ...answers.map((answer) =>
              isEnergy.has(answer) ? aligned(point.values[answer], 8) : number(point.values[answer], 6),
            ),
          ]),
      ),
    ),
    section("Input", preformatted(input.input)),
  ]);
  return { html, figures };
}

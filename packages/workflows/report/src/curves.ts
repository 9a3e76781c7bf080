import * as Plot from "@observablehq/plot";
import { logAxis } from "./axes.js";
import { chart, COLOURS, type LegendEntry } from "./chart.js";
import { shorten } from "./text.js";
import type { LogLogPlot } from "./types.js";

/** x and y. */
export type Point = readonly [number, number];

/** A line through points. It has symbols at them, or else is dashed. An empty label keeps it out of the legend. */
export interface Curve extends LegendEntry {
  readonly points: readonly Point[];
  /** Draws the symbols without the line. */
  readonly scatter?: boolean;
  /** The size of the symbols. Default: 4. */
  readonly radius?: number;
}

const SYMBOLS = ["circle", "square", "triangle", "diamond", "hexagon", "star", "cross"] as const;
const PALETTE = Object.values(COLOURS);

/** The number of series that differ in colour. */
export const MOST_SERIES: number = PALETTE.length;

/** The look of series number `index`. Symbols differ as well as colours, for print in grey. */
export function seriesStyle(index: number): { colour: string; symbol: Plot.SymbolName } {
  return { colour: PALETTE[index % PALETTE.length], symbol: SYMBOLS[index % SYMBOLS.length] };
}

/** The marks of some curves. The first is on top. */
export function curveMarks(curves: readonly Curve[]): Plot.Markish[] {
  return curves.toReversed().map(({ points, colour, symbol, hollow, scatter, radius = 4 }) => {
    const line = symbol ? { strokeWidth: 1.6 } : { strokeWidth: 1.1, strokeDasharray: "5 3" };
    const paint = hollow ? { fill: "white", stroke: colour } : { fill: colour };
    return [
      scatter ? null : Plot.line([...points], { stroke: colour, ...line }),
      symbol ? Plot.dot([...points], { symbol, r: points.length > 40 ? 2 : radius, ...paint }) : null,
    ];
  });
}

/** A value with its error, at some x. */
export interface ErrorBar {
  readonly x: number;
  readonly y: number;
  readonly error: number;
  readonly colour: string;
}

/** The lower and the upper end of an error bar. */
export const endsOf = ({ y, error }: ErrorBar): number[] => [y - error, y + error];

/** The marks of some error bars. */
export function barMarks(bars: readonly ErrorBar[]): Plot.Markish[] {
  return bars.map((bar) =>
    Plot.line(
      endsOf(bar).map((y) => [bar.x, y]),
      { stroke: bar.colour, strokeWidth: 1 },
    ),
  );
}

/** Whether a point can be shown on logarithmic axes. */
export function isPositive([x, y]: Point): boolean {
  return x > 0 && y > 0 && x < Infinity && y < Infinity;
}

/** Draws curves on logarithmic axes. */
export function logLogChart(xLabel: string, yLabel: string, all: readonly Curve[]): string {
  const curves = all.map((curve) => ({ ...curve, points: curve.points.filter(isPositive) }));
  const [xs, ys] = [0, 1].map((axis) => curves.flatMap(({ points }) => points.map((point) => point[axis])));
  return chart({
    x: logAxis(xLabel, xs),
    y: logAxis(yLabel, ys),
    legend: curves.filter(({ label }) => label !== ""),
    marks: curveMarks(curves),
  });
}

/** Draws named series on logarithmic axes. */
export function logLogPlot({ series, xLabel, yLabel }: LogLogPlot): string {
  const curves = series.map(({ name, points }, k) => ({
    label: shorten(name, 60),
    points,
    ...seriesStyle(k),
  }));
  return logLogChart(xLabel, yLabel, curves);
}

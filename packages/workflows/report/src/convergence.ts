import { mainQuantities, readingOf, unitIn, type RunResult } from "@optatc/results";
import { linearAxis, logAxis } from "./axes.js";
import { chart, COLOURS } from "./chart.js";
import {
  barMarks,
  curveMarks,
  endsOf,
  isPositive,
  logLogChart,
  seriesStyle,
  type Curve,
  type Point,
} from "./curves.js";
import { labelled, minus, shorten } from "./text.js";
import type { Figure, ReportInput } from "./types.js";

const DOF = "Degrees of freedom (free nodes)";

/** The errors that have slopes, with their names. */
export const ERRORS = [
  { key: "error_energy_norm", name: "convergence-energy-norm", label: "Strain error, ℓ² norm" },
  { key: "error_max_norm", name: "convergence-max-norm", label: "Strain error, maximum norm" },
  { key: "error_energy", name: "convergence-energy", label: "Energy error" },
] as const;

/** The methods of some runs, each once. The optimization-based coupling is first, so its colour never changes. */
export function methodsOf(runs: readonly RunResult[]): string[] {
  const methods = runs.map(({ method }) => method);
  return [...new Set([...methods.filter((method) => method === "optimization"), ...methods])];
}

/** A slope to two decimals. */
export function slopeText(slope: number): string {
  return minus(slope.toFixed(2));
}

/** One curve for each method that has a point. A method looks the same in every figure. */
function byMethod(
  runs: readonly RunResult[],
  pointOf: (run: RunResult) => Point,
): (Curve & { method: string })[] {
  return methodsOf(runs)
    .map((method, k) => ({
      method,
      label: shorten(method, 30),
      ...seriesStyle(k),
      // Methods often agree, and then their symbols nest instead of hiding one another.
      hollow: k > 0,
      radius: 3.5 + Math.min(k, 4) * 1.1,
      points: runs
        .filter((run) => run.method === method)
        .sort((a, b) => a.dof - b.dof)
        .map(pointOf)
        .filter((point) => point.every(Number.isFinite)),
    }))
    .filter(({ points }) => points.length > 0);
}

/** A line of the given slope that runs just under a curve. */
function guide(points: readonly Point[], slope: number, colour: string): Curve {
  const xs = [points[0][0], points[points.length - 1][0]];
  const factor = 0.75 * Math.min(...points.map(([x, y]) => y / x ** slope));
  return { label: "", colour, points: xs.map((x) => [x, factor * x ** slope]) };
}

const positive = (value: number | undefined): number => Math.abs(value ?? NaN) || NaN;
const enough = (curves: readonly Curve[]): boolean => curves.flatMap(({ points }) => points).length > 1;

function errorFigures({ runs, slopes = {}, predicted_slopes = {}, units }: ReportInput): Figure[] {
  return ERRORS.flatMap(({ key, name, label }): Figure[] => {
    const data = byMethod(runs, (run) => [run.dof, positive(run[key])]);
    if (!enough(data)) return [];
    const guides: Curve[] = [];
    const curves = data.map((curve) => {
      const [fitted, predicted] = [slopes[curve.method]?.[key], predicted_slopes[curve.method]?.[key]];
      const guided = predicted !== undefined && curve.points.length > 1;
      if (guided) guides.push(guide(curve.points, predicted, curve.colour));
      const theory = guided ? ` (theory ${slopeText(predicted)})` : "";
      return {
        ...curve,
        label: curve.label + (fitted === undefined ? "" : `: ${slopeText(fitted)}`) + theory,
      };
    });
    if (guides.length > 0) guides.push({ label: "slope in theory", colour: COLOURS.grey, points: [] });
    const unit = key === "error_energy" ? units.energy : units.length;
    const caption = `${label}, against degrees of freedom.${data.some(({ method }) => slopes[method]?.[key] !== undefined) ? " The legend gives the fitted slopes." : ""}`;
    return [{ name, svg: logLogChart(DOF, labelled(label, unit), [...curves, ...guides]), caption }];
  });
}

function timeFigure({ runs, units }: ReportInput): Figure[] {
  const curves = byMethod(runs, (run) => [positive(run.seconds), positive(run.error_energy_norm)]);
  if (!enough(curves)) return [];
  const svg = logLogChart("Wall time of the solve (s)", labelled(ERRORS[0].label, units.length), curves);
  return [{ name: "convergence-time", svg, caption: "Strain error against the time that each run took." }];
}

function boundFigure({ runs, units }: ReportInput, method: string): Figure[] {
  const own = runs.filter((run) => run.method === method).sort((a, b) => a.dof - b.dof);
  const terms = [
    ["error_energy_norm", "error"],
    ["bound_truncation", "truncation ‖Du‖"],
    ["bound_coarsening", "coarsening ‖hD²u‖"],
  ] as const;
  const curves = terms
    .map(([key, label], k) => ({
      label,
      ...seriesStyle(k === 0 ? methodsOf(runs).indexOf(method) : 5 + k),
      hollow: k > 0,
      points: own.map((run): Point => [run.dof, run[key] ?? NaN]).filter(isPositive),
    }))
    .filter(({ points }) => points.length > 1);
  if (curves.length < 2) return [];
  const caption = `The error of ${method} and the terms of its conjectured bound: the strain beyond the mesh, and what the elements cannot resolve.`;
  return [
    { name: "convergence-bound", svg: logLogChart(DOF, labelled("ℓ² norm", units.length), curves), caption },
  ];
}

function energyFigure({ runs, units }: ReportInput): Figure[] {
  const [main] = mainQuantities("run", runs);
  if (!main) return [];
  const { key, label, unit } = main;
  const energyOf = (run: RunResult): number => (readingOf(run, key)?.value as number) ?? NaN;
  const estimateOf = (run: RunResult): number => readingOf(run, key)?.estimate ?? NaN;
  const curves = byMethod(runs, (run) => [run.dof, energyOf(run)]);
  if (!enough(curves)) return [];
  const bars = runs
    .map((run) => ({
      x: run.dof,
      y: energyOf(run),
      error: estimateOf(run),
      ...seriesStyle(methodsOf(runs).indexOf(run.method)),
    }))
    .filter(({ y, error }) => Number.isFinite(y + error));
  const svg = chart({
    x: logAxis(
      DOF,
      runs.map(({ dof }) => dof),
    ),
    y: linearAxis(labelled(label, unitIn(units, unit)), [...runs.map(energyOf), ...bars.flatMap(endsOf)]),
    legend: curves,
    marks: [barMarks(bars), curveMarks(curves)],
  });
  return [
    {
      name: "energy",
      svg,
      caption: `${label} of each run.${bars.length > 0 ? " Bars are its error estimates." : ""}`,
    },
  ];
}

/** The figures that compare runs. The bound is shown for `method`. */
export function convergenceFigures(input: ReportInput, method: string): Figure[] {
  return [
    ...errorFigures(input),
    ...energyFigure(input),
    ...boundFigure(input, method),
    ...timeFigure(input),
  ];
}

/** The residual of each step of the last run. */
export function iterationFigure({ fields: { history } }: ReportInput): Figure[] {
  const curves = [...new Set(history.map(({ stage }) => stage))]
    .map((name, k) => {
      const points = history.flatMap(({ stage, residual }, step): Point[] =>
        stage === name ? [[step + 1, residual]] : [],
      );
      return { label: shorten(name, 30), ...seriesStyle(k), points: points.filter(isPositive) };
    })
    .filter(({ points }) => points.length > 0);
  if (curves.length === 0) return [];
  // A stage that comes back later is not joined across the steps between.
  const stretches = curves.flatMap((curve) => {
    const starts = [...curve.points.keys()].filter(
      (k) => k === 0 || curve.points[k][0] > curve.points[k - 1][0] + 1,
    );
    return starts.map((start, k) => ({ ...curve, points: curve.points.slice(start, starts[k + 1]) }));
  });
  const steps = linearAxis("Step", [0.5, history.length + 0.5], 0.01);
  const svg = chart({
    x: { ...steps, ticks: steps.ticks.filter(Number.isInteger), format: String },
    y: logAxis(
      "Residual",
      curves.flatMap(({ points }) => points.map(([, y]) => y)),
    ),
    legend: curves,
    marks: curveMarks(stretches),
  });
  const zero = history.some(({ residual }) => residual === 0)
    ? " A residual of exactly zero is not drawn."
    : "";
  const caption = `Each stage drives its own residual to zero; that of the coupling is the largest strain of a step.${zero}`;
  return [{ name: "iterations", svg, caption }];
}

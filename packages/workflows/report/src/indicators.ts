import { measured } from "@optatc/results";
import { extent } from "./axes.js";
import { rampIndex } from "./chart.js";
import { isPositive, logLogChart, seriesStyle, type Point } from "./curves.js";
import { polygons } from "./drawing.js";
import { RAMP_PAINTS, sizeBar } from "./field-maps.js";
import { map, type FlatScene } from "./map.js";
import type { Scene } from "./scene.js";
import { labelled, number } from "./text.js";
import type { Figure } from "./types.js";

/** The maps reach this many times as far as the atoms do. */
const REACH = 4;
/** Their colours span this many powers of ten. */
const DECADES = 3;

const TERMS = [
  ["indicator", "all indicators"],
  ["error_energy_norm", "true error"],
  ["indicator_coarsening", "elements"],
  ["indicator_modelling", "modelling"],
  ["indicator_boundary", "boundary"],
] as const;

/** What the indicators of the last run add up to. */
export function indicatorSummary({ indicators, units }: Scene): string {
  if (!indicators) return "";
  const [total, coarsening, modelling, boundary] = (
    ["total", "coarsening", "modelling", "boundary"] as const
  ).map((part) => measured(number(indicators[part], 2), units.length));
  return `The forces that the solution leaves put its ℓ² strain error at ${total}. That is an estimate and no bound. Its parts add in squares: ${coarsening} from the elements, ${modelling} from the Cauchy-Born rule and the coupling, and ${boundary} from the outer boundary.`;
}

function seriesFigure({ input, run, units }: Scene): Figure[] {
  const own = input.runs.filter(({ method }) => method === run.method);
  const curves = TERMS.map(([key, label], k) => ({
    label,
    ...seriesStyle(k),
    hollow: k > 1,
    points: own.map((each): Point => [each.dof, each[key] ?? NaN]).filter(isPositive),
  })).filter(({ points }) => points.length > 1);
  if (curves.length === 0 || own.every(({ indicator }) => indicator === undefined)) return [];
  const svg = logLogChart(
    "Degrees of freedom (free nodes)",
    labelled("ℓ² strain error", units.length),
    curves,
  );
  return [
    {
      name: "convergence-indicator",
      svg,
      caption: `The indicators of each run of ${run.method}, and their parts.`,
    },
  ];
}

function maps(scene: FlatScene): Figure[] {
  const { indicators, shapes, atomistic, whole, units, where } = scene;
  const range = extent((indicators?.elements ?? []).filter((value) => value > 0));
  if (!indicators || !(range[1] > 0)) return [];
  const view = whole.half < REACH * atomistic.half ? whole : { ...atomistic, half: REACH * atomistic.half };
  const mapOf = (label: string, values: Float64Array): string => {
    const colourBar = sizeBar(labelled(label, units.length), range, DECADES);
    const classOf = (element: number): number =>
      values[element] > 0 ? rampIndex(colourBar, values[element]) : 0;
    return map(scene, view, { colourBar, draw: (frame) => polygons(frame, shapes, classOf, RAMP_PAINTS, 2) });
  };
  const figures: Figure[] = [
    {
      name: "indicators",
      svg: mapOf("Indicator", indicators.elements),
      caption: `The estimated strain error of each element. On the best mesh it is about the same everywhere beyond the atoms.${where}`,
    },
  ];
  if (!indicators.errors) return figures;
  const svg = mapOf("True error", indicators.errors.elements);
  return [
    ...figures,
    { name: "local-errors", svg, caption: "The true strain error of each element, on the same scale." },
  ];
}

/** The indicators of each run, and where those of the last one lie. */
export function indicatorFigures(scene: Scene, flat?: FlatScene): Figure[] {
  return [...seriesFigure(scene), ...(flat ? maps(flat) : [])];
}

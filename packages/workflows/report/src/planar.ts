import * as Plot from "@observablehq/plot";
import type { PlanarStructure, Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { indicesText, unitIn, type GammaResult } from "@optatc/results";
import { linearAxis, type Axis } from "./axes.js";
import { chart, COLOURS, MAP_SIZE, RAMP, rampIndex } from "./chart.js";
import { curveMarks, seriesStyle, type Curve } from "./curves.js";
import { speciesPaints } from "./species.js";
import { labelled } from "./text.js";
import type { Figure, ReportInput } from "./types.js";

/** A side view reaches this many spacings from the plane. */
const VIEWED = 4;
/** A γ-surface has this many contour lines. */
const CONTOURS = 11;

/** The axes and the height of a map that shows these ranges at one scale. */
export function equalAxes(
  labels: readonly string[],
  xs: readonly number[],
  ys: readonly number[],
): { x: Axis; y: Axis; height: number; scale: number } {
  const [across, up] = [xs, ys].map((values) => linearAxis("", values, 0.04).domain);
  const width = Math.max(across[1] - across[0], up[1] - up[0]);
  const height = Math.max(160, Math.round((MAP_SIZE * (up[1] - up[0])) / width));
  const around = (label: string, [low, high]: readonly number[], span: number): Axis =>
    linearAxis(label, [(low + high - span) / 2, (low + high + span) / 2], 0);
  return {
    x: around(labels[0], across, width),
    y: around(labels[1], up, (width * height) / MAP_SIZE),
    height,
    scale: MAP_SIZE / width,
  };
}

function lineFigure({ points, top }: GammaResult, unit: string): Figure {
  const curves: Curve[] = [
    {
      label: "top",
      colour: COLOURS.vermilion,
      symbol: "star",
      radius: 6,
      scatter: true,
      points: [[top.fractions[0], top.energy]],
    },
    {
      label: "faults",
      ...seriesStyle(0),
      radius: 3,
      points: points.map(({ fractions, energy }) => [fractions[0], energy]),
    },
  ];
  const svg = chart({
    x: linearAxis(`Shift, as a fraction of ${indicesText(points[points.length - 1].shift)}`, [0, 1]),
    y: linearAxis(
      labelled("Fault energy", unit),
      [top, ...points].map(({ energy }) => energy),
    ),
    legend: curves,
    marks: curveMarks(curves),
  });
  return {
    name: "gamma-line",
    svg,
    caption: "The γ-line. At each shift the atoms are relaxed along the plane's normal alone.",
  };
}

/** The point on an edge of a triangle at which a linear function has a level, for each edge that crosses it. */
function crossings(corners: readonly Vector3[], level: number): Vector3[] {
  return corners.flatMap((from, k) => {
    const to = corners[(k + 1) % 3];
    return from[2] < level === to[2] < level
      ? []
      : [vec.add(from, vec.sub(to, from), (level - from[2]) / (to[2] - from[2]))];
  });
}

function surfaceFigure(
  { points, minima = [] }: GammaResult,
  { periods }: PlanarStructure,
  { units }: ReportInput,
): Figure {
  const count = Math.sqrt(points.length);
  const places = points.map(({ fractions, energy }) =>
    vec.add(vec.combine(periods, fractions), [0, 0, energy]),
  );
  // Each cell of the grid is cut along its shorter diagonal.
  const isAcute = vec.dot(periods[0], periods[1]) > 0;
  const triangles = places.flatMap((_, k) => {
    if (k % count === count - 1 || k >= places.length - count) return [];
    const [a, b, c, d] = [k, k + 1, k + count + 1, k + count].map((corner) => places[corner]);
    return isAcute
      ? [
          [a, b, d],
          [b, c, d],
        ]
      : [
          [a, b, c],
          [a, c, d],
        ];
  });
  const bar = linearAxis(
    labelled("Fault energy", unitIn(units, "J/m²")),
    points.map(({ energy }) => energy),
    0,
  );
  const levels = Array.from(
    { length: CONTOURS },
    (_, k) => bar.domain[0] + ((k + 0.5) * (bar.domain[1] - bar.domain[0])) / CONTOURS,
  );
  const dips = minima.map(({ fractions }) =>
    vec.combine(
      periods,
      fractions.map((share) => share - Math.floor(share)),
    ),
  );
  const svg = chart({
    map: true,
    ...equalAxes(
      ["x", "y"].map((axis) => labelled(`Shift along ${axis}`, units.length)),
      places.map(([x]) => x),
      places.map(([, y]) => y),
    ),
    colourBar: bar,
    legend: dips.length > 0 ? [{ label: "stable fault", colour: COLOURS.vermilion, symbol: "star" }] : [],
    marks: [
      Plot.dot(dips, { symbol: "star", r: 6, fill: COLOURS.vermilion, stroke: "white", strokeWidth: 0.6 }),
    ],
    draw({ x, y }) {
      const path = (corners: readonly Vector3[]): string =>
        corners
          .map((corner, k) => `${k > 0 ? "L" : "M"}${x(corner[0]).toFixed(1)} ${y(corner[1]).toFixed(1)}`)
          .join("");
      const fills = RAMP.map(() => "");
      for (const corners of triangles)
        fills[rampIndex(bar, (corners[0][2] + corners[1][2] + corners[2][2]) / 3)] += `${path(corners)}z`;
      const lines = levels
        .flatMap((level) => triangles.map((corners) => path(crossings(corners, level))))
        .join("");
      const areas = fills.map(
        (outline, k) =>
          outline && `<path d="${outline}" fill="${RAMP[k]}" stroke="${RAMP[k]}" stroke-width="0.6"/>`,
      );
      return `${areas.join("")}<path d="${lines}" fill="none" stroke="white" stroke-opacity="0.7" stroke-width="0.7"/>`;
    },
  });
  return {
    name: "gamma-surface",
    svg,
    caption:
      "The γ-surface over one period of the plane. At each shift the atoms are relaxed along the normal alone.",
  };
}

/** The γ-line or the γ-surface of a result, if it has one. */
export function gammaFigures(input: ReportInput): Figure[] {
  const { gamma, planar, units } = input;
  if (!gamma || !planar) return [];
  return [gamma.minima ? surfaceFigure(gamma, planar, input) : lineFigure(gamma, unitIn(units, "J/m²"))];
}

function layerFigure({ layers }: PlanarStructure, { units }: ReportInput): Figure {
  const changes = layers
    .slice(1)
    .map(({ height, displacement }, k): [number, number] => [
      (height + layers[k].height) / 2,
      displacement[2] - layers[k].displacement[2],
    ]);
  const svg = chart({
    x: linearAxis(
      labelled("Height above the cut", units.length),
      changes.map(([height]) => height),
    ),
    y: linearAxis(labelled("Change of spacing", units.length), [0, ...changes.map(([, change]) => change)]),
    marks: [
      Plot.ruleY([0], { stroke: COLOURS.grey }),
      curveMarks([{ label: "", ...seriesStyle(0), radius: 3, points: changes }]),
    ],
  });
  return {
    name: "layers",
    svg,
    caption:
      "How the distance between neighbouring layers changes as they relax. A negative change brings them closer.",
  };
}

/** The relaxed atoms near the plane, seen along x. Those in the far half of a period along x are hollow. */
function sideFigure(
  { periods, centres = [] }: PlanarStructure,
  { fields, spacing, units }: ReportInput,
): Figure {
  const { positions, displacements, species, cell = periods } = fields.atoms;
  const paints = speciesPaints(fields.atoms);
  const reach = VIEWED * spacing + Math.max(0, ...centres.map(([, , z]) => Math.abs(z)));
  const repeats = Math.ceil((2 * reach) / cell[1][1]);
  const columns = new Map<string, { y: number; z: number; colour: string; isFar: boolean }>();
  for (let atom = 0; atom < positions.length / 3; atom++)
    for (let copy = 0; copy < repeats; copy++) {
      const [x, y, z] = vec.add(vec.add(vec.at(positions, atom), vec.at(displacements, atom)), cell[1], copy);
      const share = x / periods[0][0] + 0.25;
      const colour = paints.get(species?.[atom] ?? 0)?.colour ?? COLOURS.blue;
      const isFar = share - Math.floor(share) > 0.5;
      // Atoms that hide one another are drawn once.
      if (Math.abs(z) < reach)
        columns.set([(20 * y) / spacing, (20 * z) / spacing].map(Math.round).join() + colour, {
          y,
          z,
          colour,
          isFar,
        });
    }
  const order = [...paints.values()].map(({ colour }) => colour);
  const dots = [...columns.values()].sort(
    (one, other) => order.indexOf(one.colour) - order.indexOf(other.colour),
  );
  const axes = equalAxes(
    ["y", "z"].map((axis) => labelled(axis, units.length)),
    dots.map(({ y }) => y),
    dots.map(({ z }) => z),
  );
  const svg = chart({
    map: true,
    ...axes,
    legend: [...paints.values()].map((paint) => ({ ...paint, symbol: "circle" })),
    marks: [Plot.ruleY([0], { stroke: COLOURS.grey, strokeDasharray: "5 3" })],
    draw: ({ x, y }) =>
      dots
        .map(
          (dot) =>
            `<circle cx="${x(dot.y).toFixed(1)}" cy="${y(dot.z).toFixed(1)}" r="${(0.17 * spacing * axes.scale).toFixed(1)}" fill="${dot.isFar ? "white" : dot.colour}" stroke="${dot.colour}" stroke-width="1.3"/>`,
        )
        .join(""),
  });
  return {
    name: "side-view",
    svg,
    caption:
      "The relaxed atoms, seen along x. Filled and hollow atoms lie in the two halves of a period along x, and the dashed line is the cut.",
  };
}

/** The relaxed structure of a planar defect. */
export function structureFigures(planar: PlanarStructure, input: ReportInput): Figure[] {
  return [sideFigure(planar, input), layerFigure(planar, input)];
}

import * as Plot from "@observablehq/plot";
import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { bound, isPerPeriod, measured, stepRows, type BarrierResult, type Units } from "@optatc/results";
import { linearAxis } from "./axes.js";
import { chart, COLOURS, RAMP, rampIndex } from "./chart.js";
import { curveMarks, type Curve, type Point } from "./curves.js";
import { paragraph, section, table } from "./page.js";
import { runsTables } from "./runs-tables.js";
import { headed, labelled, number, point, withSigns } from "./text.js";
import type { Figure, ReportInput } from "./types.js";
import { boxOf } from "./view-atoms.js";

/** The curve is drawn through this many points between two images. */
const SAMPLES = 12;
/** The picture shows this many spacings around the atoms that move most. */
const MARGIN = 1.35;
/** An atom's track is drawn if it is this share of the longest. */
const TRACKED = 0.04;

/** The cubics through the path's energies and slopes. */
export function smoothed(
  path: readonly Pick<BarrierResult["path"][number], "coordinate" | "energy" | "slope">[],
): Point[] {
  return path.slice(1).flatMap((to, k) => {
    const from = path[k];
    const [width, rise] = [to.coordinate - from.coordinate, to.energy - from.energy];
    return Array.from({ length: SAMPLES + 1 }, (_, n): Point => {
      const t = n / SAMPLES;
      const bulge = (1 - t) * (width * from.slope - rise) - t * (width * to.slope - rise);
      return [from.coordinate + t * width, from.energy + t * rise + t * (1 - t) * bulge];
    });
  });
}

function pathFigure(
  { path, path_error_estimate: estimate }: BarrierResult,
  units: Units,
  perPeriod: boolean,
): Figure {
  const kinds = [
    [undefined, "image", COLOURS.blue, "circle"],
    ["saddle", "saddle", COLOURS.vermilion, "triangle"],
    ["minimum", "minimum", COLOURS.green, "square"],
  ] as const;
  const curves = kinds.map(([kind, label, colour, symbol]): Curve => ({
    label,
    colour,
    symbol,
    scatter: true,
    radius: kind ? 5.5 : 4,
    points: path.filter((own) => own.kind === kind).map(({ coordinate, energy }) => [coordinate, energy]),
  }));
  const line = smoothed(path);
  const svg = chart({
    x: linearAxis("Share of the path", [0, 1], 0.03),
    y: linearAxis(
      labelled(perPeriod ? "Energy per period of the line" : "Energy", units.energy),
      line.map(([, energy]) => energy),
    ),
    height: 390,
    legend: curves,
    marks: [Plot.line(line, { stroke: COLOURS.blue, strokeWidth: 1.6 }), curveMarks(curves)],
  });
  const error =
    estimate === undefined ? "" : `, and are good to ${measured(withSigns(bound(estimate)), units.energy)}`;
  const caption = `The energy along the minimum-energy path, above the first state. The points are found at the first size and scaled to the barrier${error}. The curve follows their energies and forces.`;
  return { name: "path", svg, caption };
}

/** The columns of atoms around a line that glides. A screw's atoms move along the line of sight, so colour shows how far. */
function columnsFigure({ moved }: BarrierResult, { spacing, fields, units }: ReportInput): Figure {
  const { frames = [] } = fields;
  const { low, high } = boxOf(moved.flatMap(({ from, to }) => [from, to]));
  const centre = vec.mean([low, high]);
  const half = Math.max(high[0] - centre[0], high[1] - centre[1]) + MARGIN * spacing;
  const tracks = Array.from({ length: frames[0].length / 3 }, (_, atom) =>
    frames.map((frame) => vec.at(frame, atom)),
  ).filter(([start]) => [0, 1].every((c) => Math.abs(start[c] - centre[c]) < 0.95 * half));
  const way = (track: readonly Vector3[]): number =>
    Math.max(...track.map((place) => vec.norm(vec.sub(place, track[0]))));
  const longest = Math.max(...tracks.map(way));
  const [x, y] = [0, 1].map((c) =>
    linearAxis(labelled("xy"[c], units.length), [centre[c] - half, centre[c] + half], 0),
  );
  const bar = linearAxis(labelled("Distance moved", units.length), [0, longest], 0);
  const svg = chart({
    x,
    y,
    map: true,
    colourBar: bar,
    marks: tracks.map((track) => [
      Plot.dot([track[0]], {
        r: 9,
        fill: RAMP[rampIndex(bar, way(track))],
        stroke: "#444",
        strokeWidth: 0.5,
      }),
      way(track) > TRACKED * longest ? Plot.line(track, { stroke: COLOURS.vermilion, strokeWidth: 2 }) : null,
    ]),
  });
  const caption =
    "The columns of atoms in the first state, seen along the line. Colour shows how far each moves on the path, and a line its track in this plane.";
  return { name: "moves", svg, caption };
}

/** The energy along a barrier's path, and for a dislocation the columns that move. */
export function barrierFigures(input: ReportInput, barrier: BarrierResult): Figure[] {
  const columns = input.fields.core ? [columnsFigure(barrier, input)] : [];
  return [pathFigure(barrier, input.units, isPerPeriod(input)), ...columns];
}

/** The steps, the atoms that moved, and the barrier at each size. */
export function barrierSections(input: ReportInput, barrier: BarrierResult): string[] {
  const { core, mesh } = input.fields;
  const dimension = core ? 3 : mesh.dimension;
  const [heading, ...steps] = stepRows(input);
  return [
    ...(heading ? [section("Steps of the path", table(heading, steps))] : []),
    section(
      "Atoms that moved",
      table(
        [
          "Element",
          ...["Distance", "First state", "Saddle", "Final state"].map((name) =>
            headed(name, input.units.length),
          ),
        ],
        barrier.moved.map(({ element, from, saddle, to }) => [
          element,
          number(vec.norm(vec.sub(to, from)), 3),
          ...[from, saddle, to].map((place) => point(place, dimension)),
        ]),
      ),
    ),
    section(
      "Convergence of the barrier",
      paragraph("The path is found at the first size. Later sizes refine its minima and saddles."),
      ...runsTables(input),
    ),
  ];
}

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

/** The curve is drawn through this many points between two images. */
const SAMPLES = 12;
/** The picture shows this many spacings around the atoms that move most, and this many above and below them. */
const [MARGIN, DEPTH] = [1.35, 0.65];
/** An atom's track is drawn if it is this share of the longest. */
const TRACKED = 0.04;

/** The cubics through the path's energies and slopes. */
function smoothed(path: BarrierResult["path"]): Point[] {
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

/** Three axes: the first along the longest move, and the second towards what most moves across it. */
function axesOf({ moved }: BarrierResult, near: readonly Vector3[]): Vector3[] {
  const [{ from, saddle, to }] = moved;
  const longest = (ways: readonly Vector3[]): Vector3 =>
    ways.reduce((best, way) => (vec.norm(way) > 1.001 * vec.norm(best) ? way : best));
  const along = vec.unit(longest([vec.sub(to, from), vec.sub(saddle, from)]));
  const across = (way: Vector3): Vector3 => vec.add(way, along, -vec.dot(way, along));
  const bends = moved.flatMap((atom) =>
    [atom.saddle, atom.to].map((place) => across(vec.sub(place, atom.from))),
  );
  // A straight hop is drawn in a plane that holds one of the atoms that it squeezes past.
  const gates = near
    .map((place) => vec.sub(place, saddle))
    .filter((gap) => vec.norm(across(gap)) > 0.3 * vec.norm(gap))
    .sort((a, b) => vec.norm(a) - vec.norm(b));
  const bend = longest(bends);
  const isBent = vec.norm(bend) > 0.1 * vec.norm(vec.sub(to, from));
  const side = vec.unit(isBent ? bend : across(gates[0] ?? [along[1], along[2], -along[0]]));
  return [along, side, vec.cross(along, side)];
}

/** The atoms near the path's mover, with their tracks. Around a line or in a flat crystal, the view is along z. */
function movesFigure(barrier: BarrierResult, { spacing, fields, units }: ReportInput): Figure {
  const { moved, path } = barrier;
  const { frames = [] } = fields;
  const top = path.findIndex(({ energy }) => energy === Math.max(...path.map((own) => own.energy)));
  const places = (frame: Float64Array): Vector3[] =>
    Array.from({ length: frame.length / 3 }, (_, atom) => vec.at(frame, atom));
  const alongZ = fields.mesh.dimension < 3;
  const axes: readonly Vector3[] = alongZ
    ? [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ]
    : axesOf(barrier, places(frames[top]));
  const ends = moved.flatMap(({ from, to }) => [from, to]);
  const middle = alongZ ? vec.zero : moved[0].saddle;
  const turned = (place: Vector3): Vector3 =>
    vec.from(axes.map((axis) => vec.dot(axis, vec.sub(place, middle))));
  const box = [0, 1, 2].map((c) => ends.map((place) => turned(place)[c]));
  const centre = box.map((values) => (Math.min(...values) + Math.max(...values)) / 2);
  const reach = box.map((values, c) => Math.max(...values) - centre[c]);
  const half = Math.max(reach[0], reach[1]) + MARGIN * spacing;
  const tracks = places(frames[0])
    .map((_, atom) => frames.map((frame) => turned(vec.at(frame, atom))))
    .filter(([start]) => [0, 1].every((c) => Math.abs(start[c] - centre[c]) < 0.95 * half))
    .filter(([start]) => alongZ || Math.abs(start[2] - centre[2]) < reach[2] + DEPTH * spacing);
  const way = (track: readonly Vector3[]): number =>
    Math.max(...track.map((place) => vec.norm(vec.sub(place, track[0]))));
  const longest = Math.max(...tracks.map(way));
  const moving = tracks.filter((track) => way(track) > TRACKED * longest);
  const flat = ([x, y]: Vector3): Point => [x, y];
  const at = (own: readonly Vector3[][], frame: number): Point[] => own.map((track) => flat(track[frame]));
  const [x, y] = [0, 1].map((c) =>
    linearAxis(
      labelled((alongZ ? ["x", "y"] : ["Along the longest move", "Across it"])[c], units.length),
      [centre[c] - half, centre[c] + half],
      0,
    ),
  );
  if (fields.core) {
    // A screw's atoms move along the line of sight, so colour shows how far.
    const bar = linearAxis(labelled("Distance moved", units.length), [0, longest], 0);
    const svg = chart({
      x,
      y,
      map: true,
      colourBar: bar,
      marks: [
        tracks.map((track) =>
          Plot.dot([flat(track[0])], {
            r: 9,
            fill: RAMP[rampIndex(bar, way(track))],
            stroke: "#444",
            strokeWidth: 0.5,
          }),
        ),
        moving.map((track) => Plot.line(track.map(flat), { stroke: COLOURS.vermilion, strokeWidth: 2 })),
      ],
    });
    return {
      name: "moves",
      svg,
      caption:
        "The columns of atoms in the first state, seen along the line. Colour shows how far each moves on the path, and a line its track in this plane.",
    };
  }
  const dot = { symbol: "circle", scatter: true } as const;
  const curves: Curve[] = [
    { ...dot, label: "at the saddle", colour: COLOURS.vermilion, radius: 4, points: at(moving, top) },
    { ...dot, label: "first state", colour: COLOURS.sky, radius: 8, points: at(tracks, 0) },
    {
      ...dot,
      label: "final state",
      colour: COLOURS.black,
      hollow: true,
      radius: 11,
      points: at(moving, frames.length - 1),
    },
  ];
  const lines = moving.map((track) =>
    Plot.line(track.map(flat), { stroke: COLOURS.black, strokeWidth: 1.4 }),
  );
  const svg = chart({
    x,
    y,
    map: true,
    legend: curves,
    marks: [curveMarks(curves.slice(1)), lines, curveMarks(curves.slice(0, 1))],
  });
  const view = alongZ
    ? ""
    : ` in a slab through the saddle. The horizontal is ${point(axes[0], 3)} and the vertical ${point(axes[1], 3)}`;
  return { name: "moves", svg, caption: `The tracks of the atoms that move${view}.` };
}

/** The energy along a barrier's path, and the atoms that move on it. */
export function barrierFigures(input: ReportInput, barrier: BarrierResult): Figure[] {
  return [pathFigure(barrier, input.units, isPerPeriod(input)), movesFigure(barrier, input)];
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
      paragraph(
        "The path is found at the first size. Later sizes refine its minima and saddles. The sections after this one describe the first state.",
      ),
      ...runsTables(input),
    ),
  ];
}

import * as Plot from "@observablehq/plot";
import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  coefficientRows,
  diffusionStatements,
  jumpRows,
  measured,
  stateRows,
  unitIn,
  type Diffusion,
  type DiffusionJump,
  type MarkResult,
  type Units,
} from "@optatc/results";
import { linearAxis, logAxis } from "./axes.js";
import { chart, COLOURS } from "./chart.js";
import { curveMarks, seriesStyle, type Curve, type Point } from "./curves.js";
import {
  facts,
  gallery,
  headline,
  page,
  paragraph,
  preformatted,
  section,
  table,
  warning,
  type Fact,
} from "./page.js";
import { labelled, number, withError, withSigns } from "./text.js";
import type { Figure, Report } from "./types.js";

/** A jump's picture shows this many spacings around its marks, and the sites within this many of its plane. */
const [MARGIN, DEPTH] = [0.9, 0.75];
/** A site or a mark within this many spacings of a plane or a line lies in it. */
const FLAT = 0.1;

/** What the report of diffusion shows. */
export interface DiffusionReportInput {
  readonly title: string;
  readonly units: Units;
  readonly diffusion: Diffusion;
  /** The distance between nearest atoms. */
  readonly spacing: number;
  /** The sites of the perfect crystal within a distance of a point, nearest first. */
  sitesAround(point: Vector3, radius: number): Vector3[];
  readonly warnings: readonly string[];
  readonly facts: readonly Fact[];
  /** The experiment, as TOML. */
  readonly input: string;
}

function arrheniusFigure({ diffusion: { table: all, axes }, units }: DiffusionReportInput): Figure<string> {
  const rows = all.toSorted((one, other) => other.temperature - one.temperature);
  const scale = unitIn(units, "K") ? 1000 : 1;
  const series = (axes ?? [undefined]).map((_, axis) => {
    const points = rows.map(({ temperature, coefficient }): Point => [
      scale / temperature,
      coefficient[axis][axis],
    ]);
    const band = points.map(([x, y], k) => ({
      x,
      low: y / (1 + rows[k].relative_error_estimate),
      high: y * (1 + rows[k].relative_error_estimate),
    }));
    const curve: Curve = {
      label: axes ? `along ${"xyz"[axis]}` : "D",
      points: points.filter(([, y]) => y > 0),
      ...seriesStyle(axis),
    };
    return { curve, band: band.filter(({ low }) => low > 0) };
  });
  const curves = series.map(({ curve }) => curve);
  const ends = series.flatMap(({ band }) => band);
  const svg = chart({
    x: linearAxis(
      labelled(`${scale} / T`, unitIn(units, "1/K")),
      ends.map(({ x }) => x),
    ),
    y: logAxis(
      labelled("Diffusion coefficient", unitIn(units, "m²/s")),
      ends.flatMap(({ low, high }) => [low, high]),
    ),
    height: 390,
    legend: axes ? curves : [],
    marks: [
      ...series.map(({ curve, band }) =>
        Plot.areaY(band, { x: "x", y1: "low", y2: "high", fill: curve.colour, fillOpacity: 0.25 }),
      ),
      curveMarks(curves),
    ],
  });
  const caption =
    "The Arrhenius plot. The band, which may be thinner than the line, is the error estimate. It does not cover anharmonicity.";
  return { name: "arrhenius", svg, caption };
}

/** Orthonormal axes of which the first two span the first of some directions that are not in line. */
function frameOf(directions: readonly Vector3[], least: number): Vector3[] {
  const axes: Vector3[] = [];
  for (const direction of [...directions, ...mat.identity.map((axis) => vec.scale(axis, 2 * least))]) {
    const rest = axes.reduce((own, axis) => vec.add(own, axis, -vec.dot(own, axis)), direction);
    if (axes.length < 2 && vec.norm(rest) > least) axes.push(vec.unit(rest));
  }
  return [...axes, vec.cross(axes[0], axes[1])];
}

function jumpFigure(
  { spacing, sitesAround, units }: DiffusionReportInput,
  jump: DiffusionJump,
  k: number,
): Figure<string> {
  const stages = (["from", "saddle", "to"] as const).map((stage) =>
    jump.footprints[stage].filter(({ firm }) => firm),
  );
  const places = (marks: readonly MarkResult[]): Vector3[] => marks.map(({ position }) => position);
  const centre = vec.mean(places(stages.flat()));
  const offsets = places(stages.flat()).map((place) => vec.sub(place, centre));
  const half = Math.max(...offsets.map(vec.norm)) + MARGIN * spacing;
  const sites = sitesAround(centre, Math.hypot(half, half, DEPTH * spacing)).map((site) =>
    vec.sub(site, centre),
  );
  const [before, , after] = stages.map((marks) => vec.mean(places(marks)));
  const frame = frameOf(
    [vec.sub(after, before), ...offsets.toSorted((a, b) => vec.norm(b) - vec.norm(a)), ...sites],
    FLAT * spacing,
  );
  const seen = (offset: Vector3): Vector3 => vec.from(frame.map((axis) => vec.dot(axis, offset)));
  const shown = sites
    .map(seen)
    .filter(([x, y, z]) => Math.max(Math.abs(x), Math.abs(y)) < 0.95 * half && Math.abs(z) < DEPTH * spacing);
  const looks = [
    { label: "first state", colour: COLOURS.blue, radius: 9 },
    { label: "saddle", colour: COLOURS.vermilion, radius: 7 },
    { label: "final state", colour: COLOURS.green, radius: 5 },
  ];
  const marks = stages.map((own, stage) => {
    const { colour, radius } = looks[stage];
    const dots = (isEmpty: boolean): Vector3[] =>
      places(own.filter(({ element }) => !element === isEmpty)).map((place) => seen(vec.sub(place, centre)));
    return [
      Plot.dot(dots(true), { symbol: "square", r: 6 + radius, stroke: colour, strokeWidth: 1.6 }),
      Plot.dot(dots(false), { r: radius, fill: colour, stroke: "#444", strokeWidth: 0.5 }),
    ];
  });
  const [x, y] = ["Along", "Across"].map((name) =>
    linearAxis(labelled(name, units.length), [-half, half], 0),
  );
  const svg = chart({
    title: `Jump ${k + 1}`,
    x,
    y,
    map: true,
    legend: looks.map((look) => ({ ...look, symbol: "circle" })),
    marks: [
      Plot.dot(shown, {
        r: 9,
        fill: COLOURS.grey,
        fillOpacity: ([, , z]: Vector3) => (Math.abs(z) < FLAT * spacing ? 0.45 : 0.15),
      }),
      ...marks,
    ],
  });
  const barrier = measured(withError(jump.barrier, jump.barrier_error_estimate), unitIn(units, "eV"));
  return {
    name: `jump-${k + 1}`,
    svg,
    caption: `Jump ${k + 1}, from ${jump.from} to ${jump.to}, over ${barrier}.`,
  };
}

/** The report of diffusion: the Arrhenius plot and a picture of each jump, then the tables. */
export function diffusionReport(input: DiffusionReportInput): Report<string> {
  const { diffusion, units } = input;
  const [main, ...others] = diffusionStatements(diffusion, units);
  const arrhenius = arrheniusFigure(input);
  const jumps = diffusion.jumps.flatMap((jump, k) => (jump.reverse < k ? [] : jumpFigure(input, jump, k)));
  const tableOf = ([head, ...rows]: string[][]): string =>
    table(
      head,
      rows.map((row) => row.map(withSigns)),
    );
  const prefactor = measured(number(diffusion.prefactor ?? NaN, 3), unitIn(units, "m²/s"));
  const html = page(input.title, [
    headline(
      main.label,
      withSigns(main.text),
      `The prefactor is ${prefactor}. The rates are harmonic: anharmonicity is left out.`,
    ),
    gallery([arrhenius, ...jumps]),
    paragraph(
      "In the pictures of jumps, circles are atoms that are foreign or off their sites, and squares are empty sites. The perfect crystal's sites are grey, and paler outside the picture's plane.",
    ),
    ...input.warnings.map(warning),
    section(
      "Coefficient",
      facts([main, ...others].map(({ label, text }) => [label, withSigns(text)])),
      tableOf(coefficientRows(diffusion, units)),
    ),
    section("States", tableOf(stateRows(diffusion, units))),
    section("Jumps", tableOf(jumpRows(diffusion, units))),
    section("Input", facts(input.facts), preformatted(input.input)),
  ]);
  return { html, figures: [arrhenius, ...jumps] };
}

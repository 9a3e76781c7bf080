import type { DislocationCore } from "@optatc/core";
import { measured, type Units } from "@optatc/results";
import { extent, linearAxis, type Axis } from "./axes.js";
import { bindingProfile } from "./binding-profile.js";
import { chart, COLOURS, MAP_SIZE, RAMP, rampIndex, starEntry, type Frame } from "./chart.js";
import { pixel } from "./drawing.js";
import { vitekArrows } from "./field-maps.js";
import { stars, viewOf } from "./map.js";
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
import { labelled, number, withError } from "./text.js";
import type { Figure, Report } from "./types.js";

/** A site of a binding map. Its x and y are measured from the core. */
interface MappedSite {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  readonly distance: number;
  readonly energy?: number;
  readonly errorEstimate?: number;
}

/** What the report of a binding map shows. */
export interface BindingReportInput {
  readonly title: string;
  readonly units: Units;
  /** The distance between nearest atoms. */
  readonly spacing: number;
  /** The core of the dislocation alone. */
  readonly core: DislocationCore;
  /** The periods of the line after which the defect repeats. */
  readonly periods: number;
  readonly sites: readonly MappedSite[];
  /** The headings, then a row for each set of equal sites. */
  readonly table: readonly (readonly string[])[];
  /** How many shells have no energy, if any. */
  readonly shortfall?: string;
  readonly warnings: readonly string[];
  readonly facts: readonly Fact[];
  /** The experiment as TOML. */
  readonly input: string;
}

type Known = MappedSite & { readonly energy: number };

/** A disc for each site. Those with no energy are hollow, and of two that overlap the more strongly bound lies on top. */
function discs(frame: Frame, sites: readonly MappedSite[], radius: number, bar: Axis): string {
  const lowest = ({ energy }: MappedSite): number => energy ?? -Number.MAX_VALUE;
  return [...sites]
    .sort((one, other) => lowest(one) - lowest(other))
    .map(({ x, y, energy }) => {
      const fill = energy === undefined ? "white" : RAMP[rampIndex(bar, energy)];
      return `<circle cx="${pixel(frame.x(x))}" cy="${pixel(frame.y(y))}" r="${pixel(radius)}" fill="${fill}" stroke="${COLOURS.grey}" stroke-width="0.6"/>`;
    })
    .join("");
}

function mapFigure(
  { sites, core, spacing, units }: BindingReportInput,
  known: readonly Known[],
): Figure<string> {
  const [cx, cy] = core.position;
  const cores = (core.partials ?? [core.position]).map(([x, y]) => [x - cx, y - cy]);
  const [xs, ys] = [sites.map(({ x }) => x), sites.map(({ y }) => y)];
  const tight = viewOf(xs, ys, 1, spacing);
  const view = { ...tight, half: tight.half + 0.8 * spacing };
  const [bottom, top] = extent(ys);
  const scale = MAP_SIZE / (2 * view.half);
  const height = Math.min(MAP_SIZE, Math.max(200, Math.round((top - bottom + 1.6 * spacing) * scale)));
  // Columns of sites may nearly coincide, so the discs are sized by the usual distance between them.
  const gaps = sites
    .map((site) =>
      sites.reduce((least, { x, y }) => {
        const gap = Math.hypot(x - site.x, y - site.y);
        return gap > 0.1 * spacing ? Math.min(least, gap) : least;
      }, spacing),
    )
    .sort((one, other) => one - other);
  const radius = Math.min(0.24 * spacing, 0.42 * gaps[gaps.length >> 1]) * scale;
  const bar = linearAxis(
    labelled("Binding energy", units.energy),
    [0, ...known.map(({ energy }) => energy)],
    0,
  );
  const draw = (frame: Frame): string => {
    const shifted = { ...frame, x: (x: number) => frame.x(x - cx), y: (y: number) => frame.y(y - cy) };
    return discs(frame, sites, radius, bar) + vitekArrows(shifted, core, 0.5, spacing * scale);
  };
  const svg = chart({
    map: true,
    height,
    x: linearAxis(labelled("x from the core", units.length), [view.x - view.half, view.x + view.half], 0),
    y: linearAxis(
      labelled("y from the core", units.length),
      [-1, 1].map((side) => view.y + (side * height) / (2 * scale)),
      0,
    ),
    colourBar: bar,
    legend: [
      starEntry(core.partials ? "partial" : "core"),
      ...(known.length < sites.length
        ? [{ label: "no result", colour: COLOURS.grey, symbol: "circle" as const, hollow: true }]
        : []),
    ],
    marks: [stars(cores, view)],
    draw,
  });
  return {
    name: "binding-map",
    svg,
    caption:
      "The binding energy at each site, seen along the line. The arrows are the differential displacements of the dislocation alone: each points to the neighbour that has moved further along the Burgers vector.",
  };
}

function distanceFigure(known: readonly Known[], units: Units): Figure<string> {
  const points = known.map((site) => ({ ...site, x: site.distance }));
  return bindingProfile(
    points,
    "Distance from the core",
    "The same energies against distance, with their error bars.",
    units,
  );
}

/** The report of a binding map: the strongest binding and the picture, then the table. */
export function bindingReport(input: BindingReportInput): Report<string> {
  const { units } = input;
  const known = input.sites.filter((site): site is Known => site.energy !== undefined);
  const best = known.toSorted((one, other) => other.energy - one.energy).at(0);
  const figures = [mapFigure(input, known), ...(best ? [distanceFigure(known, units)] : [])];
  const repeats = input.periods === 1 ? "every period" : `every ${input.periods} periods`;
  const answer =
    best &&
    headline(
      "Largest binding energy",
      measured(withError(best.energy, best.errorEstimate), units.energy),
      `${input.shortfall ?? ""} At (${best.name}), ${measured(number(best.distance, 3), units.length)} from the core. Positive means bound. The defect repeats ${repeats} of the line, and the error bar leaves out what those images do.`.trim(),
    );
  const [head, ...rows] = input.table;
  const html = page(input.title, [
    answer ?? warning(`No site has a result. ${input.shortfall ?? ""}`),
    gallery(figures),
    ...input.warnings.map(warning),
    section(
      "Sites",
      paragraph(
        "A shell holds the sites, in one period of the line, that the core's symmetry makes equal. Its first is shown.",
      ),
      table(head, rows),
    ),
    section("Input", facts(input.facts), preformatted(input.input)),
  ]);
  return { html, figures };
}

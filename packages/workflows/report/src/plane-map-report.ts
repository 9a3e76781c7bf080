import type { Vector3 } from "@optatc/core";
import { measured } from "@optatc/results";
import { linearAxis } from "./axes.js";
import type { BindingReportInput } from "./binding-report.js";
import { bindingProfile } from "./binding-profile.js";
import { chart, COLOURS, RAMP, rampIndex } from "./chart.js";
import { facts, gallery, headline, page, paragraph, preformatted, section, table, warning } from "./page.js";
import { equalAxes } from "./planar.js";
import { labelled, withError } from "./text.js";
import type { Figure, Report } from "./types.js";

/** A site of a plane's binding map. */
interface Site {
  readonly name: string;
  readonly position: Vector3;
  readonly energy?: number;
  readonly errorEstimate?: number;
}

type Known = Site & { readonly energy: number };

/** What the report of a plane's binding map shows. */
export interface PlaneMapInput extends Omit<BindingReportInput, "core" | "periods" | "sites"> {
  /** The vectors along which the sites repeat. */
  readonly periods: readonly Vector3[];
  readonly sites: readonly Site[];
}

/** The map shows the sites over at least this many spacings along y. */
const WIDTH = 6;

function mapFigure(
  { sites, periods, spacing, units }: PlaneMapInput,
  known: readonly Known[],
): Figure<string> {
  const [, [, period]] = periods;
  const repeats = Array.from({ length: Math.ceil((WIDTH * spacing) / period) }, (_, k) => k * period);
  const discs = sites
    .toSorted(({ energy: one = -Number.MAX_VALUE }, { energy: other = -Number.MAX_VALUE }) => one - other)
    .flatMap(({ position: [, y, z], energy }) => repeats.map((offset) => ({ y: y + offset, z, energy })));
  const spread = (values: number[]): number[] =>
    values.flatMap((value) => [value - spacing / 3, value + spacing / 3]);
  const axes = equalAxes(
    ["y", "z"].map((axis) => labelled(axis, units.length)),
    spread(discs.map(({ y }) => y)),
    spread(discs.map(({ z }) => z)),
  );
  const bar = linearAxis(
    labelled("Binding energy", units.energy),
    [0, ...known.map(({ energy }) => energy)],
    0,
  );
  const svg = chart({
    map: true,
    ...axes,
    colourBar: bar,
    draw: (frame) =>
      discs
        .map(
          ({ y, z, energy }) =>
            `<circle cx="${frame.x(y).toFixed(1)}" cy="${frame.y(z).toFixed(1)}" r="${(0.22 * spacing * axes.scale).toFixed(1)}" fill="${energy === undefined ? "white" : RAMP[rampIndex(bar, energy)]}" stroke="${COLOURS.grey}" stroke-width="0.6"/>`,
        )
        .join(""),
  });
  return {
    name: "binding-map",
    svg,
    caption: "The binding energy at each site, seen along x. A hollow site has no result.",
  };
}

function heightFigure(known: readonly Known[], { units }: PlaneMapInput): Figure<string> {
  const points = known.map((site) => ({ ...site, x: site.position[2] }));
  return bindingProfile(
    points,
    "Height above the cut",
    "The same energies across the plane, with their error bars.",
    units,
  );
}

/** The report of a plane's binding map: the strongest binding and the pictures, then the table. */
export function planeMapReport(input: PlaneMapInput): Report<string> {
  const known = input.sites.filter((site): site is Known => site.energy !== undefined);
  const [best] = known.toSorted((one, other) => other.energy - one.energy);
  const figures = [mapFigure(input, known), ...(best ? [heightFigure(known, input)] : [])];
  const [head, ...rows] = input.table;
  const html = page(input.title, [
    best
      ? headline(
          "Largest binding energy",
          measured(withError(best.energy, best.errorEstimate), input.units.energy),
          `${input.shortfall ?? ""} At (${best.name}), for one defect on a wide plane. Positive means bound, so a segregation energy has the opposite sign.`.trim(),
        )
      : warning(`No site has a result. ${input.shortfall ?? ""}`),
    gallery(figures),
    ...input.warnings.map(warning),
    section(
      "Sites",
      paragraph(
        "A shell holds the sites, in one period of the plane, whose surroundings are the same. Its first is shown.",
      ),
      table(head, rows),
    ),
    section("Input", facts(input.facts), preformatted(input.input)),
  ]);
  return { html, figures };
}

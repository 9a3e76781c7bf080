import * as Plot from "@observablehq/plot";
import type { AtomFields, Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { measured, unitIn, type CrackResult, type CrackStepResult } from "@optatc/results";
import { linearAxis, logAxis } from "./axes.js";
import { chart, COLOURS, RAMP, rampIndex } from "./chart.js";
import { barMarks, curveMarks, endsOf, seriesStyle, type Curve, type Point } from "./curves.js";
import { equalAxes } from "./planar.js";
import { foreignSpecies } from "./species.js";
import { headed, labelled, number } from "./text.js";
import type { Figure, ReportInput } from "./types.js";
import { atomView } from "./view.js";

/** A picture of the tip reaches this many spacings from it. */
const VIEWED = 7;

const loadText = (k: number, { units }: ReportInput): string =>
  `K = ${measured(number(k, 5), unitIn(units, "MPa√m"))}`;

const relaxed = ({ positions, displacements }: AtomFields): Float64Array =>
  positions.map((x, k) => x + displacements[k]);

/** K against the opening of the tip, with the continuum's predictions. */
export function loadFigure({ steps, griffith, rice }: CrackResult, { units }: ReportInput): Figure {
  const pointsOf = (...kinds: CrackStepResult["kind"][]): Point[] =>
    steps.filter(({ kind }) => kinds.includes(kind)).map(({ opening, k }) => [opening, k]);
  const x = linearAxis(
    labelled("Opening of the tip", units.length),
    steps.map(({ opening }) => opening),
  );
  const level = (label: string, colour: string, k?: number): Curve => ({
    label,
    colour,
    points: k === undefined ? [] : x.domain.map((end) => [end, k]),
  });
  const marked = { scatter: true, radius: 6 };
  const curves = (
    [
      { label: "event", colour: COLOURS.vermilion, symbol: "star", ...marked, points: pointsOf("event") },
      { label: "healing", colour: COLOURS.purple, symbol: "star", ...marked, points: pointsOf("healing") },
      {
        label: "rearranged",
        colour: COLOURS.orange,
        symbol: "diamond",
        ...marked,
        points: pointsOf("rearranged"),
      },
      { label: "at rest", ...seriesStyle(0), radius: 3, points: pointsOf("rest", "rearranged") },
      level("Griffith", COLOURS.green, griffith),
      level("Rice", COLOURS.black, rice),
    ] satisfies Curve[]
  ).filter(({ points }) => points.length > 0);
  const y = linearAxis(
    headed("K", unitIn(units, "MPa√m")),
    curves.flatMap(({ points }) => points.map(([, k]) => k)),
  );
  return {
    name: "load",
    svg: chart({ x, y, legend: curves, marks: curveMarks(curves) }),
    caption:
      "The load against the opening of the tip. A star is a state caught in the course of its jump. The dashed lines are the predictions of continuum theory.",
  };
}

/** The tip in three dimensions, with its steps to play. */
export function tipView({ steps, tip }: CrackResult, input: ReportInput): Figure[] {
  const { fields, spacing, units } = input;
  const frames = (fields.stepAtoms ?? []).map((atoms) => atoms());
  return atomView({
    atoms: { ...fields.atoms, ...frames[0] },
    centres: [tip],
    spacing,
    unit: units.length,
    periods: fields.atoms.period && [fields.atoms.period],
    path:
      steps.length > 1
        ? frames.map((atoms, n) => ({
            positions: relaxed(atoms),
            label: `${steps[n].kind} at ${loadText(steps[n].k, input)}`,
          }))
        : undefined,
  });
}

/** The atoms around the tip, seen along the front: before the event and in its course, or else in the last state. */
export function tipFigures({ steps, tip, k }: CrackResult, input: ReportInput): Figure[] {
  const { fields, spacing, units } = input;
  const event = steps.findIndex(({ kind }) => kind === "event");
  const given = steps.findIndex((step) => Math.abs(step.k / (k ?? NaN) - 1) < 1e-9);
  const shown = event > 0 ? [event - 1, event] : [given < 0 ? steps.length - 1 : given];
  const frames = shown.flatMap((n) => fields.stepAtoms?.[n]() ?? []);
  const places = frames.map(relaxed);
  const reach = VIEWED * spacing;
  const near = [...frames[0].species.keys()].filter((atom) =>
    [0, 1].every((c) => Math.abs(frames[0].positions[3 * atom + c] - tip[c]) < reach),
  );
  const moveOf = (atom: number): Vector3 =>
    vec.sub(vec.at(places[places.length - 1], atom), vec.at(places[0], atom));
  const bar = linearAxis(
    labelled("Move in the event", units.length),
    [0, ...near.map((atom) => vec.norm(moveOf(atom)))],
    0,
  );
  const [xs, ys] = [0, 1].map((c) => places.flatMap((own) => near.map((atom) => own[3 * atom + c])));
  const axes = equalAxes(
    ["x", "y"].map((axis) => labelled(axis, units.length)),
    xs,
    ys,
  );
  const foreign = foreignSpecies(fields.atoms);
  const marked = near.filter((atom) => foreign.includes(frames[0].species[atom]));
  return places.map((own, n) => {
    const colourOf = (atom: number): string =>
      event > 0 ? RAMP[rampIndex(bar, vec.norm(moveOf(atom)))] : COLOURS.blue;
    const svg = chart({
      map: true,
      ...axes,
      colourBar: event > 0 ? bar : undefined,
      legend: marked.length > 0 ? [{ label: "foreign atom", colour: COLOURS.vermilion, symbol: "star" }] : [],
      marks: [
        Plot.dot(
          marked.map((atom) => vec.at(own, atom)),
          { symbol: "star", r: 6, fill: COLOURS.vermilion, stroke: "white", strokeWidth: 0.6 },
        ),
      ],
      // Atoms that hide one another are drawn once.
      draw: ({ x, y }) =>
        [
          ...new Set(
            near.map(
              (atom) =>
                `<circle cx="${x(own[3 * atom]).toFixed(1)}" cy="${y(own[3 * atom + 1]).toFixed(1)}" r="${(0.2 * spacing * axes.scale).toFixed(1)}" fill="${colourOf(atom)}"/>`,
            ),
          ),
        ].join(""),
    });
    const when = event < 0 ? "at rest" : n === 0 ? "just before the event" : "in the course of the event";
    return {
      name: n === 0 ? "tip-before" : "tip-after",
      svg,
      caption: `The tip ${when}, at ${loadText(steps[shown[n]].k, input)}, seen along its front.`,
    };
  });
}

/** K+ against the number of atoms, for each method, once there are several runs. */
export function convergenceOfK(crack: CrackResult, { runs, units }: ReportInput): Figure[] {
  const methods = [...new Set(runs.map(({ method }) => method).reverse())];
  const found = runs.flatMap(({ method, atoms }, n) => {
    const { k_plus: y, k_plus_error_estimate: error = 0 } = crack.runs[n];
    // A clamped cylinder's bar would dwarf the distance between the methods.
    return y === undefined
      ? []
      : {
          method,
          x: atoms,
          y,
          error: method === methods[0] ? error : 0,
          colour: seriesStyle(methods.indexOf(method)).colour,
        };
  });
  if (found.length < 2) return [];
  const curves = methods.map((label, n): Curve => ({
    label,
    ...seriesStyle(n),
    points: found.filter(({ method }) => method === label).map(({ x, y }) => [x, y]),
  }));
  const svg = chart({
    x: logAxis(
      "Atoms",
      found.map(({ x }) => x),
    ),
    y: linearAxis(headed("K+", unitIn(units, "MPa√m")), found.flatMap(endsOf)),
    legend: curves,
    marks: [barMarks(found), curveMarks(curves)],
  });
  return [
    {
      name: "convergence-k",
      svg,
      caption: `K+ at each size, with the error estimates of the method ${methods[0]}.`,
    },
  ];
}

import * as Plot from "@observablehq/plot";
import type { Units } from "@optatc/results";
import { linearAxis } from "./axes.js";
import { chart, COLOURS } from "./chart.js";
import { barMarks, endsOf } from "./curves.js";
import { labelled } from "./text.js";
import type { Figure } from "./types.js";

/** A site's binding energy, at its distance from a line or its height over a plane. */
interface Point {
  readonly x: number;
  readonly energy: number;
  readonly errorEstimate?: number;
}

/** The energies of a binding map along one length, with their error bars. */
export function bindingProfile(
  points: readonly Point[],
  length: string,
  caption: string,
  units: Units,
): Figure<string> {
  const bars = points.map(({ x, energy: y, errorEstimate: error = 0 }) => ({
    x,
    y,
    error,
    colour: COLOURS.blue,
  }));
  const svg = chart({
    x: linearAxis(labelled(length, units.length), [0, ...bars.map(({ x }) => x)]),
    y: linearAxis(labelled("Binding energy", units.energy), [0, ...bars.flatMap(endsOf)]),
    marks: [
      Plot.ruleY([0], { stroke: COLOURS.grey }),
      barMarks(bars),
      Plot.dot(bars, { x: "x", y: "y", fill: COLOURS.blue, r: 3.5 }),
    ],
  });
  return { name: "binding-distance", svg, caption };
}

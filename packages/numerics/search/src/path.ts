import type { Equilibrium, LinearMap, Monitor } from "@optatc/core";
import { Band, type EndTests, type Watcher } from "./band.js";
import type { Image } from "./curve.js";
import { engage } from "./monitor.js";
import { stabilityBeside } from "./saddle.js";
import { nudge, type Stability } from "./stability.js";
import { evaluated } from "./views.js";

/** The most saddles of higher order that are left one after another. */
const MOST_ESCAPES = 4;

/** A minimum-energy path. */
export interface Path {
  /** From the first state to the second. Each hump's top and each dip's bottom is among them. */
  readonly images: readonly Image[];
  /** The arc length at each image, from 0 to 1. */
  readonly coordinates: readonly number[];
  /** The energy's derivative by that coordinate at each image. */
  readonly slopes: readonly number[];
  /** The highest saddle, if there is a hump. */
  readonly top?: Image;
  /** The verdict on the directions of `top` other than its mode: `minimum` for a first-order saddle. */
  readonly stability?: Stability;
}

/** Options of {@link findPath}. */
export interface PathOptions {
  /** A field for the first guess to pass through. Default: the middle. */
  readonly via?: Float64Array;
  /** Whether a minimum on the way serves as one of the ends, if it is about as deep. The path is cut there. */
  readonly forms?: EndTests;
  /** Sees the images before each sweep over them. */
  readonly watch?: Watcher;
}

/**
 * Finds the minimum-energy path between two minima. Each new image starts on the curve through those before it and is
 * relaxed, with the preconditioner, on the plane across that curve. Humps are then climbed to their saddles. If the
 * highest has a second unstable direction, as on a mirror plane, the path is found again beside it.
 * @param metric - Measures changes of field, as {@link bondMetric} does.
 */
export async function findPath(
  problem: Equilibrium,
  ends: readonly [Float64Array, Float64Array],
  metric: LinearMap,
  monitor: Monitor,
  { via, forms = {}, watch }: PathOptions = {},
): Promise<Path> {
  await engage(problem.precondition, monitor, "path");
  const minima = ends.map((field): Image => ({ ...evaluated(problem, field), kind: "minimum" }));
  const band = new Band(problem, minima, metric, monitor, watch);
  const straight = band.curve();
  if (via) await band.through(via, straight.normalTo(straight.at(0).tangent));
  for (let escapes = 0; ; escapes++) {
    await band.settle(forms);
    const top = band.top();
    const stability = top?.mode && (await stabilityBeside(problem, top.field, top.mode, monitor));
    if (!top?.mode || stability?.kind !== "saddle" || escapes === MOST_ESCAPES) {
      const curve = band.curve();
      return {
        images: band.images,
        coordinates: curve.arcs.map((arc) => arc / curve.length),
        slopes: curve.slopes().map((slope) => slope * curve.length),
        top,
        stability,
      };
    }
    const beside = top.field.slice();
    nudge(problem, beside, stability.mode);
    await band.through(beside, top.mode.push);
  }
}

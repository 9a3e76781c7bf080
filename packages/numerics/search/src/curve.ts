import type { LinearMap } from "@optatc/core";
import { addScaled, dot } from "@optatc/linalg";
import type { Mode } from "./mode.js";
import type { Evaluated } from "./views.js";

/** The energy is sampled at this many points between two images. */
const SAMPLES = 16;
/** The energy levels off in a gap if its slope falls to this share of that at either end. On a plain flank it exceeds the lesser. */
const LEVELS_OFF = 0.7;

/** One state on a path. */
export interface Image extends Evaluated {
  /** What it is, if it is a stationary point. */
  readonly kind?: "minimum" | "saddle";
  /** A saddle's unstable mode. */
  readonly mode?: Mode;
  /** Whether it was put in to resolve a turn, so that it stays however crowded it is. */
  readonly needed?: boolean;
}

/** A hump or a dip of the energy along a path. */
export interface Turn {
  readonly kind: "minimum" | "saddle";
  /** Its arc length. */
  readonly at: number;
  readonly energy: number;
}

/** The smooth curve through a path's images, with arc length in a metric as its parameter. */
export class Curve {
  /** The arc length at each image. */
  readonly arcs: number[] = [0];
  /** The whole arc length. */
  readonly length: number;

  constructor(
    private readonly images: readonly Image[],
    private readonly metric: LinearMap,
  ) {
    for (let k = 1; k < images.length; k++)
      this.arcs.push(this.arcs[k - 1] + this.distance(images[k - 1].field, images[k].field));
    this.length = this.arcs[images.length - 1];
  }

  /** The distance between two fields. */
  distance(from: Float64Array, to: Float64Array): number {
    const chord = to.slice();
    addScaled(chord, -1, from);
    return Math.sqrt(Math.max(0, dot(chord, this.normalTo(chord))));
  }

  /** The normal of the plane that is perpendicular to a direction in the metric. */
  normalTo(direction: Float64Array): Float64Array {
    const normal = new Float64Array(direction.length);
    this.metric(direction, normal);
    return normal;
  }

  /** The number of the last image at or before an arc length, short of the final one. */
  before(arc: number): number {
    return Math.min(
      this.images.length - 2,
      this.arcs.findLastIndex((own) => own <= arc),
    );
  }

  /** The field and the tangent at an arc length, from the polynomial through the two to four images around it. */
  at(arc: number): { field: Float64Array; tangent: Float64Array } {
    const { arcs, images } = this;
    const first = this.before(arc);
    const near = [first - 1, first, first + 1, ...(arc > arcs[first] ? [first + 2] : [])].filter(
      (k) => k >= 0 && k < arcs.length,
    );
    const [field, tangent] = [0, 1].map(() => new Float64Array(images[0].field.length));
    for (const k of near) {
      let [value, slope] = [1, 0];
      for (const l of near.filter((other) => other !== k)) {
        slope = (slope * (arc - arcs[l]) + value) / (arcs[k] - arcs[l]);
        value *= (arc - arcs[l]) / (arcs[k] - arcs[l]);
      }
      addScaled(field, value, images[k].field);
      addScaled(tangent, slope, images[k].field);
    }
    return { field, tangent };
  }

  /** The energy's derivative by arc length at each image. */
  slopes(): number[] {
    return this.images.map(({ kind, gradient }, k) =>
      kind ? 0 : dot(gradient, this.at(this.arcs[k]).tangent),
    );
  }

  /** The gaps, by their first image, in which the energy all but levels off between two steeper slopes. They may hide a dip. */
  shoulders(): number[] {
    const { arcs, images } = this;
    const slopes = this.slopes();
    return [...arcs.keys()].slice(0, -1).filter((k) => {
      const [first, last, sense] = [slopes[k], slopes[k + 1], Math.sign(slopes[k])];
      const mean = (images[k + 1].energy - images[k].energy) / (arcs[k + 1] - arcs[k]);
      const inner = Array.from({ length: SAMPLES - 1 }, (_, n) => {
        const t = (n + 1) / SAMPLES;
        return sense * (first * (1 - t) + last * t + 6 * t * (1 - t) * (mean - (first + last) / 2));
      });
      return first * last > 0 && Math.min(...inner) < LEVELS_OFF * Math.min(sense * first, sense * last);
    });
  }

  /** The humps and dips of the cubics through the images' energies and slopes that stand out by more than `prominence`. */
  turns(prominence: number): Turn[] {
    const { arcs, images } = this;
    const slopes = this.slopes();
    const turns: Turn[] = [];
    let extreme: Turn = { kind: "saddle", at: 0, energy: images[0].energy };
    for (let k = 0; k + 1 < images.length; k++) {
      const width = arcs[k + 1] - arcs[k];
      const rise = images[k + 1].energy - images[k].energy;
      for (let n = 1; n <= SAMPLES; n++) {
        const t = n / SAMPLES;
        const bulge = (1 - t) * (width * slopes[k] - rise) - t * (width * slopes[k + 1] - rise);
        const here = { at: arcs[k] + t * width, energy: images[k].energy + t * rise + t * (1 - t) * bulge };
        const gain = (extreme.kind === "saddle" ? 1 : -1) * (here.energy - extreme.energy);
        if (gain > 0) extreme = { ...extreme, ...here };
        else if (-gain > prominence) {
          turns.push(extreme);
          extreme = { ...here, kind: extreme.kind === "saddle" ? "minimum" : "saddle" };
        }
      }
    }
    return turns;
  }
}

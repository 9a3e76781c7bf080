import type { Equilibrium, LinearMap, Monitor } from "@optatc/core";
import { addScaled } from "@optatc/linalg";
import { climb } from "./climb.js";
import { Curve, type Image, type Turn } from "./curve.js";
import { minimise } from "./minimise.js";
import { assumedMode } from "./mode.js";
import { engage } from "./monitor.js";
import { stabilityBeside } from "./saddle.js";
import { nudge, type Stability } from "./stability.js";
import { evaluated, onPlane, remembering, type Evaluated } from "./views.js";

/** No gap between images is longer than this share of the path, which gives nine images or more. */
const WIDEST_GAP = 1 / 5.5;
/** Nor does one strain a bond by more than this, so that every hop of a long path is seen. */
const WIDEST_STRAIN = 0.35;
/** Enough for eight hops in a row. */
const MOST_IMAGES = 100;
/** Images are relaxed to this share of the strain between the ends. Their energies are then good to 0.2 % of the barrier. */
const ROUGH = 1.5e-3;
/** An image is relaxed again if its neighbours have turned its plane so far that it is this many times further off. */
const TURNED = 5;
/** Straight paths settle in one sweep over the images, and a turning dumbbell in three. */
const MOST_SWEEPS = 6;
/** Humps and dips under this share of the path's height are within the images' error. */
const PROMINENCE = 0.01;
/** The most rounds of refining humps, and the most saddles of higher order that are left one after another. */
const [MOST_ROUNDS, MOST_ESCAPES] = [8, 4];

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

/** The images of a path, while they are being moved. */
class Band {
  images: Image[];
  private readonly problem: Equilibrium;
  private readonly metric: LinearMap;
  private readonly monitor: Monitor;
  private readonly tolerance: number;

  constructor(problem: Equilibrium, ends: Image[], metric: LinearMap, monitor: Monitor) {
    this.problem = problem;
    this.images = ends;
    this.metric = metric;
    this.monitor = monitor;
    this.tolerance = ROUGH * Math.min(1, this.strainOver(0));
  }

  /** The curve through the images as they are now. */
  curve(): Curve {
    return new Curve(this.images, this.metric);
  }

  /** The highest saddle among the images. */
  top(): Image | undefined {
    return this.images.filter(({ kind }) => kind === "saddle").sort((a, b) => b.energy - a.energy)[0];
  }

  /** Begins again with the two ends, and the floor of the valley at a field between them. */
  async through(field: Float64Array, normal: Float64Array): Promise<void> {
    const middle = await this.relaxed(evaluated(this.problem, field), this.tolerance, normal);
    this.images = [this.images[0], middle, this.images[this.images.length - 1]];
  }

  /** Fills the gaps, and makes each hump's top and each dip's bottom an image. */
  async settle(): Promise<void> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      await this.smooth();
      const curve = this.curve();
      const energies = this.images.map(({ energy }) => energy);
      const ends = Math.max(energies[0], energies[energies.length - 1]);
      const height = Math.max(...energies) - Math.min(...energies);
      // A hump that hardly tops the higher end is still the barrier.
      const prominence = PROMINENCE * Math.max(PROMINENCE * height, Math.max(...energies) - ends);
      const open = curve.turns(prominence).filter(({ kind, at, energy }) => {
        const around = this.images.slice(curve.before(at), curve.before(at) + 2);
        return !around.some(
          (image) => image.kind === kind && Math.abs(image.energy - energy) < 2 * prominence,
        );
      });
      if (open.length === 0) return;
      for (const turn of open.reverse()) await this.pin(turn, curve);
    }
    this.monitor.fail(
      "The humps of the path did not settle",
      "Give a nearer final state, or a larger first size",
    );
  }

  /** Relaxes a state: on a plane through it, if one is given. */
  private async relaxed(start: Evaluated, tolerance: number, normal?: Float64Array): Promise<Evaluated> {
    const [problem, field] = [remembering(this.problem, start), start.field.slice()];
    await minimise(normal ? onPlane(problem, normal) : problem, field, tolerance, this.monitor, "path");
    return evaluated(problem, field);
  }

  private strainOver(gap: number): number {
    const chord = this.images[gap + 1].field.slice();
    addScaled(chord, -1, this.images[gap].field);
    return this.problem.strain(chord);
  }

  /** Puts an image in the middle of a gap. */
  private async bisect(gap: number): Promise<void> {
    if (this.images.length >= MOST_IMAGES)
      this.monitor.fail(`No unbroken path of ${MOST_IMAGES} images was found`, "Give a nearer final state");
    const curve = this.curve();
    const { field, tangent } = curve.at((curve.arcs[gap] + curve.arcs[gap + 1]) / 2);
    const image = await this.relaxed(evaluated(this.problem, field), this.tolerance, curve.normalTo(tangent));
    this.images = this.images.toSpliced(gap + 1, 0, image);
  }

  /** Bisects the wide gaps and relaxes the images across the path, until neither is needed. */
  private async smooth(): Promise<void> {
    for (let sweep = 0, moved = true; ; sweep++) {
      for (;;) {
        const { arcs, length } = this.curve();
        const excess = arcs
          .slice(1)
          .map((arc, k) =>
            Math.max((arc - arcs[k]) / length / WIDEST_GAP, this.strainOver(k) / WIDEST_STRAIN),
          );
        const widest = Math.max(...excess);
        if (!(widest > 1)) break;
        await this.bisect(excess.indexOf(widest));
      }
      if (!moved || sweep === MOST_SWEEPS) return;
      moved = false;
      for (let k = 1; k < this.images.length - 1; k++) {
        const [image, curve] = [this.images[k], this.curve()];
        if (image.kind) continue;
        const normal = curve.normalTo(curve.at(curve.arcs[k]).tangent);
        this.images = this.images.with(k, await this.relaxed(image, TURNED * this.tolerance, normal));
        moved ||= this.images[k].energy !== image.energy;
      }
    }
  }

  /** Makes the stationary point at a turn an image. Where a hump leads to none nearby, it is sampled more finely instead. */
  private async pin({ kind, at }: Turn, curve: Curve): Promise<void> {
    const gap = curve.before(at);
    const { field, tangent } = curve.at(at);
    let found: Image;
    if (kind === "minimum")
      found = { ...(await this.relaxed(evaluated(this.problem, field), this.tolerance / TURNED)), kind };
    else {
      const [problem, saddle] = [remembering(this.problem), field.slice()];
      const guess = assumedMode(problem, curve.normalTo(tangent), 0);
      const top = await climb(problem, saddle, guess, this.tolerance / TURNED, this.monitor, "saddle");
      if (!top || curve.distance(field, saddle) > 2 * WIDEST_GAP * curve.length) return this.bisect(gap);
      found = { ...evaluated(problem, saddle), kind, mode: top.mode };
    }
    this.insert(found, (curve.arcs[gap + 1] - curve.arcs[gap]) / 3, curve);
  }

  /** Puts an image where it lengthens the path least, in place of the plain images within `room` of it. */
  private insert(image: Image, room: number, curve: Curve): void {
    const distance = (one: Image, other = image): number => curve.distance(one.field, other.field);
    const last = this.images.length - 1;
    const isSame = (other: Image): boolean => other.kind === image.kind && distance(other) < room / 3;
    if (this.images.some(isSame)) return;
    const kept = this.images.filter(
      (other, k) => k === 0 || k === last || other.kind || distance(other) > room,
    );
    const detours = kept
      .slice(1)
      .map((next, k) => distance(kept[k]) + distance(next) - distance(kept[k], next));
    this.images = kept.toSpliced(detours.indexOf(Math.min(...detours)) + 1, 0, image);
  }
}

/**
 * Finds the minimum-energy path between two minima. Each new image starts on the curve through those before it and is
 * relaxed, with the preconditioner, on the plane across that curve. Humps are then climbed to their saddles. If the
 * highest has a second unstable direction, as on a mirror plane, the path is found again beside it.
 * @param metric - Measures changes of field, as {@link bondMetric} does.
 * @param via - A field for the first guess to pass through. Default: the middle.
 */
export async function findPath(
  problem: Equilibrium,
  ends: readonly [Float64Array, Float64Array],
  metric: LinearMap,
  monitor: Monitor,
  via?: Float64Array,
): Promise<Path> {
  await engage(problem.precondition, monitor, "path");
  const minima = ends.map((field): Image => ({ ...evaluated(problem, field), kind: "minimum" }));
  const band = new Band(problem, minima, metric, monitor);
  const straight = band.curve();
  if (via) await band.through(via, straight.normalTo(straight.at(0).tangent));
  for (let escapes = 0; ; escapes++) {
    await band.settle();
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

import type { Equilibrium, LinearMap, Monitor } from "@optatc/core";
import { addScaled, dot } from "@optatc/linalg";
import { climb } from "./climb.js";
import { Curve, type Image, type Turn } from "./curve.js";
import { minimise } from "./minimise.js";
import { assumedMode } from "./mode.js";
import { evaluated, onPlane, onSpring, remembering, strainBetween, type Evaluated } from "./views.js";

/** No gap between images is longer than this share of the path, which gives nine images or more. */
const WIDEST_GAP = 1 / 5.5;
/** Nor is one longer than this share of a tall flank between two stationary points, which gives it two images. */
const WIDEST_ON_FLANK = 0.49;
/** Nor does one strain a bond by more than this, so that every hop of a long path is seen. */
const WIDEST_STRAIN = 0.35;
/** Nor is one where the energy levels off longer than this share of the path, which takes two halvings at most. */
const WIDEST_SHOULDER = 0.06;
/** Enough for eight hops in a row. */
const MOST_IMAGES = 100;
/** Images are relaxed to this share of the strain between the ends. Their energies are then good to 0.2 % of the barrier. */
const ROUGH = 1.5e-3;
/** An image is relaxed again if its neighbours have turned its plane so far that it is this many times further off. */
const TURNED = 5;
/** An image goes no further than this strain at a time, so that it cannot leave its neighbours for another valley. */
const LEASH = 0.15;
/** An image is dropped if the gap that it leaves is under this share of the widest, or of the way through it. */
const [CROWDED, KINK] = [0.45, 0.7];
/** A new image has not closed a gap if it leaves one of this share of the width. */
const UNCLOSED = 0.9;
/** Straight paths settle in one sweep over the images, and two atoms that swap places in about twenty. */
const MOST_SWEEPS = 60;
/** Images that move only a little are left as they are after this many sweeps. The saddles are refined by themselves. */
const CALM_SWEEPS = 4;
/** Humps and dips under this share of the path's height are within the images' error. */
const PROMINENCE = 0.01;
/** Two forms of one state differ in energy by under this share of the path's height, even where a stress favours one. */
const SAME_LEVEL = 0.1;
/** Stationary points within this share of the path of each other are one. */
const APART = 0.005;
/** The most times that the images are relaxed more finely, after a turn has led to no stationary point. */
const MOST_SHARPENINGS = 3;
/** A top is sharp if its curvature exceeds this share of the crystal's stiffness. A descent from it is then quick. */
const SHARP = 0.3;
/** That descent starts this strain off the top, which is a quarter of the way to the floor of the narrowest crater that was met. */
const OFF_TOP = 0.01;
/** A crater's floor replaces the plain images within this share of the path. */
const CRATER = 0.04;
/** Its rim is sought at this many points on the way to the next image. */
const RIM_SAMPLES = 12;
/** The most rounds of refining humps. One is usual. */
const MOST_ROUNDS = 12;

/** For each end of a path, whether a field is that state in another form, such as a core of the opposite polarity. */
export type EndTests = Partial<Record<"first" | "last", (field: Float64Array) => boolean>>;

/** Sees a path's images while they are still rough. It may throw, to end a search that can give no answer. */
export type Watcher = (images: readonly Image[]) => void;

/** The images of a path, while they are being moved. */
export class Band {
  images: Image[];
  private readonly problem: Equilibrium;
  private readonly metric: LinearMap;
  private readonly monitor: Monitor;
  private readonly watch?: Watcher;
  private tolerance: number;
  /** How many times the tolerance has been tightened. */
  private sharpened = 0;
  /** Whether an image has had to move far. */
  private rugged = false;

  /** @param watch - Sees the images before each sweep over them. */
  constructor(problem: Equilibrium, ends: Image[], metric: LinearMap, monitor: Monitor, watch?: Watcher) {
    this.watch = watch;
    this.problem = problem;
    this.images = ends;
    this.metric = metric;
    this.monitor = monitor;
    this.tolerance = ROUGH * Math.min(1, strainBetween(problem, ends[0].field, ends[1].field));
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

  /**
   * Drops the images beyond the furthest minimum that `serves` as the path's first or last image: one that is about as
   * deep, with a hump between the two.
   */
  private shorten(side: keyof EndTests, serves?: (field: Float64Array) => boolean): void {
    const inwards = side === "first" ? this.images : this.images.toReversed();
    const energies = inwards.map(({ energy }) => energy);
    const level = SAME_LEVEL * (Math.max(...energies) - Math.min(...energies));
    const end = inwards.findLastIndex(
      ({ kind, energy, field }, k) =>
        k < inwards.length - 1 &&
        kind === "minimum" &&
        Math.abs(energy - energies[0]) < level &&
        Math.max(...energies.slice(0, k)) - energy > level &&
        serves?.(field),
    );
    if (end > 0) this.images = side === "first" ? this.images.slice(end) : this.images.slice(0, -end);
  }

  /** Fills the gaps, and makes each hump's top and each dip's bottom an image. */
  async settle({ first, last }: EndTests): Promise<void> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.shorten("last", last);
      this.shorten("first", first);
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
      // Turns that outlast the finest images are noise, and do no harm below the highest saddle.
      const isTopKnown = Math.max(...energies) < (this.top()?.energy ?? -Infinity) + prominence;
      if (open.length === 0 || (isTopKnown && this.sharpened > MOST_SHARPENINGS)) {
        if ((await this.sampleShoulders(curve)) || (await this.pinBesideTop(prominence, curve))) continue;
        return;
      }
      let isMissed = false;
      for (const turn of open.reverse()) isMissed = !(await this.pin(turn, curve)) || isMissed;
      // On a flat path, a turn may be no more than the error of rough images.
      if (isMissed && this.sharpened++ < MOST_SHARPENINGS) this.tolerance /= TURNED;
    }
    this.monitor.fail(
      "The humps of the path did not settle",
      "Give a nearer final state, or a larger first size",
    );
  }

  /**
   * Relaxes a state: on a plane through it and only as far as the leash allows, if a plane is given.
   * @param tension - The stiffness, in the metric, of a spring that holds it back.
   */
  private async relaxed(
    start: Evaluated,
    tolerance: number,
    normal?: Float64Array,
    tension = 0,
  ): Promise<Evaluated> {
    const [problem, field] = [remembering(this.problem, start), start.field.slice()];
    const held = tension > 0 ? onSpring(problem, start.field, this.metric, tension) : problem;
    const isFar = (): boolean => normal !== undefined && strainBetween(problem, start.field, field) > LEASH;
    await minimise(normal ? onPlane(held, normal) : held, field, tolerance, this.monitor, "path", isFar);
    return evaluated(problem, field);
  }

  /** How many times too wide a gap between two images would be. */
  private excess(from: number, to: number, curve: Curve): number {
    const { images } = this;
    const width = curve.distance(images[from].field, images[to].field);
    const [first, last] = [
      images.findLastIndex(({ kind }, k) => kind && k <= from),
      images.findIndex(({ kind }, k) => kind && k >= to),
    ];
    const energies = images.map(({ energy }) => energy);
    const isTall =
      Math.abs(energies[last] - energies[first]) > (Math.max(...energies) - Math.min(...energies)) / 2;
    return Math.max(
      width / curve.length / WIDEST_GAP,
      isTall ? width / (curve.arcs[last] - curve.arcs[first]) / WIDEST_ON_FLANK : 0,
      strainBetween(this.problem, images[from].field, images[to].field) / WIDEST_STRAIN,
    );
  }

  /** Puts an image in the middle of a gap. */
  private async bisect(gap: number, needed = false): Promise<void> {
    if (this.images.length >= MOST_IMAGES)
      this.monitor.fail(`No unbroken path of ${MOST_IMAGES} images was found`, "Give a nearer final state");
    const curve = this.curve();
    const { field, tangent } = curve.at((curve.arcs[gap] + curve.arcs[gap + 1]) / 2);
    const [start, normal] = [evaluated(this.problem, field), curve.normalTo(tangent)];
    let image = await this.relaxed(start, this.tolerance, normal);
    const width = curve.arcs[gap + 1] - curve.arcs[gap];
    if ([gap, gap + 1].some((k) => curve.distance(this.images[k].field, image.field) > UNCLOSED * width)) {
      // It has slid off a steep flank, as every later one would. A spring takes up its fall within a quarter of the gap.
      const tension = (2 * (start.energy - image.energy)) / (width / 4) ** 2;
      image = await this.relaxed(start, this.tolerance, normal, tension);
    }
    this.images = this.images.toSpliced(gap + 1, 0, { ...image, needed });
  }

  /** Drops the images that are crowded or that the path doubles back at. */
  private thin(): void {
    for (let k = this.images.length - 2; k > 0; k--) {
      const curve = this.curve();
      const chord = curve.distance(this.images[k - 1].field, this.images[k + 1].field);
      const isKink = chord < KINK * (curve.arcs[k + 1] - curve.arcs[k - 1]);
      const { kind, needed } = this.images[k];
      if (!kind && !needed && (isKink || this.excess(k - 1, k + 1, curve) < CROWDED))
        this.images = this.images.toSpliced(k, 1);
    }
  }

  /** Bisects the wide gaps. */
  private async fill(): Promise<void> {
    for (;;) {
      const curve = this.curve();
      const excess = curve.arcs.slice(1).map((_, k) => this.excess(k, k + 1, curve));
      const widest = Math.max(...excess);
      if (!(widest > 1)) return;
      await this.bisect(excess.indexOf(widest));
    }
  }

  /**
   * Relaxes an image across the path. On a steep flank the curve's own tangent makes kinks grow (Henkelman and Jónsson,
   * 2000). So on a rugged path the image follows its higher neighbour, held by the tension that the slope between them gives.
   */
  private across(k: number): Promise<Evaluated> {
    const [image, curve, tolerance] = [this.images[k], this.curve(), TURNED * this.tolerance];
    const [lower, higher] = [this.images[k - 1], this.images[k + 1]].sort((a, b) => a.energy - b.energy);
    if (!this.rugged || higher.energy < image.energy || lower.energy > image.energy)
      return this.relaxed(image, tolerance, curve.normalTo(curve.at(curve.arcs[k]).tangent));
    const chord = higher.field.slice();
    addScaled(chord, -1, image.field);
    const normal = curve.normalTo(chord);
    const slope = Math.max(higher.energy - image.energy, dot(image.gradient, chord));
    return this.relaxed(image, tolerance, normal, slope / dot(normal, chord));
  }

  /** Spaces the images and relaxes them across the path, the highest first, until they no longer move. */
  private async smooth(): Promise<void> {
    await this.fill();
    for (let sweep = 0, calm = 0; sweep < MOST_SWEEPS && calm < CALM_SWEEPS; sweep++) {
      this.watch?.(this.images);
      let furthest = 0;
      for (const image of this.images.filter(({ kind }) => !kind).sort((a, b) => b.energy - a.energy)) {
        const k = this.images.indexOf(image);
        this.images = this.images.with(k, { ...(await this.across(k)), needed: image.needed });
        furthest = Math.max(furthest, strainBetween(this.problem, image.field, this.images[k].field));
        this.rugged ||= furthest > LEASH / 2;
      }
      if (furthest === 0) return;
      calm = furthest < LEASH / 2 ? calm + 1 : 0;
      if (calm === 0) this.thin();
      await this.fill();
    }
  }

  /** Makes the stationary point at a turn an image. Where it leads to no new one nearby, it is sampled more finely, and false is returned. */
  private async pin({ kind, at }: Turn, curve: Curve): Promise<boolean> {
    const gap = curve.before(at);
    const { field, tangent } = curve.at(at);
    const found = await (kind === "minimum"
      ? this.minimumFrom(field)
      : this.saddleFrom(field, tangent, curve));
    const room = (curve.arcs[gap + 1] - curve.arcs[gap]) / 3;
    if (found ? this.insert(found, room, curve) : await this.pinCrater(field, Infinity, curve)) return true;
    await this.bisect(gap, true);
    return false;
  }

  /** The minimum that a field falls into. */
  private async minimumFrom(field: Float64Array): Promise<Image> {
    return {
      ...(await this.relaxed(evaluated(this.problem, field), this.tolerance / TURNED)),
      kind: "minimum",
    };
  }

  /** The saddle that a climb reaches from a field where the path has this tangent, if it is nearby. */
  private async saddleFrom(
    field: Float64Array,
    tangent: Float64Array,
    curve: Curve,
  ): Promise<Image | undefined> {
    const [problem, saddle] = [remembering(this.problem), field.slice()];
    const guess = assumedMode(problem, curve.normalTo(tangent), 0);
    const top = await climb(problem, saddle, guess, this.tolerance / TURNED, this.monitor, "saddle");
    if (!top || curve.distance(field, saddle) > 2 * WIDEST_GAP * curve.length) return undefined;
    return { ...evaluated(problem, saddle), kind: "saddle", mode: top.mode };
  }

  /** Halves the wide gaps that may hide a dip and its hump. Returns whether there were any. */
  private async sampleShoulders(curve: Curve): Promise<boolean> {
    const { arcs, length } = curve;
    const gaps = curve.shoulders().filter((gap) => arcs[gap + 1] - arcs[gap] > WIDEST_SHOULDER * length);
    for (const gap of gaps.reverse()) await this.bisect(gap, true);
    return gaps.length > 0;
  }

  /** Tests whether a sharp top is only one side of a crater's rim, deeper than `prominence`. The other side may be higher. */
  private async pinBesideTop(prominence: number, curve: Curve): Promise<boolean> {
    const { field, energy, mode } = this.top() ?? {};
    if (!field || !mode || mode.curvature > -SHARP * this.problem.stiffness) return false;
    for (const side of [-1, 1]) {
      const beside = field.slice();
      addScaled(beside, (side * OFF_TOP) / this.problem.strain(mode.direction), mode.direction);
      if (await this.pinCrater(beside, (energy as number) - prominence, curve)) return true;
    }
    return false;
  }

  /**
   * Tests whether a field on a hump lies in a crater: a minimum too narrow for the images to show, as a sharp cutoff
   * makes them. If that is new and lies below `ceiling`, it becomes an image, with the saddle of its rim on either side.
   */
  private async pinCrater(start: Float64Array, ceiling: number, curve: Curve): Promise<boolean> {
    const [problem, field] = [remembering(this.problem), start.slice()];
    const hasLeft = (): boolean => strainBetween(problem, start, field) > LEASH;
    await minimise(problem, field, this.tolerance / TURNED, this.monitor, "path", hasLeft);
    const floor: Image = { ...evaluated(problem, field), kind: "minimum" };
    if (hasLeft() || floor.energy > ceiling || !this.insert(floor, CRATER * curve.length, curve))
      return false;
    const k = this.images.indexOf(floor);
    for (const outside of [this.images[k - 1], this.images[k + 1]].filter(({ kind }) => kind !== "saddle")) {
      const chord = outside.field.slice();
      addScaled(chord, -1, field);
      const line = Array.from({ length: RIM_SAMPLES - 1 }, (_, n) => {
        const point = field.slice();
        addScaled(point, (n + 1) / RIM_SAMPLES, chord);
        return evaluated(this.problem, point);
      });
      const crest = line.reduce((highest, point) => (point.energy > highest.energy ? point : highest));
      const rim = await this.saddleFrom(crest.field, chord, curve);
      if (rim) this.insert(rim, 0, curve);
    }
    return true;
  }

  /** Puts an image where it lengthens the path least, in place of the plain images within `room` of it. Returns false if it is there already. */
  private insert(image: Image, room: number, curve: Curve): boolean {
    const distance = (one: Image, other = image): number => curve.distance(one.field, other.field);
    const isSame = (other: Image): boolean =>
      other.kind !== undefined &&
      distance(other) < Math.max(other.kind === image.kind ? room / 3 : 0, APART * curve.length);
    if (this.images.some(isSame)) return false;
    const last = this.images.length - 1;
    const kept = this.images.filter(
      (other, k) => k === 0 || k === last || other.kind || distance(other) > room,
    );
    const detours = kept
      .slice(1)
      .map((next, k) => distance(kept[k]) + distance(next) - distance(kept[k], next));
    this.images = kept.toSpliced(detours.indexOf(Math.min(...detours)) + 1, 0, image);
    return true;
  }
}

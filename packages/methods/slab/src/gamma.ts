import { InputError, type ErrorBudget, type Monitor, type Vector3 } from "@optatc/core";
import { alongPeriods, inPlane, layoutOf, symmetriesOfCut, wrapped, type Stack } from "@optatc/defects";
import { mat, vec } from "@optatc/linalg";
import { shiftOf } from "./describe.js";
import {
  accuracyFor,
  descend,
  measure,
  relax,
  settle,
  withSlab,
  type Relaxed,
  type SlabSettings,
} from "./relax.js";

/** The longest γ-line, in spacings. */
const LONGEST_LINE = 50;
/** A line's top is sought among shifts at most this many spacings apart. Humps are five times as wide. */
const FINEST = 0.15;
/** The most further shifts that refine a top. A smooth one takes two or three. */
const MOST_REFINEMENTS = 12;
/** A top is refined until the curve through the shifts promises less than this share of the tolerance. */
const REFINED = 1e-3;
/** What that curve promises counts this many times in the top's error. */
const SAFETY = 10;
/** Shifts are the same within this share of a period, and relaxed ones within the second. */
const SAME = { given: 1e-7, relaxed: 0.02 };

/** The shifts that symmetry makes of one, in units of the periods. A symmetry that swaps the halves reverses the shift. */
function imagesOf(stack: Stack, shift: Vector3): [number, number][] {
  return symmetriesOfCut(stack).map((rotation) =>
    alongPeriods(stack.periods, vec.scale(mat.apply(rotation, shift), Math.sign(rotation[2][2]))),
  );
}

/** A text that is equal for shifts that a symmetry or a period joins. */
function keyOf(stack: Stack, shift: Vector3): string {
  const steps = Math.round(1 / SAME.given);
  const mark = (share: number): number => ((Math.round(share * steps) % steps) + steps) % steps;
  return imagesOf(stack, shift)
    .map((image) => image.map(mark).join())
    .sort()[0];
}

/** Whether two relaxed faults have shifts that a symmetry or a period joins. */
function areAlike(stack: Stack, one: Vector3, other: Vector3): boolean {
  const own = alongPeriods(stack.periods, other);
  return imagesOf(stack, one).some((image) =>
    image.every((share, k) => Math.abs(share - own[k] - Math.round(share - own[k])) < SAME.relaxed),
  );
}

/** The faults of one plane at one depth, each relaxed along the normal alone. */
export class Faults {
  readonly stack: Stack;
  readonly depth: number;
  readonly monitor: Monitor;
  private readonly settings: SlabSettings;
  private readonly before?: Faults;
  private readonly known = new Map<string, Relaxed>();

  /** @param before - The same in a thinner slab, to start from. */
  constructor(stack: Stack, depth: number, settings: SlabSettings, monitor: Monitor, before?: Faults) {
    this.stack = stack;
    this.depth = depth;
    this.settings = { ...settings, alongNormal: true };
    this.monitor = monitor;
    this.before = before;
  }

  /** The fault at a shift, or at one that symmetry makes equal. Its `slope` is that of this very shift. */
  async at(shift: Vector3): Promise<Relaxed> {
    const { stack, known } = this;
    const key = keyOf(stack, shift);
    const relaxed = known.get(key) ?? (await this.exactly(shift));
    known.set(key, relaxed);
    const [, turn] = symmetriesOfCut(stack)
      .map((rotation) => (v: Vector3) => vec.scale(mat.apply(rotation, v), Math.sign(rotation[2][2])))
      .map(
        (map) => [vec.norm(wrapped(stack.periods, vec.sub(map(relaxed.layout.shift), shift))), map] as const,
      )
      .reduce((best, other) => (other[0] < best[0] ? other : best));
    return { ...relaxed, slope: turn(relaxed.slope) };
  }

  /** The fault at this very shift, with its own atoms. */
  exactly(shift: Vector3): Promise<Relaxed> {
    const { stack } = this;
    const earlier = this.before?.known.get(keyOf(stack, shift));
    const start =
      earlier && vec.norm(vec.sub(earlier.layout.shift, shift)) === 0 ? earlier.displacements : undefined;
    return relax(layoutOf(stack, "shifted", shift), this.depth, start, this.settings, this.monitor);
  }

  /** The minimum that a fault reaches once its atoms may move freely. */
  released({ layout, displacements }: Relaxed): Promise<Relaxed> {
    const { settings, monitor } = this;
    return withSlab(
      layout,
      this.depth,
      displacements,
      { ...settings, alongNormal: false },
      async (slab, field) => {
        await settle(slab, field, accuracyFor(settings), monitor);
        await descend(slab, field, accuracyFor(settings), monitor);
        return measure(slab, field);
      },
    );
  }
}

/** The vector of a γ-line in the stack's frame. */
export function lineOf(stack: Stack, along: readonly number[]): Vector3 {
  const line = inPlane(stack, along, "The vector of the γ-line");
  if (vec.norm(line) > 0 && vec.norm(line) <= LONGEST_LINE * stack.crystal.lattice.spacing) return line;
  throw new InputError(
    `The vector of the γ-line must be non-zero and at most ${LONGEST_LINE} atomic spacings long.`,
  );
}

/** A point of a γ-line. */
interface Sample {
  readonly fraction: number;
  readonly energy: number;
  readonly slope: number;
}

/** The highest point of the cubic that has the energies and the slopes of two samples. */
function topBetween(left: Sample, right: Sample): Omit<Sample, "slope"> {
  const width = right.fraction - left.fraction;
  const [rise, first, last] = [right.energy - left.energy, width * left.slope, width * right.slope];
  const [b, c] = [3 * rise - 2 * first - last, first + last - 2 * rise];
  // The root of first + 2 b t + 3 c t² at which the cubic curves down, in the form that survives c = 0.
  const t = first / (Math.sqrt(b * b - 3 * c * first) - b);
  const inside = { fraction: left.fraction + t * width, energy: left.energy + t * (first + t * (b + t * c)) };
  return [left, right, ...(t > 0 && t < 1 ? [inside] : [])].reduce((top, own) =>
    own.energy > top.energy ? own : top,
  );
}

/** The highest point of a γ-line, as a fraction of it, and what its refinement leaves of an error. */
export async function topOf(
  faults: Faults,
  line: Vector3,
  intervals: number,
  tolerance = 0,
): Promise<{ fraction: number; budget: ErrorBudget }> {
  const samples: Sample[] = [];
  const add = async (fraction: number): Promise<void> => {
    const { energy, slope } = await faults.at(vec.scale(line, fraction));
    samples.push({ fraction, energy, slope: vec.dot(slope, line) });
    samples.sort((one, other) => one.fraction - other.fraction);
  };
  const count =
    intervals * Math.ceil(vec.norm(line) / (intervals * FINEST * faults.stack.crystal.lattice.spacing));
  for (let k = 0; k <= count; k++) await add(k / count);
  // Of two tops that symmetry makes equal, the first is kept.
  const highest = <Point extends { energy: number }>(points: Point[]): Point =>
    points.reduce((top, own) => (own.energy > top.energy + 1e-12 * Math.abs(top.energy) ? own : top));
  for (let refinements = 0; ; refinements++) {
    const best = highest(samples);
    const promised = highest(samples.slice(1).map((right, k) => topBetween(samples[k], right)));
    const gain = Math.max(0, promised.energy - best.energy);
    if (gain <= Math.max(REFINED * tolerance, 1e-9 * best.energy) || refinements === MOST_REFINEMENTS)
      return { fraction: best.fraction, budget: [{ name: "iteration", size: SAFETY * gain }] };
    await add(promised.fraction);
  }
}

/** The distinct faults that the dips of a γ-surface relax into, lowest first. The perfect crystal is left out. */
export async function minimaOf(faults: Faults, intervals: number): Promise<Relaxed[]> {
  const { stack } = faults;
  const at = (i: number, j: number): Promise<Relaxed> =>
    faults.at(vec.combine(stack.periods, [i / intervals, j / intervals]));
  const grid: Relaxed[] = [];
  for (let k = 0; k < intervals ** 2; k++) grid.push(await at(Math.floor(k / intervals), k % intervals));
  const around = (k: number): number[] =>
    [-1, 0, 1].flatMap((i) =>
      [-1, 0, 1].map(
        (j) =>
          ((Math.floor(k / intervals) + i + intervals) % intervals) * intervals +
          ((k + j + intervals) % intervals),
      ),
    );
  const dips = grid.filter(
    ({ energy }, k) => k > 0 && around(k).every((other) => grid[other].energy >= energy),
  );
  const minima: Relaxed[] = [];
  for (const dip of new Map(dips.map((own) => [own.layout, own])).values()) {
    const minimum = await faults.released(dip);
    if (![vec.zero, ...minima.map(shiftOf)].some((shift) => areAlike(stack, shift, shiftOf(minimum))))
      minima.push(minimum);
  }
  return minima.sort((one, other) => one.energy - other.energy);
}

import { unlessLost } from "@optatc/core";
import { TooStrained } from "@optatc/coupling";
import type { Mechanism, UnloadedCrack } from "@optatc/defects";
import { Follower, NoRest, type Branch, type Step } from "./branch.js";
import { beyondRange, withoutEvent, withoutRest } from "./causes.js";
import type { Predictions } from "./predictions.js";
import type { Size } from "./size.js";

/** A blunt tip is first relaxed under this share of Griffith's K. Copper's emits at 0.8. */
const BLUNT_START = 0.65;
/** Loads are tried between these multiples of Griffith's K. */
const [LEAST_LOAD, MOST_LOAD] = [0.1, 5];
/** A scan's critical load is within this share of the coupled one, and a clamped cylinder's within this share of the next one's. */
const MARGINS = { optimization: 0.01, clamped: 0.04 };
/** A tip that is lost within this share of a given K may yet hold it in a larger region. It gets so many sizes. */
const [NEARLY, MOST_TRIES] = [0.03, 3];

/** The branches of a crack: under a rising or a given load, under a falling one, and under a rising one without its point defects. */
export type Branches = { readonly main: Branch } & { readonly [Name in "falling" | "bare"]?: Branch };

/** What one size found. */
export interface Sample extends Branches {
  readonly size: Size;
  readonly seconds: number;
  /** What happens at the end of the main branch, if anything does. */
  readonly mechanism?: Mechanism;
}

/** What a series is to do. Loads are in the potential's own units. */
export interface Task {
  readonly crack: UnloadedCrack;
  readonly predictions: Predictions;
  /** The load, if it is given. */
  readonly k?: number;
  /** The share of K to which a critical load is bracketed. */
  readonly precision: number;
  /** Is told of the main branch as it grows. */
  onStep(steps: readonly Step[]): Promise<void>;
}

const mechanismOf = ({ lost }: Branch): Mechanism | undefined => lost?.tip.mechanism(lost.state);

/** One method's runs of a crack, each of which starts from the one before. */
export class Series {
  /** The sizes that have an answer. */
  readonly samples: Sample[] = [];
  private readonly task: Task;
  private readonly followers: Record<keyof Branches, Follower>;
  private branches?: Branches;
  private tries = 0;

  constructor(task: Task) {
    const { crack, onStep } = (this.task = task);
    const quiet = async (): Promise<void> => {};
    this.followers = {
      main: new Follower(crack, onStep),
      falling: new Follower(crack, quiet),
      bare: new Follower({ ...crack, slit: { ...crack.slit, periods: undefined }, defects: [] }, quiet),
    };
  }

  /**
   * Runs a size, and frees its models.
   * @param isLast - Whether no larger size can follow, which might hold what this one cannot.
   */
  async run(size: Size, isLast: boolean): Promise<void> {
    const { crack, predictions, k } = this.task;
    try {
      const taken = this.branches && (await this.refine(this.branches, size).catch(this.restart));
      const branches = (this.branches = taken ?? (await this.refine(await this.scan(size), size)));
      if (!branches)
        return size.monitor.fail("The tip does not hold once the atoms are coupled to the continuum");
      const { main } = branches;
      if (k === undefined && !main.lost) throw withoutEvent(crack.slit, main);
      if (k === undefined || !main.lost)
        this.samples.push({
          ...branches,
          size,
          seconds: (performance.now() - size.began) / 1000,
          mechanism: mechanismOf(main),
        });
      else if (isLast || ++this.tries >= MOST_TRIES) throw beyondRange(crack.slit, main);
    } catch (error) {
      if (!(error instanceof NoRest)) throw error;
      // A small region can outweigh the lattice where that hardly traps the tip.
      const mayBeTrapped = error.low && error.high?.fate === "advances";
      if (!mayBeTrapped || isLast || ++this.tries >= MOST_TRIES)
        throw withoutRest(crack.slit, error, predictions);
    } finally {
      size.dispose();
    }
  }

  /** A size at which an earlier state cannot be taken on begins afresh. */
  private readonly restart = (error: unknown): undefined => {
    if (error instanceof TooStrained) throw error;
    return unlessLost(error);
  };

  private async scan(size: Size): Promise<Branches> {
    const { crack, predictions, k, precision } = this.task;
    const { k: griffith } = predictions.griffith;
    const { followers } = this;
    const isSharp = crack.slit.notch[0] === crack.slit.notch[1];
    const first = isSharp ? griffith : Math.min(BLUNT_START * griffith, k ?? Infinity);
    const start = await followers.main.rest(size, first, precision);
    const main = await followers.main.scan(start, k ?? MOST_LOAD * griffith);
    if (k !== undefined) {
      if (Math.abs(main.end / k - 1) > NEARLY) throw beyondRange(crack.slit, main);
      return { main };
    }
    if (crack.defects.length > 0)
      return {
        main,
        bare: await followers.bare.scan(
          await followers.bare.rest(size, first, precision),
          MOST_LOAD * griffith,
        ),
      };
    if (!isSharp || mechanismOf(main)?.event !== "cleavage") return { main };
    return { main, falling: await followers.falling.scan(start, LEAST_LOAD * griffith) };
  }

  private async refine(branches: Branches, size: Size): Promise<Branches | undefined> {
    const { precision } = this.task;
    const [before, last] = [this.samples.at(-2), this.samples.at(-1)];
    const refined: Partial<Record<keyof Branches, Branch>> = {};
    for (const name of Object.keys(branches) as (keyof Branches)[]) {
      const change = Math.abs((last?.[name]?.end ?? NaN) / (before?.[name]?.end ?? NaN) - 1);
      const margin = Math.max(
        10 * precision,
        change >= 0 ? 2 * change : MARGINS[size.method] / (last ? 2 : 1),
      );
      refined[name] = await this.followers[name].refine(branches[name] as Branch, size, margin, precision);
      if (!refined[name]) return undefined;
    }
    return refined as Branches;
  }
}

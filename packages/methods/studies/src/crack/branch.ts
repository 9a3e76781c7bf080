import type { Solution } from "@optatc/core";
import type { LoadedTip, TipState } from "@optatc/coupling";
import type { UnloadedCrack } from "@optatc/defects";
import { Loader, UnstableStart, type Climb, type Held, type Home, type Lost, type Steps } from "./loader.js";
import type { Size } from "./size.js";

/** The first and the longest step of a scan, and how closely it brackets the event, as shares of K. */
const SCAN = { first: 0.01, longest: 0.05, precision: 0.005 };
/** The steps in which a load is sought under which the tip rests. */
const SEEK = { first: 0.01, longest: 0.16 };
/** Where a state is lost at a new size, the next try lies this many times further from the event. */
const RETREAT = 4;
/** A tip has passed all barriers of a period once it is within this many spacings of the period's end, or this share of it. */
const SHORT_OF = 0.3;

/** Slip is followed to this many spacings from the tip, but to no nearer than so many from the edge of the atoms that can slip. */
const [DEVELOPED, MARGIN] = [7, 2];

/** A state with the models that can read it. */
export interface Step<State extends TipState = Held> {
  readonly tip: LoadedTip;
  readonly size: Size;
  readonly state: State;
}

/** The way of a tip from its first state at rest, as the load rises or falls. Each size takes over where the one before it was still safe. */
export interface Branch extends Pick<Climb, "end" | "doubt"> {
  /** The load that it goes towards. */
  readonly until: number;
  readonly steps: readonly Step[];
  /** The state in which the tip left its place, unless it held up to `until`. */
  readonly lost?: Step<Lost>;
  /** How the last size was coupled. */
  readonly coupled?: Pick<Solution, "iterations" | "mismatch">;
}

/** There is no load under which the tip rests. It holds the tip's states under the nearest lower and higher loads. */
export class NoRest extends Error {
  readonly tip: LoadedTip;
  readonly low?: Lost;
  readonly high?: Lost;

  constructor(tip: LoadedTip, { low, high }: { low?: Lost; high?: Lost }) {
    super("The tip rests under no load.");
    [this.tip, this.low, this.high] = [tip, low, high];
  }
}

/** Follows the branches of one crack from size to size. */
export class Follower {
  readonly crack: UnloadedCrack;
  private readonly onStep: (steps: readonly Step[]) => Promise<void>;
  private home: Home;
  private isWary = false;

  /** @param onStep - Is told of the branch that is under way. */
  constructor(crack: UnloadedCrack, onStep: Follower["onStep"]) {
    const { basis, spacing } = crack.slit.crystal.lattice;
    const [period] = basis[0];
    [this.crack, this.onStep] = [crack, onStep];
    this.home = { position: 0, run: period - SHORT_OF * Math.min(period, spacing), spacing };
  }

  /** Finds a load near `k` under which the tip rests. */
  async rest(size: Size, k: number, precision: number): Promise<Step> {
    const tip = size.tipFor(this.crack, k);
    // A tip that starts on a barrier may move by a period before it rests.
    const roomy = { ...this.home, position: 0, run: this.home.run + this.home.spacing };
    const loader = new Loader(tip, roomy, true);
    const state = await loader.rest(tip.loaded(tip.start(), k), { ...SEEK, precision });
    if (!("field" in state)) throw new NoRest(tip, state);
    return { tip, size, state };
  }

  /** Changes the load in long steps from a state at rest, which becomes its home, and brackets the event roughly. */
  scan({ tip, size, state }: Step, until: number): Promise<Branch> {
    this.home = { ...this.home, position: tip.read(state).position };
    return this.climb(tip, size, [], { ...state, field: state.field.slice() }, { ...SCAN, until });
  }

  /**
   * Takes a branch on at a size, with the models coupled, from about `margin` before its end. Shares of K measure that and the `precision`.
   * @returns Nothing if the tip holds in none of the branch's states at this size.
   */
  async refine(branch: Branch, size: Size, margin: number, precision: number): Promise<Branch | undefined> {
    const { steps, until, end } = branch;
    const tip = size.tipFor(this.crack, end);
    for (
      let [back, count] = [branch.lost ? margin : 0, steps.length];
      count > 0;
      back = RETREAT * Math.max(back, margin)
    ) {
      count = Math.max(
        0,
        steps.slice(0, count).findLastIndex(({ state }) => Math.abs(state.k / end - 1) >= back),
      );
      const from = steps[count];
      const state = { ...from.state, ...tip.loaded(tip.start(from.tip.corrector(from.state)), from.state.k) };
      const loader = new Loader(tip, this.home, this.isWary);
      if (await loader.settle(state, SCAN.precision)) continue;
      const coupled = await tip.couple(state);
      if (await loader.settle(state, precision)) continue;
      const first = Math.min(SCAN.longest, Math.max(precision, Math.abs(state.k / end - 1) / 2));
      try {
        return {
          ...(await this.climb(tip, size, steps.slice(0, count), state, {
            ...SCAN,
            until,
            first,
            precision,
          })),
          coupled,
        };
      } catch (error) {
        if (!(error instanceof UnstableStart)) throw error;
      }
    }
    return undefined;
  }

  private async climb(
    tip: LoadedTip,
    size: Size,
    before: readonly Step[],
    from: Held,
    plan: Steps,
  ): Promise<Branch> {
    const loader = new Loader(tip, this.home, this.isWary);
    const stepsOf = (states: readonly Held[]): Step[] => [
      ...before,
      ...states.map((state) => ({ tip, size, state })),
    ];
    try {
      const { states, lost, ...found } = await loader.climb(from, plan, (states) =>
        this.onStep(stepsOf(states)),
      );
      const { spacing } = this.home;
      if (lost) await loader.develop(lost, Math.min(DEVELOPED * spacing, size.coreRadius - MARGIN * spacing));
      return {
        ...found,
        until: plan.until,
        steps: stepsOf(states),
        lost: lost && { tip, size, state: lost },
      };
    } finally {
      this.isWary = loader.isWary;
    }
  }
}

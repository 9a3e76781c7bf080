import { TIP_ZONE, type LoadedTip, type Reading, type TipState } from "@optatc/coupling";
import { foldAhead, loadNear } from "./fold.js";

/** A descent ends at a step of this strain for each share of K that is resolved. A load strains the tip by about 0.1 K. */
const STRAIN_PER_LOAD = 0.01;
/** The strain of a step at which slip that is only looked at counts as stuck. */
const ROUGH = 1e-3;
/** The most saddles that are followed down, one after another. */
const MOST_SADDLES = 12;
/** A tip has rearranged if a bond ends this many spacings from where the steps before it point. */
const REARRANGED = 0.1;
/** A tip counts as lost only in a step of at most this many times the precision. A longer one can leap over a stable state. */
const SURE = 4.1;
/** The most loads of one search. A scan takes up to 60. */
const MOST_LOADS = 400;

/** How a tip leaves its place. */
export type Fate = "advances" | "heals" | "slips";

/** A state at rest on the way to a critical load. */
export interface Held extends TipState {
  /** Where the tip jumped to reach it: the largest change of a bond. */
  readonly jump?: number;
}

/** A state in which the tip has left its place. Its descent was cut short. */
export interface Lost extends TipState {
  readonly fate: Fate;
}

/** The states that a tip went through. Without `lost` it held up to the last load that was asked for. */
export interface Climb {
  readonly states: readonly Held[];
  readonly lost?: Lost;
  /** The critical load, or else the last one. */
  readonly end: number;
  /** Why it is not known whether the last state is a minimum, if it is not. */
  readonly doubt?: string;
}

/** How the load is changed. Steps and the precision are shares of K. */
export interface Steps {
  /** The load to go towards. */
  readonly until: number;
  /** The first step. Each is twice the one before, up to `longest`. */
  readonly first: number;
  readonly longest: number;
  /** How closely the load at which the tip is lost is bracketed. */
  readonly precision: number;
}

/** Where a tip belongs. */
export interface Home {
  /** Its position. */
  readonly position: number;
  /** It has left once it is this far from there. */
  readonly run: number;
  /** The nearest-neighbour distance. */
  readonly spacing: number;
}

/** Changes the load on a tip with a descent at each step, which passes any small rearrangement, until the tip leaves its place. */
export class Loader {
  /** Whether every state is tested for a soft mode. That is needed once a symmetric tip has been found on a saddle. */
  isWary: boolean;
  private readonly home: Home;
  private readonly tip: LoadedTip;
  private doubt?: string;

  constructor(tip: LoadedTip, home: Home, isWary = false) {
    [this.tip, this.home, this.isWary] = [tip, home, isWary];
  }

  /**
   * Finds a load near that of a guess at which the tip rests, and the state there.
   * @returns Where there is none: the fates on either side of the load where it should be.
   */
  async rest(
    guess: TipState,
    { first, longest, precision }: Omit<Steps, "until">,
  ): Promise<TipState | { low?: Lost; high?: Lost }> {
    let [low, high]: (Lost | undefined)[] = [];
    for (
      let [k, step] = [guess.k, first];
      Math.abs(Math.log(k / guess.k)) < 1;
      step = Math.min(2 * step, longest)
    ) {
      const state = this.tip.loaded(guess, k);
      const fate = await this.settle(state, precision);
      if (!fate) return state;
      if (fate === "heals") low = { ...state, fate };
      else high = { ...state, fate };
      if (low && high && high.k - low.k < precision * k) break;
      k = low && high ? (low.k + high.k) / 2 : k * (low ? 1 + step : 1 - step);
    }
    return { low, high };
  }

  /** Loads or unloads a tip from a state at rest until it is lost, and brackets that load. */
  async climb(
    from: TipState,
    { until, first, longest, precision }: Steps,
    onStep: (states: readonly Held[]) => Promise<void>,
  ): Promise<Climb> {
    const { tip } = this;
    const states: Held[] = [from];
    let lost: (Lost & { readonly leap: number }) | undefined;
    let step = first;
    for (let count = 0; count < MOST_LOADS; count++) {
      const [held, earlier] = [states[states.length - 1], states.at(-2)];
      const isClose = lost !== undefined && Math.abs(lost.k / held.k - 1) <= precision;
      const fold = foldAhead(states, (from, to) => tip.change(from, to));
      const isWithin = fold !== undefined && (lost === undefined || (lost.k - fold) * (fold - held.k) > 0);
      if (held.k === until || (isClose && lost && lost.leap <= SURE * precision)) {
        const end = lost ? (isWithin ? fold : (held.k + lost.k) / 2) : until;
        if (await this.dropSaddles(states, precision)) return { states, lost, end, doubt: this.doubt };
        [lost, step] = [undefined, first];
        continue;
      }
      const ahead =
        until > held.k ? Math.min(until, held.k * (1 + step)) : Math.max(until, held.k * (1 - step));
      const aimed = isWithin ? loadNear(fold, held.k, precision) : undefined;
      const isAimed = aimed !== undefined && Math.abs(aimed - held.k) < Math.abs((lost?.k ?? ahead) - held.k);
      const k = isClose && lost ? lost.k : isAimed ? aimed : lost ? (held.k + lost.k) / 2 : ahead;
      if (isClose) [lost, step] = [undefined, precision / 2];
      if (!lost) step = Math.min(2 * step, longest);
      const guess = tip.loaded(held, k, held.jump ? undefined : earlier);
      const state = { k, field: guess.field.slice() };
      const fate = await this.settle(state, precision);
      if (fate) lost = { ...state, fate, leap: Math.abs(k / held.k - 1) };
      else {
        const jump = tip.change(guess, state);
        states.push({ ...state, ...(jump > REARRANGED * this.home.spacing && { jump }) });
        await onStep(states);
      }
    }
    return tip.settings.monitor.fail(`The tip's critical load was not found in ${MOST_LOADS} steps`);
  }

  /** Lets the slip of a lost tip run on to a `reach`, so that it can be told what it is. */
  async develop(state: Lost, reach: number): Promise<void> {
    if (state.fate === "slips") await this.tip.descend(state, ROUGH, (reading) => reading.reach > reach);
  }

  private fateOf({ position, reach }: Reading): Fate | undefined {
    const { position: home, run, spacing } = this.home;
    if (reach > TIP_ZONE * spacing) return "slips";
    return position > home + run ? "advances" : position < home - run ? "heals" : undefined;
  }

  /** Descends from a guess, and in wary mode off each saddle. Returns the fate of a tip that does not come to rest. */
  async settle(state: TipState, precision: number): Promise<Fate | undefined> {
    const { tip } = this;
    for (let saddles = 0; saddles <= MOST_SADDLES; saddles++) {
      if (
        !(await tip.descend(
          state,
          STRAIN_PER_LOAD * precision,
          (reading) => this.fateOf(reading) !== undefined,
        ))
      )
        return this.fateOf(tip.read(state));
      if (!this.isWary || !(await this.leavesSaddle(state))) return undefined;
    }
    return tip.settings.monitor.fail(`No minimum lies below ${MOST_SADDLES} saddles in a row`);
  }

  /** Returns whether a state was a saddle, and moves it off if so. */
  private async leavesSaddle(state: TipState): Promise<boolean> {
    const stability = await this.tip.test(state);
    this.doubt = stability.kind === "unknown" ? stability.reason : undefined;
    return stability.kind === "saddle";
  }

  /** Returns whether the last state is no saddle. If it is one, the states go back to the last that is none, and all further ones are tested. */
  private async dropSaddles(states: Held[], precision: number): Promise<boolean> {
    const isSaddle = ({ k, field }: Held): Promise<boolean> => this.leavesSaddle({ k, field: field.slice() });
    if (this.isWary || !(await isSaddle(states[states.length - 1]))) return true;
    this.isWary = true;
    do if (states.length > 1) states.pop();
    while (states.length > 1 && (await isSaddle(states[states.length - 1])));
    if (states.length === 1 && (await this.settle(states[0], precision))) throw new UnstableStart();
    return false;
  }
}

/** The state that a search began from proved to be a saddle, below which the tip is lost. A wary search would not begin there. */
export class UnstableStart extends Error {}

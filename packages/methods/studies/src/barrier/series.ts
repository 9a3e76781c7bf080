import { engineOf } from "@optatc/atomistic";
import {
  InputError,
  type Coupled,
  type ErrorBudget,
  type Exterior,
  type Run,
  type Solution,
} from "@optatc/core";
import type { Reference, Transition } from "@optatc/defects";
import { sumOf, totalOf } from "@optatc/estimates";
import { minimise, unconstrained, type Stability } from "@optatc/search";
import { minimumAt } from "../states/one-state.js";
import { energyOf, type Accuracy } from "./accuracy.js";
import { unrelaxed } from "./ends.js";
import { findRoute, refuseHigherOrder, type Hump, type Route } from "./route.js";
import type { BarrierRun } from "./types.js";

/** A hump with its runs. */
interface Followed extends Hump {
  readonly runs: readonly Run[];
}

/** Solves a reference at the first size. */
export type Pilot = (reference: Reference) => Promise<Solution>;

/** Ends a series whose transition is better built around where its first state came to rest. */
export class Recentred extends Error {
  readonly transition: Transition;

  constructor(transition: Transition) {
    super();
    this.transition = transition;
  }
}

function refuseSaddle({ stable, stabilityUnknown }: Solution, which: string): void {
  if (stable || stabilityUnknown) return;
  throw new InputError(
    `The ${which} state is a saddle, not a minimum, so it is no end of a barrier. Give a stable one, or follow its soft mode down with --follow-soft-mode (method.follow_soft_mode = true).`,
  );
}

/** The runs of a state with one more solution, or nothing if the method discards that as worse. */
function extended(exterior: Exterior, runs: readonly Run[], solution: Solution): Run[] | undefined {
  const run = exterior.estimate(solution, runs);
  return run && [...runs, run];
}

const lastOf = <T>(list: readonly T[]): T => list[list.length - 1];

/** A barrier as its size grows. The first size finds the path, and later ones refine only its ends and its top. */
export class BarrierSeries {
  /** The barrier at each size so far. */
  readonly runs: BarrierRun[] = [];
  /** The path. */
  route?: Route;
  /** The saddles that are followed, the highest first. */
  humps: readonly Followed[] = [];
  /** The latest verdict on the highest saddle's other directions. */
  stability?: Stability;
  private readonly transition: Transition;
  private readonly exterior: Exterior;
  private readonly finalExterior?: Exterior;
  private readonly accuracy: Accuracy;
  private readonly pilot?: Pilot;
  private initial: readonly Run[] = [];
  private final: readonly Run[] = [];

  /**
   * @param finalExterior - That of the second state, if it has a reference of its own.
   * @param pilot - With it, a first state that has rolled from where it was put throws {@link Recentred}.
   */
  constructor(
    transition: Transition,
    accuracy: Accuracy,
    exterior: Exterior,
    finalExterior?: Exterior,
    pilot?: Pilot,
  ) {
    this.pilot = pilot;
    this.transition = transition;
    this.accuracy = accuracy;
    this.exterior = exterior;
    this.finalExterior = finalExterior;
  }

  /**
   * Adds a run, and returns the size of the next. Nothing ends the series.
   * @param next - Gives that size, once the run is among `runs`.
   */
  async grow(size: number, next: () => number | undefined): Promise<number | undefined> {
    const { exterior, finalExterior } = this;
    let final: Run[] | undefined = [];
    if (finalExterior) {
      const solution = await minimumAt(
        this.transition.reference,
        finalExterior,
        size,
        this.final.at(-1)?.solution,
      );
      refuseSaddle(solution, "final");
      final = extended(finalExterior, this.final, solution);
    }
    if (!final) return undefined;
    const coupled = exterior.couple(size);
    try {
      if (!(await this.solveAt(coupled, final))) return undefined;
      const following = next();
      // The first size has its verdict from the path. Any other needs one only if it gives the answer.
      const [{ follower, runs, index }] = this.humps;
      if (following === undefined && (runs.length > 1 || index !== this.route?.humps[0].index)) {
        const field = await coupled.guess(lastOf(runs).solution);
        this.stability = await follower.stability(
          unconstrained(coupled.equilibrium()),
          field,
          coupled.monitor,
        );
        refuseHigherOrder(this.stability, lastOf(this.runs).energy, coupled.monitor);
      }
      const { atomEvaluations } = engineOf(this.transition.reference.crystal.potential);
      const run = this.runs.pop() as BarrierRun;
      this.runs.push(
        atomEvaluations === undefined ? run : { ...run, initial: { ...run.initial, atomEvaluations } },
      );
      return following;
    } finally {
      coupled.dispose();
    }
  }

  /** Solves for the first state and the saddles. Returns false, and keeps nothing, if the method discards one. */
  private async solveAt(coupled: Coupled, final: readonly Run[]): Promise<boolean> {
    const { transition, exterior } = this;
    const start = this.initial.at(-1)?.solution;
    let solution = await coupled.solve(
      await (start ? coupled.guess(start) : unrelaxed(coupled, transition)),
      minimise,
    );
    if (!start && this.pilot) {
      const better = await transition.recentred?.(solution, this.pilot);
      if (better) throw new Recentred(better);
    }
    transition.confirm?.(solution);
    refuseSaddle(solution, "first");
    if (!this.route) {
      this.route = await findRoute(coupled, transition, solution, final.at(-1)?.solution);
      this.humps = this.route.humps.map((hump) => ({ ...hump, runs: [] }));
      this.stability = this.route.stability;
      if (this.route.departure) solution = await coupled.solve(this.route.departure.slice(), minimise);
    }
    const initial = extended(exterior, this.initial, solution);
    if (!initial) return false;
    const humps: Followed[] = [];
    for (const hump of this.humps) {
      const field = hump.runs.length > 0 ? await coupled.guess(lastOf(hump.runs).solution) : hump.field;
      const runs = extended(exterior, hump.runs, await coupled.solve(field, hump.follower.search, true));
      if (!runs) return false;
      humps.push({ ...hump, runs });
    }
    const second = this.route.arrival ? await this.arrivalAt(coupled, this.route.arrival) : final;
    if (!second) return false;
    [this.initial, this.final] = [initial, second];
    this.record(humps);
    return true;
  }

  /** The runs of the state where the path ends, with one more. `field` is that state at the first size. */
  private async arrivalAt(coupled: Coupled, field: Float64Array): Promise<Run[] | undefined> {
    const start = this.final.at(-1)?.solution;
    const solution = await coupled.solve(start ? await coupled.guess(start) : field.slice(), minimise);
    refuseSaddle(solution, "final");
    return extended(this.exterior, this.final, solution);
  }

  /** Takes the highest hump as the barrier, and keeps those of the others that the errors leave a chance. */
  private record(humps: readonly Followed[]): void {
    const { initial, final, accuracy, transition } = this;
    const measured = humps
      .map((hump) => {
        const saddle = lastOf(hump.runs);
        const energy = energyOf(saddle.solution) - energyOf(lastOf(initial).solution);
        const budget = accuracy.budget(hump.runs, initial);
        return { hump, saddle, energy, budget, error: budget ? totalOf(budget) : Infinity };
      })
      .sort((a, b) => b.energy - a.energy);
    const [{ hump, saddle, energy, budget, error }] = measured;
    this.humps = measured
      .filter((other) => other.energy + other.error >= energy - error)
      .map((other) => other.hump);
    const doubt = Math.max(...measured.map((other) => other.energy + other.error)) - (energy + error);
    // What a lower hump may exceed the top by is part of its own error, and falls as that does.
    const widened = (own?: ErrorBudget): ErrorBudget | undefined =>
      own && doubt < Infinity ? sumOf(own, [{ ...own[0], size: doubt }]) : undefined;
    const mirrored = "rotation" in transition.final && final.length === 0 ? transition.final : undefined;
    const [forth, back] = [budget, mirrored ? budget : accuracy.budget(hump.runs, final)].map(widened);
    this.runs.push({
      initial: lastOf(initial),
      saddle,
      ...(!mirrored && { final: lastOf(final) }),
      energy,
      errorEstimate: forth && totalOf(forth),
      reverse: mirrored
        ? energy - mirrored.energy
        : energyOf(saddle.solution) - energyOf(lastOf(final).solution),
      reverseErrorEstimate: back && totalOf(back),
      ...((forth || back) && {
        errorBudget: { ...(forth && { energy: forth }), ...(back && { reverse: back }) },
      }),
    });
  }
}

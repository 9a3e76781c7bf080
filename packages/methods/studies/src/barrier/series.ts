import { engineOf } from "@optatc/atomistic";
import { InputError, type Coupled, type Exterior, type Run, type Solution } from "@optatc/core";
import type { Reference, Transition } from "@optatc/defects";
import { totalOf } from "@optatc/estimates";
import { minimise, unconstrained, type Stability } from "@optatc/search";
import { minimumAt } from "../states/one-state.js";
import type { Accuracy } from "./accuracy.js";
import { firstGuess, staying } from "./ends.js";
import { findRoute, refuseHigherOrder, type Route } from "./route.js";
import { budgetOf, estimatesOf, heightOf, levelsOf, type Level } from "./steps.js";
import { extended, followed, type Stop } from "./stops.js";
import type { BarrierRun } from "./types.js";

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

const lastOf = <T>(list: readonly T[]): T => list[list.length - 1];

/** A barrier as its size grows. The first size finds the path, and later ones refine only its minima and saddles. */
export class BarrierSeries {
  /** The barrier at each size so far. */
  readonly runs: BarrierRun[] = [];
  /** The path. */
  route?: Route;
  /** The saddles and minima between its ends, the highest saddle first. */
  stops: readonly Stop[] = [];
  /** The latest energies of the path's minima and saddles, by their numbers. */
  levels: ReadonlyMap<number, Level> = new Map();
  /** The latest verdict on the highest saddle's other directions. */
  stability?: Stability;
  /** What is sought. */
  readonly transition: Transition;
  /** How its errors are estimated. */
  readonly accuracy: Accuracy;
  private readonly exterior: Exterior;
  private readonly finalExterior?: Exterior;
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
      const [{ follower, runs, index }] = this.stops;
      if (follower && following === undefined && (runs.length > 1 || index !== this.route?.top)) {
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

  /** Solves for the first state and the stops. Returns false, and keeps nothing, if the method discards one. */
  private async solveAt(coupled: Coupled, final: readonly Run[]): Promise<boolean> {
    const { transition, exterior } = this;
    const start = this.initial.at(-1)?.solution;
    let solution = await coupled.solve(
      await (start ? coupled.guess(start) : firstGuess(coupled, transition)),
      start || transition.start ? staying(transition) : minimise,
    );
    if (!start && this.pilot) {
      const better = await transition.recentred?.(solution, this.pilot);
      if (better) throw new Recentred(better);
    }
    transition.confirm?.(solution.atoms(), solution.history);
    refuseSaddle(solution, "first");
    if (!this.route) {
      this.route = await findRoute(coupled, transition, solution, final.at(-1)?.solution);
      this.stops = this.route.stops;
      this.stability = this.route.stability;
      if (this.route.departure) solution = await coupled.solve(this.route.departure.slice(), minimise);
    }
    const initial = extended(exterior, this.initial, solution);
    if (!initial) return false;
    const stops: Stop[] = [];
    for (const stop of this.stops) {
      const solved = await followed(stop, coupled, exterior, transition.reference);
      if (!solved) return false;
      stops.push(solved);
    }
    const second = this.route.arrival ? await this.arrivalAt(coupled, this.route.arrival) : final;
    if (!second) return false;
    [this.initial, this.final] = [initial, second];
    this.record(this.route, stops);
    return true;
  }

  /** The runs of the state where the path ends, with one more. `field` is that state at the first size. */
  private async arrivalAt(coupled: Coupled, field: Float64Array): Promise<Run[] | undefined> {
    const start = this.final.at(-1)?.solution;
    const solution = await coupled.solve(start ? await coupled.guess(start) : field.slice(), minimise);
    refuseSaddle(solution, "final");
    return extended(this.exterior, this.final, solution);
  }

  /** Takes the highest saddle as the barrier. Those of its rivals that the errors leave no chance cease to be rivals. */
  private record(route: Route, stops: readonly Stop[]): void {
    const { initial, final, accuracy, transition } = this;
    const mirrored = "rotation" in transition.final && final.length === 0 ? transition.final : undefined;
    const level = (runs: readonly Run[], offset = 0): Level => ({ runs, offset, doubt: 0 });
    const [first, last] = [level(initial), mirrored ? level(initial, mirrored.energy) : level(final)];
    const [top, ...lower] = stops
      .filter(({ follower, twin, lost }) => follower && !twin && !lost)
      .map((stop) => {
        const budget = budgetOf(accuracy, level(stop.runs), first);
        return {
          stop,
          energy: heightOf(level(stop.runs), first),
          error: budget ? totalOf(budget) : Infinity,
        };
      })
      .sort((a, b) => b.energy - a.energy);
    const rivals = lower.filter(
      ({ stop, energy, error }) => stop.isRival && energy + error >= top.energy - top.error,
    );
    this.stops = [
      { ...top.stop, isRival: true },
      ...stops
        .filter((stop) => stop !== top.stop)
        .map((stop) => ({ ...stop, isRival: rivals.some((rival) => rival.stop === stop) })),
    ];
    this.levels = levelsOf(route, stops, first, last);
    // A lower saddle may exceed the top by its own error.
    const doubt = Math.max(0, ...rivals.map(({ energy, error }) => energy + error - top.energy - top.error));
    const saddle = { ...level(top.stop.runs), doubt };
    this.runs.push({
      initial: lastOf(initial),
      saddle: lastOf(saddle.runs),
      ...(!mirrored && { final: lastOf(final) }),
      energy: top.energy,
      reverse: heightOf(saddle, last),
      ...estimatesOf(budgetOf(accuracy, saddle, first), budgetOf(accuracy, saddle, last)),
    });
  }
}

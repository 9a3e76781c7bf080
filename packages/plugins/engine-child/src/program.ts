import type { Configuration, EngineSession, Evaluation } from "@optatc/core";
import { evaluateInBox, type Box, type BoxAnswer } from "./box.js";
import { Child, type Launch } from "./child.js";

/** What differs between programs. `Greeting` is what a program tells of its potential once it has loaded it. */
export interface Dialogue<Greeting> {
  /** Names the program and its potential in messages. */
  readonly title: string;
  /** The seconds after which a call counts as hung. Default: two minutes, and 0.1 s for each atom. */
  readonly timeout?: number;
  /** Writes what the program needs in its scratch folder, and says how to start it. */
  prepare(folder: string): Launch;
  /** Waits until the program is ready. */
  greet(child: Child): Greeting;
  /** Has the program evaluate one box. */
  ask(child: Child, box: Box): BoxAnswer;
  /** A cure for the failure that this output shows, or "". */
  advise?(output: string): string;
}

/** The default time-out: enough to load a large model, and eight times the cost of the slowest learned potential tried. */
const PATIENCE = { seconds: 120, perAtom: 0.1 };

/** Per-atom energies count only if they sum to the total within this share of their size, which float32 meets. */
const SUM_TOLERANCE = 1e-5;

function withHonestEnergies(answer: Evaluation): Evaluation {
  const { energies = new Float64Array(), ...rest } = answer;
  let [sum, size] = [0, 0];
  for (const energy of energies) {
    sum += energy;
    size += Math.abs(energy);
  }
  return Math.abs(sum - answer.energy) <= SUM_TOLERANCE * size ? answer : rest;
}

/**
 * One long-lived program that serves every session of an engine. Each request holds its atoms whole, so a session
 * costs nothing to open, and a program that has failed or been disposed of is simply started again.
 */
export class Program<Greeting> {
  readonly #dialogue: Dialogue<Greeting>;
  #child?: Child;
  #greeting?: Greeting;

  constructor(dialogue: Dialogue<Greeting>) {
    this.#dialogue = dialogue;
  }

  /** Starts the program unless it runs, and returns what it told of its potential. */
  start(): Greeting {
    if (!this.#child?.alive) {
      const { title, timeout = PATIENCE.seconds, prepare, greet, advise } = this.#dialogue;
      const child = (this.#child = new Child(title, prepare));
      this.#greeting = child.exchange("loading the potential", timeout, () => greet(child), advise);
    }
    return this.#greeting as Greeting;
  }

  /** Evaluates any atoms, with `margin` of vacuum on each side that does not repeat. */
  evaluate(configuration: Configuration, margin: number): Evaluation {
    const count = configuration.species.length;
    if (count === 0) return { energy: 0, forces: new Float64Array(), energies: new Float64Array() };
    const { timeout = PATIENCE.seconds + PATIENCE.perAtom * count, ask, advise } = this.#dialogue;
    this.start();
    const child = this.#child as Child;
    const task = `evaluating ${count} atom${count === 1 ? "" : "s"}`;
    return withHonestEnergies(
      evaluateInBox(configuration, margin, (box) =>
        child.exchange(task, timeout, () => ask(child, box), advise),
      ),
    );
  }

  /** The `open` of a `ForceEngine`. */
  open({ species: given, cell: opened, periodic }: Configuration, margin: number): EngineSession {
    const species = given.slice();
    return {
      evaluate: (positions, cell = opened) => this.evaluate({ positions, species, cell, periodic }, margin),
      dispose: () => undefined,
    };
  }

  /** Ends the program. */
  dispose(): void {
    this.#child?.stop();
  }
}

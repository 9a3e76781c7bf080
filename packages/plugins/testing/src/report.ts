import { InputError } from "@optatc/core";
import fc from "fast-check";

/** How hard, and from which seed, to test. */
export interface CheckOptions {
  /** The seed of the generators. The same seed gives the same report. Default: 1. */
  readonly seed?: number;
  /** The number of generated cases for each property. Default: 100. */
  readonly runs?: number;
}

/** The outcome of one property. */
export interface PropertyResult {
  /** The property, such as `gradient`. */
  readonly name: string;
  /** Whether it held on every case. */
  readonly passed: boolean;
  /** What went wrong on the counterexample. */
  readonly message?: string;
  /** The smallest failing input found, as JSON. */
  readonly counterexample?: string;
}

/** The outcome of a conformance check. Properties that do not apply to the plugin are left out. */
export interface ConformanceReport {
  /** The plugin's name. */
  readonly name: string;
  /** Whether every property held. */
  readonly passed: boolean;
  /** The seed that reproduces this report. */
  readonly seed: number;
  /** The properties that were tested. */
  readonly properties: readonly PropertyResult[];
}

/** What is wrong, or nothing if the property holds. */
export type Verdict = string | undefined;

/** Shrinking stops after this many further cases, so that a slow plugin still gets its report. */
const MAX_SHRINKS = 1000;

/** Runs properties one after another, and collects their results. */
export class Checklist {
  private readonly properties: PropertyResult[] = [];
  private readonly seed: number;
  private readonly runs: number;

  constructor({ seed = 1, runs = 100 }: CheckOptions) {
    if (!Number.isSafeInteger(seed)) throw new InputError(`The seed must be a whole number, not ${seed}.`);
    if (!Number.isSafeInteger(runs) || runs < 1)
      throw new InputError(`The number of runs must be a positive whole number, not ${runs}.`);
    this.seed = seed;
    this.runs = runs;
  }

  /** Tests a property on the `examples` and on generated cases. A throw counts as a failure. */
  async check<T>(
    name: string,
    cases: fc.Arbitrary<T>,
    judge: (input: T) => Verdict | Promise<Verdict>,
    describe: (input: T) => unknown,
    examples: readonly T[] = [],
  ): Promise<void> {
    let failure: { input: T; message: string } | undefined;
    let shrinks = 0;
    const holds = async (input: T): Promise<boolean> => {
      if (failure && ++shrinks > MAX_SHRINKS) return true;
      let message: Verdict;
      try {
        message = await judge(input);
      } catch (error) {
        message = error instanceof Error ? error.message : String(error);
      }
      if (message !== undefined) failure = { input, message };
      return message === undefined;
    };
    await fc.check(fc.asyncProperty(cases, holds), { seed: this.seed, numRuns: this.runs });
    for (const example of examples) if (!failure) await holds(example);
    this.properties.push(
      failure
        ? {
            name,
            passed: false,
            message: failure.message,
            counterexample: JSON.stringify(describe(failure.input)),
          }
        : { name, passed: true },
    );
  }

  /** Tests a property on one case. */
  checkOnce<T>(name: string, input: T, judge: (input: T) => Verdict | Promise<Verdict>): Promise<void> {
    let verdict: Promise<Verdict> | undefined;
    return this.check(
      name,
      fc.constant(input),
      () => (verdict ??= Promise.resolve(input).then(judge)),
      () => input,
    );
  }

  /** The results so far. */
  report(name: string): ConformanceReport {
    const { seed, properties } = this;
    return { name, passed: properties.every((property) => property.passed), seed, properties };
  }
}

/** A number for a message. */
export function figure(value: number, digits = 7): number {
  return Number(value.toPrecision(digits));
}

/** Throws, with each failed property, its counterexample and the seed, unless the report passed. */
export function assertConforms(report: ConformanceReport): void {
  if (report.passed) return;
  const failures = report.properties
    .filter((property) => !property.passed)
    .map(({ name, message, counterexample }) => `- ${name}: ${message}\n  Counterexample: ${counterexample}`);
  throw new Error([`${report.name} breaks its contract (seed ${report.seed}):`, ...failures].join("\n"));
}

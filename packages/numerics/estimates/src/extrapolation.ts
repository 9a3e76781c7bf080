import type { ErrorTerm } from "@optatc/core";

/**
 * Richardson's extrapolation: what a value has still to change, if it changed by `change` while the size grew
 * `growth` times and its error falls like the size to the power −`rate`.
 */
export function remainder(change: number, growth: number, rate: number): number {
  return change / (growth ** rate - 1);
}

/** The limit that a value and the one at a `growth` times smaller size point to. */
export function extrapolated(value: number, earlier: number, growth: number, rate: number): number {
  return value + remainder(value - earlier, growth, rate);
}

/** One size of a series. */
export interface Sample {
  /** The size, as a length. */
  readonly size: number;
  /** By how much the quantity changed from the size before. The first size has none. */
  readonly change?: number;
}

/** An error that falls unevenly is claimed to this many times what its last change implies. Dislocations' energies and voids' dipoles need 2. */
export const UNEVEN = 3;

/**
 * The error of the last value of a series, for a quantity of which only the rate is known. A change may be small by
 * chance, so the one before it counts too. It is infinite until the size has grown once.
 */
export function seriesTerm(name: string, series: readonly Sample[], rate: number): ErrorTerm {
  const last = series[series.length - 1];
  const [latest = Infinity, before = 0] = series
    .flatMap(({ size, change = NaN }, k) => {
      const growth = size / series[k - 1]?.size;
      return growth > 1 ? [Math.abs(remainder(change, growth, rate)) * (size / last.size) ** rate] : [];
    })
    .reverse();
  return { name, size: Math.max(UNEVEN * latest, before), rate };
}

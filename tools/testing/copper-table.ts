/** The flaws that {@link copperTable} can have. */
export interface TableFlaws {
  /** The header's cutoff. The functions themselves reach zero at 5.4 Å, short of the fifth shell. Default: 5.9. */
  readonly cutoff?: number;
  /** A constant added to φ, in eV, which therefore jumps at the cutoff. */
  readonly jump?: number;
  /** Where that constant ends, if before the cutoff. */
  readonly jumpAt?: number;
  /** The significant digits of each value. Default: 16. */
  readonly digits?: number;
  /** The samples in each table. Default: 2000. */
  readonly samples?: number;
  /** Append the two tables that make it an ADP file. */
  readonly angular?: boolean;
}

/** The text of a `setfl` file for a second-moment model of copper. */
export function copperTable(flaws: TableFlaws = {}): string {
  const { cutoff = 5.9, jump = 0, jumpAt = Infinity, digits = 16, samples = 2000, angular = false } = flaws;
  const [distanceStep, densityStep] = [cutoff, 60].map((range) => range / (samples - 1));
  const decay = (rate: number, r: number): number => {
    const t = Math.max(0, Math.min(1, (5.4 - r) / 0.9));
    return Math.exp(-rate * (r / 2.556 - 1)) * t ** 3 * (10 + t * (6 * t - 15));
  };
  const table = (step: number, value: (x: number) => number): string =>
    Array.from({ length: samples }, (_, m) => `${value(m * step).toExponential(digits - 1)}\n`).join("");
  return (
    `A second-moment model of Cu\n\n\n1 Cu\n${samples} ${densityStep} ${samples} ${distanceStep} ${cutoff}\n29 63.5 3.62 fcc\n` +
    table(densityStep, (density) => -Math.sqrt(density)) +
    table(distanceStep, (r) => 1.498 * decay(4.556, r)) +
    table(distanceStep, (r) => r * (0.171 * decay(10.96, r) + (r < jumpAt ? jump : 0))) +
    (angular ? table(distanceStep, (r) => 0.02 * decay(3, r)).repeat(2) : "")
  );
}

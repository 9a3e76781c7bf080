import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { ErrorBudget, Estimates, Values } from "@optatc/core";
import { scaled, seriesTerm, sumOf, TABLE_SMOOTHING, totalOf } from "@optatc/estimates";
import type { Branch } from "./branch.js";
import type { Sample, Task } from "./series.js";
import { intensityScale } from "./units.js";

/** The power of the free atoms' radius with which each method's error falls. The faces' own stiffness, which the elements lack, sets the coupling's. */
export const RATES = { optimization: 1.5, clamped: 0.5 };
/** No less than this share of K is claimed for the region at so many spacings, since two sizes may agree by chance. Copper has half of it. */
const [LEAST, AT] = [1e-3, 8];
/** A tip's opening changes up to about this many times as fast as K. */
export const SENSITIVITY = 10;
/** A critical load feels the smoothing of a table as a stress does: about this many times more than an energy. */
const RIPPLES = 30;
/** Noise in the forces moves a critical load by this many times the strain that it gives a bond. */
const NOISE = 100;

/** Quantities with their estimates. */
export type Measured = Values<"crack"> & Estimates<"crack">;

/** Some values under their names, each with its budget and that budget's sum. One that is not finite gives no estimate. */
export function measured(
  entries: readonly (readonly [name: keyof Values<"crack">, value: number, budget: ErrorBudget])[],
): Measured {
  const known = entries.filter(([, , budget]) => Number.isFinite(totalOf(budget)));
  return {
    ...Object.fromEntries(entries.map(([name, value]) => [name, value])),
    ...Object.fromEntries(known.map(([name, , budget]) => [`${name}ErrorEstimate`, totalOf(budget)])),
    ...(known.length > 0 && {
      errorBudget: Object.fromEntries(known.map(([name, , budget]) => [name, sumOf(budget)])),
    }),
  };
}

/** The last state at rest of a branch. */
export const lastOf = ({ steps }: Pick<Branch, "steps">): Branch["steps"][number] => steps[steps.length - 1];

/** What the last of some sizes gives, in the units of results. Its estimates follow from the sizes before it. */
export function measure(samples: readonly Sample[], { crack, predictions, k, precision }: Task): Measured {
  const { host } = crack.slit;
  const { spacing } = host.lattice;
  const last = samples[samples.length - 1];
  const rate = RATES[last.size.method];
  const radiusOf = ({ main }: Sample): number => lastOf(main).tip.freeRadius;
  const { griffith } = predictions;
  const smoothing = griffith.budget.find(({ name }) => name === TABLE_SMOOTHING)?.size ?? 0;
  const shares: ErrorBudget = [
    { name: "iteration", size: precision },
    {
      name: "noise",
      size: (NOISE * engineOf(host.potential).noise) / (densityOf(host).stiffness * spacing ** 2),
    },
    { name: TABLE_SMOOTHING, size: (RIPPLES * smoothing) / griffith.k },
  ];
  /** @param scaleOf - What the shares of K are shares of. */
  const entry = (
    name: keyof Values<"crack">,
    valueOf: (sample: Sample) => number,
    scaleOf = (value: number) => value,
  ): Parameters<typeof measured>[0] => {
    const values = samples.map(valueOf);
    const value = values[values.length - 1];
    const series = samples.map((sample, n) => ({
      size: radiusOf(sample),
      change: values[n] - values[n - 1],
    }));
    const region = seriesTerm("region", series.slice(values.findLastIndex(Number.isNaN) + 1), rate);
    const least = scaleOf(value) * LEAST * ((AT * spacing) / radiusOf(last)) ** RATES.optimization;
    const budget = [{ ...region, size: Math.max(region.size, least) }, ...scaled(shares, scaleOf(value))];
    return Number.isNaN(value) ? [] : [[name, value, budget]];
  };
  if (k !== undefined)
    return measured(
      entry(
        "opening",
        ({ main }) => lastOf(main).tip.opening(lastOf(main).state),
        (value) => (SENSITIVITY / 2) * Math.abs(value),
      ),
    );
  const loadOf = (branch?: Branch): number => (branch?.lost ? intensityScale(host) * branch.end : NaN);
  return measured([
    ...entry("kPlus", ({ main }) => loadOf(main)),
    ...entry("kMinus", ({ falling, mechanism }) =>
      falling?.lost?.state.fate === "heals" && mechanism?.event === "cleavage" ? loadOf(falling) : NaN,
    ),
    ...entry("kPlusWithout", ({ bare }) => loadOf(bare)),
    ...entry(
      "kPlusChange",
      ({ main, bare }) => loadOf(main) - loadOf(bare),
      () => 2 * loadOf(last.main),
    ),
  ]);
}

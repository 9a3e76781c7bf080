/** A density as elements ask for it: W at one element's G, with W′ written to `stress`. */
export type ElementDensity = (element: number, g: Float64Array, stress: Float64Array) => number;

/** What the exact density added to the expansion at one strain. */
interface Remainder {
  readonly g: Float64Array;
  readonly stress: Float64Array;
  readonly energy: number;
  /** How far G may move from `g` before the remainder has changed by more than is allowed. */
  readonly reach: number;
}

/**
 * A density for an engine, whose every call counts. Each element keeps what the exact density added to the expansion,
 * and asks again only once its strain has moved enough to change that by `allowed`. The remainder is cubic in G.
 */
export function remembered(exact: ElementDensity, expanded: ElementDensity, allowed: number): ElementDensity {
  const kept = new Map<number, Remainder>();
  const work = new Float64Array(9);
  return (element, g, stress) => {
    const smooth = expanded(element, g, work);
    const known = kept.get(element);
    if (known && Math.hypot(...g.map((value, k) => value - known.g[k])) <= known.reach) {
      for (let k = 0; k < 9; k++) stress[k] = work[k] + known.stress[k];
      return known.stress.reduce((sum, value, k) => sum + value * (g[k] - known.g[k]), smooth + known.energy);
    }
    const energy = exact(element, g, stress);
    const rest = work.map((value, k) => stress[k] - value);
    const reach = Math.hypot(...g) * Math.min(0.1, allowed / (3 * Math.hypot(...rest)));
    kept.set(element, { g: g.slice(), stress: rest, energy: energy - smooth, reach });
    return energy;
  };
}

import { minus, number, powerOfTen } from "./text.js";

/** An axis of a chart. */
export interface Axis {
  readonly label: string;
  readonly type: "linear" | "log" | "symlog";
  readonly domain: readonly [number, number];
  readonly ticks: readonly number[];
  format(tick: number): string;
}

/** The least and greatest finite values; reversed infinities if there are none. */
export function extent(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** At most `most` round numbers from `low` to `high`. */
function roundTicks(low: number, high: number, most: number): number[] {
  const least = (high - low) / most;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade > least) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step + 0);
}

/** A linear axis over `values`, widened by the fraction `padding` at each end, with at most `most` ticks. */
export function linearAxis(label: string, values: Iterable<number>, padding = 0.06, most = 10): Axis {
  let [low, high] = extent(values);
  if (low > high) [low, high] = [0, 1];
  const flat = high - low <= 1e-12 * Math.abs(high) + 1e-300;
  const margin = flat
    ? Math.max(0.05 * Math.abs(high), Math.abs(high) < 1e-300 ? 1 : 0)
    : padding * (high - low);
  [low, high] = [low - margin, high + margin];
  const size = Math.max(-low, high);
  const ticks = roundTicks(
    low,
    high,
    Math.min(most, size > 1e3 * (high - low) || size < 1e-2 || size > 1e5 ? 6 : size >= 1e3 ? 8 : 10),
  );
  const places = Math.max(0, -Math.floor(Math.log10(ticks[1] - ticks[0]) + 1e-3));
  const format = (tick: number): string =>
    size < 1e-3 || size >= 1e6 ? number(tick, 14) : minus(tick.toFixed(places));
  return { label, type: "linear", domain: [low, high], ticks, format };
}

/** A logarithmic axis over positive `values`. */
export function logAxis(label: string, values: Iterable<number>): Axis {
  let [low, high] = extent(values);
  if (!(low > 0 && low <= high)) [low, high] = [1, 10];
  const margin = Math.max(1.12, (high / low) ** 0.05);
  [low, high] = [low / margin, high * margin];
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const multiples = (factors: number[], stride = 1): number[] =>
    Array.from({ length: last - first + 1 }, (_, k) => first + k)
      .filter((exponent) => exponent % stride === 0)
      .flatMap((exponent) => factors.map((factor) => Number(`${factor}e${exponent}`)))
      .filter((tick) => tick >= low && tick <= high);
  const decades = multiples([1]).length >= 3;
  let ticks = decades ? multiples([1], Math.ceil((last - first) / 9)) : multiples([1, 2, 5]);
  if (ticks.length < 3) ticks = roundTicks(low, high, 6);
  const format = (tick: number): string =>
    decades && (ticks[0] < 0.01 || high >= 1e4)
      ? powerOfTen(Math.round(Math.log10(tick)))
      : number(tick).replace(/^1×/, "");
  return { label, type: "log", domain: [low, high], ticks, format };
}

/** An axis that is logarithmic on either side of zero and linear through it. */
export function symmetricLogAxis(label: string, values: Iterable<number>): Axis {
  const [low, high] = extent(values);
  const last = Math.floor(Math.log10(Math.max(-low, high, 10)));
  const stride = Math.ceil(last / 4);
  const sizes = Array.from({ length: Math.floor(last / stride) }, (_, k) => 10 ** (stride * (k + 1)));
  const ticks = [0, ...sizes, ...sizes.map((size) => -size)].filter((tick) => tick >= low && tick <= high);
  const format = (tick: number): string =>
    tick === 0 || last < 4
      ? number(tick)
      : (tick < 0 ? "−" : "") + powerOfTen(Math.round(Math.log10(Math.abs(tick))));
  return {
    label,
    type: "symlog",
    domain: [low - 0.5 * Math.abs(low), high + 0.5 * Math.abs(high)],
    ticks,
    format,
  };
}

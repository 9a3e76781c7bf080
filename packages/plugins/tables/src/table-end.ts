/** Where a function of distance stops, and how abruptly. */
export interface TableEnd {
  /** The last sample that counts. */
  readonly index: number;
  /** The value there, and the change from one sample to the next. Both are zero if the function dies away smoothly. */
  readonly value: number;
  readonly rise: number;
}

/** How the samples end: at number `last`, where the cutoff is, or earlier if only zeros follow. */
export function endOf(values: Float64Array, last: number): TableEnd {
  const index = values.subarray(0, last + 1).findLastIndex((value) => value !== 0);
  if (index < 3) return { index: last, value: 0, rise: 0 };
  const value = values[index];
  const rise = value - values[index - 1];
  const bend = rise - (values[index - 1] - values[index - 2]);
  // A power of the distance to a zero, from the square up, has lost most of its value and slope in its last step.
  const isStep = Math.abs(value) > 3 * Math.max(Math.abs(rise), Math.abs(rise - bend));
  const isKink = Math.abs(rise) > 5 * Math.abs(bend);
  return { index, value: isStep || isKink ? value : 0, rise: isKink ? rise : 0 };
}

/** The quintic that rises from 0 at t = 0 to 1 at t = 1, with two continuous derivatives. */
export function smoothStep(t: number): number {
  return t <= 0 ? 0 : t >= 1 ? 1 : t * t * t * (10 + t * (6 * t - 15));
}

/**
 * `length` samples that fall smoothly to zero between numbers `from` and `to`.
 * Past the sample `end`, the given ones go on as a parabola.
 */
export function tapered(
  values: Float64Array,
  end: number,
  from: number,
  to: number,
  length: number,
): Float64Array {
  const rise = values[end] - values[end - 1];
  const bend = rise - (values[end - 1] - values[end - 2]);
  return Float64Array.from({ length }, (_, m) => {
    const past = m - end;
    const value = past <= 0 ? values[m] : values[end] + past * (rise + ((past + 1) * bend) / 2);
    return smoothStep((to - m) / (to - from)) * value;
  });
}

import { smoothStep } from "./table-end.js";

/** Sixth differences leave nothing of a smooth table but its rounding. */
const SIXTH = [1, -6, 15, -20, 15, -6, 1];
/** The root mean square of that difference for noise of unit size: √924. */
const SIXTH_GAIN = 30.4;
/** The noise is measured in blocks of this many samples. */
const BLOCK = 48;
/** The mean of a block's sizes without its largest seven, which one kink would fill, over their root mean square. */
const TRIMMED_MEAN = 0.63;

const THIRD = [-1, 3, -3, 1];
/** The widest smoothing, as a share of the table: 0.04 Å in a usual one, which bends its exponentials by under 1e-8. */
const WIDTH_SHARE = 1 / 150;
/** The least and the most samples that this may be. Beyond the most, the equations lose all their digits. */
const [LEAST_WIDTH, MOST_WIDTH] = [3, 80];
/** The narrowest smoothing that is tried, in samples. Each next one is twice as wide. */
const NARROWEST = 0.5;
/** No sample moves by more than this many times the noise. Rounding itself stays under √3 times. */
const LARGEST_MOVE = 3.5;
/** A smoothing fades in over this many of its widths, from wherever it would move a sample further. */
const FADE = 4;

/** The root mean square of the rounding in the samples around number `at`. */
export function noiseNear(values: Float64Array, at: number): number {
  const last = values.length - SIXTH.length - BLOCK;
  if (last < 0) return 0;
  const first = Math.max(0, Math.min(last, Math.round(at - BLOCK / 2)));
  const sizes = new Float64Array(BLOCK);
  for (let m = 0; m < BLOCK; m++) {
    for (let k = 0; k < SIXTH.length; k++) sizes[m] += SIXTH[k] * values[first + m + k];
    sizes[m] = Math.abs(sizes[m]);
  }
  const kept = sizes.sort().subarray(0, BLOCK - SIXTH.length);
  return kept.reduce((sum, size) => sum + size) / (kept.length * TRIMMED_MEAN * SIXTH_GAIN);
}

/** What Whittaker's smoother takes from each sample: it minimises Σ (y − f)² + width⁶ Σ (Δ³f)². */
function residuals(values: Float64Array, width: number): Float64Array {
  const count = values.length;
  const penalty = width ** 6;
  // Row m of the symmetric matrix holds its diagonal and the three entries after it.
  const band = new Float64Array(4 * count);
  const out = new Float64Array(count);
  for (let m = 0; m < count; m++) {
    band[4 * m] += 1;
    if (m + 3 >= count) continue;
    const third = values[m + 3] - values[m] - 3 * (values[m + 2] - values[m + 1]);
    for (let i = 0; i < 4; i++) {
      out[m + i] += penalty * THIRD[i] * third;
      for (let j = i; j < 4; j++) band[4 * (m + i) + j - i] += penalty * THIRD[i] * THIRD[j];
    }
  }
  for (let m = 0; m < count; m++) {
    for (let i = 1; i < 4 && m + i < count; i++) {
      const factor = band[4 * m + i] / band[4 * m];
      out[m + i] -= factor * out[m];
      for (let j = i; j < 4; j++) band[4 * (m + i) + j - i] -= factor * band[4 * m + j];
    }
  }
  for (let m = count - 1; m >= 0; m--) {
    for (let i = 1; i < 4 && m + i < count; i++) out[m] -= band[4 * m + i] * out[m + i];
    out[m] /= band[4 * m];
  }
  return out;
}

/** For each sample, how far away the nearest one is that `moves` takes past its `limits`. */
function clearances(moves: Float64Array, limits: Float64Array): Float64Array {
  const out = new Float64Array(moves.length);
  for (let m = 0, run = Infinity; m < out.length; m++)
    out[m] = run = Math.abs(moves[m]) <= limits[m] ? run + 1 : 0;
  for (let m = out.length - 2; m >= 0; m--) out[m] = Math.min(out[m], out[m + 1] + 1);
  return out;
}

/**
 * Smooth samples that differ from the given ones by no more than their rounding. Each part of the table gets the
 * widest smoothing that keeps to that, so kinks, steps and singular ends stay, and so does a tail of zeros.
 * @param share - Narrows the widest smoothing to this share of it.
 */
export function denoised(samples: Float64Array, share = 1): Float64Array {
  const values = samples.subarray(0, samples.findLastIndex((value) => value !== 0) + 1);
  const count = values.length;
  const blocks = Array.from({ length: Math.ceil(count / BLOCK) }, (_, b) =>
    noiseNear(values, (b + 0.5) * BLOCK),
  );
  // The rounding grows tenfold where a value passes a power of ten, so a block also allows its neighbours' noise.
  const allowed = blocks.map(
    (noise, b) => LARGEST_MOVE * Math.max(noise, blocks[b - 1] ?? 0, blocks[b + 1] ?? 0),
  );
  const limits = values.map((_, m) => allowed[Math.floor(m / BLOCK)]);
  const widest = share * Math.max(LEAST_WIDTH, Math.min(MOST_WIDTH, WIDTH_SHARE * count));
  const smooth = samples.slice();
  for (let width = widest / 2 ** Math.floor(Math.log2(widest / NARROWEST)); width <= widest; width *= 2) {
    // Smoothing what the first pass took, and giving that back, squares the bias (Tukey's twicing).
    const moves = residuals(residuals(values, width), width);
    const clearance = clearances(moves, limits);
    for (let m = 0; m < count; m++)
      smooth[m] += smoothStep(clearance[m] / (FADE * width)) * (values[m] - moves[m] - smooth[m]);
  }
  return smooth;
}

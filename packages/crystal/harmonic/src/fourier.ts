import type { Vector3 } from "@optatc/core";

/** Replaces each slab j of a block by its sum with slab `count` − j, and that one by their difference. */
function fold(data: Float64Array, base: number, count: number, width: number): void {
  for (let j = 1; 2 * j < count; j++) {
    for (let w = 0, a = base + j * width, b = base + (count - j) * width; w < width; w++, a++, b++) {
      const sum = data[a] + data[b];
      data[b] = data[a] - data[b];
      data[a] = sum;
    }
  }
}

/** Transforms one folded block of `count` slabs into `out`. Wave numbers k and −k share their four real sums. */
function sumBlock(
  data: Float64Array,
  out: Float64Array,
  base: number,
  count: number,
  width: number,
  phases: Float64Array,
): void {
  const pairs = (count - 1) >> 1;
  const middle = (count >> 1) * width;
  for (let k = 0; 2 * k <= count; k++) {
    const parity = count % 2 ? 0 : k % 2 ? -1 : 1;
    const ahead = k * width;
    const behind = (k === 0 ? 0 : count - k) * width;
    for (let w = base; w < base + width; w += 2) {
      let evenReal = data[w] + parity * data[w + middle];
      let evenImaginary = data[w + 1] + parity * data[w + middle + 1];
      let oddReal = 0;
      let oddImaginary = 0;
      for (let j = 0, at = 2 * k * pairs, a = w, b = w + count * width; j < pairs; j++, at += 2) {
        a += width;
        b -= width;
        evenReal += phases[at] * data[a];
        evenImaginary += phases[at] * data[a + 1];
        oddReal += phases[at + 1] * data[b];
        oddImaginary += phases[at + 1] * data[b + 1];
      }
      out[w + ahead] = evenReal - oddImaginary;
      out[w + ahead + 1] = evenImaginary + oddReal;
      out[w + behind] = evenReal + oddImaginary;
      out[w + behind + 1] = evenImaginary - oddReal;
    }
  }
}

/**
 * The discrete Fourier transform on a grid with any numbers of points, and several complex numbers at each point.
 * Axes have a few dozen points, where direct sums beat a fast transform of arbitrary length.
 */
export class Fourier {
  private readonly counts: Vector3;
  private readonly phases: Float64Array[];

  constructor(counts: Vector3) {
    this.counts = counts;
    this.phases = counts.map((count) => {
      const pairs = (count - 1) >> 1;
      return new Float64Array(2 * pairs * ((count >> 1) + 1)).map((_, at) => {
        const [k, j] = [Math.floor((at >> 1) / pairs), ((at >> 1) % pairs) + 1];
        const angle = (2 * Math.PI * ((j * k) % count)) / count;
        return at % 2 ? -Math.sin(angle) : Math.cos(angle);
      });
    });
  }

  /** Writes Σ g(ξ) e^(−ik·ξ) to `out`, and spoils `data`. Both hold real and imaginary parts in turn. */
  transform(data: Float64Array, out: Float64Array): void {
    let block = data.length;
    this.counts.forEach((count, axis) => {
      const [from, to] = axis === 1 ? [out, data] : [data, out];
      const width = block / count;
      for (let base = 0; base < data.length; base += block) {
        fold(from, base, count, width);
        sumBlock(from, to, base, count, width, this.phases[axis]);
      }
      block = width;
    });
  }
}

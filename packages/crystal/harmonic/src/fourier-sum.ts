/**
 * Rewrites slabs −half … half of `width` numbers each: slab m becomes the sum of slabs m and −m, and slab −m their
 * difference. One pass over the result then gives a Fourier sum at both q and −q.
 */
function fold(slabs: Float64Array, half: number, width: number): void {
  for (let m = 1; m <= half; m++) {
    for (let w = 0; w < width; w++) {
      const ahead = slabs[(half + m) * width + w];
      const behind = slabs[(half - m) * width + w];
      slabs[(half + m) * width + w] = ahead + behind;
      slabs[(half - m) * width + w] = ahead - behind;
    }
  }
}

/** Sums folded slabs of complex numbers with the phases e^(±imq), whose table starts at `at` in `phases`. */
function sumFolded(
  slabs: Float64Array,
  half: number,
  phases: Float64Array,
  at: number,
  plus: Float64Array,
  minus: Float64Array,
): void {
  const width = plus.length;
  for (let w = 0; w < width; w += 2) {
    let even = half * width + w;
    let odd = even;
    let evenReal = slabs[even];
    let evenImaginary = slabs[even + 1];
    let oddReal = 0;
    let oddImaginary = 0;
    for (let m = 1; m <= half; m++) {
      const cosine = phases[at + 2 * m];
      const sine = phases[at + 2 * m + 1];
      even += width;
      odd -= width;
      evenReal += cosine * slabs[even];
      evenImaginary += cosine * slabs[even + 1];
      oddReal += sine * slabs[odd];
      oddImaginary += sine * slabs[odd + 1];
    }
    plus[w] = evenReal - oddImaginary;
    plus[w + 1] = evenImaginary + oddReal;
    minus[w] = evenReal + oddImaginary;
    minus[w + 1] = evenImaginary - oddReal;
  }
}

/** Writes cos mq and sin mq for m = 0 … `most` to `out`, from position `at`. */
export function writePhases(q: number, most: number, out: Float64Array, at: number): void {
  const [cosine, sine] = [Math.cos(q), Math.sin(q)];
  out[at] = 1;
  out[at + 1] = 0;
  for (let k = at + 2; k <= at + 2 * most; k += 2) {
    out[k] = out[k - 2] * cosine - out[k - 1] * sine;
    out[k + 1] = out[k - 2] * sine + out[k - 1] * cosine;
  }
}

/** The sum Σ g(ξ) e^(ik·ξ) of a real lattice field, up to a phase, taken one axis at a time. */
export class FourierSum {
  /** The largest distance of a site from the middle, along any axis. */
  readonly reach: number;
  /** The complex sums at the third wave number and at its negative. */
  readonly values: readonly [Float64Array, Float64Array];
  private readonly field: Float64Array;
  private readonly width: number;
  private readonly halves: number[];
  private readonly layer: Int32Array;
  private readonly slot: Int32Array;
  private readonly phases: Float64Array;
  private readonly plane: Float64Array;
  private readonly lines: readonly [Float64Array, Float64Array];

  /** `axes` lists the coordinates in the order of summation, with −1 for one along which nothing varies. */
  constructor(sites: Int32Array, field: Float64Array, axes: readonly number[]) {
    const count = sites.length / 3;
    const centred = axes.map((axis) => {
      const values = new Int32Array(count);
      let [low, high] = [Infinity, -Infinity];
      for (let k = 0; k < count; k++) {
        values[k] = axis < 0 ? 0 : sites[3 * k + axis];
        low = Math.min(low, values[k]);
        high = Math.max(high, values[k]);
      }
      const middle = Math.floor((low + high) / 2);
      for (let k = 0; k < count; k++) values[k] -= middle;
      return { values, half: high - middle };
    });
    const [first, second, third] = centred;
    this.field = field;
    this.width = (2 * field.length) / count;
    this.halves = centred.map(({ half }) => half);
    this.reach = Math.max(...this.halves);
    const line = (2 * third.half + 1) * this.width;
    this.layer = first.values;
    this.slot = new Int32Array(count);
    for (let k = 0; k < count; k++)
      this.slot[k] = (second.values[k] + second.half) * line + (third.values[k] + third.half) * this.width;
    this.phases = new Float64Array(2 * first.half + 2);
    this.plane = new Float64Array((2 * second.half + 1) * line);
    this.lines = [new Float64Array(line), new Float64Array(line)];
    this.values = [new Float64Array(this.width), new Float64Array(this.width)];
  }

  /** Sums along the first axis, with wave number q. */
  first(q: number): void {
    const { field, layer, slot, phases, plane } = this;
    const components = this.width / 2;
    writePhases(q, this.halves[0], phases, 0);
    plane.fill(0);
    for (let k = 0; k < layer.length; k++) {
      const m = Math.abs(layer[k]);
      const cosine = phases[2 * m];
      const sine = layer[k] < 0 ? -phases[2 * m + 1] : phases[2 * m + 1];
      for (let c = 0, at = slot[k]; c < components; c++, at += 2) {
        plane[at] += cosine * field[components * k + c];
        plane[at + 1] += sine * field[components * k + c];
      }
    }
    fold(plane, this.halves[1], this.lines[0].length);
  }

  /** Sums along the second axis, with the wave number whose phases start at `at` and with its negative. */
  second(phases: Float64Array, at: number): void {
    sumFolded(this.plane, this.halves[1], phases, at, this.lines[0], this.lines[1]);
    fold(this.lines[0], this.halves[2], this.width);
    fold(this.lines[1], this.halves[2], this.width);
  }

  /** Likewise along the third, into `values`. `side` is 0 for the second wave number and 1 for its negative. */
  third(side: number, phases: Float64Array, at: number): void {
    sumFolded(this.lines[side], this.halves[2], phases, at, this.values[0], this.values[1]);
  }
}

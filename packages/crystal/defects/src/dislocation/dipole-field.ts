import type { LineField } from "./line-field.js";

/** Samples on half a circle. They resolve the harmonics of copper's anisotropy to 1e-9. */
const ANGLES = 64;
/** Harmonics below this share of the largest are dropped. A dipole is itself a small correction. */
const NEGLIGIBLE = 1e-7;

/** The linear-elastic field g(θ) / r of a dipole of lines. It is switched off towards its centre, where atoms lie. */
export class DipoleField {
  /** For each odd harmonic of g: three cosine and three sine coefficients. */
  private readonly harmonics: Float64Array;
  private readonly ramp: number;

  /**
   * @param lines - The dipole is the derivative of the first by x, plus that of the second by y.
   * @param ramp - The distance from which it has its full size.
   */
  constructor(lines: readonly [LineField | undefined, LineField | undefined], ramp: number) {
    const harmonics = new Float64Array(3 * ANGLES);
    const gradient = new Float64Array(9);
    for (let k = 0; k < ANGLES; k++) {
      const angle = (Math.PI * k) / ANGLES;
      lines.forEach((line, axis) => {
        line?.addGradient(Math.cos(angle), Math.sin(angle), gradient.fill(0));
        for (let at = 0; line && at < harmonics.length; at += 6) {
          const [cosine, sine] = [Math.cos((at / 3 + 1) * angle), Math.sin((at / 3 + 1) * angle)];
          for (let i = 0; i < 3; i++) {
            harmonics[at + i] += (2 * cosine * gradient[3 * i + axis]) / ANGLES;
            harmonics[at + 3 + i] += (2 * sine * gradient[3 * i + axis]) / ANGLES;
          }
        }
      });
    }
    const least = NEGLIGIBLE * Math.max(...harmonics.map(Math.abs));
    const last = harmonics.findLastIndex((value) => Math.abs(value) > least);
    this.harmonics = harmonics.slice(0, 6 * Math.ceil((last + 1) / 6));
    this.ramp = ramp;
  }

  /** Adds u at (x, y) to `out`. */
  addDisplacement(x: number, y: number, out: Float64Array): void {
    const { harmonics } = this;
    const square = x * x + y * y;
    const t = Math.min(1, Math.sqrt(square) / this.ramp);
    if (t === 0) return;
    const weight = (t * t * (3 - 2 * t)) / square;
    const [stepCosine, stepSine] = [(x * x - y * y) / square, (2 * x * y) / square];
    for (let at = 0, cosine = weight * x, sine = weight * y; at < harmonics.length; at += 6) {
      for (let i = 0; i < 3; i++) out[i] += harmonics[at + i] * cosine + harmonics[at + 3 + i] * sine;
      const next = cosine * stepCosine - sine * stepSine;
      sine = cosine * stepSine + sine * stepCosine;
      cosine = next;
    }
  }

  /** Adds ∇u at (x, y) to `out`, nine numbers by rows. It holds beyond the ramp. */
  addGradient(x: number, y: number, out: Float64Array): void {
    const { harmonics } = this;
    const square = x * x + y * y;
    const [stepCosine, stepSine] = [(x * x - y * y) / square, (2 * x * y) / square];
    for (let i = 0; i < 3; i++) {
      let value = 0;
      let slope = 0;
      for (let at = 0, cosine = x / square, sine = y / square; at < harmonics.length; at += 6) {
        value += harmonics[at + i] * cosine + harmonics[at + 3 + i] * sine;
        slope += (at / 3 + 1) * (harmonics[at + 3 + i] * cosine - harmonics[at + i] * sine);
        const next = cosine * stepCosine - sine * stepSine;
        sine = cosine * stepSine + sine * stepCosine;
        cosine = next;
      }
      out[3 * i] -= (value * x + slope * y) / square;
      out[3 * i + 1] += (slope * x - value * y) / square;
    }
  }
}

import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, solveDense, vec } from "@optatc/linalg";

/** Harmonics below this fraction of |b| are dropped. */
const NEGLIGIBLE = 1e-14;
/** The most angles at which the field is sampled. Only a crystal on the edge of stability needs more. */
const MOST_ANGLES = 4096;

/** The matrix (vw)ᵢₖ = v_J A_iJkL w_L of a tangent A, for v and w in the xy plane. */
export function contracted(tangent: Float64Array, v: Vector3, w: Vector3): Matrix3 {
  return mat.of((i, k) => {
    const at = 27 * i + 3 * k;
    return (
      v[0] * (tangent[at] * w[0] + tangent[at + 1] * w[1]) +
      v[1] * (tangent[at + 9] * w[0] + tangent[at + 10] * w[1])
    );
  });
}

/** Finds a, c and samples of g′ on [0, π), from ∮ g′ = b and the net force on a circle. */
function sampled(
  tangent: Float64Array,
  burgers: Vector3,
  flux: Vector3,
  count: number,
): [Vector3, Vector3, Vector3[]] {
  const system = Array.from({ length: 6 }, () => new Array<number>(6).fill(0));
  const angles = Array.from({ length: count }, (_, k) => {
    const m: Vector3 = [Math.cos((Math.PI * k) / count), Math.sin((Math.PI * k) / count), 0];
    const n: Vector3 = [-m[1], m[0], 0];
    const inverse = mat.inverse(contracted(tangent, n, n));
    const mixed = contracted(tangent, m, n);
    const coupling = mat.multiply(inverse, mat.transpose(mixed));
    const [radial, relief] = [contracted(tangent, m, m), mat.multiply(mixed, coupling)];
    const weight = (2 * Math.PI) / count;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        system[i][j] -= weight * coupling[i][j];
        system[i][3 + j] += weight * inverse[i][j];
        system[3 + i][j] += weight * (radial[i][j] - relief[i][j]);
        system[3 + i][3 + j] += weight * coupling[j][i];
      }
    }
    return { inverse, coupling };
  });
  const solution = solveDense(system, [...burgers, ...flux]);
  const [a, c] = [vec.at(solution, 0), vec.at(solution, 1)];
  return [
    a,
    c,
    angles.map(({ inverse, coupling }) => vec.sub(mat.apply(inverse, c), mat.apply(coupling, a))),
  ];
}

/**
 * The linear-elastic field u = a ln r + g(θ) of a line along z through the origin, with θ from 0 to 2π.
 *
 * With m radial and n tangential, equilibrium says that the traction on a radial plane is c / r with a constant c,
 * so g′ = (nn)⁻¹ (c − (nm) a). This integral form has no eigenproblem, and isotropy is no special case of it.
 */
export class LineField {
  /** The traction on the plane y = 0 at a distance x is this over x. */
  readonly traction: Vector3;
  private readonly logarithmic: Vector3;
  private readonly mean: Vector3;
  /** For each harmonic of g′ in 2θ: three cosine and three sine coefficients. */
  private readonly harmonics: Float64Array;
  private readonly unit: number;

  /** `tangent` is W″ and positive in all three components; `flux` is ∮ P m r dθ; ln r is zero at r = `unit`. */
  constructor(tangent: Float64Array, burgers: Vector3, flux: Vector3, unit: number) {
    this.unit = unit;
    this.mean = vec.scale(burgers, 1 / (2 * Math.PI));
    for (let count = 64; count <= MOST_ANGLES; count *= 2) {
      const [a, c, slopes] = sampled(tangent, burgers, flux, count);
      const harmonics = new Float64Array(3 * count);
      for (let order = 1; order <= count / 2; order++) {
        for (let k = 0; k < count; k++) {
          const phase = (2 * Math.PI * ((order * k) % count)) / count;
          for (let i = 0; i < 3; i++) {
            harmonics[6 * order - 6 + i] += (2 * Math.cos(phase) * slopes[k][i]) / count;
            harmonics[6 * order - 3 + i] += (2 * Math.sin(phase) * slopes[k][i]) / count;
          }
        }
      }
      const last = harmonics.findLastIndex((value) => !(Math.abs(value) < NEGLIGIBLE * vec.norm(burgers)));
      if (last >= 0.9 * harmonics.length) continue;
      this.logarithmic = a;
      this.traction = c;
      this.harmonics = harmonics.slice(0, 6 * Math.ceil((last + 1) / 6));
      return;
    }
    throw new InputError(
      "The crystal is so close to an elastic instability that the dislocation has no far field. Its elastic constants (optatc bulk) show which shear is soft.",
    );
  }

  /** Adds u at (x, y) to `out`. Its angular part has mean zero, so it is −b/2 above the cut and b/2 below. */
  addDisplacement(x: number, y: number, out: Float64Array): void {
    const { harmonics, logarithmic, mean } = this;
    const square = x * x + y * y;
    const logarithm = Math.log(square / (this.unit * this.unit)) / 2;
    const angle = angleFromBehind(x, y);
    for (let i = 0; i < 3; i++) out[i] += logarithm * logarithmic[i] + angle * mean[i];
    const stepCosine = (x * x - y * y) / square;
    const stepSine = (2 * x * y) / square;
    for (let at = 0, cosine = stepCosine, sine = stepSine; at < harmonics.length; at += 6) {
      const share = 3 / (at + 6);
      for (let i = 0; i < 3; i++)
        out[i] += share * (harmonics[at + i] * sine - harmonics[at + 3 + i] * cosine);
      const next = cosine * stepCosine - sine * stepSine;
      sine = cosine * stepSine + sine * stepCosine;
      cosine = next;
    }
  }

  /** Adds ∇u at (x, y) to `out`, nine numbers by rows. */
  addGradient(x: number, y: number, out: Float64Array): void {
    const { harmonics, logarithmic, mean } = this;
    const square = x * x + y * y;
    const stepCosine = (x * x - y * y) / square;
    const stepSine = (2 * x * y) / square;
    for (let i = 0; i < 3; i++) {
      let slope = mean[i];
      for (let at = i, cosine = stepCosine, sine = stepSine; at < harmonics.length; at += 6) {
        slope += harmonics[at] * cosine + harmonics[at + 3] * sine;
        const next = cosine * stepCosine - sine * stepSine;
        sine = cosine * stepSine + sine * stepCosine;
        cosine = next;
      }
      out[3 * i] += (logarithmic[i] * x - slope * y) / square;
      out[3 * i + 1] += (logarithmic[i] * y + slope * x) / square;
    }
  }
}

/** θ − π, for θ in [0, 2π). A point on the cut counts as above it. */
export function angleFromBehind(x: number, y: number): number {
  return Math.atan2(y === 0 ? -0 : -y, -x);
}

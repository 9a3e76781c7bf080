import type { Matrix3, Vector3 } from "@optatc/core";
import { densityOf } from "@optatc/cauchy-born";
import { mat, vec } from "@optatc/linalg";
import type { Crystal, Dislocation } from "@optatc/lattice";
import { angleFromBehind, LineField } from "./line-field.js";
import { motifShifts, type MotifShifts } from "./motif-shifts.js";

/** The strain step for the elastic constants of the far field. */
const STRAIN = 1e-5;
/** The shift of an edge component, and those of the motif, are switched on between the core and this many Burgers vectors from it. */
const RAMP = 2;
/** The step of the differences that give ∇∇u₀, as a share of that distance. It is far too short to reach across the cut. */
const STEP = 1e-4;

/** A turned crystal as a linear-elastic medium under its own stress. */
export class Medium {
  /** W′(0). */
  readonly stress = new Float64Array(9);
  /** W″(0). */
  readonly tangent = new Float64Array(81);
  /** The shifts of the motif, if there is one. */
  readonly shifts?: MotifShifts;
  private readonly spacing: number;

  /** `step` is the strain of the differences that give W″. */
  constructor(crystal: Crystal, step = STRAIN) {
    const density = densityOf(crystal);
    density.evaluate(new Float64Array(9), this.stress);
    density.tangent(new Float64Array(9), this.tangent, density.step(step));
    // A plane lattice has no z displacement. Any stiffness of its own keeps that component zero and the algebra regular.
    if (crystal.lattice.basis.length === 2) this.tangent[60] = this.tangent[70] = this.tangent[0];
    this.shifts = motifShifts(crystal);
    this.spacing = crystal.lattice.spacing;
  }

  /** The traction of W′(0) on the slip plane. */
  get traction(): Vector3 {
    return [this.stress[1], this.stress[4], this.stress[7]];
  }

  /**
   * The field of one dislocation. A closed circuit of atoms is open by b in the perfect crystal, and W′(0) pulls on
   * that gap. The field carries the opposite force, or the core would feel a net one.
   */
  field(burgers: Vector3): LineField {
    return new LineField(this.tangent, burgers, vec.scale(this.traction, -burgers[0]), this.spacing);
  }
}

/** A dislocation, or one of its partials. */
export interface Source {
  /** Where it crosses the plane z = 0. */
  readonly position: Vector3;
  /** Its own Burgers vector. */
  readonly burgers: Vector3;
  /** Its linear-elastic field. */
  readonly field: Pick<LineField, "addDisplacement" | "addGradient">;
}

/** What a predictor is made of. */
export interface Origin {
  readonly medium: Medium;
  readonly sources: readonly Source[];
}

/** What a dislocation's predictor was made of, if {@link predictor} made it. */
export function originOf({ displacement }: Dislocation): Origin | undefined {
  return (displacement as { origin?: Origin }).origin;
}

/**
 * The predictor u₀(x) = u_lin(z), where z = x + Σ b_edge (θ(z) − π) / 2π. Atoms that face each other across the
 * slipped cut have nearly the same z, so that u₀ is as smooth there as anywhere.
 */
export function predictor(
  medium: Medium,
  sources: readonly Source[],
): Pick<Dislocation, "displacement" | "farField"> {
  const ramp = RAMP * vec.norm(vec.sum(sources.map(({ burgers }) => burgers)));
  const edges = sources.filter(({ burgers }) => burgers[0] !== 0);
  const { stress, tangent } = medium;
  const sum = new Float64Array(9);
  const linear = new Float64Array(9);
  const gradient = new Float64Array(9);
  const slopes = new Float64Array(27);
  /** z − x at a given z, and its derivatives by z. */
  const shift = new Float64Array(3);

  const measureShift = (zx: number, zy: number): void => {
    shift.fill(0);
    for (const { position, burgers } of edges) {
      const x = zx - position[0];
      const y = zy - position[1];
      const square = x * x + y * y;
      if (square === 0) continue;
      const t = Math.min(1, Math.sqrt(square) / ramp);
      const size = burgers[0] / (2 * Math.PI);
      const angle = angleFromBehind(x, y);
      const weight = size * t * t * (3 - 2 * t);
      const growth = (size * angle * 6 * (1 - t)) / (ramp * ramp);
      shift[0] += weight * angle;
      shift[1] += growth * x - (weight * y) / square;
      shift[2] += growth * y + (weight * x) / square;
    }
  };

  /** The first coordinate of z, by fixed-point iteration. It leaves `shift` measured there. */
  const shifted = ([x, y]: Vector3): number => {
    for (let step = 0, previous = 0; step < 100; step++, previous = shift[0]) {
      measureShift(x + previous, y);
      if (Math.abs(shift[0] - previous) <= 1e-15 * ramp) break;
    }
    return x + shift[0];
  };

  /** Leaves ∇u₀ in `gradient`, the gradient by z in `sum`, and `shift` measured. ∂z/∂x has the rows (stretch, shear) and (0, 1). */
  const measureGradient = (point: Vector3): void => {
    const x = shifted(point);
    sum.fill(0);
    for (const { position, field } of sources)
      field.addGradient(x - position[0], point[1] - position[1], sum);
    for (let i = 0; i < 9; i += 3) {
      gradient[i] = sum[i] / (1 - shift[1]);
      gradient[i + 1] = sum[i + 1] + shift[2] * gradient[i];
    }
  };

  /** The shift of site m of the motif. It fades out towards a core, where the gradient has no bound. */
  const motifShift = (shifts: MotifShifts, point: Vector3, m: number): Vector3 => {
    for (let axis = 0; axis < 2; axis++) {
      measureGradient(vec.add(point, mat.identity[axis], -STEP * ramp));
      for (let e = 0; e < 9; e++) slopes[9 * axis + e] = gradient[e];
      measureGradient(vec.add(point, mat.identity[axis], STEP * ramp));
      for (let e = 0; e < 9; e++)
        slopes[9 * axis + e] = (gradient[e] - slopes[9 * axis + e]) / (2 * STEP * ramp);
    }
    measureGradient(point);
    const weight = (width: number): number =>
      sources.reduce((product, { position }) => {
        const t = Math.min(1, Math.hypot(point[0] - position[0], point[1] - position[1]) / width);
        return product * t * t * (3 - 2 * t);
      }, 1);
    const { first, second } = shifts(m, gradient, slopes);
    return vec.add(vec.scale(first, weight(ramp)), second, weight(2 * ramp) ** 2);
  };

  const displacement = (point: Vector3, site?: number): Vector3 => {
    const x = shifted(point);
    sum.fill(0);
    for (const { position, field } of sources)
      field.addDisplacement(x - position[0], point[1] - position[1], sum);
    const u: Vector3 = [sum[0], sum[1], sum[2]];
    return site === undefined || !medium.shifts ? u : vec.add(u, motifShift(medium.shifts, point, site));
  };
  return {
    // The function holds its own origin, so that a dislocation with another displacement has none.
    displacement: Object.assign(displacement, { origin: { medium, sources } }),
    farField(point: Vector3): { gradient: Matrix3; stress: Matrix3 } {
      measureGradient(point);
      for (let row = 0; row < 9; row++) {
        linear[row] = 0;
        for (let column = 0; column < 9; column++) linear[row] += tangent[9 * row + column] * sum[column];
      }
      // The Piola transform by ∂z/∂x keeps a stress free of divergence.
      const stretch = 1 / (1 - shift[1]);
      const shear = stretch * shift[2];
      return {
        gradient: mat.at(gradient),
        stress: mat.of(
          (i, j) =>
            stress[3 * i + j] +
            (j === 0 ? linear[3 * i] - shear * linear[3 * i + 1] : stretch * linear[3 * i + j]),
        ),
      };
    },
  };
}

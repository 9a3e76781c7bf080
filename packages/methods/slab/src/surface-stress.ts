import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import type { Configuration, ErrorBudget, Matrix3, Vector3 } from "@optatc/core";
import { areaScale, atomsOf, layoutOf, moduliOf, rangeOf, reservoirOf } from "@optatc/defects";
import { singlePrecision, TABLE_SMOOTHING } from "@optatc/estimates";
import { deformedCell, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Relaxed } from "./relax.js";

/** The strain of a central difference of energies. Its third-order error is under 1e-8 J/m². */
const STRAIN = 1e-5;
/** A stress feels the smoothing of a table about this many times more than an energy: a spacing over the width of a ripple. */
const RIPPLES = 30;
/** A step that is left strains about this many spacings of the crystal. */
const STRAINED = 10;

/** The derivatives of some atoms' energy by the strains xx, yy and xy, the last of which counts once. */
function virialOf(
  { potential }: Crystal,
  atoms: Configuration,
  step: number,
): { virial: Vector3; energy: number } {
  const session = engineOf(potential).open(atoms);
  const energyAt = (xx: number, yy: number, xy: number): number => {
    const map = mat.from([
      [1 + xx, xy / 2],
      [xy / 2, 1 + yy],
    ]);
    const positions = atoms.positions.map((_, k) =>
      vec.dot(map[k % 3], vec.at(atoms.positions, Math.floor(k / 3))),
    );
    return session.evaluate(
      positions,
      atoms.cell?.map((period) => mat.apply(map, period)),
    ).energy;
  };
  try {
    const pairs = mat.identity.map((unit) => [step, -step].map((size) => energyAt(...vec.scale(unit, size))));
    return { virial: vec.from(pairs.map(([more, less]) => (more - less) / (2 * step))), energy: pairs[0][0] };
  } finally {
    session.dispose();
  }
}

/**
 * A surface's stress: the derivative of its excess energy by a strain in its plane, per area. The state is stationary,
 * so its atoms may follow the strain. The unrelaxed slab has two like faces, of which the lower stays as it is.
 */
export function surfaceStress({ layout, atoms, left, budget }: Relaxed): {
  stress: Matrix3;
  budget: ErrorBudget;
} {
  const { crystal, area, frame, motif } = layout.stack;
  const { positions, displacements, species, cell = [] } = atoms;
  const step = densityOf(crystal).step(STRAIN);
  const [relaxed, unrelaxed] = [positions.map((x, k) => x + displacements[k]), positions].map((own) =>
    virialOf(
      crystal,
      { positions: own, species, cell: [...cell, [0, 0, 1]], periodic: [true, true, false] },
      step,
    ),
  );
  const perfect = {
    positions: Float64Array.from(motif.flatMap(({ position }) => position)),
    species: Int32Array.from(motif, (atom) => atom.species),
    cell: mat.transpose(mat.multiply(frame, deformedCell(crystal.lattice))),
  };
  const cells =
    reservoirOf(
      crystal,
      Array.from(species, (kind) => ({ species: kind })),
    ).fromCrystal / motif.length;
  const scale = areaScale(crystal) / (area * layout.copies[0] * layout.copies[1]);
  const [xx, yy, xy] = vec.combine(
    [relaxed.virial, unrelaxed.virial, virialOf(crystal, perfect, step).virial],
    [scale, -scale / 2, (-scale * cells) / 2],
  );
  const rounding = engineOf(crystal.potential).noise
    ? { name: "noise", size: singlePrecision(relaxed.energy) }
    : { name: "rounding", size: 100 * Number.EPSILON * Math.abs(relaxed.energy) };
  const smoothing = budget.find(({ name }) => name === TABLE_SMOOTHING)?.size ?? 0;
  return {
    stress: [
      [xx, xy, 0],
      [xy, yy, 0],
      [0, 0, 0],
    ],
    budget: [
      {
        name: "iteration",
        size: areaScale(crystal) * moduliOf(crystal)[0] * left * STRAINED * crystal.lattice.spacing,
      },
      { ...rounding, size: (scale * rounding.size) / step },
      { name: TABLE_SMOOTHING, size: RIPPLES * smoothing },
    ],
  };
}

/** The mean stress of the two faces of a parted slab along a direction of their plane, in the potential's own units. */
export function tensionAlong({ layout, depth, atoms }: Relaxed, [x, y]: Vector3): number {
  const { crystal, area } = layout.stack;
  const { positions, displacements, species, cell = [] } = atoms;
  const whole = atomsOf(layoutOf(layout.stack, "shifted"), rangeOf(layout, depth));
  const [parted, perfect] = [
    positions.map((own, k) => own + displacements[k]),
    Float64Array.from(whole.flatMap(({ position }) => position)),
  ].map(
    (own) =>
      virialOf(
        crystal,
        { positions: own, species, cell: [...cell, [0, 0, 1]], periodic: [true, true, false] },
        densityOf(crystal).step(STRAIN),
      ).virial,
  );
  return vec.dot(vec.sub(parted, perfect), [x * x, y * y, 2 * x * y]) / (2 * area);
}

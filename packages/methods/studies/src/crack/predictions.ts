import { densityOf } from "@optatc/cauchy-born";
import type { ErrorBudget } from "@optatc/core";
import { areaScale, cutsOf, millerIndices, type Faces, type Slit, type Stack } from "@optatc/defects";
import { scaled } from "@optatc/estimates";
import { mat, vec } from "@optatc/linalg";
import { cleave, type Cleavage } from "@optatc/slab";
import { gamma } from "../planes/gamma.js";
import { solidOf, theoryOf } from "./theory.js";
import type { CrackOptions, SlipSystem } from "./types.js";
import { intensityScale } from "./units.js";

/** Planar energies are found to this share of the crystal's stiffness times its spacing. That is about 2e-5 of Griffith's K. */
const PLANAR_TOLERANCE = 5e-6;

/** A stress intensity in the potential's own units, with its error. */
export interface Intensity {
  readonly k: number;
  readonly budget: ErrorBudget;
}

/** What continuum theory predicts for a crack, and what its far field needs of the flat faces. */
export interface Predictions {
  readonly griffith: Intensity;
  readonly rice?: Intensity & SlipSystem;
  readonly faces: Faces;
}

/** Griffith's and Rice's K for a crack, and its faces, from slabs of the same potential. */
export async function predictionsOf(
  slit: Slit,
  { solver, preconditioner, onProgress, signal }: CrackOptions,
): Promise<Predictions> {
  const { host, frame, tip, notch } = slit;
  const { solid, thickness } = solidOf(host);
  const tolerance =
    (PLANAR_TOLERANCE * densityOf(host).stiffness * host.lattice.spacing * areaScale(host)) / thickness;
  const options = { solver, preconditioner, onProgress, signal, tolerance };
  const cuts = cutsOf(solid, { plane: vec.from(millerIndices(slit, [0, 1, 0])) });
  const cleaved = new Map<Stack, Cleavage>();
  const cleavedAt = async (level: number): Promise<Cleavage> => {
    const miss = ({ height, step }: Stack): number =>
      Math.abs(Math.sin((Math.PI * (height - level)) / step[2]));
    const stack = cuts.reduce((nearest, cut) => (miss(cut) < miss(nearest) ? cut : nearest));
    const cleavage = cleaved.get(stack) ?? (await cleave(stack, options));
    cleaved.set(stack, cleavage);
    return cleavage;
  };
  const { energy, budget } = await cleavedAt(tip[1]);
  const sides = [await cleavedAt(notch[0]), await cleavedAt(notch[1])];
  const back = mat.transpose(frame);
  const intensityOf = (planar: number, error: ErrorBudget, factor: number): Intensity => {
    const k = Math.sqrt(factor * planar) / intensityScale(host);
    return { k, budget: scaled(error, k / (2 * planar)) };
  };
  const theory = theoryOf(slit);
  let rice: Predictions["rice"];
  for (const { factor, ...system } of theory.slips) {
    const line = { plane: vec.from(system.plane), along: vec.from(system.burgers), points: 3 };
    const { unstable = NaN, errorBudget } = await gamma(solid, line, options);
    const own = intensityOf(unstable, errorBudget?.unstable ?? [], factor);
    if (own.k < (rice?.k ?? Infinity)) rice = { ...own, ...system };
  }
  return {
    griffith: intensityOf(energy, budget, theory.cleavage),
    rice,
    faces: {
      tension: (thickness * (sides[0].tension(frame[0]) + sides[1].tension(frame[0]))) / 2,
      offset(position) {
        const side = Number(position[1] > tip[1]);
        return mat.apply(frame, sides[side].offset(mat.apply(back, position), notch[side]));
      },
    },
  };
}

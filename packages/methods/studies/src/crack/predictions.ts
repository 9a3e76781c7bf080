import { densityOf } from "@optatc/cauchy-born";
import { cached, type ErrorBudget, type Vector3 } from "@optatc/core";
import { areaScale, atomAt, cutsOf, millerIndices, stacksOf, wrapped, type Faces, type Slit, type Stack } from "@optatc/defects";
import { scaled } from "@optatc/estimates";
import { bondsWithin, cellMatrix, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { cleave, type Cleavage } from "@optatc/slab";
import { gamma } from "../planes/gamma.js";
import type { PlanarOptions } from "../planes/request.js";
import type { SlipSystem } from "./types.js";

/** Planar energies are found to this share of the crystal's stiffness times its spacing. That is about 2e-5 of Griffith's K. */
const PLANAR_TOLERANCE = 5e-6;
/** Slip planes are sought up to this index in the primitive cell. */
const LARGEST_INDEX = 2;
/** A slip plane has a gap of at least this share of the widest: that takes in bcc's {112}, and hcp's prism and first pyramid. */
const NARROWEST: Readonly<Record<string, number>> = { bcc: 0.55, hcp: 0.6 };
/** Lengths that differ by less than this share are equal. It covers hcp's two nearest distances. */
const ALIKE = 0.02;
/** The angles at which the crack's stress is read lie this far off its faces, at least. */
const OFF_FACES = 1e-3;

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

/** A crystal in three dimensions, and the thickness that makes its energies per area those of the crystal. A sheet is stacked out of its own reach. */
const solidOf = cached((crystal: Crystal): { solid: Crystal; thickness: number } => {
  const { lattice, potential } = crystal;
  if (lattice.dimension === 3) return { solid: crystal, thickness: 1 };
  const thickness = 2 * Math.max(potential.cutoff, lattice.spacing);
  const [basis, axes] = [lattice.basis, lattice.axes].map((own): Vector3[] => [...own, [0, 0, thickness]]);
  return { solid: { ...crystal, lattice: { ...lattice, name: "custom", dimension: 3, basis, axes } }, thickness };
});

/** A normal of the crack's frame as the three indices that a slab takes. */
const planeOf = (slit: Slit, normal: Vector3): Vector3 => vec.from(millerIndices(slit, normal));

/** The stress intensity whose square is `factor` times a planar energy. */
function intensityOf(energy: number, budget: ErrorBudget, factor: number): Intensity {
  const k = Math.sqrt(factor * energy);
  return { k, budget: scaled(budget, k / (2 * energy)) };
}

/** The planes that hold a shortest lattice vector and have a gap wide enough to slip in. Each comes with those vectors, in the crystal's axes. */
function slipPlanes(host: Crystal): { stack: Stack; plane: Vector3; vectors: Vector3[] }[] {
  const { solid } = solidOf(host);
  const { lattice } = solid;
  const shortest = bondsWithin(host.lattice, (1 + ALIKE) * Math.min(...host.lattice.basis.map(vec.norm)), "undeformed");
  const range = Array.from({ length: 2 * LARGEST_INDEX + 1 }, (_, k) => k - LARGEST_INDEX);
  const rows = range.flatMap((h) => range.flatMap((k) => range.map((l): Vector3 => [h, k, l])));
  const planes = rows
    .filter((row) => row.some((index) => index % 2) && (row.find(Boolean) ?? 0) > 0 && (host === solid || row[2] === 0))
    .flatMap((row) => {
      const vectors = shortest.filter(({ offset }) => vec.dot(offset, row) === 0).map(({ vector }) => vector);
      const normal = mat.apply(mat.transpose(mat.inverse(cellMatrix(lattice))), row);
      const plane = vec.from(lattice.axes.map((axis) => vec.dot(axis, normal)));
      return vectors.length > 0 ? [{ stack: stacksOf(solid, { plane })[0], plane, vectors }] : [];
    });
  const widest = Math.max(...planes.map(({ stack }) => stack.gap));
  return planes.filter(({ stack }) => stack.gap > (NARROWEST[host.lattice.name] ?? 1 - ALIKE) * widest);
}

/** The first slips of a plane's upper half: to the next hollows if it lies in those of a triangular layer, and else by whole vectors. */
function firstSlips(stack: Stack, vectors: readonly Vector3[]): readonly Vector3[] {
  const across = vec.sub(atomAt(stack, 0).position, atomAt(stack, -1).position);
  const lengthAfter = (slip: Vector3): number => {
    const [x, y, z] = wrapped(stack.periods, vec.add(across, mat.apply(stack.frame, slip)));
    return Math.min(...[vec.zero, ...vectors].map((image) => vec.norm(vec.add([x, y, z], mat.apply(stack.frame, image)))));
  };
  const partials = vectors
    .flatMap((one) => vectors.filter((other) => Math.abs(vec.dot(vec.unit(one), vec.unit(other)) - 0.5) < ALIKE).map((other) => vec.scale(vec.add(one, other), 1 / 3)))
    .filter((slip) => Math.abs(lengthAfter(slip) / lengthAfter(vec.zero) - 1) < ALIKE);
  return partials.length > 0 ? partials : vectors;
}

/** Rice's K in the anisotropic form of Sun and Beltz (J. Mech. Phys. Solids 42, 1905): K = √(γ_us s · Λ⁻¹ s) / τ, with τ the resolved stress times √(2πr) / K. */
async function riceOf(slit: Slit, options: PlanarOptions): Promise<Predictions["rice"]> {
  const { host, frame, field } = slit;
  const { solid, thickness } = solidOf(host);
  const stiffness = mat.inverse(field.compliance);
  const systems = slipPlanes(host).flatMap(({ stack, vectors }) => {
    const normal = mat.apply(frame, stack.frame[2]);
    if (Math.abs(normal[2]) > 1e-6) return [];
    const angles = [1, -1].map((sense) => Math.atan2(-sense * normal[0], sense * normal[1]));
    return firstSlips(stack, vectors).flatMap((slip) =>
      angles
        .filter((angle) => Math.abs(angle) < Math.PI - OFF_FACES)
        .map((angle) => {
          const s = vec.unit(mat.apply(frame, slip));
          const stress = field.stress(field.at(Math.cos(angle), Math.sin(angle)).gradient);
          const resolved = Math.sqrt(2 * Math.PI) * vec.dot(s, mat.apply(stress, normal));
          return { gap: stack.gap, normal, slip, resolved, factor: vec.dot(s, mat.apply(stiffness, s)) / resolved ** 2 };
        }),
    );
  });
  const driven = systems.filter(({ resolved }) => resolved > OFF_FACES).sort((one, other) => one.factor - other.factor);
  let least: Predictions["rice"];
  for (const system of driven) {
    // Planes with one gap have one unstable fault, so the best driven of them decides.
    if (driven.find(({ gap }) => Math.abs(gap / system.gap - 1) < 1e-6) !== system) continue;
    const along = mat.apply(mat.toBasis(solid.lattice.axes), system.slip);
    const { unstable = NaN, errorBudget } = await gamma(solid, { plane: planeOf(slit, system.normal), along, points: 3 }, options);
    const own = intensityOf(unstable, errorBudget?.unstable ?? [], (system.factor * thickness) / areaScale(host));
    const burgers = along.slice(0, host.lattice.axes.length).map((index) => Number(index.toFixed(6)) + 0);
    if (own.k < (least?.k ?? Infinity)) least = { ...own, plane: millerIndices(slit, system.normal), burgers };
  }
  return least;
}

/** Griffith's and Rice's K for a crack, and its faces, from slabs of the same potential. */
export async function predictionsOf(slit: Slit, { solver, preconditioner, onProgress, signal }: PlanarOptions): Promise<Predictions> {
  const { host, frame, tip, notch, field } = slit;
  const { solid, thickness } = solidOf(host);
  const tolerance = (PLANAR_TOLERANCE * densityOf(host).stiffness * host.lattice.spacing * areaScale(host)) / thickness;
  const options = { solver, preconditioner, onProgress, signal, tolerance };
  const cuts = cutsOf(solid, { plane: planeOf(slit, [0, 1, 0]) });
  const cleaved = new Map<Stack, Cleavage>();
  const cleavedAt = async (level: number): Promise<Cleavage> => {
    const miss = ({ height, step }: Stack): number => Math.abs(Math.sin((Math.PI * (height - level)) / step[2]));
    const stack = cuts.reduce((nearest, cut) => (miss(cut) < miss(nearest) ? cut : nearest));
    const cleavage = cleaved.get(stack) ?? (await cleave(stack, options));
    cleaved.set(stack, cleavage);
    return cleavage;
  };
  const { energy, budget } = await cleavedAt(tip[1]);
  const sides = [await cleavedAt(notch[0]), await cleavedAt(notch[1])];
  const back = mat.transpose(frame);
  return {
    griffith: intensityOf(energy, budget, thickness / (areaScale(host) * field.compliance[1][1])),
    rice: await riceOf(slit, options),
    faces: {
      tension: (thickness * (sides[0].tension(frame[0]) + sides[1].tension(frame[0]))) / 2,
      offset(position) {
        const side = Number(position[1] > tip[1]);
        return mat.apply(frame, sides[side].offset(mat.apply(back, position), notch[side]));
      },
    },
  };
}

import { cached, type Vector3 } from "@optatc/core";
import { areaScale, atomAt, millerIndices, stacksOf, wrapped, type Slit, type Stack } from "@optatc/defects";
import { bondsWithin, cellMatrix, type Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { SlipSystem } from "./types.js";
import { intensityScale } from "./units.js";

/** Slip planes are sought up to this index in the primitive cell. */
const LARGEST_INDEX = 2;
/** A slip plane has a gap of at least this share of the widest: that takes in bcc's {112}, and hcp's prism and first pyramid. */
const NARROWEST: Readonly<Record<string, number>> = { bcc: 0.55, hcp: 0.6 };
/** Lengths that differ by less than this share are equal. It covers hcp's two nearest distances. */
const ALIKE = 0.02;
/** The angles at which the crack's stress is read lie this far off its faces, at least. */
const OFF_FACES = 1e-3;

/** What elasticity says of a crack. Each factor turns a planar energy into K², both in the units of results. */
export interface Theory {
  /** The factor of the sum of the two faces' energies, for Griffith's K. */
  readonly cleavage: number;
  /** The factor of the unstable fault's energy, for Rice's K, in each kind of slip plane that holds the front. */
  readonly slips: readonly (SlipSystem & { readonly factor: number })[];
}

/** A crystal in three dimensions, and the thickness that makes its energies per area those of the crystal. A sheet is stacked out of its own reach. */
export const solidOf = cached((crystal: Crystal): { solid: Crystal; thickness: number } => {
  const { lattice, potential } = crystal;
  if (lattice.dimension === 3) return { solid: crystal, thickness: 1 };
  const thickness = 2 * Math.max(potential.cutoff, lattice.spacing);
  const [basis, axes] = [lattice.basis, lattice.axes].map((own): Vector3[] => [...own, [0, 0, thickness]]);
  return {
    solid: { ...crystal, lattice: { ...lattice, name: "custom", dimension: 3, basis, axes } },
    thickness,
  };
});

/** The planes that hold a shortest lattice vector and have a gap wide enough to slip in. Each comes with those vectors, in the crystal's axes. */
function slipPlanes(host: Crystal): { stack: Stack; plane: Vector3; vectors: Vector3[] }[] {
  const { solid } = solidOf(host);
  const { lattice } = solid;
  const shortest = bondsWithin(
    host.lattice,
    (1 + ALIKE) * Math.min(...host.lattice.basis.map(vec.norm)),
    "undeformed",
  );
  const range = Array.from({ length: 2 * LARGEST_INDEX + 1 }, (_, k) => k - LARGEST_INDEX);
  const rows = range.flatMap((h) => range.flatMap((k) => range.map((l): Vector3 => [h, k, l])));
  const planes = rows
    .filter(
      (row) =>
        row.some((index) => index % 2) && (row.find(Boolean) ?? 0) > 0 && (host === solid || row[2] === 0),
    )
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
    return Math.min(
      ...[vec.zero, ...vectors].map((image) => vec.norm(vec.add([x, y, z], mat.apply(stack.frame, image)))),
    );
  };
  const partials = vectors
    .flatMap((one) =>
      vectors
        .filter((other) => Math.abs(vec.dot(vec.unit(one), vec.unit(other)) - 0.5) < ALIKE)
        .map((other) => vec.scale(vec.add(one, other), 1 / 3)),
    )
    .filter((slip) => Math.abs(lengthAfter(slip) / lengthAfter(vec.zero) - 1) < ALIKE);
  return partials.length > 0 ? partials : vectors;
}

/**
 * The factors of Griffith's and Rice's K. Rice's is in the anisotropic form of Sun and Beltz (J. Mech. Phys. Solids 42,
 * 1905): K = √(γ_us s · Λ⁻¹ s) / τ, with τ the resolved stress times √(2πr) / K.
 */
export function theoryOf(slit: Slit): Theory {
  const { host, frame, field } = slit;
  const { solid, thickness } = solidOf(host);
  const scale = (intensityScale(host) ** 2 * thickness) / areaScale(host);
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
          return {
            gap: stack.gap,
            normal,
            slip,
            resolved,
            factor: vec.dot(s, mat.apply(stiffness, s)) / resolved ** 2,
          };
        }),
    );
  });
  const driven = systems
    .filter(({ resolved }) => resolved > OFF_FACES)
    .sort((one, other) => one.factor - other.factor);
  // Planes with one gap have one unstable fault, so the best driven of them decides.
  const best = driven.filter(
    (system) => driven.find(({ gap }) => Math.abs(gap / system.gap - 1) < 1e-6) === system,
  );
  return {
    cleavage: scale / field.compliance[1][1],
    slips: best.map(({ normal, slip, factor }) => ({
      plane: millerIndices(slit, normal),
      burgers: mat
        .apply(mat.toBasis(solid.lattice.axes), slip)
        .slice(0, host.lattice.axes.length)
        .map((index) => Number(index.toFixed(12)) + 0),
      factor: scale * factor,
    })),
  };
}

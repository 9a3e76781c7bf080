import { InputError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  bondsWithin,
  cellMatrix,
  deformedCell,
  volumePerAtom,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";
import { GPA } from "@optatc/material";
import { Medium } from "./elastic-field.js";

/** Partials further apart than this many spacings do not fit in any atomistic region worth solving. */
const WIDEST = 200;

/**
 * The Shockley partial on the −x side, in the turned lattice's coordinates, if the slip system is ½⟨110⟩{111} in fcc.
 * Between the partials the upper half is displaced by minus this vector, into the other set of hollows.
 */
export function leftPartial(lattice: Lattice, slip: Vector3): Vector3 | undefined {
  if (lattice.basis.length < 3) return undefined;
  const nearest = bondsWithin(lattice, lattice.spacing * (1 + 1e-3), "undeformed").map(
    ({ offset }) => offset,
  );
  const inPlane = nearest.filter((offset) => offset[1] === 0);
  const above = nearest.filter((offset) => offset[1] === 1);
  if (
    inPlane.length !== 6 ||
    above.length !== 3 ||
    !inPlane.some((offset) => vec.norm(vec.sub(offset, slip)) === 0)
  )
    return undefined;
  const cell = cellMatrix(lattice);
  const overhead = vec.scale(
    above.reduce((sum, offset) => vec.add(sum, offset)),
    1 / 3,
  );
  const forward = (v: Vector3): number => vec.dot(mat.apply(cell, v), mat.apply(cell, slip));
  return above.map((offset) => vec.sub(overhead, offset)).sort((v, w) => forward(w) - forward(v))[0];
}

/** The energy per area of moving the upper half of a turned crystal rigidly by `shift`. */
function shiftEnergy(crystal: Crystal, shift: Vector3): number {
  const { lattice, potential, species } = crystal;
  const bonds = bondsWithin(lattice, potential.cutoff + vec.norm(shift), "deformed");
  const siteEnergy = (moved: (layer: number) => number): number => {
    const vectors = bonds
      .map(({ offset, vector }) => vec.add(vector, shift, moved(offset[1]) - moved(0)))
      .filter((vector) => vec.norm(vector) < potential.cutoff);
    const neighbourSpecies = new Int32Array(vectors.length).fill(species);
    const site = {
      species,
      count: vectors.length,
      bonds: Float64Array.from(vectors.flat()),
      neighbourSpecies,
    };
    return potential.evaluate(site, new Float64Array(site.bonds.length));
  };
  const perfect = siteEnergy(() => 0);
  const layers = bonds.reduce((most, { offset }) => Math.max(most, offset[1]), 0);
  let energy = 0;
  for (let own = 1 - layers; own <= layers; own++)
    energy += siteEnergy((layer) => Number(own + layer > 0)) - perfect;
  return (energy * deformedCell(lattice)[1][1]) / volumePerAtom(lattice);
}

/** The intrinsic fault's energy per area, with the gap between its two planes relaxed. */
export function faultEnergy(crystal: Crystal, left: Vector3): number {
  const shift = vec.scale(mat.apply(deformedCell(crystal.lattice), left), -1);
  const step = 2e-3 * crystal.lattice.spacing;
  const [closer, middle, wider] = [-step, 0, step].map((gap) =>
    shiftEnergy(crystal, vec.add(shift, [0, gap, 0])),
  );
  const curvature = closer - 2 * middle + wider;
  const idle = (wider - closer) / 2 - step * new Medium(crystal).traction[1];
  return curvature > 0 ? middle - (idle * idle) / (2 * curvature) : middle;
}

/** The distance at which the partials' elastic repulsion balances the pull of the fault between them. */
export function equilibriumSplit(crystal: Crystal, slip: Vector3, left: Vector3): number {
  const { lattice, potential } = crystal;
  const medium = new Medium(crystal);
  const [first, second] = [left, vec.sub(slip, left)].map((v) => mat.apply(deformedCell(lattice), v));
  const fault = faultEnergy(crystal, left);
  const pull = fault - vec.dot(vec.sub(second, first), medium.traction) / 2;
  const split = Math.max(0, vec.dot(second, medium.field(first).traction)) / pull;
  if (pull > 0 && split < WIDEST * lattice.spacing) return split;
  const shown =
    potential.units === "reduced" ? fault.toPrecision(3) : `${(100 * GPA * fault).toPrecision(3)} mJ/m²`;
  const outcome =
    pull > 0
      ? `come to rest ${split.toPrecision(3)} apart, over ${WIDEST} spacings`
      : "move apart without end";
  throw new InputError(
    `The stacking fault energy of ${potential.name} is ${shown}, so the dislocation's partials would ${outcome}. ` +
      "Use a potential with a higher fault energy, or give the starting distance as split.",
  );
}

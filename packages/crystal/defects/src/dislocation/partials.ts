import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  bondsWithin,
  cellMatrix,
  deformedCell,
  motifOf,
  motifSize,
  neighboursWithin,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";
import { GPA } from "@optatc/material";
import { faultEnergy, unfeltEnergy } from "../planar/fault.js";
import type { Stack } from "../planar/stack.js";
import { Medium } from "./elastic-field.js";

/** Partials further apart than this many spacings do not fit in any atomistic region worth solving. */
const WIDEST = 200;
/** A fault that is wider than this many spacings has so little energy that the jumps at a table's cutoff can matter. */
const WIDE = 30;
/** They count from this share of its energy on, which is well above the error with which they are measured. */
const JUMPS = 0.02;

/** Neighbours are equally far if their distances differ by less than this fraction. It allows for strained shifts. */
const EQUAL = 0.03;
/** A plane is close-packed if its atoms are within this fraction of the spacing apart. Zinc's c / a gives 9 %. */
const CLOSE_PACKED = 0.1;

/** Takes a dislocation's frame to that of its slip plane. */
const LINE_FIRST: Matrix3 = [
  [0, 0, 1],
  [1, 0, 0],
  [0, 1, 0],
];

/** In spacings: above diamond's ½⟨110⟩ and hcp's ⟨c⟩, at 1.63, and below hcp's ⟨c+a⟩, at 1.91. */
const LONG = 1.8;

/**
 * Half the Burgers vector, if that is long in a crystal with a motif: hcp's ⟨c+a⟩, or an ordered alloy's
 * superdislocation. Started whole, such a core has energy enough to send out faults on other planes.
 */
export function halfPartial(lattice: Lattice, slip: Vector3): Vector3 | undefined {
  const isLong = vec.norm(mat.apply(cellMatrix(lattice), slip)) > LONG * lattice.spacing;
  return motifSize(lattice) > 1 && lattice.basis.length === 3 && isLong ? vec.scale(slip, 0.5) : undefined;
}

/** Whether the Burgers vector joins nearest neighbours, as in fcc and hcp but not in diamond. */
export function isClosePacked(lattice: Lattice, slip: Vector3): boolean {
  return vec.norm(mat.apply(cellMatrix(lattice), slip)) < (1 + CLOSE_PACKED) * lattice.spacing;
}

/**
 * The Shockley partial on the −x side, in the turned lattice's coordinates, if the plane above the cut sits in the
 * hollows of a triangular one below: fcc's {111}, hcp's basal plane and diamond's glide set.
 * Between the partials the upper half is displaced by minus this vector, into the other set of hollows.
 */
export function leftPartial(lattice: Lattice, slip: Vector3): Vector3 | undefined {
  if (lattice.basis.length < 3) return undefined;
  const cell = cellMatrix(lattice);
  const reach = vec.norm(mat.apply(cell, slip)) * (1 + 1e-3);
  const inPlane = bondsWithin(lattice, reach, "undeformed").filter(({ offset }) => offset[1] === 0);
  if (inPlane.length !== 6 || inPlane[0].length < reach * (1 - 2e-3)) return undefined;
  const heights = (lattice.motif ?? [vec.zero]).map((place) => place[1]);
  const top = heights.indexOf(Math.max(...heights));
  const across = neighboursWithin(lattice, reach * (1 + CLOSE_PACKED), "undeformed", top).filter(
    ({ offset }) => offset[1] > 0,
  );
  const nearest = across.filter(({ length }) => length < across[0].length * (1 + EQUAL));
  if (nearest.length !== 3 || nearest.some(({ to }) => to !== nearest[0].to)) return undefined;
  if (heights.length === 1 && reach > lattice.spacing * (1 + 2e-3)) return undefined;
  const above = nearest.map(({ offset }) => offset);
  const overhead = vec.mean(above);
  const forward = (v: Vector3): number => vec.dot(mat.apply(cell, v), mat.apply(cell, slip));
  return above.map((offset) => vec.sub(overhead, offset)).sort((v, w) => forward(w) - forward(v))[0];
}

/** A dislocation's turned crystal, whose motif lies below the slip plane, as a stack whose x is the line. */
function slipStack(crystal: Crystal): Stack {
  const { lattice } = crystal;
  const [glide, step, period] = mat.transpose(mat.multiply(LINE_FIRST, deformedCell(lattice)));
  const atoms = motifOf(crystal)
    .map(({ position, species }) => ({
      position: mat.apply(LINE_FIRST, mat.apply(lattice.deformation, position)),
      species,
    }))
    .sort((one, other) => one.position[2] - other.position[2]);
  const [below, above] = [atoms[atoms.length - 1].position[2], atoms[0].position[2] + step[2]];
  const height = (below + above) / 2;
  return {
    crystal,
    frame: LINE_FIRST,
    periods: [period, glide],
    area: vec.norm(vec.cross(period, glide)),
    step,
    height,
    gap: above - below,
    motif: atoms.map(({ position, species }) => ({
      position: vec.sub(vec.add(position, step), [0, 0, height]),
      species,
    })),
    symmetries: [],
  };
}

/** The shift across the fault between two partials, of which `left` is that on the −x side. */
function shiftBetween(crystal: Crystal, left: Vector3): Vector3 {
  return mat.apply(mat.multiply(LINE_FIRST, deformedCell(crystal.lattice)), vec.scale(left, -1));
}

/** The energy per area of the fault between two partials, of which `left` is that on the −x side. */
export function energyBetween(crystal: Crystal, left: Vector3): number {
  return faultEnergy(slipStack(crystal), shiftBetween(crystal, left));
}

/** The distance at which the partials' elastic repulsion balances the pull of the fault between them. */
export function equilibriumSplit(crystal: Crystal, slip: Vector3, left: Vector3): number {
  const { lattice, potential } = crystal;
  const medium = new Medium(crystal);
  const [first, second] = [left, vec.sub(slip, left)].map((v) => mat.apply(deformedCell(lattice), v));
  const repulsion = Math.max(0, vec.dot(second, medium.field(first).traction));
  const fault = energyBetween(crystal, left);
  const isWide = fault > 0 && repulsion > WIDE * lattice.spacing * fault;
  const unfelt = isWide ? unfeltEnergy(slipStack(crystal), shiftBetween(crystal, left)) : 0;
  const felt = Math.abs(unfelt) > JUMPS * fault ? fault - unfelt : fault;
  const pull = felt - vec.dot(vec.sub(second, first), medium.traction) / 2;
  const split = repulsion / pull;
  if (pull > 0 && split < WIDEST * lattice.spacing) return split;

  const isReduced = potential.units === "reduced";
  const shown = (energy: number): string =>
    isReduced ? energy.toPrecision(3) : `${(100 * GPA * energy).toPrecision(3)} mJ/m²`;
  const jumps =
    felt === fault
      ? ""
      : `. Its energy jumps at the cutoff, and its forces feel a fault energy of ${shown(felt)}`;
  const outcome =
    pull > 0
      ? `come to rest ${split.toPrecision(3)}${isReduced ? "" : " Å"} apart, over ${WIDEST} spacings`
      : "move apart without end";
  throw new InputError(
    `The stacking fault energy of ${potential.name} is ${shown(fault)}${jumps}, so the dislocation's partials would ${outcome}. ` +
      "Use a potential with a higher fault energy, or give the starting distance as split.",
  );
}

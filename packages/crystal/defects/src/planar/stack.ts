import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import {
  cellMatrix,
  deformedCell,
  fromAxes,
  motifOf,
  planeNormal,
  spaceGroup,
  type Crystal,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { gapsBetween, middleOf } from "../dislocation/cut.js";
import { completed, shortestSides } from "../dislocation/slip-system.js";
import { spelt } from "../point/sites.js";
import type { PlanarDefect } from "./planar.js";

/** Planes and axes have integer coordinates up to this size. The limit on atoms comes sooner. */
const LARGEST_INDEX = 1000;
/** A vector may leave the plane by this angle, so that 0.167 can stand for a sixth. */
const IN_PLANE = 5e-3;
/** Lengths that differ by less than this many spacings are equal. Relaxed crystals are symmetric to rounding. */
const SAME = 1e-6;

/** An atom of a {@link Stack}. */
export interface StackAtom {
  /** Its place in the stack's frame, with z measured from the cut. */
  readonly position: Vector3;
  /** An index into the potential's species. */
  readonly species: number;
}

/** A symmetry of the crystal that keeps the plane's normal or reverses it. */
export interface PlaneSymmetry {
  /** Its rotation or reflection, in the stack's frame. */
  readonly rotation: Matrix3;
  /** The height to which it takes the cut, from 0 up to the stack's period. */
  readonly height: number;
}

/** A perfect crystal as layers of one lattice plane, cut between two of them. Lengths are those of the deformed crystal. */
export interface Stack {
  /** The crystal, in its own axes. */
  readonly crystal: Crystal;
  /** The rows are the stack's axes in the crystal's: x and y in the plane, and z along its normal. */
  readonly frame: Matrix3;
  /** The plane's two periods. The first lies along x. */
  readonly periods: readonly [Vector3, Vector3];
  /** The area between them. */
  readonly area: number;
  /** The lattice vector to the next like layer. */
  readonly step: Vector3;
  /** The height of the cut above the crystal's origin. */
  readonly height: number;
  /** The distance between the layers on either side of the cut. */
  readonly gap: number;
  /** The atoms of one primitive cell above the cut, from the lowest up. */
  readonly motif: readonly StackAtom[];
  /** The crystal's symmetries that take the plane to a parallel one. */
  readonly symmetries: readonly PlaneSymmetry[];
}

/** The shortest integer vector along a direction, if there is one. */
function wholeVector(direction: Vector3): Vector3 | undefined {
  const unit = vec.scale(direction, 1 / Math.max(...direction.map(Math.abs)));
  for (let length = 1; length <= LARGEST_INDEX; length++) {
    const whole = vec.from(unit.map((value) => Math.round(length * value) + 0));
    if (vec.norm(vec.add(whole, unit, -length)) < SAME) return whole;
  }
  return undefined;
}

/** The plane's two periods and the step to the next layer, as Cartesian vectors in the crystal's axes. */
function cellOf({ lattice }: Crystal, { plane, axis }: Pick<PlanarDefect, "plane" | "axis">): Vector3[] {
  const undeformed = cellMatrix(lattice);
  const row = wholeVector(mat.apply(mat.transpose(undeformed), planeNormal(lattice, plane, "The plane")));
  if (!row)
    throw new InputError(
      `The plane ${spelt(plane)} is no lattice plane with indices up to ${LARGEST_INDEX}. Give whole numbers that are not all zero, such as 110.`,
    );
  const place = (v: Vector3): Vector3 => mat.apply(deformedCell(lattice), v);
  const [up, ...spanning] = completed(row);
  const [first, second] = shortestSides(spanning[0], spanning[1], (v, w) => vec.dot(place(v), place(w)));
  if (!axis) return [first, second, up].map(place);
  const along = wholeVector(mat.apply(mat.inverse(undeformed), fromAxes(lattice, axis, "The tilt axis")));
  if (!along || vec.dot(along, row) !== 0)
    throw new InputError(
      `The tilt axis ${spelt(axis)} is no lattice direction in the plane ${spelt(plane)}. Give one that is, or leave it out.`,
    );
  const [p, q] = mat.apply(mat.inverse(mat.transpose([first, second, up])), along).map(Math.round);
  const [across] = completed([q, -p, 0]);
  return [along, vec.combine([first, second], across), up].map(place);
}

/** A height less whole periods: from just under zero up to the period. */
function inPeriod(height: number, period: number, slack: number): number {
  return height - period * Math.floor((height + slack) / period);
}

/** Every way of cutting a crystal along a plane within one period. */
export function cutsOf(crystal: Crystal, planar: Pick<PlanarDefect, "plane" | "axis">): Stack[] {
  const { lattice, potential } = crystal;
  if (lattice.dimension < 3)
    throw new InputError(
      `A planar defect needs three dimensions, and the ${lattice.name} lattice has fewer.`,
    );
  if (potential.shells !== undefined)
    throw new InputError(
      "A planar defect changes neighbours, which a fixed number of shells forbids. Give the potential a cutoff.",
    );
  const [first, second, up] = cellOf(crystal, planar);
  const normal = vec.cross(first, second);
  const [x, z] = [first, vec.scale(normal, Math.sign(vec.dot(normal, up)))].map(vec.unit);
  const frame: Matrix3 = [x, vec.cross(z, x), z];
  const along: Vector3 = [vec.norm(first), 0, 0];
  const [skew, width] = mat.apply(frame, second);
  const across = vec.nearestImage([Math.sign(width) * skew, Math.abs(width), 0], along);
  const step = mat.apply(frame, up);
  const slack = SAME * lattice.spacing;
  const reduced = (height: number): number => inPeriod(height, step[2], slack);
  const atoms = motifOf(crystal).map(({ position, species }) => ({
    position: mat.apply(frame, mat.apply(lattice.deformation, position)),
    species,
  }));
  const operations = spaceGroup(crystal)
    .map(({ rotation, translation }) => ({
      rotation: mat.multiply(mat.multiply(frame, rotation), mat.transpose(frame)),
      lift: vec.dot(z, translation),
    }))
    .filter(({ rotation }) => Math.hypot(rotation[2][0], rotation[2][1]) < SAME);
  const heights = atoms.map(({ position }) => position[2]);
  return gapsBetween(heights, step[2], Math.min(lattice.spacing, step[2])).map((gap): Stack => {
    const height = middleOf(gap);
    const motif = atoms.map(({ position, species }) => ({
      position: vec.add(vec.sub(position, [0, 0, height]), step, Math.ceil((height - position[2]) / step[2])),
      species,
    }));
    return {
      crystal,
      frame,
      periods: [along, across],
      area: vec.norm(normal),
      step,
      height,
      gap: gap.above - gap.below,
      motif: motif.sort((one, other) => one.position[2] - other.position[2]),
      symmetries: operations.map(({ rotation, lift }) => ({
        rotation,
        height: reduced(rotation[2][2] * height + lift - height),
      })),
    };
  });
}

/** The cuts along a plane that no symmetry joins to another, from the widest gap to the narrowest. */
export function stacksOf(crystal: Crystal, planar: Pick<PlanarDefect, "plane" | "axis">): Stack[] {
  const stacks = cutsOf(crystal, planar);
  const slack = SAME * crystal.lattice.spacing;
  const reduced = (height: number): number => inPeriod(height, stacks[0].step[2], slack);
  const joins = (from: Stack, to: Stack): boolean =>
    from.symmetries.some(
      ({ rotation, height }) => rotation[2][2] > 0 && reduced(from.height + height - to.height) < slack,
    );
  return stacks
    .filter((stack, k) => !stacks.slice(0, k).some((earlier) => joins(earlier, stack)))
    .sort((one, other) => (Math.abs(one.gap - other.gap) < slack ? 0 : other.gap - one.gap));
}

/** The one of a plane's stacks that `cut` names. */
export function stackAt(stacks: readonly Stack[], cut: PlanarDefect["cut"] = 1): Stack {
  const stack = stacks[typeof cut === "number" ? cut - 1 : { shuffle: 0, glide: stacks.length - 1 }[cut]];
  if (stack) return stack;
  throw new InputError(
    `The cut is ${JSON.stringify(cut)}, but the plane has gaps of ${stacks.map(({ gap }) => gap.toPrecision(4)).join(", ")} only. ` +
      'Give "shuffle" for the widest, "glide" for the narrowest, or a rank from 1.',
  );
}

/** Atom number `n` of a stack. They are numbered upwards, and 0 is the first above the cut. */
export function atomAt({ motif, step }: Stack, n: number): StackAtom {
  const cells = Math.floor(n / motif.length);
  const { position, species } = motif[n - cells * motif.length];
  return { position: vec.add(position, step, cells), species };
}

/** The symmetries that leave the cut where it is. */
export function symmetriesOfCut({ symmetries, crystal }: Stack): Matrix3[] {
  return symmetries
    .filter(({ height }) => height < SAME * crystal.lattice.spacing)
    .map(({ rotation }) => rotation);
}

/** A vector's coordinates along two periods of a plane. */
export function alongPeriods([first, second]: Stack["periods"], [x, y]: Vector3): [number, number] {
  return [(x - (second[0] * y) / second[1]) / first[0], y / second[1]];
}

/** The vector that differs from this one by whole periods, and lies in the cell around the origin. */
export function wrapped(periods: Stack["periods"], vector: Vector3): Vector3 {
  const cells = alongPeriods(periods, vector).map((share) => Math.round(share - SAME));
  return vec.sub(vector, vec.combine(periods, cells));
}

/** A vector of the plane in the stack's frame, given it in the conventional cell's axes. `key` names it in errors. */
export function inPlane(
  { crystal: { lattice }, frame }: Stack,
  given: readonly number[],
  key: string,
): Vector3 {
  const [x, y, z] = mat.apply(frame, mat.apply(lattice.deformation, fromAxes(lattice, given, key)));
  if (Math.abs(z) <= IN_PLANE * Math.min(Math.hypot(x, y), lattice.spacing)) return [x, y, 0];
  throw new InputError(
    `${key} ${spelt(given)} does not lie in the plane: it leaves it by ${Math.abs(z).toPrecision(3)}. Give a vector of the plane.`,
  );
}

/** A vector of the stack's frame in the conventional cell's axes. */
export function inCellAxes({ crystal: { lattice }, frame }: Stack, vector: Vector3): Vector3 {
  const axes = mat.multiply(mat.multiply(frame, lattice.deformation), mat.transpose(mat.from(lattice.axes)));
  return vec.from(mat.apply(mat.inverse(axes), vector).map((value) => Number(value.toFixed(12)) + 0));
}

/** Σ: one in so many sites of the lattice is also a site of its mirror image in the plane. Nothing if no sites coincide. */
export function sigmaOf({ periods, step, crystal }: Stack): number | undefined {
  for (let sigma = 1; sigma <= LARGEST_INDEX ** 2; sigma++) {
    const [x, y] = wrapped(periods, vec.scale(step, 2 * sigma));
    if (Math.hypot(x, y) < 1e-9 * sigma * crystal.lattice.spacing) return sigma;
    if (sigma * step[2] > LARGEST_INDEX * crystal.lattice.spacing) break;
  }
  return undefined;
}

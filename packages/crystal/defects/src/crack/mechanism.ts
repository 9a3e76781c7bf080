import type { Vector3 } from "@optatc/core";
import { cellMatrix, nearestSite, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { primitive } from "../dislocation/slip-system.js";
import type { Slit } from "./create.js";

/** Planes that hold the front are tried up to this index in the turned cell. */
const LARGEST_INDEX = 4;
/** A plane's jump is the mean from this many spacings off the tip, where the faces no longer disturb it. */
const NEAREST = 1;
/** It ends at this share of the way to the furthest slipped bond, which lies in the dislocation's core. */
const FURTHEST = 0.65;
/** Two planes explain slip on both sides of the crack. If they leave more than this share of the slipped bonds, the crystal has changed. */
const UNEXPLAINED = 0.4;
/** The bonds within this many spacings of a slipped plane are its own. That takes in a twin of three layers. */
const BAND = 1.1;
/** A Burgers vector lies within this many spacings of the measured slip, which the nearby core and tip lessen by up to a fifth. */
const NEAR = 0.25;

/** A bond of the perfect crystal near a crack's tip. */
export interface SlippedBond {
  /** Its middle, from the tip as that now lies. */
  readonly middle: Vector3;
  /** The way from its first atom to its second. */
  readonly vector: Vector3;
  /** What the atoms add to that, beyond the elastic field. */
  readonly jump: Vector3;
  /** Whether that is more than any elastic strain, and too far from the tip to be part of its structure. */
  readonly isFar: boolean;
}

/** The bonds around a tip that has given way. */
export type Damage = readonly SlippedBond[];

/** What happens at a tip. Indices are those of the conventional cell. */
export interface Mechanism {
  /** The crack advances, the tip emits a dislocation, or the crystal around it takes another structure. */
  readonly event: "cleavage" | "emission" | "transformation";
  /** The plane that slips, or that on which the crack goes on if it leaves its own. */
  readonly plane?: readonly number[];
  /** The angle from the crack's plane to that one, in degrees, anticlockwise about the front. */
  readonly angle?: number;
  /** The emitted dislocation's Burgers vector: the shift of the side that `plane` points to. */
  readonly burgers?: readonly number[];
}

/** A plane through a slipped bond, and the jump across it. */
interface Slip {
  readonly through: Vector3;
  /** The way that it runs from the tip. */
  readonly along: Vector3;
  readonly normal: Vector3;
  readonly jump: Vector3;
  /** The size of the jump, less its scatter. */
  readonly clarity: number;
}

function slipOn(bonds: Damage, through: Vector3, direction: Vector3, spacing: number): Slip {
  const along = vec.scale(direction, Math.sign(vec.dot(direction, through)) || 1);
  const normal = vec.cross([0, 0, 1], along);
  const end = Math.max(FURTHEST * vec.dot(through, along), (NEAREST + 1) * spacing);
  const jumps = bonds.flatMap(({ middle, vector, jump }) => {
    const [height, span, way] = [
      vec.dot(vec.sub(middle, through), normal),
      vec.dot(vector, normal),
      vec.dot(middle, along),
    ];
    const crosses = Math.abs(height) < Math.abs(span) / 2 - 1e-6 * spacing;
    return crosses && way > NEAREST * spacing && way < end ? [vec.scale(jump, Math.sign(span))] : [];
  });
  const jump = vec.mean(jumps);
  const scatter = Math.sqrt(
    jumps.reduce((sum, own) => sum + vec.norm(vec.sub(own, jump)) ** 2, 0) / jumps.length,
  );
  return { through, along, normal, jump, clarity: jumps.length > 1 ? vec.norm(jump) - scatter : -Infinity };
}

/** The clearest of the lattice planes that pass through any of the furthest slipped bonds. */
function clearestSlip({ basis, spacing }: Lattice, bonds: Damage, far: Damage): Slip {
  const range = Array.from({ length: 2 * LARGEST_INDEX + 1 }, (_, k) => k - LARGEST_INDEX);
  const directions = range
    .flatMap((i) => range.filter((j) => j > 0 || (j === 0 && i > 0)).map((j) => vec.combine(basis, [i, j])))
    .map(([x, y]) => vec.unit([x, y, 0]));
  const furthest = Math.max(...far.map(({ middle }) => vec.norm(middle)));
  // A bond may span several planes, so the plane is tried near each of its ends too.
  const points = far
    .filter(({ middle }) => vec.norm(middle) > furthest - spacing)
    .flatMap(({ middle, vector: [x, y] }) =>
      [0, -0.3, 0.3].map((share) => vec.add(middle, [x, y, 0], share)),
    );
  const distinct = [
    ...new Map(points.map((point) => [point.map((x) => x.toFixed(3)).join(), point])).values(),
  ];
  return distinct
    .flatMap((point) =>
      directions
        .filter((direction) => Math.abs(vec.dot(direction, vec.unit(point))) > Math.SQRT1_2)
        .map((direction) => slipOn(bonds, point, direction, spacing)),
    )
    .reduce((top, slip) => (slip.clarity > top.clarity ? slip : top));
}

/** The lattice vector that a slip is near, or else the nearest third or half of one in its plane. Any other slip is no dislocation's. */
function burgersOf(lattice: Lattice, { jump, normal }: Slip): Vector3 | undefined {
  const flat = vec.add(jump, normal, -vec.dot(jump, normal));
  const cells = { ...lattice, dimension: lattice.basis.length, motif: undefined };
  for (const parts of [1, 3, 2]) {
    const nearest = vec.scale(
      mat.apply(cellMatrix(lattice), nearestSite(cells, vec.scale(flat, parts)).site.cell),
      1 / parts,
    );
    const fits = vec.norm(nearest) > 0 && Math.abs(vec.dot(nearest, normal)) < 1e-6 * lattice.spacing;
    if (fits && vec.norm(vec.sub(nearest, flat)) < NEAR * lattice.spacing) return nearest;
  }
  return undefined;
}

/** The Miller indices of the plane with this normal in a crack's frame. */
export function millerIndices({ crystal: { lattice } }: Slit, normal: Vector3): number[] {
  const indices = vec.from(lattice.axes.map((axis) => vec.dot(axis, normal)));
  return (primitive(indices) ?? indices).slice(0, lattice.axes.length);
}

/** Tells what has happened at a tip from its bonds. With no slip away from the tip, the crack has advanced in its plane. */
export function identify(slit: Slit, bonds: Damage): Mechanism {
  const { lattice } = slit.crystal;
  const far = bonds.filter(({ isFar }) => isFar);
  if (far.length === 0) return { event: "cleavage" };
  const beyond = (list: Damage, { through, normal }: Slip): Damage =>
    list.filter(({ middle }) => Math.abs(vec.dot(vec.sub(middle, through), normal)) > BAND * lattice.spacing);
  const slip = clearestSlip(lattice, bonds, far);
  const others = beyond(far, slip);
  const unexplained = others.length > 0 ? beyond(others, clearestSlip(lattice, bonds, others)) : [];
  if (!(slip.clarity > 0) || unexplained.length > UNEXPLAINED * far.length)
    return { event: "transformation" };
  const { along, normal, jump } = slip;
  const place = {
    plane: millerIndices(slit, normal),
    angle: Number(((Math.atan2(along[1], along[0]) * 180) / Math.PI).toFixed(2)) + 0,
  };
  if (vec.dot(jump, normal) > vec.norm(jump) * Math.SQRT1_2)
    return { event: "cleavage", ...(place.angle !== 0 && place) };
  const vector = burgersOf(lattice, slip);
  if (!vector) return { event: "transformation" };
  const burgers = mat.apply(mat.toBasis(lattice.axes), vector).slice(0, lattice.axes.length);
  return { event: "emission", ...place, burgers: burgers.map((index) => Number(index.toFixed(6)) + 0) };
}

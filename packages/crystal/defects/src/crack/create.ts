import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import {
  cellMatrix,
  fromAxes,
  isDeformed,
  motifOf,
  planeNormal,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";
import { mat, maxAbs, vec } from "@optatc/linalg";
import { PROBLEM_LIMITS } from "../limits.js";
import { spelt } from "../point/sites.js";
import { checkPeriods } from "../dislocation/create.js";
import { belowGap, gapsBetween, middleOf, type Gap } from "../dislocation/cut.js";
import { Medium } from "../dislocation/elastic-field.js";
import { primitive, turnedTo } from "../dislocation/slip-system.js";
import { KField } from "./k-field.js";

/** Lengths that differ by less than this many spacings are equal. */
const SAME = 1e-6;
/** A stress counts as none below this share of the crystal's stiffness. It is under a hundredth of that at the atoms' edge. */
const UNSTRESSED = 2e-4;

/** Describes a straight, semi-infinite crack. */
export interface CrackGeometry {
  /** The Miller or Miller-Bravais indices of its plane. */
  readonly plane: readonly number[];
  /** The direction of its front in the conventional cell's axes. It must lie in the plane. A two-dimensional lattice takes none. */
  readonly front?: readonly number[];
  /** How many planes of atoms are removed behind the tip. Default: 0. */
  readonly blunt?: number;
  /** The atoms repeat after this many periods of the front. Default: 1, or with point defects enough for 8 spacings. */
  readonly periods?: number;
}

/** A crack in its own frame: y is normal to its plane, its front runs along z, and it opens towards −x. */
export interface Slit {
  /** The turned crystal, laid out as a dislocation's is. */
  readonly crystal: Crystal;
  /** The crystal that it was made from. */
  readonly host: Crystal;
  /** The rows are this frame's axes in the host's. */
  readonly frame: Matrix3;
  /** The centre of the far field, in the middle of the widest gap and within a period of the origin. */
  readonly tip: Vector3;
  /** The range of y that holds no atoms behind the tip. Each end is the middle of a gap, and both are the tip's if it is sharp. */
  readonly notch: readonly [number, number];
  /** The heights of the planes of atoms that make the lower face and the upper one. */
  readonly faces: readonly [number, number];
  /** How many periods of the front the atoms span, if that was given. */
  readonly periods?: number;
  /** The elastic field at K = 1. */
  readonly field: KField;
}

function frontOf(lattice: Lattice, front: CrackGeometry["front"]): Vector3 {
  if (lattice.dimension === 2) {
    if (!front || (front.length === 3 && front[0] === 0 && front[1] === 0 && front[2] > 0)) return [0, 0, 1];
    throw new InputError("In a two-dimensional lattice the crack's front is the z axis. Leave out front.");
  }
  if (!front)
    throw new InputError(
      "Give the crack's front: a direction in its plane, such as --plane 111 --front 1-10.",
    );
  const period = primitive(
    mat.apply(mat.inverse(cellMatrix(lattice)), fromAxes(lattice, front, "The crack's front")),
  );
  if (period) return period;
  throw new InputError(
    `The crack's front ${spelt(front)} is no lattice direction with small indices. Give whole numbers, such as 1-10.`,
  );
}

function refuseUnfit(crystal: Crystal): void {
  const { lattice, potential } = crystal;
  if (lattice.dimension < 2)
    throw new InputError("A chain has no cracks. Use a lattice in two or three dimensions.");
  if (potential.shells !== undefined)
    throw new InputError(
      "A crack changes neighbours, which a fixed number of shells forbids. Give the potential a cutoff.",
    );
  const { restStress, stiffness } = densityOf(crystal);
  if (isDeformed(lattice) || maxAbs(restStress) > UNSTRESSED * stiffness)
    throw new InputError(
      "A crack needs a crystal that is free of stress, since K is its only load. Leave out crystal.a, c and deformation.",
    );
}

const widthOf = ({ below, above }: Gap): number => above - below;

/** The first of some things that scores highest, where rounding decides nothing. */
function best<Thing>(things: readonly Thing[], score: (thing: Thing) => number, slack: number): Thing {
  return things.reduce((top, thing) => (score(thing) > score(top) + slack ? thing : top));
}

/** The x from which on some planes keep their atoms, so that their ends lie as nearly above each other as can be. */
function squarestEnd(crystal: Crystal, heights: readonly number[]): number {
  const { basis, spacing } = crystal.lattice;
  const [[width], [lean, step]] = basis;
  const slack = SAME * spacing;
  const ahead = (x: number): number => x - width * Math.floor((x + slack) / width);
  const planes = heights.map((height) =>
    motifOf(crystal).flatMap(({ position: [x, y] }) => {
      const row = Math.round((height - y) / step);
      return Math.abs(y + row * step - height) < 1e3 * slack ? [0 - ahead(-x - row * lean)] : [];
    }),
  );
  const spread = (end: number): number =>
    Math.max(...planes.map((xs) => Math.min(...xs.map((x) => ahead(x - end)))));
  return best(
    planes.flat().sort((a, b) => b - a),
    (end) => -spread(end),
    slack,
  );
}

/** Turns a crystal into the frame of a crack, and places the tip. It refuses a crack that the crystal cannot have. */
export function createSlit(host: Crystal, { plane, front, blunt = 0, periods }: CrackGeometry): Slit {
  refuseUnfit(host);
  if (!(Number.isInteger(blunt) && blunt >= 0 && blunt <= PROBLEM_LIMITS.blunt))
    throw new InputError(
      `The crack's blunt is ${blunt}. Give a whole number of planes from 0 to ${PROBLEM_LIMITS.blunt}.`,
    );
  const period = frontOf(host.lattice, front);
  const row = primitive(
    mat.apply(mat.transpose(cellMatrix(host.lattice)), planeNormal(host.lattice, plane, "The crack's plane")),
  );
  if (!row)
    throw new InputError(
      `The crack's plane ${spelt(plane)} is no lattice plane with small indices. Give whole numbers that are not all zero, such as 110.`,
    );
  if (vec.dot(row, period) !== 0)
    throw new InputError(
      `The crack's front ${spelt(front ?? period)} does not lie in its plane ${spelt(plane)}. Give a direction of that plane.`,
    );
  const { lattice, frame } = turnedTo(host.lattice, period, row);
  if (periods !== undefined) checkPeriods(periods, lattice, "crack");

  const [step, slack] = [lattice.basis[1][1], SAME * lattice.spacing];
  const gaps = gapsBetween(
    motifOf({ ...host, lattice }).map(({ position }) => position[1]),
    step,
    lattice.spacing,
  );
  const widest = best(gaps, widthOf, slack);
  /** The gap that lies n above the crack's. */
  const gapAt = (n: number): Gap => {
    const index = gaps.indexOf(widest) + n;
    const rows = Math.floor(index / gaps.length);
    const { below, above } = gaps[index - rows * gaps.length];
    return { below: below + rows * step, above: above + rows * step };
  };
  // The faces lie in the widest gaps that they can, and as evenly around the tip as that allows.
  const evenFirst = Array.from({ length: blunt + 1 }, (_, n) => n).sort(
    (m, n) => Math.abs(2 * m - blunt) - Math.abs(2 * n - blunt) || n - m,
  );
  const lowered = best(evenFirst, (n) => widthOf(gapAt(-n)) + widthOf(gapAt(blunt - n)), slack);
  const [lower, upper] = [gapAt(-lowered), gapAt(blunt - lowered)];
  const ending =
    blunt > 0
      ? Array.from({ length: blunt }, (_, n) => gapAt(n - lowered).above)
      : [widest.below, widest.above];
  const crystal = { ...host, lattice: belowGap(lattice, widest) };
  return {
    crystal: { ...crystal, lattice: { ...crystal.lattice, dimension: 2 } },
    host,
    frame,
    // The atoms at the very end stay.
    tip: [squarestEnd(crystal, ending) - slack, middleOf(widest), 0],
    notch: [middleOf(lower), middleOf(upper)],
    faces: [lower.below, upper.above],
    ...(periods !== undefined && { periods }),
    field: new KField(new Medium(crystal).tangent),
  };
}

import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  cellMatrix,
  deformedCell,
  fromAxes,
  motifSize,
  type Crystal,
  type Dislocation,
  type Lattice,
} from "@optatc/lattice";
import { PROBLEM_LIMITS } from "../limits.js";
import { underStress } from "./applied-stress.js";
import { columnsNear } from "./columns.js";
import { belowGap, chooseGap, type Cut, type Gap } from "./cut.js";
import { equilibriumSplit, halfPartial, isClosePacked, leftPartial } from "./partials.js";
import { Medium, predictor } from "./elastic-field.js";
import { projectedSides, slipSystem, type SlipOptions } from "./slip-system.js";

/** Describes a straight dislocation. */
export interface DislocationOptions extends SlipOptions {
  /** A point of the line in the conventional cell's axes, modulo the lattice. Default: for a bcc screw, the easy core. */
  readonly at?: readonly number[];
  /**
   * With a motif, the gap between planes of atoms that it lies in: `shuffle` is the widest and `glide` the narrowest,
   * and a number counts from the widest. Default: that which holds `at`, or else the widest.
   */
  readonly cut?: Cut;
  /** The starting distance between its two partials; 0 starts it whole. Default: from the fault energy in fcc and hcp and for superdislocations, else 0. */
  readonly split?: number;
  /**
   * A true stress in energy per volume, added to the crystal's own. A number is a shear on the slip plane along b,
   * which pushes the line towards +x. A tensor is in the crystal's Cartesian axes.
   */
  readonly stress?: number | Matrix3;
  /** The atoms repeat after this many periods of the line. Default: 1, or with point defects enough for 8 spacings. */
  readonly periods?: number;
}

/** The line keeps this fraction of the distance between two planes of atoms away from both. */
const CLEARANCE = 0.2;
/** A screw's centre is sought at this many points across a cell, which hit its halves, thirds and their halves. */
const SAMPLES = 144;
/** Two halves start at least this many Burgers vectors apart, as a rigid fault's energy is far too high. Magnesium's ⟨c+a⟩ settles at 3.5. */
const HALVES_APART = 3;

/** Moves a point into the gap near the origin and off its two planes, and gives the lattice vector that it was moved back by. */
function intoCell(
  lattice: Lattice,
  point: Vector3,
  { below, above }: Gap,
): Record<"centre" | "origin", Vector3> {
  const [[width], [lean, height]] = lattice.basis;
  const row = Math.floor(point[1] / height + 1e-9);
  const x = point[0] - row * lean;
  const level = Math.min(
    Math.max((point[1] - row * height - below) / (above - below), CLEARANCE),
    1 - CLEARANCE,
  );
  const column = Math.round(x / width - 1e-9);
  return {
    centre: [x - width * column, below + level * (above - below), 0],
    origin: [column + 0, row + 0, 0],
  };
}

/**
 * The middle of the triangle of atom columns that a screw leaves furthest apart. In bcc this is the easy core, whose
 * columns are a third of b out of level both before and after; those of the hard core come level.
 */
function screwCentre(lattice: Lattice, slip: Vector3): Vector3 {
  const cell = cellMatrix(lattice);
  const sides = projectedSides(lattice).map((side) => mat.apply(cell, side));
  const period = cell[2][2];
  const room = (sense: number): number =>
    Math.min(
      ...sides.map(([x, y, z]) => {
        const rise = (sense * z) / period + slip[2] / 3;
        return Math.hypot(x, y, period * (rise - Math.round(rise)));
      }),
    );
  const sense = room(1) >= room(-1) * (1 - 1e-9) ? 1 : -1;
  return vec.scale(vec.sub(sides[0], sides[2]), sense / 3);
}

/** The point at height y that is furthest from all columns of atoms: in diamond's shuffle set, a hexagon's middle. */
function openCentre(lattice: Lattice, y: number): Vector3 {
  const places = columnsNear(lattice).map(({ place }) => place);
  const room = (x: number): number =>
    places.reduce((least, [px, py]) => Math.min(least, Math.hypot(px - x, py - y)), Infinity);
  const tried = Array.from({ length: SAMPLES }, (_, k) => (k * lattice.basis[0][0]) / SAMPLES);
  return [tried.reduce((best, x) => (room(x) > room(best) * (1 + 1e-9) ? x : best)), y, 0];
}

/** Where the line goes by default, before deformation. */
function defaultCentre(lattice: Lattice, slip: Vector3, split: boolean, { below, above }: Gap): Vector3 {
  const middle = (below + above) / 2;
  if (slip[0] === 0 && !split)
    return motifSize(lattice) > 1 ? openCentre(lattice, middle) : screwCentre(lattice, slip);
  // The valleys and hilltops of the Peierls potential lie on mirror planes, half a cell apart and b / 4 from the
  // columns. Which is which depends on the potential. From between them the core always rolls the same way.
  return [lattice.basis[0][0] * (slip[0] / 4 + 1 / 4), middle, 0];
}

function startingSplit(crystal: Crystal, slip: Vector3, left: Vector3 | undefined, split?: number): number {
  const fixedStencil = crystal.potential.shells !== undefined;
  if (split === undefined && left && !fixedStencil && halfPartial(crystal.lattice, slip)) {
    const length = vec.norm(mat.apply(cellMatrix(crystal.lattice), slip));
    return Math.max(equilibriumSplit(crystal, slip, left), HALVES_APART * length);
  }
  if (split === undefined)
    return left && !fixedStencil && isClosePacked(crystal.lattice, slip)
      ? equilibriumSplit(crystal, slip, left)
      : 0;
  if (!(split >= 0 && Number.isFinite(split)))
    throw new InputError(`The dislocation's split is ${split}. Give a distance, or 0 to start it whole.`);
  if (split > 0 && !left)
    throw new InputError(
      "Only a ½⟨110⟩ dislocation on a {111} plane of fcc or of diamond's glide set, an ⟨a⟩ on hcp's basal plane, or one as long as hcp's ⟨c+a⟩ in a crystal with a motif, splits into partials. Leave out split.",
    );
  if (split > 0 && fixedStencil)
    throw new InputError(
      "A stacking fault changes neighbours, which a fixed number of shells forbids. Use a cutoff, or leave out split.",
    );
  return split;
}

function checkPeriods(periods: number, { basis }: Lattice): void {
  if (!(Number.isInteger(periods) && periods >= 1 && periods <= PROBLEM_LIMITS.periods))
    throw new InputError(
      `The dislocation's periods is ${periods}. Give a whole number from 1 to ${PROBLEM_LIMITS.periods}.`,
    );
  if (periods > 1 && basis.length < 3)
    throw new InputError("A two-dimensional lattice has no period along the line. Leave out periods.");
}

/** Builds a straight dislocation in its own frame, with the anisotropic elastic field of the crystal's own potential. */
export function createDislocation(crystal: Crystal, options: DislocationOptions): Dislocation {
  const { lattice, frame, undeformedFrame, slip } = slipSystem(crystal.lattice, options);
  const { at, stress = 0, periods } = options;
  if (periods !== undefined) checkPeriods(periods, lattice);
  const given = at && mat.apply(undeformedFrame, fromAxes(crystal.lattice, at, "The dislocation's at"));
  const gap = chooseGap(lattice, options.cut, given?.[1]);
  const turned = belowGap(lattice, gap);
  const unloaded = { ...crystal, lattice: turned };
  const left = halfPartial(turned, slip) ?? leftPartial(turned, slip);
  const split = startingSplit(unloaded, slip, left, options.split);
  const point = given ?? defaultCentre(turned, slip, split > 0, gap);

  const turn = (tensor: Matrix3): Matrix3 => mat.multiply(mat.multiply(frame, tensor), mat.transpose(frame));
  const loaded = underStress(unloaded, slip, typeof stress === "number" ? stress : turn(stress));
  const stretch = loaded.lattice.deformation[0][0] / turned.deformation[0][0];
  const cell = deformedCell(loaded.lattice);
  const { centre, origin } = intoCell(turned, point, gap);
  const [x, y] = mat.apply(loaded.lattice.deformation, centre);
  const medium = new Medium(loaded);
  const parts = left && split > 0 ? [left, vec.sub(slip, left)] : [slip];
  const sources = parts.map((part, k) => {
    const burgers = mat.apply(cell, part);
    const position: Vector3 = [x + (k - 0.5) * stretch * split, y, 0];
    return { position, burgers, field: medium.field(burgers) };
  });
  return {
    crystal: { ...loaded, lattice: { ...loaded.lattice, dimension: 2 } },
    host: crystal,
    frame,
    slip,
    burgers: mat.apply(cell, slip),
    centre: [x, y, 0],
    ...(given && { origin }),
    ...(periods !== undefined && { periods }),
    cores: sources.map(({ position }) => position),
    ...predictor(medium, sources),
  };
}

import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import {
  cellMatrix,
  deformedCell,
  fromAxes,
  type Crystal,
  type Dislocation,
  type Lattice,
  type LineStart,
} from "@optatc/lattice";
import { PROBLEM_LIMITS } from "../limits.js";
import { underStress } from "./applied-stress.js";
import { centresIn } from "./centre.js";
import { belowGap, gapsFor, sidesOf, type Cut, type Gap } from "./cut.js";
import { equilibriumSplit, halfPartial, isClosePacked, leftPartial } from "./partials.js";
import { Medium, predictor } from "./elastic-field.js";
import { LineSymmetry } from "./line-symmetry.js";
import { inAxes } from "./on-line.js";
import { slipSystem, type SlipOptions, type SlipSystem } from "./slip-system.js";

/** Describes a straight dislocation. */
export interface DislocationOptions extends SlipOptions {
  /** A point of the line in the conventional cell's axes, modulo the lattice. Default: for a bcc screw, the easy core. */
  readonly at?: readonly number[];
  /**
   * With a motif, the gap between planes of atoms that it lies in: `shuffle` is the widest and `glide` the narrowest,
   * and a number counts from the widest. Default: that which holds `at`, or else the widest.
   * Of unlike gaps of one width, a solve takes that with the lowest core energy, unless a number names one.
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

/** Refuses a number of periods along a line that cannot be. `owner` names the line in errors. */
export function checkPeriods(periods: number, { basis }: Lattice, owner = "dislocation"): void {
  if (!(Number.isInteger(periods) && periods >= 1 && periods <= PROBLEM_LIMITS.periods))
    throw new InputError(
      `The ${owner}'s periods is ${periods}. Give a whole number from 1 to ${PROBLEM_LIMITS.periods}.`,
    );
  if (periods > 1 && basis.length < 3)
    throw new InputError("A two-dimensional lattice has no period along the line. Leave out periods.");
}

/** Where and how a dislocation starts, before any stress. */
interface Start {
  readonly gap: Gap;
  /** The turned crystal, with its motif below the gap. */
  readonly unloaded: Crystal;
  /** The undeformed point of the line. */
  readonly point: Vector3;
  /** The partial on the −x side, if it can split. */
  readonly left?: Vector3;
  readonly split: number;
}

/** The starts that a request leaves open, no two of them alike. */
function startsOf(
  crystal: Crystal,
  system: SlipSystem,
  { at, cut, split: asked }: DislocationOptions,
): Start[] {
  const { lattice, undeformedFrame, slip } = system;
  const symmetry = new LineSymmetry(crystal, system);
  const given = at && mat.apply(undeformedFrame, fromAxes(crystal.lattice, at, "The dislocation's at"));
  return gapsFor({ ...crystal, lattice }, slip, symmetry, cut, given?.[1]).flatMap((gap) => {
    const turned = belowGap(lattice, gap);
    const unloaded = { ...crystal, lattice: turned };
    const left = halfPartial(turned, slip) ?? leftPartial(turned, slip);
    const split = startingSplit(unloaded, slip, left, asked);
    const points = given ? [given] : centresIn(turned, gap, slip, split > 0, symmetry);
    return points.map((point) => ({ gap, unloaded, point, left, split }));
  });
}

/** A start as users would ask for it. */
function described({ gap, unloaded, point }: Start): LineStart {
  const at = inAxes({ crystal: unloaded }, intoCell(unloaded.lattice, point, gap).centre);
  const [below, above] = sidesOf(unloaded, gap);
  const planes = below === above ? "" : `, with ${below} below the slip plane and ${above} above`;
  return { at, words: `through (${at.map((x) => Number(x.toFixed(4))).join(", ")})${planes}` };
}

/** Builds a straight dislocation in its own frame, with the anisotropic elastic field of the crystal's own potential. */
export function createDislocation(crystal: Crystal, options: DislocationOptions): Dislocation {
  const system = slipSystem(crystal.lattice, options);
  const { frame, slip } = system;
  const { at, stress = 0, periods } = options;
  if (periods !== undefined) checkPeriods(periods, system.lattice);
  const starts = startsOf(crystal, system, options);
  const [{ gap, unloaded, point, left, split }] = starts;
  const { lattice: turned } = unloaded;

  const loaded = underStress(unloaded, slip, typeof stress === "number" ? stress : mat.turn(frame, stress));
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
    ...(at && { origin }),
    ...(periods !== undefined && { periods }),
    ...(starts.length > 1 && {
      choice: {
        starts: starts.map(described),
        from: (start, isLoaded) =>
          createDislocation(crystal, { ...options, at: start.at, ...(!isLoaded && { stress: 0 }) }),
      },
    }),
    cores: sources.map(({ position }) => position),
    ...predictor(medium, sources),
  };
}

import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Vector3 } from "@optatc/core";
import {
  atomsOf,
  checkSize,
  inPlane,
  layoutOf,
  leastDepth,
  moduliOf,
  MOST_ATOMS,
  oppositeFace,
  rangeOf,
  reservoirOf,
  stackAt,
  stacksOf,
  type Layout,
  type PlanarDefect,
  type Reservoir,
  type Stack,
} from "@optatc/defects";
import type { Crystal } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { GPA } from "@optatc/material";

/** The stress on a plane counts as none below this share of the crystal's modulus. Releasing it gains 1e-5 J/m² in a slab of a metal. */
const UNSTRESSED = 2e-4;

/** A planar defect, checked against its crystal. */
export interface Plane {
  readonly planar: PlanarDefect;
  /** Every distinct cut of the plane, the widest first. */
  readonly stacks: readonly Stack[];
  /** The defect as it was asked for: one layout, or for a boundary one for each cut that is to be tried. */
  readonly layouts: readonly Layout[];
  /** The least depth of a slab. */
  readonly depth: number;
}

/** Where the atoms of a surface come from, or nothing if the plane is polar, so that no slab has two faces like it. */
export function surfaceReservoir(stack: Stack): Reservoir | undefined {
  if (oppositeFace(stack) === undefined) return undefined;
  const layout = layoutOf(stack, "none");
  return reservoirOf(stack.crystal, atomsOf(layout, rangeOf(layout, 0)));
}

function refuseTraction({ crystal, frame }: Stack, kind: string): void {
  const stress = densityOf(crystal).restStress;
  const traction = vec.norm(
    mat.apply(
      mat.of((i, j) => stress[3 * i + j]),
      frame[2],
    ),
  );
  if (traction <= UNSTRESSED * moduliOf(crystal)[0]) return;
  const shown =
    crystal.potential.units === "reduced"
      ? traction.toPrecision(3)
      : `${(GPA * traction).toPrecision(3)} GPa`;
  throw new InputError(
    `The crystal has a stress of ${shown} across the plane, and a ${kind} needs none. Leave out crystal.a, c and deformation, or let the crystal contract freely along the normal.`,
  );
}

/** Whether turning the upper half leaves the crystal as it was, up to a shift. */
function isOwnTwin({ symmetries }: Stack): boolean {
  const isHalfTurn = ([x, y, z]: readonly Vector3[]): boolean => x[0] + y[1] - z[2] < -3 + 1e-9;
  return symmetries.some(({ rotation }) => isHalfTurn(rotation));
}

/** Checks a planar defect, and lays it out. It refuses what cannot be computed before anything is relaxed. */
export function planeOf(crystal: Crystal, planar: PlanarDefect): Plane {
  const { kind, cut, shift } = planar;
  const stacks = stacksOf(crystal, planar);
  const stack = stackAt(stacks, cut);
  const depth = leastDepth(stack);
  checkSize(
    layoutOf(stack, kind === "surface" ? "none" : "shifted"),
    depth,
    MOST_ATOMS.first,
    "Give a plane or an axis with smaller indices",
  );
  const plane = (...layouts: Layout[]): Plane => ({ planar, stacks, layouts, depth });
  if (kind === "fault") {
    if (!shift) throw new InputError('A fault needs its shift, such as "1/6[11-2]".');
    return plane(layoutOf(stack, "shifted", inPlane(stack, shift, "The shift")));
  }
  refuseTraction(stack, kind);
  if (kind === "surface")
    return plane(layoutOf(stack, surfaceReservoir(stack)?.missing.length === 0 ? "none" : "parted"));
  if (isOwnTwin(stack))
    throw new InputError(
      `The crystal is its own mirror image in the plane [${planar.plane.join(", ")}], so there is no boundary. Give another plane, or compute a fault.`,
    );
  return plane(...(cut === undefined ? stacks : [stack]).map((own) => layoutOf(own, "turned")));
}

/** A plane as point defects need it. Their energies need no chemical potential and no second face, so a surface stands alone. */
export function hostPlane(plane: Plane): Plane {
  return plane.planar.kind === "surface"
    ? { ...plane, layouts: [layoutOf(plane.layouts[0].stack, "none")] }
    : plane;
}

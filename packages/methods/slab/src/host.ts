import { InputError, type Vector3 } from "@optatc/core";
import {
  atomAt,
  DEFECT_KINDS,
  inCellAxes,
  NO_FAR_FIELD,
  placeDefects,
  spanOf,
  turned,
  wrapped,
  type Layout,
  type PlacedDefect,
  type PointDefect,
  type SlabAtom,
  type StackAtom,
} from "@optatc/defects";
import {
  fromAxes,
  motifOf,
  nearestSite,
  siteKey,
  sitePosition,
  undeformedPoint,
  type FarField,
} from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import { shiftOf } from "./describe.js";
import type { Relaxed } from "./relax.js";

/** In a boundary's upper grain, a position within this many spacings of a site means that site. */
const ON_SITE = 0.35;
/** An added atom must lie between these many spacings from its nearest neighbour. */
export const NEIGHBOUR = { closest: 0.25, furthest: 1.5 } as const;

/** Whether a point of a stack moves with its upper half. One in the very middle of the cut does not. */
export function isAbove([, , z]: Vector3): boolean {
  return z > 1e-9;
}

/** A relaxed plane as the host of point defects. It takes the places of the perfect crystal to those of its slab. */
export class Host {
  readonly relaxed: Relaxed;
  /** What the plane does to the crystal, in the crystal's axes. */
  readonly farField: FarField;

  constructor(relaxed: Relaxed) {
    this.relaxed = relaxed;
    const { frame, height, crystal } = relaxed.layout.stack;
    this.farField = {
      ...NO_FAR_FIELD,
      displacement: (position) => {
        const place = vec.add(this.placeOf(undeformedPoint(crystal.lattice, position)), [0, 0, height]);
        return vec.sub(mat.apply(mat.transpose(frame), place), position);
      },
    };
  }

  /** Where an undeformed point of the perfect crystal lies in the unrelaxed slab. It goes with the side of `anchor`. */
  placeOf(point: Vector3, anchor = point): Vector3 {
    const { layout } = this.relaxed;
    const place = this.inFrame(point);
    return layout.upper !== "none" && isAbove(this.inFrame(anchor))
      ? vec.add(turned(layout, 0, place), layout.shift)
      : place;
  }

  /** The atoms that a defect takes from the unrelaxed slab, and those that it brings. Atoms that share a site stay on its side. */
  editsOf({ removed, added }: PlacedDefect): { lost: StackAtom[]; gained: StackAtom[] } {
    const { crystal } = this.relaxed.layout.stack;
    const [motif, emptied] = [motifOf(crystal), new Set(removed.map(siteKey))];
    return {
      lost: removed.map((site) => ({
        position: this.placeOf(sitePosition(crystal.lattice, site)),
        species: motif[site.index].species,
      })),
      gained: added.map(({ site, shift, species }) => {
        const anchor = sitePosition(crystal.lattice, site);
        return {
          position: this.placeOf(vec.add(anchor, shift), emptied.has(siteKey(site)) ? anchor : undefined),
          species,
        };
      }),
    };
  }

  /** The `at` that names a point of the stack as it was before its upper half moved. */
  nameOf(point: Vector3): Vector3 {
    const { layout } = this.relaxed;
    const place = isAbove(point) && layout.upper === "turned" ? this.inGrain(point) : point;
    return inCellAxes(layout.stack, vec.add(place, [0, 0, layout.stack.height]));
  }

  /** Point defects with their `at` in the perfect crystal. In a boundary's upper grain, that was given where the grain lies. */
  inCrystal(defects: readonly PointDefect[]): PointDefect[] {
    return defects.map((defect, k) => this.turnedBack(defect, `Defect ${k + 1} (${defect.kind})`));
  }

  /** Point defects as changes to the perfect crystal. */
  place(defects: readonly PointDefect[]): PlacedDefect[] {
    const { stack, upper } = this.relaxed.layout;
    const { crystal } = stack;
    const inCrystal = this.inCrystal(defects);
    const others = placeDefects(
      crystal,
      inCrystal.filter(({ kind }) => kind !== "adatom" || upper !== "none"),
    );
    return inCrystal.map((defect, k) => {
      if (defect.kind !== "adatom") return others.shift() as PlacedDefect;
      const at = defect.at ?? this.nameOf(wrapped(stack.periods, atomAt(stack, 0).position));
      const placed = DEFECT_KINDS.interstitial.place(crystal, { ...defect, at }, `Defect ${k + 1} (adatom)`);
      const [x, y, z] = this.inFrame(placed.centres[0]);
      if (z < -stack.gap / 2)
        throw new InputError(
          `Defect ${k + 1} (adatom) lies under the surface. Give an at above it, such as [${this.nameOf([
            x,
            y,
            stack.gap / 2,
          ])
            .map((value) => Number(value.toFixed(3)))
            .join(", ")}], or use an interstitial.`,
        );
      return placed;
    });
  }

  /** What makes placed defects of a layout's atoms, which it first brings to their images nearest to `centre`. */
  editFor(
    layout: Layout,
    defects: readonly PlacedDefect[],
    centre: Vector3,
  ): (atoms: readonly SlabAtom[]) => SlabAtom[] {
    const { lattice } = layout.stack.crystal;
    const periods = spanOf(layout);
    const imageOf = (position: Vector3): Vector3 =>
      vec.add(centre, wrapped(periods, vec.sub(position, centre)));
    const edits = defects.map((defect) => this.editsOf(defect));
    return (given) => {
      const whole = given.map((atom) => ({ ...atom, position: imageOf(atom.position) }));
      const atoms = new Map(whole.map((atom) => [positionKey(atom.position), atom]));
      edits.forEach(({ lost }, k) => {
        if (!lost.every(({ position }) => atoms.delete(positionKey(imageOf(position)))))
          throw new InputError(
            `Defect ${k + 1} names a site that holds no atom: it ${layout.upper === "none" ? "lies above the surface" : "was removed from the boundary"}. Change its "at".`,
          );
      });
      const edited: SlabAtom[] = [...atoms.values()];
      edits.forEach(({ gained }, k) => {
        for (const { position: place, species } of gained) {
          const position = imageOf(place);
          const gapTo = (other: SlabAtom): number =>
            vec.norm(vec.sub(other.position, position)) / lattice.spacing;
          const [nearest, host] = [edited, whole].map((list) =>
            list.reduce((best, other) => (gapTo(other) < gapTo(best) ? other : best)),
          );
          if (!(gapTo(nearest) > NEIGHBOUR.closest && gapTo(nearest) < NEIGHBOUR.furthest))
            throw new InputError(
              `Defect ${k + 1} puts an atom ${gapTo(nearest).toFixed(2)} spacings from the nearest one. Give an "at" that is between ${NEIGHBOUR.closest} and ${NEIGHBOUR.furthest} from it.`,
            );
          edited.push({ ...host, position, species, isAdded: true });
        }
      });
      return edited;
    };
  }

  /** An undeformed point in the stack's frame, with z from the cut. */
  inFrame(point: Vector3): Vector3 {
    const { frame, height, crystal } = this.relaxed.layout.stack;
    return vec.sub(mat.apply(frame, mat.apply(crystal.lattice.deformation, point)), [0, 0, height]);
  }

  /** Takes a point of the upper half to its place in the turned and shifted grain, and back. */
  private inGrain(point: Vector3): Vector3 {
    return vec.add(turned(this.relaxed.layout, 0, point), shiftOf(this.relaxed));
  }

  private turnedBack(defect: PointDefect, label: string): PointDefect {
    const { stack, upper } = this.relaxed.layout;
    const { lattice } = stack.crystal;
    const given = defect.at && this.inFrame(fromAxes(lattice, defect.at, `${label}: at`));
    if (upper !== "turned" || !given || !isAbove(given)) return defect;
    const at = this.nameOf(given);
    if (DEFECT_KINDS[defect.kind]?.centre !== "site") return { ...defect, at };
    const { site, shift } = nearestSite(lattice, fromAxes(lattice, at, label));
    const place = this.inFrame(sitePosition(lattice, site));
    if (vec.norm(shift) < ON_SITE * lattice.spacing && isAbove(place))
      return { ...defect, at: inCellAxes(stack, vec.add(place, [0, 0, stack.height])) };
    throw new InputError(
      `${label}: at = [${defect.at?.join(", ")}] is no site of the upper grain. The nearest is [${this.nameOf(
        place,
      )
        .map((value) => Number(value.toFixed(3)))
        .join(", ")}], and a binding map lists them all.`,
    );
  }
}

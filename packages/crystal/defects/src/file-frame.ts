import { InputError, OPENINGS, unlessRefused, type Vector3 } from "@optatc/core";
import { fromAxes, nearestSite, planeNormal, sitePosition, type Crystal } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { FileAxes, toAxes } from "@optatc/structures";
import { DEFECT_KINDS, type DefectKind } from "./point/kinds.js";
import { describePoint, listSites, siteNear, spelt } from "./point/sites.js";

/** The keys of a defect or a force that are given in a cell's axes. */
export interface Placement {
  /** The kind of defect, if it is one. */
  readonly kind?: string;
  /** A position. */
  readonly at?: readonly number[];
  /** The kind of hole that is sought near the position. */
  readonly site?: string;
  /** An axis. */
  readonly direction?: readonly number[];
  /** A Burgers vector. */
  readonly burgers?: readonly number[];
  /** A dislocation's line. */
  readonly line?: readonly number[];
  /** A fault's shift. */
  readonly shift?: readonly number[];
  /** A boundary's tilt axis. */
  readonly axis?: readonly number[];
  /** The vector of a γ-line. */
  readonly along?: readonly number[];
  /** A crack's front. */
  readonly front?: readonly number[];
  /** A plane's Miller indices. */
  readonly plane?: readonly number[];
}

const VECTORS = ["direction", "burgers", "line", "shift", "axis", "along", "front"] as const;

/** Two readings agree within this many spacings, or this angle, which allows for a file with three decimals. */
const SAME = 5e-3;

/** A defect's position in the crystal, for one that is given or left out in the file's frame. */
function positionOf(
  crystal: Crystal,
  file: FileAxes,
  { kind = "", at, site: hole }: Placement,
): Vector3 | undefined {
  const { lattice } = crystal;
  const { centre } = (DEFECT_KINDS as Record<string, DefectKind>)[kind] ?? { centre: undefined };
  if (!at) {
    const origin = file.point(toAxes(lattice, vec.zero), "at");
    if (hole) return origin;
    return centre && centre !== "hole" ? sitePosition(lattice, nearestSite(lattice, origin).site) : undefined;
  }
  const point = file.point(at, "at");
  const site = siteNear(crystal, point);
  if (!site && centre === "site")
    throw new InputError(
      `The ${kind}'s at = [${at.join(", ")}] is not a site of ${file.name}, which has ${listSites(crystal, file)}.`,
    );
  return site ? sitePosition(lattice, site) : point;
}

/** A defect or force in the crystal's own axes, given one in those of its file. Without `at`, it takes the atom nearest to the file's origin. */
export function fromFileFrame<const Keys extends Placement>(crystal: Crystal, keys: Keys): Keys {
  const { lattice } = crystal;
  if (!crystal.file)
    throw new InputError("The crystal was not made from a file or a cell, so it has no frame of one.");
  const file = new FileAxes(lattice, crystal.file);
  const position = positionOf(crystal, file, keys);
  const vectors = VECTORS.flatMap((key) =>
    keys[key] ? [[key, toAxes(lattice, file.vector(keys[key], key))]] : [],
  );
  return {
    ...keys,
    ...(position && { at: toAxes(lattice, position) }),
    ...Object.fromEntries(vectors),
    ...(keys.plane && { plane: file.plane(keys.plane, "plane") }),
  };
}

/** The first key that would mean something else in the file's frame. A shift of everything by one lattice vector changes nothing. */
function firstDifference(crystal: Crystal, file: FileAxes, all: readonly Placement[]): string | undefined {
  const { lattice } = crystal;
  const slack = SAME * lattice.spacing + (crystal.motifShift ?? 0);
  const parallel = (u: Vector3, v: Vector3): boolean => vec.norm(vec.sub(vec.unit(u), vec.unit(v))) < SAME;
  let step: Vector3 | undefined;
  for (const keys of all) {
    const { at, plane } = keys;
    if (at) {
      const [own, other] = [fromAxes(lattice, at, "at"), file.point(at, "at")];
      const gap = vec.sub(other, own);
      step ??= vec.sub(gap, nearestSite({ ...lattice, motif: undefined }, gap).shift);
      if (vec.norm(vec.sub(gap, step)) > slack)
        return `at = ${spelt(at)} is ${describePoint(crystal, own)}. In ${file.name} those coordinates are another place, ${describePoint(crystal, other)}`;
    }
    for (const key of VECTORS) {
      const indices = keys[key];
      if (!indices) continue;
      const [own, other] = [fromAxes(lattice, indices, key), file.vector(indices, key)];
      if (
        ["burgers", "shift", "along"].includes(key)
          ? vec.norm(vec.sub(own, other)) > slack
          : !parallel(own, other)
      )
        return `${key} = ${spelt(indices)} is not that of ${file.name}, which would be ${spelt(toAxes(lattice, other))}`;
    }
    const other = plane && file.plane(plane, "plane");
    if (other && !parallel(planeNormal(lattice, plane, "plane"), planeNormal(lattice, other, "plane")))
      return `plane = ${spelt(plane)} is not that of ${file.name}, which would be ${spelt(other)}`;
  }
  return undefined;
}

/** A warning if the crystal is from a file in whose frame some defects would be other ones. */
export function frameWarning(crystal: Crystal, all: readonly Placement[]): string | undefined {
  const { lattice, file } = crystal;
  // Numbers that make no sense in the file's frame cannot have been meant in it.
  const difference = file && unlessRefused(() => firstDifference(crystal, new FileAxes(lattice, file), all));
  return (
    difference &&
    `${OPENINGS.frame}, from one of its atoms, so ${difference}. For the file's axes and origin add --frame file (crystal.frame = "file"). --frame crystal silences this.`
  );
}

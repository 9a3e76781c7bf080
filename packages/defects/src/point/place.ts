import { InputError, speciesIndex, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, type Lattice, type Crystal } from "@optatc/lattice";

/** A point defect. */
export interface PointDefect {
  /** What is done to the crystal. A dumbbell is two atoms that share one site. */
  readonly kind: "vacancy" | "substitution" | "interstitial" | "dumbbell";
  /** The position in the conventional cell's axes. Default: the origin, or the largest hole for an interstitial. */
  readonly at?: readonly number[];
  /** The foreign atom; in a dumbbell, one of the two. Default: the host. */
  readonly element?: string;
  /** A dumbbell's axis in the conventional cell's axes. Default: the first axis. */
  readonly direction?: readonly number[];
}

/** An atom that a defect brings. */
export interface AddedAtom {
  /** The integer coordinates of the site that it belongs to. */
  readonly site: Vector3;
  /** Its undeformed position relative to that site. */
  readonly shift: Vector3;
  /** An index into the potential's species. */
  readonly species: number;
  /** Whether it counts as a host atom in the formation energy. */
  readonly host: boolean;
}

/** A point defect as a change to the list of atoms. */
export interface PlacedDefect {
  /** Its undeformed position. */
  readonly centre: Vector3;
  /** The integer coordinates of the site whose atom it removes. */
  readonly removed?: Vector3;
  /** The atoms that it adds. */
  readonly added: readonly AddedAtom[];
}

/** A dumbbell's atoms start this many spacings from their site: 0.3 a in fcc. */
const DUMBBELL_REACH = 0.3 * Math.SQRT2;
/** Atoms closer than this many spacings are taken to be on one spot. */
const CLOSEST = 0.25;
/** A position within this many spacings of a site means that site, so that 0.333 can stand for a third. */
const SITE_TOLERANCE = 5e-3;
/** Sites further out than this would overflow the mesh's integer coordinates. */
const FARTHEST = 1e6;

/** Converts a position in the conventional cell's axes to an undeformed Cartesian one. `key` names it in errors. */
export function fromAxes(lattice: Lattice, values: readonly number[], key: string): Vector3 {
  const size = lattice.axes.length;
  const fits =
    values.length >= size && values.length <= 3 && values.slice(size).every((value) => value === 0);
  if (!fits || !values.every((value) => Math.abs(value) <= FARTHEST)) {
    throw new InputError(`${key} is [${values.join(", ")}]. Give ${size} numbers, none beyond ±${FARTHEST}.`);
  }
  return vec.combine(lattice.axes, values);
}

/** The site closest to an undeformed position, and the position relative to it. */
export function nearestSite(lattice: Lattice, position: Vector3): { site: Vector3; shift: Vector3 } {
  const cell = cellMatrix(lattice);
  const base = vec.from(mat.apply(mat.inverse(cell), position).map(Math.round));
  let best = { site: base, shift: vec.sub(position, mat.apply(cell, base)) };
  for (let code = 0; code < 3 ** lattice.basis.length; code++) {
    const step = lattice.basis.map((_, axis) => (Math.floor(code / 3 ** axis) % 3) - 1);
    const site = vec.add(base, vec.from(step));
    const shift = vec.sub(position, mat.apply(cell, site));
    if (vec.norm(shift) < vec.norm(best.shift) - 1e-9 * lattice.spacing) best = { site, shift };
  }
  return best;
}

/** The point of the conventional cell furthest from every atom, on a grid of twelfths. */
function largestHole(lattice: Lattice): Vector3 {
  let best = { position: vec.zero, depth: 0 };
  for (let code = 0; code < 7 ** lattice.dimension; code++) {
    const twelfths = lattice.axes.map((_, axis) => (Math.floor(code / 7 ** axis) % 7) / 12);
    const position = vec.combine(lattice.axes, twelfths);
    const depth = vec.norm(nearestSite(lattice, position).shift);
    if (depth > best.depth * (1 + 1e-9)) best = { position, depth };
  }
  return best.position;
}

function place(crystal: Crystal, defect: PointDefect, label: string): PlacedDefect {
  const { lattice, potential } = crystal;
  const { kind, at, element, direction } = defect;
  const fallback = (): Vector3 => (kind === "interstitial" ? largestHole(lattice) : vec.zero);
  const position = at ? fromAxes(lattice, at, `${label}: at`) : fallback();
  const { site, shift } = nearestSite(lattice, position);
  if (
    element !== undefined &&
    !potential.species &&
    element.toLowerCase() !== crystal.element?.toLowerCase()
  ) {
    throw new InputError(
      `${label}: ${potential.name} has one species, so it has no "${element}". Use an alloy potential.`,
    );
  }
  const species = element === undefined ? crystal.species : speciesIndex(potential, element);
  const atom = { site, shift: vec.zero, species, host: species === crystal.species };
  if (kind === "interstitial") return { centre: position, added: [{ ...atom, shift }] };
  if (vec.norm(shift) > SITE_TOLERANCE * lattice.spacing) {
    throw new InputError(
      `${label}: at = [${at?.join(", ")}] is not a site of the ${lattice.name} lattice. Give one, in units of the cell's axes.`,
    );
  }
  const emptied = { centre: vec.sub(position, shift), removed: site };
  if (kind === "vacancy") return { ...emptied, added: [] };
  if (kind === "substitution") {
    if (element === undefined)
      throw new InputError(`${label} needs the foreign atom: give its element (--solute).`);
    return { ...emptied, added: [atom] };
  }
  if (kind !== "dumbbell")
    throw new InputError(
      `${label} is of no known kind. Use vacancy, substitution, interstitial or dumbbell.`,
    );
  const axis = direction ? fromAxes(lattice, direction, `${label}: direction`) : lattice.axes[0];
  if (vec.norm(axis) === 0) throw new InputError(`${label}: direction is zero. Give the dumbbell's axis.`);
  // Along a close-packed row the full reach would land next to a neighbour, so the pair shares the room evenly.
  const arm = (reach: number): Vector3 => vec.scale(vec.unit(axis), reach * lattice.spacing);
  const crowded = vec.norm(nearestSite(lattice, arm(2 * DUMBBELL_REACH)).shift) < 0.3 * lattice.spacing;
  const reach = crowded ? 1 / 3 : DUMBBELL_REACH;
  const partner = { site, shift: arm(-reach), species: crystal.species, host: true };
  return { ...emptied, added: [{ ...atom, shift: arm(reach) }, partner] };
}

/** Turns point defects into removed and added atoms, and checks that no two atoms share a spot. */
export function placeDefects(crystal: Crystal, defects: readonly PointDefect[]): PlacedDefect[] {
  const { lattice } = crystal;
  const labels = defects.map((defect, k) => `Defect ${k + 1} (${defect.kind})`);
  const placed = defects.map((defect, k) => place(crystal, defect, labels[k]));
  const emptied = new Set<string>();
  placed.forEach(({ removed }, k) => {
    if (!removed) return;
    if (emptied.has(removed.join()))
      throw new InputError(`${labels[k]} is on the same site as an earlier defect. Change its "at".`);
    emptied.add(removed.join());
  });
  const taken: Vector3[] = [];
  placed.forEach(({ added }, k) => {
    for (const { site, shift } of added) {
      const position = vec.add(mat.apply(cellMatrix(lattice), site), shift);
      const gaps = taken.map((other) => vec.norm(vec.sub(position, other)));
      if (!emptied.has(site.join())) gaps.push(vec.norm(shift));
      if (gaps.some((gap) => gap < CLOSEST * lattice.spacing)) {
        throw new InputError(
          `${labels[k]} puts two atoms on one spot. Move it with "at", or use a dumbbell to share a site.`,
        );
      }
      taken.push(position);
    }
  });
  return placed;
}

import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import {
  fromAxes,
  motifOf,
  nearestSite,
  planeNormal,
  siteKey,
  sitesAround,
  TIE,
  type Crystal,
  type Lattice,
  type NearbySite,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { AddedAtom, DefectKeys, PlacedDefect } from "./edit.js";
import { pickSites, trace } from "./extent.js";
import { marksOf, order, placedInPose, standardPose, tidied } from "./pose.js";

/** The longest Burgers vector, in spacings: [0001] in hcp is 1.63. */
const LONGEST_BURGERS = 2;
/** Lengths within this many spacings agree, so that 0.333 can stand for a third. */
const ROUNDING = 5e-3;
/**
 * Atoms up to this many Burgers vectors from the disc start displaced. A vacancy loop must start closed and only
 * mildly stretched, or it relaxes to a flat void; an interstitial loop opens by itself.
 */
const REACH = { interstitial: 2, vacancy: 4 };
/** An atom that would start less than this many spacings from its site stays on it. */
const LEAST_SHIFT = 0.03;

/**
 * A perfect loop can glide and tilt, and lying exactly in its plane it is often a saddle. So its atoms start up to this
 * many Burgers vectors askew, which tilts a small loop by a few degrees.
 */
const SKEW = 0.06;
/** The direction across which it is tilted. It lies in no mirror plane of any named lattice. */
const ACROSS: Vector3 = [0.83, -0.52, 0.2];

/** A loop's Burgers vector and habit plane. */
interface Habit {
  /** b, on the side of the normal. */
  readonly burgers: Vector3;
  /** The plane's unit normal. */
  readonly normal: Vector3;
  /** b · normal: the thickness of the layer that is added or removed. */
  readonly thickness: number;
  /** Whether b is a lattice vector. Otherwise the loop holds a stacking fault. */
  readonly perfect: boolean;
}

/** The vectors from each site of the motif to the sites near it. */
function stepsOf(lattice: Lattice): Vector3[] {
  return (lattice.motif ?? [vec.zero])
    .flatMap((atom) => sitesAround(lattice, atom, 2 * LONGEST_BURGERS * lattice.spacing))
    .map(({ offset }) => offset);
}

function habitOf(lattice: Lattice, { burgers, plane }: DefectKeys, label: string): Habit {
  if (!burgers)
    throw new InputError(`${label} needs its Burgers vector. Give burgers, as in [0.5, 0.5, 0.5].`);
  const rounding = ROUNDING * lattice.spacing;
  const typed = fromAxes(lattice, burgers, `${label}: burgers`);
  const refuse = (cause: string): never => {
    throw new InputError(
      `${label}: burgers = [${burgers.join(", ")}] ${cause}. Give one such as 1/2[111] or [100] in bcc, or 1/3[111] or 1/2[110] in fcc.`,
    );
  };
  const translations = { ...lattice, motif: undefined };
  const miss = (vector: Vector3): Vector3 => nearestSite(translations, vector).shift;
  const longest = Math.max(LONGEST_BURGERS * lattice.spacing, ...lattice.basis.map(vec.norm));
  if (vec.norm(typed) < 20 * rounding || vec.norm(typed) > longest + rounding)
    refuse("is too short or too long for a loop");
  if (vec.norm(miss(vec.scale(typed, 0.5))) < rounding) refuse("is twice a lattice vector");
  const perfect = vec.norm(miss(typed)) < rounding;
  const vector = perfect ? vec.sub(typed, miss(typed)) : typed;
  const normal = vec.unit(plane ? planeNormal(lattice, plane, `${label}: plane`) : vector);
  const height = vec.dot(vector, normal);
  if (!(Math.abs(height) > 0.1 * vec.norm(vector)))
    throw new InputError(
      `${label}: the plane is zero or holds the Burgers vector, so no atoms are added or removed. Give another, or leave it out.`,
    );
  const thickness = stepsOf(lattice)
    .map((step) => vec.dot(step, normal))
    .find((step) => Math.abs(step - Math.abs(height)) < rounding);
  if (!perfect && thickness === undefined)
    refuse("is no lattice vector, and spans no whole number of atomic planes");
  const exact = perfect ? Math.abs(height) : (thickness ?? 0);
  return { burgers: vec.scale(vector, exact / height), normal, thickness: exact, perfect };
}

/** The slide along the plane that puts the extra layer of a faulted loop furthest from the layers on either side. */
function roomiestSlide(
  lattice: Lattice,
  centre: Vector3,
  layer: readonly NearbySite[],
  habit: Habit,
): Vector3 {
  const { burgers, normal, thickness } = habit;
  const probes = layer
    .slice(0, 4 * (lattice.motif?.length ?? 1))
    .map(({ offset }) => vec.add(offset, burgers, 0.5));
  const opened = sitesAround(lattice, centre, Math.max(...probes.map(vec.norm)) + 4 * lattice.spacing).map(
    ({ offset }) =>
      vec.add(offset, burgers, vec.dot(offset, normal) < thickness / 2 - TIE * lattice.spacing ? -0.5 : 0.5),
  );
  const room = (slide: Vector3): number =>
    Math.min(
      ...probes.map((probe) =>
        opened.reduce(
          (least, atom) => Math.min(least, vec.norm(vec.sub(vec.add(probe, slide), atom))),
          Infinity,
        ),
      ),
    );
  const slides = stepsOf(lattice)
    .flatMap((step) => [1, -1].map((sign) => vec.scale(vec.add(step, normal, -vec.dot(step, normal)), sign)))
    .filter((slide) => vec.norm(slide) < 1.2 * lattice.spacing)
    .map((slide) => ({ slide, merit: room(slide) - 1e3 * TIE * vec.norm(slide) }));
  return slides.reduce((best, next) => (next.merit > best.merit + TIE ? next : best)).slide;
}

/** A disc, one Burgers vector thick, is doubled or taken out, and the atoms on either side start pushed apart or drawn together. */
function loopAt(
  crystal: Crystal,
  centre: Vector3,
  habit: Habit,
  keys: DefectKeys,
  label: string,
): PlacedDefect {
  const { lattice } = crystal;
  const { spacing } = lattice;
  const { type = "interstitial" } = keys;
  const { burgers, normal, thickness, perfect } = habit;
  const length = vec.norm(burgers);
  // A point's height above the plane in Burgers vectors, and how far from the centre its row along b meets the plane.
  const height = (offset: Vector3): number => vec.dot(offset, normal) / thickness;
  const radial = (offset: Vector3): number => vec.norm(vec.add(offset, burgers, -height(offset)));
  const inLayer = (offset: Vector3): boolean => Math.floor(height(offset) + 0.5 + TIE) === 0;
  const within = (radius: number): NearbySite[] =>
    sitesAround(
      lattice,
      centre,
      radius + length,
      (offset) => inLayer(offset) && radial(offset) <= radius + TIE * spacing,
      { normal, height: thickness },
    );
  const disc = pickSites(lattice, keys, within, ({ offset }) => radial(offset), label);
  const rim = disc.reduce((most, { offset }) => Math.max(most, radial(offset)), 0) + spacing / 2;

  const motif = motifOf(crystal);
  const middle = disc.reduce((sum, { offset }) => sum + height(offset), 0) / disc.length;
  const reach = Math.min(REACH[type], 1 + rim / length);
  /** The share of b/2 by which an atom moves: the angle that the disc fills as seen from it, fading with distance. */
  const share = (above: number, outside: number): number =>
    (Math.atan2(above * length, outside) / Math.PI) *
    Math.max(0, 1 - Math.hypot(Math.max(0, Math.abs(above) - 0.5), Math.max(0, outside / length)) / reach);
  const slide = perfect || type === "vacancy" ? undefined : roomiestSlide(lattice, centre, disc, habit);
  // The doubled disc of a faulted loop stays below the extra layer, so the cut lies just above it.
  const cut = slide ? middle + 0.5 : middle;
  const shiftOf = (offset: Vector3): Vector3 =>
    inLayer(offset) && !slide
      ? vec.zero
      : vec.scale(
          burgers,
          (type === "vacancy" ? -0.5 : 0.5) * share(height(offset) - cut, radial(offset) - rim),
        );
  const inDisc = new Set(disc.map(({ site }) => siteKey(site)));
  const moves = (offset: Vector3): boolean => vec.norm(shiftOf(offset)) > LEAST_SHIFT * spacing;
  const moved = sitesAround(lattice, centre, rim + (reach + 1) * length, moves, {
    normal,
    height: (reach + 2) * thickness,
  }).filter(({ site }) => !inDisc.has(siteKey(site)));

  const atom = ({ site, offset }: NearbySite, shift: Vector3): AddedAtom => {
    const skew = perfect ? (SKEW * vec.dot(offset, ACROSS) * vec.norm(shift)) / (rim * length * 0.5) : 0;
    return { site, shift: vec.add(shift, burgers, skew), species: motif[site.index].species };
  };
  const doubled = (site: NearbySite): AddedAtom[] => {
    if (slide) return [atom(site, shiftOf(site.offset)), atom(site, vec.add(slide, burgers, 0.5))];
    // At the rim the pair shares the room of its row evenly, as a dumbbell does.
    const half = Math.max(1 / 3, share(0.5, radial(site.offset) - rim) / 2);
    return [atom(site, vec.scale(burgers, -half)), atom(site, vec.scale(burgers, half))];
  };
  const edited = [...disc, ...moved];
  return {
    centres: trace(
      lattice,
      edited.map(({ offset }) => vec.add(centre, offset)),
    ),
    removed: edited.map(({ site }) => site),
    added: [
      ...(type === "vacancy" ? [] : disc.flatMap(doubled)),
      ...moved.map((site) => atom(site, shiftOf(site.offset))),
    ],
  };
}

/** A prismatic loop. It is built in a standard pose, so that its skew and its unfinished shell are alike in equivalent requests. */
export function loop(crystal: Crystal, keys: DefectKeys, label: string): PlacedDefect {
  const { lattice } = crystal;
  const { type = "interstitial" } = keys;
  if (!Object.hasOwn(REACH, type))
    throw new InputError(`${label}: type is "${type}". Use interstitial or vacancy.`);
  const habit = habitOf(lattice, keys, label);
  const given = keys.at ? fromAxes(lattice, keys.at, `${label}: at`) : vec.zero;
  const marks = ({ burgers, normal }: Habit): number[] => [
    ...marksOf(burgers, lattice.spacing),
    ...marksOf(normal, 1),
  ];
  /** The habit after a turn. With both vectors reversed it is the same loop, so one sign is chosen. */
  const turned = (rotation: Matrix3): Habit => {
    const [ahead, reversed] = [1, -1].map((sign) => {
      const [burgers, normal] = [habit.burgers, habit.normal].map((v) =>
        tidied(vec.scale(mat.apply(rotation, v), sign)),
      );
      return { ...habit, burgers, normal, thickness: vec.dot(burgers, normal) };
    });
    return order(marks(ahead), marks(reversed)) < 0 ? ahead : reversed;
  };
  const pose = standardPose(crystal, given, (rotation) => marks(turned(rotation)));
  return placedInPose(crystal, given, pose, (posed, centre) =>
    loopAt(posed, centre, turned(pose.rotation), keys, label),
  );
}

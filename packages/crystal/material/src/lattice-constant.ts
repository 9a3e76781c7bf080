import { engineOf } from "@optatc/atomistic";
import { InputError, type CrystalHint } from "@optatc/core";
import { cellEnergy } from "@optatc/cauchy-born";
import {
  createLattice,
  LATTICE_NAMES,
  motifOf,
  motifSize,
  neighboursWithin,
  shellRadius,
  volumePerAtom,
  type Bond,
  type Crystal,
  type Lattice,
} from "@optatc/lattice";

/** The crystal at one nearest-neighbour distance. */
interface Sample {
  readonly spacing: number;
  /** Per atom, counted from the free atom. */
  readonly energy: number;
  /** The derivative of the energy by the logarithm of the spacing: positive under tension. */
  readonly tension: number;
}

type Curve = (spacing: number) => Sample;

/** The ratio of neighbouring spacings in a search. */
const RATIO = 1.03;
/** A hint is trusted only if a well lies within this many steps of it. */
const HINT_STEPS = 6;
/** The longest cutoff that the search allows for, in spacings. */
const LONGEST_RANGE = 12;
/** With no cutoff to give a length, the search runs from this spacing down to its reciprocal. */
const WIDEST = 1e12;
/** An engine's search starts at this spacing, in Å, or at its range. Caesium's 5.3 Å is the widest of any element. */
const WIDEST_BOND = 6.5;
/** It ends when the energy has risen from a well by this share of its depth, and by this many eV. */
const WALL_SHARE = 0.25;
const WALL_HEIGHT = 0.2;

/** The energy of a crystal as it is scaled, from its site energies. */
function siteCurve(crystal: Crystal): Curve {
  const { potential, lattice } = crystal;
  const { shells, cutoff } = potential;
  const motif = motifOf(crystal);
  let radius = shells === undefined ? 0 : shellRadius(lattice, shells);
  const starsWithin = (): Bond[][] => motif.map((_, m) => neighboursWithin(lattice, radius, "undeformed", m));
  let stars = starsWithin();
  const evaluate = (scale: number, reach: number): [energy: number, tension: number] => {
    let [energy, tension] = [0, 0];
    stars.forEach((bonds, m) => {
      const beyond = bonds.findIndex((bond) => bond.length >= reach);
      const count = beyond < 0 ? bonds.length : beyond;
      const vectors = new Float64Array(3 * count);
      for (let k = 0; k < vectors.length; k++) vectors[k] = scale * bonds[Math.floor(k / 3)].vector[k % 3];
      const gradient = new Float64Array(3 * count);
      const neighbourSpecies = new Int32Array(count).map((_, k) => motif[bonds[k].to].species);
      energy += potential.evaluate(
        { species: motif[m].species, count, bonds: vectors, neighbourSpecies },
        gradient,
      );
      tension += gradient.reduce((sum, value, k) => sum + value * vectors[k], 0);
    });
    return [energy / motif.length, tension / motif.length];
  };
  const [free] = evaluate(1, 0);
  return (spacing) => {
    const scale = spacing / lattice.spacing;
    const reach = shells === undefined ? cutoff / scale : radius;
    if (reach > radius) {
      radius = 1.2 * reach;
      stars = starsWithin();
    }
    const [energy, tension] = evaluate(scale, reach);
    return { spacing, energy: energy - (Number.isFinite(free) ? free : 0), tension };
  };
}

/** Likewise from an outside engine's periodic cell. */
function engineCurve(crystal: Crystal): Curve {
  const { lattice, potential } = crystal;
  const cell = cellEnergy(crystal);
  const atoms = motifSize(lattice);
  const [shifts, gradient, virial] = [3 * atoms, 3 * atoms, 9].map((length) => new Float64Array(length));
  const evaluate = (spacing: number): [energy: number, tension: number] => {
    const scale = spacing / lattice.spacing;
    const g = virial.map((_, k) => (k % 4 === 0 && k / 4 < lattice.basis.length ? scale - 1 : 0));
    const energy = cell.evaluate(g, shifts, virial, gradient);
    return [energy / atoms, (scale * (virial[0] + virial[4] + virial[8])) / atoms];
  };
  const [free] = evaluate(1.01 * potential.cutoff);
  return (spacing) => {
    const [energy, tension] = evaluate(spacing);
    return { spacing, energy: energy - free, tension };
  };
}

/** The bottom of the well between a compressed and a stretched sample, by false position with bisections. */
function bottom(curve: Curve, inner: Sample, outer: Sample): Sample {
  for (let step = 0; outer.spacing - inner.spacing > 1e-14 * outer.spacing; step++) {
    const share = step % 3 === 2 ? 0.5 : inner.tension / (inner.tension - outer.tension);
    const middle = curve(inner.spacing + (share || 0.5) * (outer.spacing - inner.spacing));
    if (Math.abs(middle.tension) <= 1e-13 * Math.abs(middle.energy)) return middle;
    if (middle.tension > 0) outer = middle;
    else inner = middle;
  }
  return outer;
}

/** The spacing that a hint suggests: that of the same density, if it is for another lattice. */
function hintedSpacing(hint: CrystalHint | undefined, lattice: Lattice): number | undefined {
  if (!hint?.a || !(hint.a > 0 && Number.isFinite(hint.a))) return undefined;
  const name = hint.lattice?.toLowerCase() ?? lattice.name;
  if (!LATTICE_NAMES.includes(name)) return undefined;
  const hinted = createLattice({ lattice: name, a: hint.a });
  if (hinted.dimension !== lattice.dimension) return hinted.spacing;
  return lattice.spacing * (volumePerAtom(hinted) / volumePerAtom(lattice)) ** (1 / lattice.dimension);
}

/** The well a few steps downhill from a guess, if there is one and it binds. */
function wellNear(curve: Curve, guess: number): Sample | undefined {
  let here = curve(guess);
  const stretched = here.tension > 0;
  for (let step = 0; step < HINT_STEPS; step++) {
    const next = curve(stretched ? here.spacing / RATIO : here.spacing * RATIO);
    if (stretched ? next.tension <= 0 : next.tension > 0) {
      const well = stretched ? bottom(curve, next, here) : bottom(curve, here, next);
      return well.energy < 0 ? well : undefined;
    }
    here = next;
  }
  return undefined;
}

/**
 * Compresses the crystal from free atoms and returns the deepest well in front of the repulsive wall.
 * Behind the wall, tables often plunge into wells that mean nothing. A barrier that is low beside the well behind
 * it is no wall but a ripple in the potential's tail.
 */
function outerWell(curve: Curve, from: number, to: number, cutoff: number): Sample | undefined {
  let best: Sample | undefined;
  let barrier = -Infinity;
  for (let outer = curve(from); outer.spacing > to;) {
    const inner = curve(outer.spacing / RATIO);
    if (outer.tension > 0 && inner.tension <= 0) {
      const well = bottom(curve, inner, outer);
      const ripple = ({ energy, spacing }: Sample): boolean =>
        energy >= 0 ||
        barrier < 0.9 * energy ||
        (spacing > 0.55 * cutoff && barrier - energy < -well.energy / 4);
      if (!best || (well.energy < best.energy && ripple(best))) [best, barrier] = [well, well.energy];
    }
    barrier = Math.max(barrier, inner.energy);
    if (best && best.energy < 0 && inner.spacing < cutoff / 2 && !(barrier < -10 * best.energy)) break;
    if (best && inner.spacing < best.spacing / 3) break;
    outer = inner;
  }
  return best;
}

/** The deepest well in front of the first wall. An engine is pressed no further: learned potentials break down there. */
function firstWell(curve: Curve, from: number, to: number): Sample | undefined {
  let best: Sample | undefined;
  for (let outer = curve(from); outer.spacing > to;) {
    const inner = curve(outer.spacing / RATIO);
    if (
      outer.tension > 0 &&
      inner.tension <= 0 &&
      !(best && best.energy < Math.min(inner.energy, outer.energy))
    )
      best = bottom(curve, inner, outer);
    if (
      best &&
      best.energy < 0 &&
      inner.energy - best.energy > Math.max(WALL_HEIGHT, -WALL_SHARE * best.energy)
    )
      break;
    outer = inner;
  }
  return best;
}

/** The lattice constant at which the undeformed crystal, scaled, is under no pressure, and its energy per atom there, counted from the free atom. */
export function stressFreeSize(crystal: Crystal): { a: number; energy: number } {
  const { potential, lattice } = crystal;
  const { cutoff, shells } = potential;
  const from = Number.isFinite(cutoff) && cutoff > 0 ? cutoff : WIDEST;
  const [curve, start, search] = engineOf(potential).sites
    ? [siteCurve(crystal), shells === undefined ? from : Math.min(WIDEST, 10 * from), outerWell]
    : [engineCurve(crystal), Math.min(from, WIDEST_BOND), firstWell];
  const to = shells === undefined ? start / LONGEST_RANGE : 1 / WIDEST;
  const guesses = motifOf(crystal).map(
    ({ species }) => hintedSpacing(potential.crystals?.[species], lattice) ?? NaN,
  );
  const guess = guesses.reduce((sum, value) => sum + value) / guesses.length;
  // Below a fifth of the cutoff, a hint is more likely a placeholder than the spacing of a long-ranged potential.
  const plausible = guess > (shells === undefined ? start / 5 : 0);
  const well = (plausible ? wellNear(curve, guess) : undefined) ?? search(curve, start, to, cutoff);
  if (well) return { a: (lattice.a * well.spacing) / lattice.spacing, energy: well.energy };
  throw new InputError(
    `The ${lattice.name} lattice has no stress-free size under ${potential.name}: its energy has no minimum` +
      `${shells === undefined ? ` at spacings from ${to.toPrecision(3)} to the cutoff` : ""}. Give the lattice constant as crystal.a.`,
  );
}

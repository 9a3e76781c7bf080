import type { Vector3 } from "@optatc/core";
import { cellMatrix, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { decompose, fitAffine, mapped, type Affine, type Pair } from "./affine.js";
import { Locator } from "./locator.js";
import type { Seed } from "./orient.js";
import { centredOn, dualsOf, type Sample } from "./sample.js";

/** An atom within this many spacings of a site takes part in a fit. */
const ON_SITE = 0.25;
/** The most atoms in one fit. Its error is then under 1 % of the thermal motion. */
const FIT_ATOMS = 20_000;
/** The region of the fit widens by this factor at a time, so that its error at the new edge stays far below a spacing. */
const WIDENING = 1.6;
/** A period may miss a lattice vector by this many spacings. A partial dislocation or a fault leaves over a third. */
const MISFIT = 0.3;

/** How the lattice lies in a whole structure. */
export interface Registration {
  /** The atoms' positions relative to the seed. */
  readonly positions: Float64Array;
  /** Takes those positions to the crystal. */
  readonly map: Affine;
  /** The periods in integer coordinates, unless one of them is no lattice vector. */
  readonly periods?: readonly Vector3[];
  /** The share of the atoms that lie on sites. */
  readonly onSites: number;
}

/** The pairs of the atoms on sites, from an even choice of those within `radius`, and their share of that choice. */
function pairsWithin(
  lattice: Lattice,
  map: Affine,
  positions: Float64Array,
  squares: Float64Array,
  radius: number,
): { pairs: Pair[]; share: number; all: boolean } {
  const inside: number[] = [];
  for (let atom = 0; atom < squares.length; atom++) if (squares[atom] <= radius * radius) inside.push(atom);
  const locator = new Locator(lattice, map);
  const pairs: Pair[] = [];
  const tried = Math.min(inside.length, FIT_ATOMS);
  for (let k = 0; k < tried; k++) {
    const atom = inside[Math.floor((k * inside.length) / tried)];
    if (locator.round(positions, atom) < ON_SITE) pairs.push([vec.at(positions, atom), locator.site()]);
  }
  return { pairs, share: pairs.length / tried, all: inside.length === squares.length };
}

/** Extends a seed's match over the whole structure. In a periodic cell, the periods then fix the map exactly. */
export function register(lattice: Lattice, sample: Sample, seed: Seed): Registration {
  const positions = centredOn(sample, vec.at(sample.positions, seed.atom));
  const squares = new Float64Array(sample.count);
  for (let k = 0; k < positions.length; k++) squares[(k / 3) | 0] += positions[k] ** 2;
  let { map } = seed;
  let radius = (2 * lattice.spacing) / decompose(map.linear, lattice.basis.length).scale;
  let last;
  for (let whole = 0; whole < 2; whole += Number(last.all)) {
    last = pairsWithin(lattice, map, positions, squares, (radius *= WIDENING));
    map = fitAffine([...seed.pairs, ...last.pairs], map);
  }
  const { pairs = [], share: onSites = 0 } = last ?? {};
  const { linear: fitted } = map;
  const cell = cellMatrix(lattice);
  const images = sample.periods.map((period) => mat.apply(fitted, period));
  const periods = images.map((image) => vec.from(mat.apply(mat.inverse(cell), image).map(Math.round)));
  const misfits = periods.map((period, k) => vec.sub(mat.apply(cell, period), images[k]));
  if (pairs.length === 0 || misfits.some((misfit) => vec.norm(misfit) > MISFIT * lattice.spacing))
    return { positions, map, onSites };
  const duals = dualsOf(sample.periods);
  const linear = mat.of((i, j) =>
    misfits.reduce((sum, misfit, k) => sum + misfit[i] * duals[k][j], fitted[i][j]),
  );
  const shift = vec.mean(pairs.map(([from, to]) => vec.sub(to, mapped({ linear, shift: vec.zero }, from))));
  return { positions, map: { linear, shift }, periods, onSites };
}

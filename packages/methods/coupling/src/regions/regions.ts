import { InputError } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cornerOffset, kuhnSimplices } from "@optatc/mesh";
import { SiteIndex } from "@optatc/lattice";
import type { Resolution } from "../options.js";
import { flatten, type Layout } from "./layout.js";
import { givenAtomisticRadius, interactions, leastAtomisticRadius } from "./sizes.js";

/** A centroid exactly at a radius is outside it, whatever the rounding. */
export const JUST_UNDER = 1 - 1e-9;

/** The atomistic region (L_a), which is made of whole cells, and its interiors, which are marked site by site. */
export interface AtomisticRegion {
  /** R_a. */
  readonly radius: number;
  /** The cells. */
  readonly cells: SiteIndex;
  /** 1 where all neighbours are in the region (L_a°). These site energies are summed. */
  readonly interior: Uint8Array;
  /** 1 where all neighbours are in the interior (L_a°°). These atoms are free. */
  readonly inner: Uint8Array;
  /** How far an atom's neighbours lie. */
  readonly reach: number;
}

/** The vertices of the finest elements whose centroid is within `radius` of a centre and within `margin` of the body. */
export function ballCells(layout: Layout, radius: number, margin = Infinity): SiteIndex {
  const { dimension } = layout.crystal.lattice;
  const simplices = kuhnSimplices(dimension).map((corners) => ({
    mask: corners.reduce((mask, corner) => mask | (1 << corner), 0),
    centroid: vec.scale(
      corners.map(cornerOffset).reduce((sum, offset) => vec.add(sum, offset)),
      1 / corners.length,
    ),
  }));
  const [hi, hj, hk] = vec.scale(cornerOffset(2 ** dimension - 1), 0.5);
  const slack = layout.cubeRadius + Math.abs(layout.slip);
  const cells = new SiteIndex();
  const add = (i: number, j: number, k: number, centre: Float64Array): void => {
    const distance = layout.distance(i + hi, j + hj, k + hk, centre);
    if (distance > radius + slack || layout.depth(i + hi, j + hj, k + hk) < -margin) return;
    let mask = 0;
    for (const { centroid: c, mask: corners } of simplices) {
      if (
        distance < radius - slack ||
        layout.distance(i + c[0], j + c[1], k + c[2], centre) < radius * JUST_UNDER
      )
        mask |= corners;
    }
    for (let c = 0; c < 8; c++) if (mask & (1 << c)) cells.add(i + (c & 1), j + ((c >> 1) & 1), k + (c >> 2));
  };
  const { boundary } = layout.reference;
  layout.balls.forEach(({ centre, extra }) => {
    const only = flatten([centre], [extra]);
    const reach = Math.min(
      radius + extra,
      boundary.radius + vec.norm(vec.sub(centre, boundary.middle)) + margin,
    );
    const [ni, nj, nk] = layout.halfWidths(reach + 2 * slack).map(Math.ceil);
    const [ci, cj, ck] = mat.apply(mat.inverse(layout.cell), centre).map(Math.round);
    // The last axis varies slowest, as in the mesh, so that a thread gets the same half of the atoms and the vertices.
    for (let k = ck - nk; k <= ck + nk; k++) {
      for (let j = cj - nj; j <= cj + nj; j++) for (let i = ci - ni; i <= ci + ni; i++) add(i, j, k, only);
    }
  });
  return cells;
}

/** Marks the sites whose neighbours are all marked in `within`. Those nearer than `safe` to a centre are known to be. */
function interiorOf(layout: Layout, cells: SiteIndex, within: Uint8Array, safe: number): Uint8Array {
  const { dimension } = layout.crystal.lattice;
  const stars = interactions(layout).bonds.map((star) =>
    Int32Array.from(star.flatMap(({ offset, to }) => [...vec.from(offset.slice(0, dimension)), to])),
  );
  const at = cells.coordinates;
  return within.map((marked, site) => {
    const cell = Math.floor(site / stars.length);
    if (!marked || layout.distance(at[3 * cell], at[3 * cell + 1], at[3 * cell + 2]) < safe) return marked;
    const star = stars[site % stars.length];
    for (let b = 0; b < star.length; b += 4) {
      const other = layout.neighbour(cells, cell, star[b], star[b + 1], star[b + 2]);
      if (other < 0 || !within[stars.length * other + star[b + 3]]) return 0;
    }
    return 1;
  });
}

/** The cells within a radius, with their interiors. */
export function regionAt(layout: Layout, radius: number): AtomisticRegion {
  const { reach } = interactions(layout);
  const { motif, motifRadius } = layout;
  const clear = layout.balls.reduce(
    (least, { centre, extra }) => Math.min(least, layout.reference.boundary.depth(centre) - extra),
    Infinity,
  );
  const cells = ballCells(layout, radius, 2 * (reach + layout.edge + motifRadius));
  const safe = (layers: number): number =>
    Math.min(radius, clear) - layers * (reach + Math.abs(layout.slip)) - layout.edge - 2 * motifRadius;
  const interior = interiorOf(layout, cells, new Uint8Array(motif.length * cells.count).fill(1), safe(1));
  return { radius, cells, interior, inner: interiorOf(layout, cells, interior, safe(2)), reach };
}

/** Builds the atomistic region so that it meets the paper's condition Ω_core ⊂ Ω_a°° on the actual sites. */
export function atomisticRegion(layout: Layout, resolution: Resolution): AtomisticRegion {
  const { reach } = interactions(layout);
  const { motif } = layout;
  const core = ballCells(layout, resolution.coreRadius, layout.edge);
  const build = (radius: number): AtomisticRegion | undefined => {
    const region = regionAt(layout, radius);
    const { cells, inner } = region;
    for (let k = 0; k < core.count; k++) {
      const cell = vec.at(core.coordinates, k);
      const first = motif.length * cells.find(...cell);
      if (motif.some((place, m) => !inner[first + m] && layout.depth(...vec.add(cell, place)) > 0))
        return undefined;
    }
    return region;
  };
  const given = givenAtomisticRadius(resolution);
  const chosen = given === undefined ? undefined : build(given);
  if (chosen) return chosen;
  const step = layout.edge / 8;
  const first =
    given === undefined
      ? leastAtomisticRadius(layout, resolution.coreRadius)
      : Math.max(given + step, resolution.coreRadius + 2 * reach);
  for (let radius = first; ; radius += step) {
    const region = build(Number(radius.toPrecision(4)));
    if (!region) continue;
    if (given === undefined) return region;
    throw new InputError(
      `The overlap is too thin: r_atomistic = ${Number(given.toPrecision(6))} leaves core atoms (r_core = ${resolution.coreRadius}) within two interaction ranges (${(2 * reach).toPrecision(4)}) of its edge. ` +
        `Set r_atomistic to at least ${region.radius}, raise overlap_ratio, or leave both out.`,
    );
  }
}

import type { Site, SitePotential } from "./potential.js";

/** The difference step, as a fraction of the bond's length. */
const STEP = 2e-6;

function scratchFor(size: number): Record<"bonds" | "ahead" | "behind", Float64Array> {
  return { bonds: new Float64Array(size), ahead: new Float64Array(size), behind: new Float64Array(size) };
}

/** Kept between calls: for a few neighbours, allocating costs more than the differences do. */
let scratch = scratchFor(0);

/** Writes a site's second derivatives to `out`: the potential's own, or central differences of its gradient. */
export function siteHessian(potential: SitePotential, site: Site, out: Float64Array): void {
  const size = 3 * site.count;
  out.fill(0, 0, size * size);
  if (potential.hessian) return potential.hessian(site, out);
  if (scratch.bonds.length < size) scratch = scratchFor(2 * size);
  const { bonds, ahead, behind } = scratch;
  for (let k = 0; k < size; k++) bonds[k] = site.bonds[k];
  const moved = { species: site.species, count: site.count, bonds, neighbourSpecies: site.neighbourSpecies };
  for (let row = 0; row < size; row++) {
    const first = row - (row % 3);
    const step = STEP * Math.sqrt(bonds[first] ** 2 + bonds[first + 1] ** 2 + bonds[first + 2] ** 2);
    for (let k = 0; k < size; k++) ahead[k] = behind[k] = 0;
    bonds[row] = site.bonds[row] + step;
    potential.evaluate(moved, ahead);
    bonds[row] = site.bonds[row] - step;
    potential.evaluate(moved, behind);
    bonds[row] = site.bonds[row];
    const factor = 1 / (4 * step);
    for (let column = 0; column < size; column++) {
      const half = factor * (ahead[column] - behind[column]);
      out[row * size + column] += half;
      out[column * size + row] += half;
    }
  }
}

import type { Site, SitePotential } from "./potential.js";

/** The difference step, as a fraction of the bond's length. */
const STEP = 2e-6;

/** Writes a site's second derivatives to `out`: the potential's own, or central differences of its gradient. */
export function siteHessian(potential: SitePotential, site: Site, out: Float64Array): void {
  const size = 3 * site.count;
  out.fill(0, 0, size * size);
  if (potential.hessian) return potential.hessian(site, out);
  const bonds = site.bonds.slice(0, size);
  const moved = { ...site, bonds };
  const gradient = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    const first = row - (row % 3);
    const step = STEP * Math.hypot(bonds[first], bonds[first + 1], bonds[first + 2]);
    for (const sign of [1, -1]) {
      bonds[row] = site.bonds[row] + sign * step;
      potential.evaluate(moved, gradient.fill(0));
      for (let column = 0; column < size; column++) {
        const half = (sign * gradient[column]) / (4 * step);
        out[row * size + column] += half;
        out[column * size + row] += half;
      }
    }
    bonds[row] = site.bonds[row];
  }
}

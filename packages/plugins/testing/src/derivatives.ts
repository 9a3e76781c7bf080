import type { Site, SitePotential } from "@optatc/core";
import { maxAbs } from "@optatc/linalg";
import { figure, type Verdict } from "./report.js";
import { evaluated, type Scales } from "./scales.js";

/** Difference steps in spacings. A derivative passes at any of them: long ones suit noise, short ones suit knots. */
const STEPS = [1e-5, 1e-6, 1e-4, 1e-7, 1e-8];
/** Allowed errors, relative to the largest entry of the same site. */
const GRADIENT_TOLERANCE = 1e-6;
const HESSIAN_TOLERANCE = 2e-5;
const SYMMETRY_TOLERANCE = 1e-6;
/** The relative rounding error granted to an energy. */
const ROUNDING = 20 * Number.EPSILON;

/** Names one coordinate of a site. */
export function coordinate(index: number): string {
  return `${"xyz"[index % 3]} of bond ${Math.floor(index / 3)}`;
}

function moved(site: Site, index: number, step: number): Site {
  const bonds = site.bonds.slice();
  bonds[index] += step;
  return { ...site, bonds };
}

function hessianOf(potential: SitePotential, site: Site): Float64Array {
  const out = new Float64Array(9 * site.count * site.count);
  potential.hessian?.(site, out);
  return out;
}

/** A verdict that stands only if it also holds for two slightly smaller sites, since tables have kinks at their knots. */
export function awayFromKinks(site: Site, judge: (site: Site) => Verdict): Verdict {
  const verdict = judge(site);
  const persists = (factor: number): boolean =>
    judge({ ...site, bonds: site.bonds.map((value) => factor * value) }) !== undefined;
  return verdict !== undefined && persists(0.9971) && persists(0.9943) ? verdict : undefined;
}

/** Compares the gradient with central differences of the energy. */
export function judgeGradient(potential: SitePotential, scales: Scales, site: Site): Verdict {
  const { energy, gradient } = evaluated(potential, site);
  const allowed = GRADIENT_TOLERANCE * maxAbs(gradient);
  const noise = ROUNDING * (Math.abs(energy) + 12 * scales.energy);
  for (let k = 0; k < gradient.length; k++) {
    const slope = (step: number): number =>
      (evaluated(potential, moved(site, k, step)).energy -
        evaluated(potential, moved(site, k, -step)).energy) /
      (2 * step);
    const agrees = (step: number): boolean => Math.abs(slope(step) - gradient[k]) <= allowed + noise / step;
    if (STEPS.some((step) => agrees(step * scales.spacing))) continue;
    return (
      `gradient[${k}], the derivative by ${coordinate(k)}, is ${figure(gradient[k])}, ` +
      `but differences of the energy give ${figure(slope(STEPS[0] * scales.spacing))}.`
    );
  }
  return undefined;
}

/** Compares the Hessian with central differences of the gradient. */
export function judgeHessian(potential: SitePotential, scales: Scales, site: Site): Verdict {
  const size = 3 * site.count;
  const hessian = hessianOf(potential, site);
  const allowed = HESSIAN_TOLERANCE * maxAbs(hessian) + (1e-6 * scales.energy) / scales.spacing ** 2;
  for (let row = 0; row < size; row++) {
    const slopes = (step: number): Float64Array => {
      const behind = evaluated(potential, moved(site, row, -step)).gradient;
      return evaluated(potential, moved(site, row, step)).gradient.map(
        (ahead, k) => (ahead - behind[k]) / (2 * step),
      );
    };
    const wrongColumn = (step: number): number =>
      slopes(step * scales.spacing).findIndex(
        (slope, k) => Math.abs(slope - hessian[row * size + k]) > allowed,
      );
    if (STEPS.some((step) => wrongColumn(step) < 0)) continue;
    const column = wrongColumn(STEPS[0]);
    return (
      `the second derivative by ${coordinate(row)} and ${coordinate(column)} is ` +
      `${figure(hessian[row * size + column])}, but differences of the gradient give ` +
      `${figure(slopes(STEPS[0] * scales.spacing)[column])}.`
    );
  }
  return undefined;
}

/** Compares the Hessian with its transpose. */
export function judgeSymmetry(potential: SitePotential, site: Site): Verdict {
  const size = 3 * site.count;
  const hessian = hessianOf(potential, site);
  const allowed = SYMMETRY_TOLERANCE * maxAbs(hessian);
  for (let row = 0; row < size; row++)
    for (let column = 0; column < row; column++) {
      const [lower, upper] = [hessian[row * size + column], hessian[column * size + row]];
      if (Math.abs(lower - upper) > allowed)
        return `entry (${row}, ${column}) is ${figure(lower)}, but entry (${column}, ${row}) is ${figure(upper)}.`;
    }
  return undefined;
}

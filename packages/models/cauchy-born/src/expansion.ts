import { engineOf } from "@optatc/atomistic";
import type { Matrix3 } from "@optatc/core";
import { mat, maxAbs, VOIGT } from "@optatc/linalg";
import { Arena } from "@optatc/kernels";
import type { CauchyBorn } from "./density.js";
import { kernels } from "./kernels.js";

/** The cubic expansion of W in the Green strain, with the range in which it was found to hold. */
export interface Expansion {
  /** In the layout of `assembly/elements.ts`. */
  readonly coefficients: Float64Array;
  /** Up to this norm of G, its stress is within the tolerance of the exact one. */
  readonly range: number;
  /** W″(0), then its derivative by each entry of G, in 82 numbers each. */
  readonly tangents: Float64Array;
  /** Up to this norm of G, the tangent that is linear in G serves for Newton steps. */
  readonly tangentRange: number;
}

/** Difference steps for the second and third derivatives. Wide ones average out the noise of some tables. */
const STEPS = [
  [1e-5, 1e-3],
  [1e-3, 1e-3],
  [1e-5, 1e-4],
] as const;
/** Under noise, the third derivatives take a step this many times that of the second. */
const WIDER = 2;
/** No expansion is asked to follow the exact stress to less than this many times an engine's noise. */
const NOISE_MARGIN = 5;
/** Below this strain the exact stress is mostly rounding error, so the expansion always serves. */
const SMALLEST = 1e-8;
/** The rounding error of an exact stress, over the largest elastic constant. */
const ROUNDING = 1e-14;
const LARGEST = 2e-2;
const PROBES = 12;

/** The second Piola stress at a Green strain, both in Voigt form, through the triangular root of I + 2E. */
function secondPiola(density: CauchyBorn, e: readonly number[]): number[] {
  const a = Math.sqrt(1 + 2 * e[0]);
  const [b, c] = [e[5] / a, e[4] / a];
  const d = Math.sqrt(1 + 2 * e[1] - b * b);
  const f = (e[3] - b * c) / d;
  const root: Matrix3 = [
    [a, b, c],
    [0, d, f],
    [0, 0, Math.sqrt(1 + 2 * e[2] - c * c - f * f)],
  ];
  const p = new Float64Array(9);
  density.evaluate(
    Float64Array.from(root.flat(), (value, k) => value - Number(k % 4 === 0)),
    p,
  );
  const s = mat.multiply(
    mat.inverse(root),
    mat.of((i, j) => p[3 * i + j]),
  );
  return VOIGT.map(([i, j]) => (s[i][j] + s[j][i]) / 2);
}

function fit(density: CauchyBorn, fine: number, wide: number): Float64Array {
  const active = VOIGT.map(([, j]) => j < density.crystal.lattice.basis.length);
  const at = (i: number, x: number, j = i, y = 0): number[] =>
    secondPiola(
      density,
      VOIGT.map((_, k) => (k === i ? x : 0) + (k === j ? y : 0)),
    );
  const second: number[][] = VOIGT.map(() => VOIGT.map(() => 0));
  const third: number[][][] = VOIGT.map(() => VOIGT.map(() => VOIGT.map(() => 0)));
  for (let i = 0; i < 6; i++) {
    if (!active[i]) continue;
    const [up, down] = [at(i, fine), at(i, -fine)];
    second[i] = up.map((value, k) => (value - down[k]) / (2 * fine));
    for (let j = i; j < 6; j++) {
      if (!active[j]) continue;
      const h = wide / 2;
      const [a, b, c, d] = [at(i, h, j, h), at(i, h, j, -h), at(i, -h, j, h), at(i, -h, j, -h)];
      third[i][j] = third[j][i] = a.map((value, k) => (value - b[k] - c[k] + d[k]) / (4 * h * h));
    }
  }
  // Symmetrised, so that the stress is the exact derivative of an energy.
  const coefficients = at(0, 0);
  for (let i = 0; i < 6; i++) coefficients.push(...second[i].map((value, k) => (value + second[k][i]) / 2));
  for (let i = 0; i < 6; i++) {
    for (let j = i; j < 6; j++) {
      coefficients.push(
        ...third[i][j].map((value, k) => (value + third[j][k][i] + third[k][i][j]) / (i === j ? 6 : 3)),
      );
    }
  }
  return Float64Array.from(coefficients);
}

/** Evaluates an expansion from TypeScript. The result is overwritten by the next call. */
function evaluator(arena: Arena, coefficients: Float64Array): (g: Float64Array) => Float64Array {
  const [table, input, stress, work] = [coefficients, 9, 9, 12].map((source) => arena.doubles(source));
  return (g) => {
    input.set(g);
    kernels.call("expand", table, input, stress, work);
    return stress;
  };
}

/** Grows the strain until the stress is off by more than `allowed` in some direction. */
function findRange(
  density: CauchyBorn,
  expanded: (g: Float64Array) => Float64Array,
  allowed: (size: number) => number,
): number {
  const components = density.crystal.lattice.basis.length;
  const [zero, exact] = [new Float64Array(9), new Float64Array(9)];
  density.evaluate(new Float64Array(9), zero);
  // The first direction is a dilation, which is usually the least linear.
  const directions = Array.from({ length: PROBES }, (_, probe) =>
    zero.map((_, k) => {
      if (k >= 3 * components || k % 3 >= components) return 0;
      return probe < 2
        ? (2 * probe - 1) * Number(k % 4 === 0)
        : Math.sin(1 + 7.3 * probe * probe + 12.9 * k * (k + probe));
    }),
  );
  let range = SMALLEST;
  for (let size = 4 * SMALLEST; size <= LARGEST; size *= size < 1e-4 ? 4 : Math.SQRT2) {
    for (const direction of directions) {
      const scale = size / Math.hypot(...direction);
      const g = direction.map((value) => scale * value);
      density.evaluate(g, exact);
      if (!(maxAbs(expanded(g).map((value, k) => value + zero[k] - exact[k])) <= allowed(size))) return range;
    }
    range = size;
  }
  return range;
}

function tangentsOf(expanded: (g: Float64Array) => Float64Array): Float64Array {
  const h = 1e-6;
  const tangents = new Float64Array(10 * 82);
  const stress = (k: number, x: number, l: number, y: number): Float64Array =>
    expanded(new Float64Array(9).map((_, m) => (m === k ? x : 0) + (m === l ? y : 0))).slice();
  for (let k = 0; k < 9; k++) {
    const [up, down] = [stress(k, h, k, 0), stress(k, -h, k, 0)];
    tangents.set(
      up.map((value, m) => (value - down[m]) / (2 * h)),
      9 * k,
    );
    for (let l = 0; l < 9; l++) {
      const [a, b, c, d] = [
        stress(k, h, l, h),
        stress(k, h, l, -h),
        stress(k, -h, l, h),
        stress(k, -h, l, -h),
      ];
      tangents.set(
        a.map((value, m) => (value - b[m] - c[m] + d[m]) / (4 * h * h)),
        82 * (l + 1) + 9 * k,
      );
    }
  }
  return tangents;
}

const fits = new WeakMap<CauchyBorn, Float64Array[]>();

/**
 * Expands W about zero strain. `tolerance` bounds the error of the stress over the largest elastic constant.
 * @param exactModuli - Keep W″(0) as it is, noise and all, because a far field was computed from it.
 * @param proportionalBelow - Below this strain the tolerance shrinks in proportion.
 */
export function expandDensity(
  density: CauchyBorn,
  tolerance: number,
  exactModuli: boolean,
  proportionalBelow = 0,
): Expansion {
  const arena = new Arena();
  if (!fits.has(density))
    fits.set(
      density,
      STEPS.map(([fine, wide]) => fit(density, density.step(fine), density.step(wide / WIDER) * WIDER)),
    );
  const allowed = (fits.get(density) ?? []).filter((_, k) => !exactModuli || STEPS[k][0] === STEPS[0][0]);
  const candidates = allowed.map((coefficients) => {
    const expanded = evaluator(arena, coefficients);
    const stiffness = maxAbs(coefficients.subarray(6, 42));
    const noise = (NOISE_MARGIN * density.noise * density.crystal.lattice.spacing) / density.volume;
    const range = findRange(density, expanded, (size) =>
      Math.max(tolerance * stiffness * Math.min(1, size / proportionalBelow), noise, ROUNDING * stiffness),
    );
    return { coefficients, expanded, range };
  });
  const { coefficients, expanded, range } = candidates.reduce((best, next) =>
    next.range > 2 * best.range ? next : best,
  );
  const tangents = tangentsOf(expanded);
  arena.dispose();
  // An exact tangent would take an engine eighteen calls an element, and only speeds up an iteration.
  const tangentRange = engineOf(density.crystal.potential).isCheap ? 8 * range : Infinity;
  return { coefficients, range, tangents, tangentRange };
}

import { manyBodyPotential } from "@optatc/formula";
import type { SitePotential } from "@optatc/core";

/** Stillinger and Weber's silicon as a formula, with the parameters that LAMMPS has in `Si.sw`. */
export function stillingerWeberFormula(): SitePotential {
  return manyBodyPotential({
    species: ["Si"],
    cutoff: 1.8 * 2.0951,
    parameters: { epsilon: 2.1683, sigma: 2.0951, A: 7.049556277, B: 0.6022245584, lambda: 21, gamma: 1.2 },
    energy: `
      fade(r, rate) = exp(rate * sigma / (r - cutoff))
      pair(r) = A * (B * (sigma / r)^4 - 1) * fade(r, 1)
      angle(j, k) = lambda * (cos[j, k] + 0.333333333333)^2 * fade(r[j], gamma) * fade(r[k], gamma)
      epsilon / 2 * sum(j, pair(r[j]) + sum(k, angle(j, k)))`,
  });
}

/** Tersoff's silicon as a formula, with the parameters that LAMMPS has in `Si.tersoff`. */
export function tersoffFormula(): SitePotential {
  return manyBodyPotential({
    species: ["Si"],
    cutoff: 3.2,
    parameters: {
      A: 3264.7,
      B: 95.373,
      l1: 3.2394,
      l2: 1.3258,
      c: 4.8381,
      d: 2.0417,
      n: 22.956,
      beta: 0.33675,
    },
    energy: `
      fade(r) = r < 2.8 ? 1 : (1 - sin(pi * (r - 3) / 0.4)) / 2
      g(t) = 1 + c^2 / d^2 - c^2 / (d^2 + t^2)
      zeta(j) = sum(k, fade(r[k]) * g(cos[j, k]) * exp((l2 * (r[j] - r[k]))^3))
      order(j) = (1 + (beta * zeta(j))^n)^(-1 / (2 * n))
      sum(j, fade(r[j]) * (A * exp(-l1 * r[j]) - order(j) * B * exp(-l2 * r[j]))) / 2`,
  });
}

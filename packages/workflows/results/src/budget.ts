import type { BudgetResult } from "./keys.js";
import { bound } from "./numbers.js";

/** Each error term in plain words, and what a user can do about it. */
const TERMS: Readonly<Record<string, { readonly words: string; readonly advice: string }>> = {
  region: {
    words: "the finite size of the atomistic region",
    advice: "A larger region would lessen it, but none could be run.",
  },
  mesh: {
    words: "the coarseness of the mesh",
    advice: "A smaller method.mesh_factor lessens it.",
  },
  iteration: {
    words: "the forces that the relaxation leaves",
    advice: "No larger region lessens it.",
  },
  noise: {
    words: "the noise in the potential's energies and forces",
    advice: "No larger region lessens it: that needs a smoother potential.",
  },
  roughness: {
    words: "the rough second derivatives of the potential",
    advice: "A larger region lessens it only slowly. A smoother potential helps more.",
  },
  "far field": {
    words: "the energy of the elastic field far from the line",
    advice: "No larger region lessens it.",
  },
  glide: {
    words: "the place at which a freely gliding line is held",
    advice: "No larger region lessens it. It is about the height of the Peierls barrier.",
  },
  "parts alone": {
    words: "the energies of the defects away from the line",
    advice: "No larger region around the line lessens it.",
  },
  "table smoothing": {
    words: "the smoothing of the potential's rough tables",
    advice: "No larger region lessens it: that needs a smoother file.",
  },
  range: {
    words: "the hops beyond the solute's range, which are taken to be a lone vacancy's",
    advice: "More --shells lessen it.",
  },
  "force constants": {
    words: "the step and the smoothing with which second derivatives are taken",
    advice: "No larger region lessens it: that needs a smoother potential.",
  },
  rounding: {
    words: "the rounding of the arithmetic",
    advice: "No larger region lessens it.",
  },
};

/** The source of an error term, in plain words. */
export function termWords(name: string): string {
  return Object.hasOwn(TERMS, name) ? TERMS[name].words : `the error term "${name}"`;
}

/** Says which term stopped a tolerance from being met, and what would help. */
export function limitSentence(name: string): string {
  return `It is limited by ${termWords(name)}.${Object.hasOwn(TERMS, name) ? ` ${TERMS[name].advice}` : ""}`;
}

/** The terms of a budget that are not zero, the largest first. */
export function largestFirst(budget: BudgetResult = []): BudgetResult {
  return budget.filter(({ size }) => size > 0).sort((one, other) => other.size - one.size);
}

/** A budget in a line, such as `region 2.1e-5, noise 3.0e-7`. */
export function budgetText(budget: BudgetResult | undefined): string {
  return largestFirst(budget)
    .map(({ name, size }) => `${name} ${bound(size)}`)
    .join(", ");
}

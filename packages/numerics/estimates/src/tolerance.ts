import type { ErrorBudget } from "@optatc/core";
import { totalOf } from "./budget.js";

/** The name of the term that the repair of a potential's tables adds. It belongs to the file and not to the method. */
export const TABLE_SMOOTHING = "table smoothing";

/** The next size aims at this share of what is allowed, so that a forecast that is a little off costs no further run. */
const AIM = 0.8;
/** Terms that a larger size lessens are not chased below this share of the others, where a run gains next to nothing. */
const WORTHWHILE = 0.3;

/** The terms that a tolerance bounds: all, unless the smoothing of a table leaves the method no room. */
function bounded(budget: ErrorBudget, tolerance: number): ErrorBudget {
  return budget.filter(({ name, size }) => name !== TABLE_SMOOTHING || (1 + WORTHWHILE) * size < tolerance);
}

/**
 * How many times larger the next size must be for a budget to meet a tolerance.
 * Nothing if the tolerance is met, or if what is left is mostly in terms that no size lessens.
 */
export function growthFor(budget: ErrorBudget, tolerance: number): number | undefined {
  const terms = bounded(budget, tolerance);
  const fixed = totalOf(terms.filter(({ rate }) => !rate));
  const allowed = Math.max(tolerance - fixed, WORTHWHILE * fixed);
  const left = (growth: number): number =>
    terms.reduce((sum, { size, rate }) => sum + (rate ? size / growth ** rate : 0), 0);
  if (left(1) <= allowed) return undefined;
  let growth = 1;
  while (left(growth) > AIM * allowed && growth < 1e6) growth *= 1.005;
  return growth;
}

/** How an estimate stands to a tolerance. */
export interface Judgement {
  /** Whether the estimate is within the tolerance. The smoothing of a table does not count where it alone would use that up. */
  readonly toleranceMet: boolean;
  /** Where the estimate exceeds the tolerance: the name of the term that is most to blame. */
  readonly limitedBy?: string;
}

/** Judges the budgets that one tolerance bounds, by the worst. One that is missing needs a larger region than was reached. */
export function judge(budgets: readonly (ErrorBudget | undefined)[], tolerance: number): Judgement {
  const whole = budgets.map((budget) => budget ?? [{ name: "region", size: Infinity }]);
  const over = (list: readonly ErrorBudget[]): ErrorBudget =>
    list.filter((budget) => !(totalOf(budget) <= tolerance)).flat();
  const unmet = over(whole.map((budget) => bounded(budget, tolerance)));
  if (unmet.length === 0)
    return { toleranceMet: true, ...(over(whole).length > 0 && { limitedBy: TABLE_SMOOTHING }) };
  return { toleranceMet: false, limitedBy: unmet.reduce((a, b) => (b.size > a.size ? b : a)).name };
}

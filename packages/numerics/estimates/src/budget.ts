import type { ErrorBudget, ErrorTerm, Run } from "@optatc/core";

/** The budgets of a run, by quantity. One that cannot be estimated yet is left out or undefined. */
export type Budgets = Readonly<Record<string, ErrorBudget | undefined>>;

/** The estimate that a budget gives: the sum of its terms. */
export function totalOf(budget: ErrorBudget): number {
  return budget.reduce((sum, { size }) => sum + size, 0);
}

/** The budget of a quantity times a factor. */
export function scaled(budget: ErrorBudget, factor: number): ErrorBudget {
  return budget.map((term) => ({ ...term, size: Math.abs(factor) * term.size }));
}

/** The budget of a sum or difference of quantities. Terms of one name become one, at the slower rate, and terms of zero are left out. */
export function sumOf(...budgets: readonly ErrorBudget[]): ErrorBudget {
  const terms = new Map<string, ErrorTerm>();
  for (const term of budgets.flat()) {
    if (term.size === 0) continue;
    const known = terms.get(term.name) ?? { ...term, size: 0 };
    const rate = Math.min(known.rate ?? 0, term.rate ?? 0);
    terms.set(term.name, { name: term.name, size: known.size + term.size, ...(rate > 0 && { rate }) });
  }
  return [...terms.values()];
}

/** A run with these budgets, and with their sums as its estimates. A budget with a term that is not finite gives none. */
export function withBudgets(run: Run, budgets: Budgets): Run {
  const known = Object.entries(budgets).flatMap(([name, budget]) =>
    budget && Number.isFinite(totalOf(budget)) ? [[name, sumOf(budget)] as const] : [],
  );
  if (known.length === 0) return run;
  return {
    ...run,
    ...Object.fromEntries(known.map(([name, budget]) => [`${name}ErrorEstimate`, totalOf(budget)])),
    errorBudget: { ...run.errorBudget, ...Object.fromEntries(known) },
  };
}

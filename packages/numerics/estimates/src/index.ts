export { scaled, sumOf, totalOf, withBudgets, type Budgets } from "./budget.js";
export { extrapolated, remainder, seriesTerm, UNEVEN, type Sample } from "./extrapolation.js";
export { roundingTerm, singlePrecision } from "./precision.js";
export { growthFor, judge, TABLE_SMOOTHING, type Judgement } from "./tolerance.js";

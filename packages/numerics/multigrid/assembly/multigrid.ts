export {
  aggregate,
  findScales,
  findStrong,
  overrelax,
  prolongation,
  toCorrectionMap,
  toResidualMap,
} from "./lib/aggregation";
export { accumulate, countProduct, fillProduct, transpose } from "./lib/algebra";
export { correct, multiply } from "./lib/products";

export { multigrid, Multigrid } from "./multigrid.js";
export { SparseOperator } from "./sparse-operator.js";

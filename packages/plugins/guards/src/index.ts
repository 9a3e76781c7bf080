export { guardEngine } from "./guard-engine.js";
export { guardPotential, pluginKind } from "./guard-potential.js";
export { guardSolver } from "./guard-solver.js";
export { guardPreconditioner } from "./guard-preconditioner.js";
export { guardObjective } from "./guard-objective.js";

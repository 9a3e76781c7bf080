export {
  coefficientsOf,
  type Along,
  type Channel,
  type Conditions,
  type Estimated,
  type Level as FreeLevel,
  type Walk,
} from "./coefficient.js";
export { isExchange, Sublattice, type Hop } from "./hops.js";
export { axisOf, hostJumps, soluteJumps, spanning, spans, type Candidate } from "./neighbours.js";
export { Network } from "./network.js";
export { rankOf, smallGraph } from "./walk.js";

export { decompose } from "./defective/affine.js";
export { elementsByCount, identifyLattice } from "./defective/identify.js";
export { inspectStructure } from "./defective/inspect.js";
export { atomsAt, centreOf, gather, keepsPosition } from "./defective/patches.js";
export { MOST_STRUCTURE_ATOMS } from "./defective/sample.js";
export { tally } from "./defective/tally.js";
export type { StructureAtoms, StructureFinding } from "./defective/types.js";
export { atomicDistance, CELL_LIMITS, checkedCell, type CrystalCell } from "./perfect/cell.js";
export { FileAxes, toAxes, traceCell } from "./perfect/file-frame.js";

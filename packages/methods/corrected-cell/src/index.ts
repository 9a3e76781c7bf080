export { CORRECTED_CELL } from "./couple.js";
export { correctedCell, type CellExterior } from "./exterior.js";
export type { Shape } from "./shape.js";
export { misfitOf, Sizes } from "./sizes.js";
export { perfectCellModes, probesOf, RestingCell, type Probe } from "./vibrations.js";

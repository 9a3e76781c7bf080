export { CORRECTED_CELL } from "./couple.js";
export { correctedCell, type CellExterior, type CellOptions } from "./exterior.js";
export { misfitOf } from "./sizes.js";

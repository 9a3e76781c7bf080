export { CORRECTED_CELL } from "./couple.js";
export { correctedCell, type CellExterior } from "./exterior.js";
export { misfitOf } from "./sizes.js";

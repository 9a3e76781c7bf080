export { assembleGradients, bondElement } from "./elements.js";
export { objectives, weightedH1 } from "./objectives.js";

export { gupta, type GuptaOptions, type GuptaParameters } from "./gupta.js";
export { morseEam, type MorseEamOptions } from "./morse-eam.js";
export { parseEam } from "./parse-eam.js";

export { isStillingerWeber, parseStillingerWeber } from "./stillinger-weber.js";
export { isTersoff, parseTersoff } from "./tersoff-file.js";

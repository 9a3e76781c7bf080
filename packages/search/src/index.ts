export { LONGEST_STEP, minimise } from "./minimise.js";
export { createMonitor, engage, type Watchers } from "./monitor.js";
export { hasSettled } from "./settled.js";
export { nudge, stabilityOf, verdictOf, type Stability } from "./stability.js";
export { Anderson } from "./anderson.js";

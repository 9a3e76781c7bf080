/**
 * Defects in crystals by optimization-based atomistic-to-continuum coupling.
 * @module
 */
import { provideToPlugins } from "@optatc/experiment";
import * as api from "./api.js";

provideToPlugins(async () => api);

export * from "./api.js";

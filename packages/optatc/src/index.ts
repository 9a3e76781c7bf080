/**
 * Defects in crystals by optimization-based atomistic-to-continuum coupling.
 * @module
 */
import { provideToPlugins } from "@optatc/experiment";

provideToPlugins(async () => (await import("./modules.js")).modules);

export * from "./api.js";

import type { Monitor } from "@optatc/core";
import { clampedLoading, coupledLoading, LoadedTip } from "@optatc/coupling";
import { compileCrack, type UnloadedCrack } from "@optatc/defects";
import { createMonitor } from "@optatc/search";
import type { CrackOptions } from "./types.js";

/** Models serve the loads within this share of the one that they were built for. The pull of the faces turns with the load. */
const SERVES = 0.03;

/** The methods that a crack takes. */
export const LOADINGS = { optimization: coupledLoading, clamped: clampedLoading };
export type CrackMethod = keyof typeof LOADINGS;

/** One size of one method. It builds the models of a tip for the loads that are asked for. */
export class Size {
  readonly method: CrackMethod;
  readonly coreRadius: number;
  readonly monitor: Monitor;
  readonly began = performance.now();
  private readonly options: CrackOptions;
  private built?: { readonly crack: UnloadedCrack; readonly k: number; readonly tip: LoadedTip };

  constructor(method: CrackMethod, coreRadius: number, options: CrackOptions) {
    [this.method, this.coreRadius, this.options] = [method, coreRadius, options];
    this.monitor = createMonitor({ method, coreRadius }, options);
  }

  /** The tip of a crack near the load `k`. The models of any other are freed, and its states can then only be read. */
  tipFor(crack: UnloadedCrack, k: number): LoadedTip {
    const { built, options, monitor, method } = this;
    if (built?.crack === crack && Math.abs(k / built.k - 1) < SERVES) return built.tip;
    this.dispose();
    const { solver, maxIterations = 50 } = options;
    // The rival holds its atoms at the elastic field alone, as is the custom.
    const reference = compileCrack(method === "clamped" ? { ...crack, faces: undefined } : crack);
    const loading = LOADINGS[method](reference, k, this.coreRadius, options);
    this.built = { crack, k, tip: new LoadedTip(crack.slit, k, loading, { solver, maxIterations, monitor }) };
    return this.built.tip;
  }

  /** Frees the models. */
  dispose(): void {
    this.built?.tip.dispose();
    this.built = undefined;
  }
}

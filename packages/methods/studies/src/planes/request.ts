import { InputError } from "@optatc/core";
import type { Coupling } from "@optatc/coupling";
import type { Problem } from "@optatc/defects";
import { SLAB } from "@optatc/slab";
import { meshKeyOf, type MethodOptions } from "../methods.js";
import { checkRequest } from "../request.js";
import type { RunListener } from "../finished-runs.js";
import type { SearchOptions } from "../states/list.js";

/** The options of a study of a planar defect. */
export interface PlanarOptions extends MethodOptions, SearchOptions {
  readonly methods?: readonly (string | Coupling | undefined)[];
  readonly onRuns?: RunListener;
}

/** Refuses what a slab cannot serve, and returns the depths that were given. */
export function checkedDepths(
  { crystal, dislocation, body, load }: Problem,
  options: PlanarOptions,
): number[] {
  if (dislocation || body || load)
    throw new InputError(
      "A planar defect cannot be combined with a dislocation, a finite body or forces. To strain it, deform the crystal.",
    );
  const other = options.methods?.find(
    (method = SLAB) => typeof method !== "string" || ![SLAB, "auto"].includes(method.toLowerCase()),
  );
  if (other)
    throw new InputError(
      `The field of a planar defect dies within a few layers, so it is relaxed in a slab and not by ${typeof other === "string" ? other : other.name}. Leave out the method.`,
    );
  const key = options.cells === undefined ? meshKeyOf(options) : "cells";
  if (key)
    throw new InputError(
      `method.${key} means nothing to a slab. Give method.tolerance, or its depth as method.r_core.`,
    );
  checkRequest(options, crystal.potential);
  return [options.coreRadius ?? []].flat();
}

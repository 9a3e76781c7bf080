import { InputError } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { meshKeyOf, type MethodOptions } from "../methods.js";
import { LOADINGS, type CrackMethod } from "./size.js";
import type { CrackOptions, CrackRequest } from "./types.js";

/** The least radius that tells slip from the tip's own structure, in spacings. */
const LEAST_RADIUS = 5;
/** The range of tolerances. A descent cannot place a fold more closely than the first. */
const TOLERANCES = [1e-6, 0.5];

/** Refuses what a crack cannot serve. Returns its methods, the one that answers first, and the radii that were given. */
export function checkedRequest(
  { lattice }: Crystal,
  { k }: CrackRequest,
  options: CrackOptions,
): { methods: CrackMethod[]; radii: number[] } {
  const { tolerance, methods: given = [] } = options;
  const radii = [options.coreRadius ?? []].flat();
  const names = given.map((name) =>
    typeof name === "string" ? name.toLowerCase().replace(/^auto$/, "optimization") : "a plugin",
  );
  const other = names.find((name) => !Object.hasOwn(LOADINGS, name));
  if (other)
    throw new InputError(
      `A crack cannot be computed by ${other}. Use the method optimization, or clamped as its rival.`,
    );
  const { cells, mesh } = options as MethodOptions;
  const key = cells === undefined ? (mesh === "lattice" ? "mesh" : meshKeyOf(options)) : "cells";
  if (key)
    throw new InputError(
      `method.${key} means nothing to a crack, which lies on polar elements. Give method.tolerance or method.r_core.`,
    );
  if ((radii.length === 0) === (tolerance === undefined))
    throw new InputError("Give either method.r_core or method.tolerance.");
  if (tolerance !== undefined && !(tolerance >= TOLERANCES[0] && tolerance <= TOLERANCES[1]))
    throw new InputError(
      `method.tolerance is ${tolerance}. For a crack it is a share of K: give one from ${TOLERANCES[0].toExponential()} to ${TOLERANCES[1]}.`,
    );
  const least = Math.ceil(10 * LEAST_RADIUS * lattice.spacing) / 10;
  if (!radii.every((radius, n) => radius >= least && radius > (radii[n - 1] ?? 0)))
    throw new InputError(
      `r_core = ${radii.join(", ")} cannot hold a crack's tip. Give radii of ${least} or more, in rising order.`,
    );
  if (k !== undefined && !(k > 0 && k < Infinity))
    throw new InputError(`The crack's k is ${k}. Give a positive stress intensity.`);
  const methods = (["optimization", "clamped"] as const).filter((name) => names.includes(name));
  return { methods: methods.length > 0 ? methods : ["optimization"], radii };
}

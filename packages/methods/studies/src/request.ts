import { InputError, type Exterior, type ForceEngine } from "@optatc/core";
import { isCell, meshKeyOf, sizesFor, type MethodOptions } from "./methods.js";

/** The least tolerance for each eV/Å of force noise: the work that such a force does over a bond's length of 1 Å. */
const NOISE_LENGTH = 1;

/** Refuses a tolerance that an engine's noise would swamp. */
function checkNoise({ name, noise = 0 }: ForceEngine, tolerance: number): void {
  const least = NOISE_LENGTH * noise;
  if (tolerance >= least) return;
  throw new InputError(
    `The forces of ${name} are noisy, by ${noise.toExponential(1)} eV/Å, so the tolerance ${tolerance.toExponential()} cannot be met. ` +
      `Ask for ${(1.1 * least).toExponential(1)} or more, or run the model in double precision.`,
  );
}

/** Refuses options that give both sizes and a tolerance, or neither, and a tolerance that cannot be met. */
export function checkRequest(options: MethodOptions, engine?: ForceEngine): void {
  const { tolerance } = options;
  const radii = [options.coreRadius ?? []].flat();
  const cells = [options.cells ?? []].flat();
  if ((radii.length + cells.length === 0) === (tolerance === undefined))
    throw new InputError(`Give either method.${options.cells ? "cells" : "r_core"} or method.tolerance.`);
  if (tolerance !== undefined && !(tolerance > 0))
    throw new InputError(`method.tolerance is ${tolerance}. Give a positive number.`);
  if (engine && tolerance !== undefined) checkNoise(engine, tolerance);
}

/** The sizes that each exterior is to run at: none with a tolerance. It refuses sizes and options that none can use. */
export function checkedSizes(exteriors: readonly Exterior[], options: MethodOptions): number[][] {
  const { tolerance } = options;
  const [radii, cells] = [options.coreRadius, options.cells].map((sizes) => [sizes ?? []].flat());
  const sizes = exteriors.map((exterior) => (tolerance === undefined ? sizesFor(exterior, options) : []));
  exteriors.forEach((exterior, k) => sizes[k].forEach((size) => exterior.check(size)));
  if (cells.length > 0 && !exteriors.some(isCell))
    throw new InputError(
      "method.cells is the size of a corrected cell. Add that method, or leave the key out.",
    );
  const unused = radii.length > 0 ? "r_core" : meshKeyOf(options);
  if (unused && exteriors.length > 0 && exteriors.every(isCell))
    throw new InputError(
      `corrected-cell has no mesh, so method.${unused} means nothing to it. Leave it out.`,
    );
  return sizes;
}

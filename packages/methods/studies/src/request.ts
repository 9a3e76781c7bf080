import { engineOf } from "@optatc/atomistic";
import { InputError, type Exterior, type ForceSource, type SitePotential } from "@optatc/core";
import { meshKeyOf, sizesFor, type MethodOptions } from "./methods.js";

/** The least tolerance for each eV/Å of force noise: the work that such a force does over a bond's length of 1 Å. */
const NOISE_LENGTH = 1;

/** Refuses a tolerance that an engine's noise would swamp. */
function checkNoise({ name, noise }: ForceSource, tolerance: number): void {
  const least = NOISE_LENGTH * noise;
  if (tolerance >= least) return;
  throw new InputError(
    `The forces of ${name} are noisy, by ${noise.toExponential(1)} eV/Å, so the tolerance ${tolerance.toExponential()} cannot be met. ` +
      `Ask for ${(1.1 * least).toExponential(1)} or more, or run the model in double precision.`,
  );
}

/** Refuses options that give both sizes and a tolerance, or neither, and a tolerance that cannot be met. */
export function checkRequest(options: MethodOptions, potential: SitePotential): void {
  const { tolerance } = options;
  const radii = [options.coreRadius ?? []].flat();
  const cells = [options.cells ?? []].flat();
  if (options.maxDof !== undefined && !options.adapt)
    throw new InputError(
      "method.max_dof ends an adaptive series. Add method.adapt (--adapt), or leave it out.",
    );
  if (options.order === 2 && (options.adapt || options.indicators))
    throw new InputError("Indicators and method.adapt need linear elements. Leave out method.order.");
  if (!options.adapt && (radii.length + cells.length === 0) === (tolerance === undefined))
    throw new InputError(`Give either method.${options.cells ? "cells" : "r_core"} or method.tolerance.`);
  if (tolerance !== undefined && !(tolerance > 0))
    throw new InputError(`method.tolerance is ${tolerance}. Give a positive number.`);
  if (tolerance !== undefined) checkNoise(engineOf(potential), tolerance);
}

/** The sizes that each exterior is to run at: none with a tolerance or adaptivity. It refuses sizes and options that none can use. */
export function checkedSizes(exteriors: readonly Exterior[], options: MethodOptions): number[][] {
  const { tolerance } = options;
  const [radii, cells] = [options.coreRadius, options.cells].map((sizes) => [sizes ?? []].flat());
  const sizes = exteriors.map((exterior) =>
    tolerance === undefined && !options.adapt ? sizesFor(exterior, options) : [],
  );
  exteriors.forEach((exterior, k) => sizes[k].forEach((size) => exterior.check(size)));
  const read = new Set(exteriors.map(({ sizeOption }) => sizeOption));
  if (cells.length > 0 && !read.has("cells"))
    throw new InputError(
      "method.cells is the size of a corrected cell. Add that method, or leave the key out.",
    );
  const unused = radii.length > 0 ? "r_core" : meshKeyOf(options);
  if (unused && read.size > 0 && !read.has("coreRadius"))
    throw new InputError(
      `corrected-cell has no mesh, so method.${unused} means nothing to it. Leave it out.`,
    );
  return sizes;
}

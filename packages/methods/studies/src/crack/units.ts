import { withUnit } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { GPA } from "@optatc/material";

/** The stress intensity of results for one of a potential's own units. One eV/Å^2.5 is 1.602 MPa√m. */
export function intensityScale({ potential }: Crystal): number {
  return potential.units === "reduced" ? 1 : GPA / 100;
}

/** A stress intensity in a potential's own units, as a message shows it. */
export function intensityText(crystal: Crystal, k: number): string {
  return withUnit((k * intensityScale(crystal)).toPrecision(3), "MPa√m", crystal.potential);
}

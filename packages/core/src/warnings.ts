/**
 * How the warnings begin that a survey, a report or a diffusion study must recognise. Stored results hold only their
 * text, so an opening that has been released stays as it is.
 */
export const OPENINGS = {
  saddle: "The state is a saddle, not a minimum",
  unknownStability: "It is not known whether the state is a minimum",
  toleranceMissed: "The tolerance",
  noChemicalPotential: "A formation energy in a compound",
  lowerCrystal: "The host is",
  frame: "Positions and directions are in the crystal's own axes",
  rearranged: "The defects have rearranged",
  reconstructs: "The surface would reconstruct",
  boundarySearch: "The boundary is the lowest",
  severalEvents: "The path is several events",
  deeperMinimum: "A minimum on the path comes out deeper",
} as const;

/** What the warning of a rearrangement holds if every start ends in the same state. */
export const ONE_END = ", and all of them end there";

/** Whether a warning is of one of some kinds. */
export function isAbout(warning: string, ...kinds: (keyof typeof OPENINGS)[]): boolean {
  return kinds.some((kind) => warning.startsWith(OPENINGS[kind]));
}

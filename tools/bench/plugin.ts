import { measure, OPTATC, type Row } from "./measure.js";

const SOURCE = `import { pairPotential } from "optatc";
const cutoff = 2.5;
const phi = (r: number): number => 4 * (r ** -12 - r ** -6);
const slope = (24 / cutoff) * (cutoff ** -6 - 2 * cutoff ** -12);
export default pairPotential({ cutoff, energy: (r) => phi(r) - phi(cutoff) - slope * (r - cutoff) });
`;

/** Lennard-Jones as a TypeScript plugin that has never been compiled, against the built-in one. */
export function plugin(): Row[] {
  const [theirs, ours] = ["lj", "./mine.ts"].map((potential) =>
    measure([...OPTATC, "defect", "vacancy", "--potential", potential, "--lattice", "fcc"], 1, {
      "mine.ts": SOURCE,
    }),
  );
  return [{ work: "Vacancy with a TypeScript plugin", peer: "The built-in `lj`", ours, theirs }];
}

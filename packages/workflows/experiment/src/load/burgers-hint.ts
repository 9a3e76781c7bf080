import type { Dislocation } from "@optatc/lattice";
import type { Experiment } from "../input/types.js";

const commonDivisor = (a: number, b: number): number => (b === 0 ? Math.abs(a) : commonDivisor(b, a % b));

/** A number as a fraction with a small denominator, where it is one. */
function asFraction(value: number): string {
  for (let denominator = 1; denominator <= 12; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(value - numerator / denominator) < 1e-3)
      return denominator === 1 ? `${numerator}` : `${numerator}/${denominator}`;
  }
  return String(Number(value.toPrecision(6)));
}

/** A warning if the Burgers vector is a multiple of a shorter lattice vector, as when the ½ of ½[111] is left out. */
export function burgersHint({ defect = [] }: Experiment, dislocation: Dislocation | undefined): string[] {
  const burgers = defect.find(({ kind }) => kind === "dislocation")?.burgers;
  const multiple = dislocation?.slip.map(Math.round).reduce(commonDivisor) ?? 1;
  if (!burgers || multiple < 2) return [];
  const written = (divisor: number): string => burgers.map((entry) => asFraction(entry / divisor)).join(",");
  return [
    `The Burgers vector ${written(1)} is ${multiple === 2 ? "twice" : `${multiple} times`} the shortest lattice vector along it. ` +
      `For the usual dislocation, give --burgers ${written(multiple)}.`,
  ];
}

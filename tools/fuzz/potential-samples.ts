/** A small file of a made-up metal in one of LAMMPS's formats. All but `funcfl` have the elements Cu and Ni. */
export function samplePotential(format: "funcfl" | "setfl" | "fs" | "adp", samples = 20): string {
  const cutoff = 5;
  const densityStep = 2 / (samples - 1);
  const distanceStep = cutoff / (samples - 1);
  const table = (count: number, step: number, value: (x: number) => number): string =>
    Array.from({ length: count }, (_, k) => value(k * step).toExponential(8))
      .map((word, k) => word + (k % 5 === 4 || k === count - 1 ? "\n" : " "))
      .join("");
  const embedding = (depth: number): string =>
    table(samples, densityStep, (rho) => depth * rho * (rho - 3) - 0.1);
  const radial = (size: number): string => table(samples, distanceStep, (r) => size * (1 - r / cutoff) ** 4);
  const grid = `${samples} ${densityStep} ${samples} ${distanceStep} ${cutoff}\n`;
  if (format === "funcfl")
    return `A made-up metal\n29 63.546 3.6 FCC\n${grid}${embedding(1)}${radial(3)}${radial(1)}`;
  const densities = (size: number): string => radial(size) + (format === "fs" ? radial(1.3 * size) : "");
  const pairs = (size: number): string => [1, 1.1, 1.25].map((factor) => radial(factor * size)).join("");
  return (
    `A made-up alloy\n\nfor tests\n2 Cu Ni\n${grid}` +
    `29 63.546 3.6 fcc\n${embedding(1)}${densities(1)}28 58.693 3.5 fcc\n${embedding(1.2)}${densities(0.9)}` +
    pairs(8) +
    (format === "adp" ? pairs(0.7) + pairs(-0.4) : "")
  );
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import type { EnergyModel, SitePotential } from "@optatc/core";
import { dot } from "@optatc/linalg";
import { createLattice, type Crystal, type Lattice } from "@optatc/lattice";
import { gupta, morseEam, parseEam } from "@optatc/potential-eam";
import { lennardJones } from "@optatc/potential-lj";
import { POTENTIALS } from "./programs.js";

/** A file of Debian's `lammps-data`. */
export function potentialFile(name: string): SitePotential {
  return parseEam(readFileSync(join(POTENTIALS, name), "latin1"), name);
}

/** A file of `reference/`. */
export function referenceText(name: string): string {
  return readFileSync(new URL(`../../reference/${name}`, import.meta.url), "utf8");
}

/** The values of `reference/lammps.json`. */
export const REFERENCE: {
  bulk: Record<
    string,
    { element?: string; lattice: string } & Record<"a" | "energy_per_atom" | "c11" | "c12" | "c44", number>
  >;
  defects: Record<string, { potential: string; formation_energy: number; dipole_voigt: number[] }>;
} = JSON.parse(referenceText("lammps.json"));

/** Numbers from −`size` to `size`, in thousandths of it. */
export function small(size: number): fc.Arbitrary<number> {
  return fc.integer({ min: -1000, max: 1000 }).map((k) => (k * size) / 1000);
}

/** The identity plus entries up to `size`. */
function nearIdentity(dimension: number, size: number): fc.Arbitrary<number[][]> {
  const row = fc.array(small(size), { minLength: dimension, maxLength: dimension });
  return fc
    .array(row, { minLength: dimension, maxLength: dimension })
    .map((rows) => rows.map((entries, i) => entries.map((x, j) => x + Number(i === j))));
}

/** Named and skewed Bravais lattices of unit spacing in every dimension, under a small deformation. */
export const lattices: fc.Arbitrary<Lattice> = fc
  .oneof(
    fc.constantFrom("chain", "square", "triangular", "sc", "fcc", "bcc").map((lattice) => ({ lattice })),
    fc
      .integer({ min: 2, max: 3 })
      .chain((dimension) => nearIdentity(dimension, 0.2).map((basis) => ({ basis }))),
  )
  .chain((cell) => {
    const { dimension, spacing } = createLattice(cell);
    return nearIdentity(dimension, 0.02).map((deformation) =>
      createLattice({ ...cell, a: 1 / spacing, deformation }),
    );
  });

const POTENTIALS_OF_UNIT_SPACING = [
  lennardJones({ rMin: 1, shells: 2 }),
  lennardJones({ rMin: 1, cutoff: 1.65 }),
  morseEam({ alpha: 4, beta: 3, c: 10, rho0: 0.4, shells: 1 }),
  gupta({ A: 0.0855, xi: 1.224, p: 10.96, q: 2.278, r0: 1 }),
];

/** Crystals, stable or not, under pair and many-body potentials with fixed shells or a cutoff. */
export const crystals: fc.Arbitrary<Crystal> = fc.record({
  lattice: lattices,
  potential: fc.constantFrom(...POTENTIALS_OF_UNIT_SPACING),
  species: fc.constant(0),
});

/** A field of irregular values up to `size` in the first `components` of each node. */
export function rattle(nodeCount: number, components: number, size: number, seed: number): Float64Array {
  return new Float64Array(3 * nodeCount).map((_, k) =>
    k % 3 < components ? size * Math.sin(seed + 0.7 * k * k) : 0,
  );
}

/** How far a model's gradient and Hessian product along `direction` are from central differences, relative to their sizes. */
export function derivativeErrors(
  model: EnergyModel,
  u: Float64Array,
  direction: Float64Array,
): { gradient: number; hessian: number } {
  const step = 1e-6;
  const [here, ahead, behind, product] = [0, 1, 2, 3].map(() => new Float64Array(u.length));
  const at = (length: number): Float64Array => u.map((x, k) => x + length * direction[k]);
  const slope = (model.evaluate(at(step), ahead) - model.evaluate(at(-step), behind)) / (2 * step);
  model.evaluate(u, here);
  model.linearize(u)(direction, product);
  const error = product.map((x, k) => x - (ahead[k] - behind[k]) / (2 * step));
  return {
    gradient: Math.abs(slope - dot(here, direction)) / Math.sqrt(dot(here, here) * dot(direction, direction)),
    hessian: Math.sqrt(dot(error, error) / dot(product, product)),
  };
}

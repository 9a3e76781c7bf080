import { InputError, unlessRefused, type Matrix3 } from "@optatc/core";
import { mat } from "@optatc/linalg";
import { createLattice, volumePerAtom, type Crystal, type LatticeOptions } from "@optatc/lattice";
import { stressFreeSize } from "./lattice-constant.js";
import type { Contents } from "./stress-free.js";

/** The units that a length is typed in by mistake, in Å. */
const UNITS = { metres: 1e10, centimetres: 1e8, nanometres: 10, bohr: 0.529177, picometres: 0.01 };
/** A length in one of them comes within this fraction of the stress-free one, and a hint so close needs no check. */
const CLOSE = 0.15;
/** No potential means anything below this share of the stress-free length, which is eight times the density. */
const SMALLEST = 0.5;
/** Without a stress-free size to go by, a crystal is too dense with more neighbours than the atoms' lists hold. */
const MOST_NEIGHBOURS = 5000;
/** The ratio c / a of touching spheres. */
const IDEAL_RATIO = Math.sqrt(8 / 3);

function naturalConstant(contents: Contents, { lattice, basis }: LatticeOptions): number | undefined {
  const unit = createLattice({ lattice, basis, a: 1 });
  return unlessRefused(() => stressFreeSize({ ...contents, lattice: unit }))?.a;
}

/** Refuses an `a` or a `c` that is absurd under the potential, before any sum over its countless neighbours. */
export function refuseAbsurdSize(contents: Contents, options: LatticeOptions): void {
  const { potential, species } = contents;
  const { a, c } = options;
  if ((a === undefined && c === undefined) || potential.shells !== undefined) return;
  const lattice = createLattice(options);
  if (
    c === undefined &&
    !options.basis &&
    Math.abs(lattice.a / (potential.crystals?.[species]?.a ?? 0) - 1) < CLOSE
  )
    return;
  const inAngstroms = potential.units !== "reduced";
  const natural = naturalConstant(contents, options);
  if (natural === undefined) {
    const neighbours = ((4 * Math.PI) / 3) * (potential.cutoff ** 3 / volumePerAtom(lattice));
    if (a === undefined || lattice.dimension < 3 || neighbours <= MOST_NEIGHBOURS) return;
    throw new InputError(
      `crystal.a = ${a} gives an atom over ${MOST_NEIGHBOURS} neighbours within the cutoff ${potential.cutoff} of ${potential.name}. ` +
        `Check its unit${inAngstroms ? ": lengths are in Å, not nanometres" : ""}.`,
    );
  }
  for (const [key, given, expected] of [
    ["a", a, natural],
    ["c", c, IDEAL_RATIO * natural],
  ] as const) {
    if (given === undefined) continue;
    const unit = Object.entries(UNITS).find(
      ([, size]) => inAngstroms && Math.abs((given * size) / expected - 1) < CLOSE,
    );
    if (!unit && given >= SMALLEST * expected) continue;
    const cure = unit
      ? `It seems to be in ${unit[0]}, but lengths are in Å: give ${Number((given * unit[1]).toPrecision(6))}`
      : `Check its unit${inAngstroms ? " (lengths are in Å)" : ""}`;
    throw new InputError(
      `crystal.${key} = ${given} is far from the stress-free value under ${potential.name}, about ${expected.toPrecision(3)}${inAngstroms ? " Å" : ""}. ` +
        `${cure}, or leave out crystal.${key} (--${key}).`,
    );
  }
}

/** Refuses a deformation that crushes a crystal, which would give each atom countless neighbours. */
export function refuseCrushing({ potential, lattice }: Crystal, deformation: Matrix3): void {
  const share = mat.determinant(deformation);
  if (potential.shells !== undefined || share >= SMALLEST ** lattice.dimension) return;
  throw new InputError(
    `crystal.deformation leaves the crystal ${Number(share.toPrecision(3))} of its volume. ` +
      `It is the deformation gradient, not the strain: bring it closer to the identity.`,
  );
}

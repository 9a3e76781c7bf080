import type { Vector3 } from "@optatc/core";
import { cellMatrix, nearestSite, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { Affine } from "./affine.js";

/** Finds the sites of millions of atoms under a map. It allocates nothing for an atom that is near its site. */
export class Locator {
  /** The integer coordinates of the cell last found. */
  readonly cell = new Float64Array(3);
  /** The number in the motif of the site last found. */
  index = 0;
  /** The undeformed position of the last atom relative to its site. */
  readonly shift = new Float64Array(3);
  private readonly toCells: Float64Array;
  private readonly matrix: Float64Array;
  private readonly origins: Float64Array;
  private readonly flat: boolean;

  constructor(
    private readonly lattice: Lattice,
    { linear, shift }: Affine,
  ) {
    const inverse = mat.inverse(cellMatrix(lattice));
    this.toCells = Float64Array.from(mat.multiply(inverse, linear).flat());
    this.matrix = Float64Array.from(cellMatrix(lattice).flat());
    this.origins = Float64Array.from(
      (lattice.motif ?? [vec.zero]).flatMap((atom) => mat.apply(inverse, vec.sub(shift, atom))),
    );
    this.flat = lattice.basis.length < 3;
  }

  /** The distance, in spacings, from an atom to the site that rounding gives. Below ½ that site is the nearest. */
  round(positions: Float64Array, atom: number): number {
    const { toCells: t, matrix: m, origins, cell, shift } = this;
    const x = positions[3 * atom];
    const y = positions[3 * atom + 1];
    const z = positions[3 * atom + 2];
    let least = Infinity;
    for (let at = 0; at < origins.length; at += 3) {
      const a = t[0] * x + t[1] * y + t[2] * z + origins[at];
      const b = t[3] * x + t[4] * y + t[5] * z + origins[at + 1];
      const c = this.flat ? 0 : t[6] * x + t[7] * y + t[8] * z + origins[at + 2];
      const i = Math.round(a);
      const j = Math.round(b);
      const k = Math.round(c);
      const u = m[0] * (a - i) + m[1] * (b - j) + m[2] * (c - k);
      const v = m[3] * (a - i) + m[4] * (b - j) + m[5] * (c - k);
      const w = m[6] * (a - i) + m[7] * (b - j) + m[8] * (c - k);
      if (!(u * u + v * v + w * w < least)) continue;
      least = u * u + v * v + w * w;
      this.index = at / 3;
      cell[0] = i;
      cell[1] = j;
      cell[2] = k;
      shift[0] = u;
      shift[1] = v;
      shift[2] = w;
    }
    return Math.sqrt(least) / this.lattice.spacing;
  }

  /** The distance, in spacings, from an atom to its nearest site. */
  nearest(positions: Float64Array, atom: number): number {
    const rounded = this.round(positions, atom);
    if (rounded < 0.5) return rounded;
    const { site, shift } = nearestSite(this.lattice, vec.add(this.site(), vec.from(this.shift)));
    this.cell.set(site.cell);
    this.index = site.index;
    this.shift.set(shift);
    return vec.norm(shift) / this.lattice.spacing;
  }

  /** The undeformed position of the site last found. */
  site(): Vector3 {
    return vec.add(vec.combine(this.lattice.basis, this.cell), this.lattice.motif?.[this.index] ?? vec.zero);
  }
}

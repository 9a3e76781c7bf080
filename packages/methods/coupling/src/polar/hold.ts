import { densityOf } from "@optatc/cauchy-born";
import type { EnergyModel } from "@optatc/core";
import { deformedCell } from "@optatc/lattice";
import { addScaled, dot, maxAbs, rescale, Triplets, vec } from "@optatc/linalg";
import type { SiteAtoms } from "../models/atom-set.js";
import { forEachEntry } from "../models/blended.js";
import { indicesWhere } from "../models/fields.js";
import type { Edge } from "../models/strain.js";
import type { PolarRegions } from "./regions.js";

/** The slip is summed within this many spacings of each core. That spans most of a partial in copper, and lies inside every R_core. */
const WINDOW = 4;
/** The spring's stiffness over that of the crystal, per length of line. A stiffer one only strains the bonds that it pulls on. */
const STIFFNESS = 0.5;

/** A spring on a linear measure of the atoms' displacements. */
interface Spring {
  readonly slope: Float64Array;
  readonly target: number;
}

/**
 * A spring that holds a line's place. As the line glides by x, the slip across its plane changes by b x, so the slip
 * summed around the cores tells that place. The spring acts as a shear stress on the plane there.
 */
export class Hold {
  /** Where the line is held, as {@link place} measures it. Nothing leaves it free. */
  target?: number;
  /** Forces of up to 1 that shear the slip plane, more on one side than on the other. They drive both glide and splitting. */
  readonly shear: Float64Array;
  /** The derivative of the place by the atoms' displacements. */
  private readonly slope: Float64Array;
  /** That of half the distance between the partials, if they lie far enough apart to be told. */
  private readonly parting?: Float64Array;
  /** Further springs, while the core is kept {@link steady}. */
  private braces: Spring[] = [];
  private readonly stiffness: number;
  private readonly length: number;

  constructor(regions: PolarRegions, { siteOf }: SiteAtoms, edges: readonly Edge[]) {
    const { crystal, farField } = regions.reference;
    const { spacing, basis } = crystal.lattice;
    const { origin, jump } = farField.seam ?? { origin: vec.zero, jump: vec.zero };
    const positionOf = (atom: number): ReturnType<PolarRegions["position"]> =>
      regions.position(...vec.at(regions.sites.coordinates, siteOf[atom]));
    const window = (x: number): number =>
      Math.max(0, ...(farField.cores ?? []).map(([core]) => 1 - ((x - core) / (WINDOW * spacing)) ** 2)) ** 2;
    this.slope = new Float64Array(3 * siteOf.length);
    let total = 0;
    for (const ends of edges) {
      const [above, below] = [positionOf(ends[0]), positionOf(ends[1])];
      const sense = Number(below[1] < origin[1]) - Number(above[1] < origin[1]);
      if (sense === 0) continue;
      const weight = window((above[0] + below[0]) / 2);
      total += weight;
      for (let c = 0; c < 3; c++) {
        this.slope[3 * ends[0] + c] += sense * weight * jump[c];
        this.slope[3 * ends[1] + c] -= sense * weight * jump[c];
      }
    }
    // The bonds' weights add up to the width of the windows.
    const xs = (farField.cores ?? []).map(([x]) => x);
    let width = 0;
    for (let x = Math.min(...xs) - WINDOW * spacing; x < Math.max(...xs) + WINDOW * spacing; x += spacing / 4)
      width += (window(x) * spacing) / 4;
    if (total > 0) rescale(this.slope, width / (total * vec.dot(jump, jump)));
    const [left, right] = [Math.min(...xs), Math.max(...xs)];
    const bySide = (behind: number, ahead: number): Float64Array =>
      this.slope.map(
        (value, k) => value && value * (positionOf((k / 3) | 0)[0] > (left + right) / 2 ? ahead : behind),
      );
    this.shear = rescale(bySide(1 / 3, 1), 1 / maxAbs(this.slope));
    if (right - left > 2 * WINDOW * spacing) this.parting = bySide(-1, 1);
    this.length = basis.length > 2 ? deformedCell(crystal.lattice)[2][2] : 1;
    this.stiffness = STIFFNESS * densityOf(crystal).stiffness * this.length;
  }

  /** How far along x the line lies from where its far field puts it, by the atoms' corrector. */
  place(displacement: Float64Array): number {
    return dot(this.slope, displacement);
  }

  /** The force per length with which the line pulls on the spring. */
  force(displacement: Float64Array): number {
    return this.target === undefined
      ? 0
      : (this.stiffness * (this.place(displacement) - this.target)) / this.length;
  }

  /** The energy that the springs hold. */
  energy(displacement: Float64Array): number {
    return this.springs().reduce(
      (sum, { slope, target }) => sum + (this.stiffness * (dot(slope, displacement) - target) ** 2) / 2,
      0,
    );
  }

  /** Keeps the line and its partials where they are now, until {@link release}. It tells whether that took any further spring. */
  steady(displacement: Float64Array): boolean {
    const slopes = [
      ...(this.target === undefined ? [this.slope] : []),
      ...(this.parting ? [this.parting] : []),
    ];
    this.braces = slopes.map((slope) => ({ slope, target: dot(slope, displacement) }));
    return slopes.length > 0;
  }

  /** Ends {@link steady}. */
  release(): void {
    this.braces = [];
  }

  /** An energy of the atoms with the springs' added. */
  on(model: EnergyModel): EnergyModel {
    const { stiffness } = this;
    return {
      nodeCount: model.nodeCount,
      evaluate: (displacement, gradient) => {
        const energy = model.evaluate(displacement, gradient);
        for (const { slope, target } of this.springs())
          addScaled(gradient, stiffness * (dot(slope, displacement) - target), slope);
        return energy + this.energy(displacement);
      },
      linearize: (displacement) => {
        const apply = model.linearize(displacement);
        return (direction, out) => {
          apply(direction, out);
          for (const { slope } of this.springs()) addScaled(out, stiffness * dot(slope, direction), slope);
        };
      },
      hessian: (displacement) => {
        const sum = new Triplets(this.slope.length);
        forEachEntry(model.hessian(displacement), (row, column, value) => sum.add(row, column, value));
        for (const { slope } of this.springs()) {
          const pulled = indicesWhere(slope.length, (entry) => slope[entry]);
          for (const row of pulled)
            for (const column of pulled) sum.add(row, column, stiffness * slope[row] * slope[column]);
        }
        return sum.build();
      },
      dispose: () => model.dispose(),
    };
  }

  private springs(): Spring[] {
    const { slope, target, braces } = this;
    return target === undefined ? braces : [{ slope, target }, ...braces];
  }
}

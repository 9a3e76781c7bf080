import { densityOf } from "@optatc/cauchy-born";
import { motifSize, unitOf } from "@optatc/lattice";
import type { RowBuilder } from "@optatc/linalg";
import type { Polar } from "@optatc/mesh";
import type { PolarRegions } from "./regions.js";

/** The vertices of one element. */
const SUPPORT = 25;

/** A site by where it lies among the rings, and by its place in the motif. */
export interface PolarSite {
  readonly place: Polar;
  readonly index: number;
}

/** The displacement that the Cauchy-Born rule gives some sites: the continuum's at the site itself, plus a shift that is linear in its strain. */
export class PolarTrace {
  private readonly vertices: Int32Array;
  /** For each site, its vertices' shape functions; with a motif, their x and y derivatives follow. */
  private readonly shapes: Float64Array[];
  /** For each site, where its rows of `shifts` begin. */
  private readonly rows: Int32Array;
  private readonly shifts: Float64Array;

  constructor({ mesh, reference: { crystal } }: PolarRegions, sites: readonly PolarSite[]) {
    this.shifts = densityOf(crystal).linearShifts;
    const hasShifts = motifSize(unitOf(crystal).lattice) > 1 && this.shifts.some(Boolean);
    this.vertices = new Int32Array(SUPPORT * sites.length);
    this.shapes = Array.from({ length: hasShifts ? 3 : 1 }, () => new Float64Array(this.vertices.length));
    this.rows = Int32Array.from(sites, ({ index }) => 27 * index);
    sites.forEach(({ place }, site) => {
      const { vertices, values, slopes } = mesh.shapesAt(place);
      this.vertices.set(vertices, SUPPORT * site);
      this.shapes.forEach((shapes, k) => shapes.set(k ? slopes[k - 1] : values, SUPPORT * site));
    });
  }

  /** Writes the sites' displacements under a field on the vertices to `out`. */
  readonly values = (field: Float64Array, out: Float64Array): void => {
    const { vertices, rows, shifts } = this;
    this.shapes.forEach((shapes, derivative) => {
      for (let site = 0, k = 0; site < rows.length; site++) {
        let [x, y, z] = [0, 0, 0];
        for (const end = k + SUPPORT; k < end; k++) {
          const at = 3 * vertices[k];
          x += shapes[k] * field[at];
          y += shapes[k] * field[at + 1];
          z += shapes[k] * field[at + 2];
        }
        if (derivative === 0) {
          out[3 * site] = x;
          out[3 * site + 1] = y;
          out[3 * site + 2] = z;
        } else
          for (let i = 0, row = rows[site] + derivative - 1; i < 3; i++, row += 9)
            out[3 * site + i] += shifts[row] * x + shifts[row + 3] * y + shifts[row + 6] * z;
      }
    });
  };

  /** The adjoint of `values`. */
  readonly pull = (forces: Float64Array, out: Float64Array): void => {
    const { vertices, rows, shifts } = this;
    out.fill(0);
    this.shapes.forEach((shapes, derivative) => {
      const along = (site: number, c: number): number => {
        if (derivative === 0) return forces[3 * site + c];
        const row = rows[site] + derivative - 1 + 3 * c;
        return (
          shifts[row] * forces[3 * site] +
          shifts[row + 9] * forces[3 * site + 1] +
          shifts[row + 18] * forces[3 * site + 2]
        );
      };
      for (let site = 0, k = 0; site < rows.length; site++) {
        const x = along(site, 0);
        const y = along(site, 1);
        const z = along(site, 2);
        for (const end = k + SUPPORT; k < end; k++) {
          const at = 3 * vertices[k];
          out[at] += shapes[k] * x;
          out[at + 1] += shapes[k] * y;
          out[at + 2] += shapes[k] * z;
        }
      }
    });
  };

  /** Adds to a matrix's row `factor` times the weights with which a site follows the vertices, without its shift. */
  addWeights(site: number, factor: number, row: RowBuilder): void {
    for (let k = SUPPORT * site; k < SUPPORT * (site + 1); k++)
      row.add(this.vertices[k], factor * this.shapes[0][k]);
  }
}

import type { Monitor } from "@optatc/core";
import { latticeEnergy, type HarmonicCell, type KanzakiForces } from "@optatc/harmonic";
import { dot, enlarged, vec } from "@optatc/linalg";
import type { DefectCell } from "./defect-cell.js";

/** The bounds on the relative accuracy that the Green's function is asked for. */
const [FINEST, COARSEST] = [3e-9, 1e-5];
/** It misses that by up to this factor: vacancies and dumbbells in seven crystals need 1.3. */
const QUADRATURE = 3;
/** An atom that has moved more than this many spacings has left its site. */
const AWAY = 0.4;

/** The Kanzaki forces of a relaxed cell. A force on a face of the cell is shared among its images. */
export class CellKanzaki implements KanzakiForces {
  readonly cells: Int32Array;
  readonly motif: Int32Array;
  readonly forces: Float64Array;
  private readonly cell: DefectCell;
  private readonly field: Float64Array;
  /** The displacement that each site is given. */
  private readonly onSites: Float64Array;
  /** The atoms whose displacement is not that of their site. */
  private readonly strays: number[] = [];
  /** What the forces release in the periodic cell. */
  private readonly cellEnergy: number;

  /**
   * @param field - The displacement of each atom.
   * @param residual - What is left of the energy's gradient at each atom.
   */
  constructor(cell: DefectCell, harmonic: HarmonicCell, field: Float64Array, residual: Float64Array) {
    const { siteOf, twins, shape } = cell;
    this.cell = cell;
    this.field = field;
    // A site without an atom of its own may take any displacement: its forces change, but not the correction.
    const u = (this.onSites = new Float64Array(3 * shape.sites));
    const away = (AWAY * cell.crystal.lattice.spacing) ** 2;
    for (let atom = 0, at = 0; atom < siteOf.length; atom++, at += 3) {
      if (atom >= cell.firstAdded || field[at] ** 2 + field[at + 1] ** 2 + field[at + 2] ** 2 > away)
        this.strays.push(atom);
      else for (let c = 0; c < 3; c++) u[3 * siteOf[atom] + c] = field[at + c];
    }
    const forces = harmonic.forces(u);
    const stored = dot(forces, u) / 2;
    const mean = [0, 0, 0];
    for (let k = 0; k < residual.length; k++) {
      forces[3 * siteOf[(k / 3) | 0] + (k % 3)] -= residual[k];
      mean[k % 3] += residual[k] / shape.sites;
    }
    for (let k = 0; k < forces.length; k++) forces[k] += mean[k % 3];
    this.cellEnergy = dot(forces, u) - stored;

    const count = shape.sites + twins.length;
    this.cells = enlarged(cell.siteCells, new Int32Array(3 * count));
    this.forces = enlarged(forces, new Float64Array(3 * count));
    this.motif = new Int32Array(count).map(
      (_, k) => (k < shape.sites ? k : twins[k - shape.sites].site) % cell.motifSize,
    );
    const shares = new Int32Array(shape.sites).fill(1);
    for (const { site } of twins) shares[site]++;
    twins.forEach(({ site, cell: image }, twin) => {
      for (let c = 0, at = 3 * (shape.sites + twin); c < 3; c++) {
        this.cells[at + c] = Math.round(image[c]);
        this.forces[at + c] = this.forces[3 * site + c] = forces[3 * site + c] / shares[site];
      }
    });
  }

  /**
   * What the energy gains when the cell's harmonic response gives way to the infinite lattice's: ½ f·u − ½ f·G f.
   * @param allowed - The error that its quadrature may have. The one that it may have had is returned too.
   */
  async correction(allowed: number, monitor: Monitor): Promise<{ correction: number; error: number }> {
    const size = QUADRATURE * Math.abs(this.cellEnergy);
    const accuracy = Math.max(FINEST, Math.min(COARSEST, allowed / size || 0));
    const released = await latticeEnergy(this.cell.crystal, this, monitor, accuracy);
    return { correction: this.cellEnergy - released, error: accuracy * size };
  }

  /** The field that these forces give the same defects in another cell. It lacks only the change in the forces. */
  carriedTo(target: DefectCell, harmonic: HarmonicCell): Float64Array {
    const { cells, forces, motif, cell } = this;
    const sites = motif.map(
      (m, k) => cell.motifSize * target.grid.indexOf(cells[3 * k], cells[3 * k + 1], cells[3 * k + 2]) + m,
    );
    const field = harmonic.response(forces, sites, target.siteOf);
    for (const atom of this.strays) {
      const site = {
        cell: vec.at(cell.siteCells, cell.siteOf[atom]),
        index: cell.siteOf[atom] % cell.motifSize,
      };
      const to =
        atom < cell.firstAdded
          ? target.atomAt[target.indexOf(site)]
          : atom - cell.firstAdded + target.firstAdded;
      if (to < 0) continue;
      const lead = vec.sub(vec.at(this.field, atom), vec.at(this.onSites, cell.siteOf[atom]));
      field.set(vec.add(vec.at(field, to), lead), 3 * to);
    }
    return field;
  }
}

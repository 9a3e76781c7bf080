import { densityOf } from "@optatc/cauchy-born";
import type { Matrix3 } from "@optatc/core";
import { centreField, latticeEnergy, type HarmonicCell } from "@optatc/harmonic";
import { deformedCell, motifOf } from "@optatc/lattice";
import { addScaled, dot, mat, vec } from "@optatc/linalg";
import type { DefectCell } from "./defect-cell.js";

/** The bounds on the relative accuracy that the Green's function is asked for. */
const [FINEST, COARSEST] = [3e-9, 1e-5];
/** It misses that by up to this factor: by 2 for an interstitial in hcp, and not at all in cubic crystals. */
const QUADRATURE = 3;
/** An atom that has moved more than this many spacings has left its site. */
const AWAY = 0.4;

/** The forces that would hold the perfect harmonic crystal at the displacements of a relaxed cell. They decay fast. */
export class KanzakiForces {
  /** The integer coordinates of each force's primitive cell. A force on a face of the periodic cell is shared among its images. */
  private readonly cells: Int32Array;
  private readonly motif: Int32Array;
  private readonly forces: Float64Array;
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
   * @param residual - What is left of the energy's gradient, summed over the atoms of each site.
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
    const forces = harmonic.forces(u.slice());
    const stored = dot(forces, u) / 2;
    addScaled(forces, -1, centreField(residual));
    this.cellEnergy = dot(forces, u) - stored;

    const count = shape.sites + twins.length;
    const shares = new Int32Array(shape.sites).fill(1);
    for (const { site } of twins) shares[site]++;
    this.cells = new Int32Array(3 * count);
    this.cells.set(cell.siteCells);
    twins.forEach((twin, k) => this.cells.set(twin.cell.map(Math.round), 3 * (shape.sites + k)));
    this.motif = new Int32Array(count);
    this.forces = new Float64Array(3 * count);
    for (let k = 0; k < count; k++) {
      const site = k < shape.sites ? k : twins[k - shape.sites].site;
      this.motif[k] = site % cell.motifSize;
      for (let c = 0; c < 3; c++) this.forces[3 * k + c] = forces[3 * site + c] / shares[site];
    }
  }

  /**
   * What the energy gains when the cell's harmonic response gives way to the infinite lattice's: ½ f·u − ½ f·G f.
   * @param allowed - The error that its quadrature may have. The one that it may have had is returned too.
   */
  correction(allowed: number): { correction: number; error: number } {
    const size = QUADRATURE * Math.abs(this.cellEnergy);
    const accuracy = Math.max(FINEST, Math.min(COARSEST, allowed / size || 0));
    const released = latticeEnergy(this.cell.crystal, this.cells, this.forces, this.motif, accuracy);
    return { correction: this.cellEnergy - released, error: accuracy * size };
  }

  /** −∂(excess energy)/∂(strain): the work of the forces under a uniform strain, in which the motif shifts too. */
  moment(): Matrix3 {
    const { cells, forces, motif } = this;
    const { crystal, motifSize } = this.cell;
    const [first, net] = [new Float64Array(9), new Float64Array(3 * motifSize)];
    for (let k = 0; k < motif.length; k++) {
      for (let i = 0; i < 3; i++) {
        net[3 * motif[k] + i] += forces[3 * k + i];
        for (let j = 0; j < 3; j++) first[3 * i + j] += forces[3 * k + i] * cells[3 * k + j];
      }
    }
    const { deformation } = crystal.lattice;
    const matrix = deformedCell(crystal.lattice);
    const places = motifOf(crystal).map(({ position }) => mat.apply(deformation, position));
    const { linearShifts } = densityOf(crystal);
    const work = (i: number, j: number): number =>
      vec.dot(vec.at(first, i), matrix[j]) +
      places.reduce((sum, place, m) => sum + net[3 * m + i] * place[j], 0) +
      net.reduce((sum, force, row) => sum + force * linearShifts[9 * row + 3 * i + j], 0);
    return mat.of((i, j) => (work(i, j) + work(j, i)) / 2);
  }

  /** The field that these forces give the same defects in another cell. It lacks only the change in the forces. */
  carriedTo(target: DefectCell, harmonic: HarmonicCell): Float64Array {
    const { cells, forces, motif, cell } = this;
    const u = new Float64Array(3 * target.shape.sites);
    for (let k = 0; k < motif.length; k++) {
      const site =
        cell.motifSize * target.grid.indexOf(cells[3 * k], cells[3 * k + 1], cells[3 * k + 2]) + motif[k];
      for (let c = 0; c < 3; c++) u[3 * site + c] += forces[3 * k + c];
    }
    harmonic.response(u);
    const field = new Float64Array(target.positions.length);
    target.siteOf.forEach((site, atom) => {
      for (let c = 0; c < 3; c++) field[3 * atom + c] = u[3 * site + c];
    });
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

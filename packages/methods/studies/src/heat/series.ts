import { densityOf } from "@optatc/cauchy-born";
import { ConvergenceError, type Matrix3, type Monitor, type Search, type Solution } from "@optatc/core";
import { perfectCellModes, RestingCell, type Probe, type Shape } from "@optatc/corrected-cell";
import { asOne, type Reference } from "@optatc/defects";
import { motifOf, spaceGroup, volumePerAtom, type Crystal, type Lattice } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { relaxationStrain, roughnessOf, withRelaxedMotif } from "@optatc/material";
import { minimise } from "@optatc/search";
import type { Ensemble, HeatRequest } from "./request.js";
import { firstTooHot } from "./soft-mode.js";
import type { Spectra, Spectrum } from "./sums.js";

/** Without temperatures, a soft mode is judged at this one in K, or in reduced units at this share of the energy per atom. */
const ROOM = { temperature: 300, share: 0.007 };

/** The sums of a smooth table still wander by this share of one frequency, as hydrogen's do in nickel. Those of a rough one wander by its roughness. */
const TABLE_WANDER = 5e-4;

/** A stationary point whose vibrations are wanted. */
export interface Stationary {
  /** What messages call it, such as `the saddle`. */
  readonly name: string;
  readonly reference: Reference;
  /** By any method, at any size. */
  readonly solution: Solution;
  /** What leads to it if it is a saddle. */
  readonly climb?: Search;
}

/** A crystal under the strain that a defect gives so many sites of it, as far as that keeps its symmetry. */
function strained(crystal: Crystal, dipole: Matrix3, sites: number): Lattice {
  const turned = spaceGroup(crystal).map(({ rotation }) => mat.turn(rotation, dipole));
  const mean = mat.of((i, j) => turned.reduce((sum, own) => sum + own[i][j], 0) / turned.length);
  const [strain, volume] = [relaxationStrain(crystal, mean), sites * volumePerAtom(crystal.lattice)];
  const map = mat.of((i, j) => Number(i === j) + strain[i][j] / volume);
  const lattice = { ...crystal.lattice, deformation: mat.multiply(map, crystal.lattice.deformation) };
  return withRelaxedMotif({ ...crystal, lattice }).lattice;
}

function frequenciesOf(squares: Float64Array, { units }: HeatRequest): Float64Array {
  return squares.map((square) => units.frequency * Math.sqrt(Math.abs(square)));
}

/** The frequencies of a probe's perfect crystal in a cell. */
export async function perfectFrequencies(
  probe: Probe,
  shape: Shape,
  request: HeatRequest,
): Promise<Float64Array> {
  return frequenciesOf(await perfectCellModes(probe, shape), request);
}

/** One stationary point in growing cells. */
export class Series {
  /** Its spectra in each ensemble of the request, once it has a cell. */
  readonly spectra = new Map<Ensemble, Spectra>();
  private readonly gained: Spectra["gained"];
  /** The state in the last cell. */
  last?: RestingCell;
  /** The least temperature at which a mode is too soft. */
  tooHot?: number;

  constructor(
    readonly point: Stationary,
    private readonly request: HeatRequest,
  ) {
    const { crystal, defects } = point.reference;
    const { added, removed } = asOne(defects);
    const hosts = added.filter(({ species }) => motifOf(crystal).some((own) => own.species === species));
    this.gained = { atoms: added.length - removed.length, hosts: hosts.length - removed.length };
  }

  /** Adds a cell, whose perfect crystal has these frequencies under each probe. Only the first has a second probe. */
  async grow(
    shape: Shape,
    probes: readonly Probe[],
    perfect: readonly Float64Array[],
    monitor: Monitor,
  ): Promise<void> {
    const { reference, solution, climb } = this.point;
    const { crystal } = reference;
    const wander = Math.max(roughnessOf(crystal), crystal.potential.denoised ? TABLE_WANDER : 0);
    const cell = new RestingCell(reference, shape, this.last ?? solution);
    const opened = [cell];
    try {
      await cell.settle(climb ?? minimise, monitor);
      if (this.spectra.get("pressure")?.cells.length === 1) await this.testSoftMode(cell, monitor);
      for (const ensemble of this.request.ensembles) {
        // The perfect crystal's ∂S/∂V would save this cell, but a kink or the noise in a table spoils that derivative.
        const lattice = ensemble === "volume" ? crystal.lattice : strained(crystal, cell.moment, shape.sites);
        const own =
          ensemble === "volume"
            ? cell
            : new RestingCell({ ...reference, crystal: { ...crystal, lattice } }, shape, cell);
        if (own !== cell) {
          opened.push(own);
          await own.settle(climb ?? minimise, monitor);
        }
        const found: Spectrum[] = [];
        for (const [k, probe] of probes.entries()) {
          const frequencies = await this.frequencies(
            own,
            { ...probe, crystal: { ...probe.crystal, lattice } },
            monitor,
          );
          found.push({ sites: shape.sites, ...frequencies, perfect: perfect[k] });
        }
        const { cells = [], check = found[1] } = this.spectra.get(ensemble) ?? {};
        this.spectra.set(ensemble, { cells: [...cells, found[0]], check, gained: this.gained, wander });
      }
      this.last = cell;
    } finally {
      for (const own of opened) own.dispose();
    }
  }

  /** A cell's real frequencies, and a saddle's imaginary one. It throws if other modes are unstable. */
  private async frequencies(
    cell: RestingCell,
    probe: Probe,
    monitor: Monitor,
  ): Promise<{ own: Float64Array; imaginary?: number }> {
    const { name, climb } = this.point;
    const squares = await cell.modes(probe, monitor);
    const unstable = squares.filter((square) => !(square > 0)).length;
    if (unstable !== (climb ? 1 : 0))
      throw new ConvergenceError(
        `In a periodic cell of ${cell.energy.cell.shape.sites} sites, ${name} has ${unstable} unstable modes and should have ${climb ? "one" : "none"}. Some mode is too soft for the harmonic approximation.`,
        [],
      );
    const all = frequenciesOf(squares, this.request);
    return { own: all.subarray(unstable), imaginary: climb && all[0] };
  }

  private async testSoftMode({ energy, field }: RestingCell, monitor: Monitor): Promise<void> {
    const { reference, climb } = this.point;
    const { temperatures: given, units } = this.request;
    const usual = units.planck
      ? ROOM.temperature
      : ROOM.share * Math.abs(densityOf(reference.crystal).energyPerAtom);
    const temperatures = given.length > 0 ? given.toSorted((a, b) => a - b) : [usual];
    const heats = temperatures.map((temperature) => units.boltzmann * temperature);
    this.tooHot =
      temperatures[(await firstTooHot(reference, energy, field, climb !== undefined, heats, monitor)) ?? -1];
  }
}

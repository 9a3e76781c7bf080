import { densityOf } from "@optatc/cauchy-born";
import { ConvergenceError, type Matrix3, type Monitor, type Search, type Solution } from "@optatc/core";
import { perfectCellModes, probesOf, RestingCell, Sizes, type Probe, type Shape } from "@optatc/corrected-cell";
import { asOne, type Reference } from "@optatc/defects";
import { growthFor } from "@optatc/estimates";
import { motifOf, spaceGroup, volumePerAtom, type Crystal } from "@optatc/lattice";
import { mat } from "@optatc/linalg";
import { relaxationStrain, withRelaxedMotif } from "@optatc/material";
import { createMonitor, minimise, type Watchers } from "@optatc/search";
import type { HeatRequest } from "./request.js";
import { firstTooHot } from "./soft-mode.js";
import { limitOf, type Sequence, type Spectra, type Spectrum } from "./sums.js";

/** The first cell has this share of the gap to the images that an energy's estimate needs: 3 cells for a vacancy in fcc. */
const FIRST_GAP = 0.7;
/** Each cell has at least this many times the sites of the one before. */
const GROWTH = 1.35;
/** An estimate compares two limits, which takes this many cells. */
const LEAST_CELLS = 3;
/** The most rows in a block of a Hessian, which then takes 150 MB and two minutes. */
const MOST_ROWS = 6000;
/** No cell beyond the least is begun whose blocks' rows, cubed, add up to more. It is about 20 s. */
const MOST_WORK = 4e10;
/** Without temperatures, a soft mode is judged at this one in K, or in reduced units at this share of the energy per atom. */
const ROOM = { temperature: 300, share: 0.007 };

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

/** A cell's Hessian has other unstable directions than the state should have. */
class Unstable extends ConvergenceError {}

/** A crystal under the strain that a defect gives a volume of it, as far as that keeps its symmetry. */
function strained(crystal: Crystal, dipole: Matrix3, volume: number): Crystal["lattice"] {
  const turned = spaceGroup(crystal).map(({ rotation }) => mat.turn(rotation, dipole));
  const mean = mat.of((i, j) => turned.reduce((sum, own) => sum + own[i][j], 0) / turned.length);
  const strain = relaxationStrain(crystal, mean);
  const map = mat.of((i, j) => Number(i === j) + strain[i][j] / volume);
  const lattice = { ...crystal.lattice, deformation: mat.multiply(map, crystal.lattice.deformation) };
  return withRelaxedMotif({ ...crystal, lattice }).lattice;
}

/** One stationary point in growing cells. */
class Series implements Spectra {
  readonly cells: Spectrum[] = [];
  readonly gained: Spectra["gained"];
  check!: Spectrum;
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

  /** Adds a cell, whose perfect crystal has these modes under each probe. Only the first has a second probe. */
  async grow(shape: Shape, probes: readonly Probe[], perfect: readonly Float64Array[], monitor: Monitor): Promise<void> {
    const { name, reference, solution, climb } = this.point;
    const { crystal } = reference;
    const cell = new RestingCell(reference, shape, this.last ?? solution);
    try {
      await cell.settle(climb ?? minimise, monitor);
      const lattice = strained(crystal, cell.moment, -shape.sites * volumePerAtom(crystal.lattice));
      for (const [k, probe] of probes.entries()) {
        const squares = await cell.modes(probe, monitor);
        const unstable = squares.filter((square) => !(square > 0)).length;
        if (unstable !== (climb ? 1 : 0))
          throw new Unstable(
            `In a periodic cell of ${shape.sites} sites, ${name} has ${unstable} unstable modes and should have ${climb ? "one" : "none"}. Some mode is too soft for the harmonic approximation.`,
          );
        const squeezed = await perfectCellModes({ ...probe, crystal: { ...probe.crystal, lattice } }, shape);
        const [all, ...others] = [squares, perfect[k], squeezed].map((own) =>
          own.map((square) => this.request.units.frequency * Math.sqrt(Math.abs(square))),
        );
        const spectrum = {
          sites: shape.sites,
          own: all.subarray(unstable),
          imaginary: climb && all[0],
          perfect: others[0],
          squeezed: others[1],
        };
        if (k === 0) this.cells.push(spectrum);
        else this.check = spectrum;
      }
      if (this.cells.length === 2) await this.testSoftMode(cell, monitor);
      this.last = cell;
    } finally {
      cell.dispose();
    }
  }

  private async testSoftMode({ energy, field }: RestingCell, monitor: Monitor): Promise<void> {
    const { reference, climb } = this.point;
    const { temperatures: given, units } = this.request;
    const usual = units.planck ? ROOM.temperature : ROOM.share * Math.abs(densityOf(reference.crystal).energyPerAtom);
    const temperatures = given.length > 0 ? given.toSorted((a, b) => a - b) : [usual];
    const heats = temperatures.map((temperature) => units.boltzmann * temperature);
    this.tooHot = temperatures[(await firstTooHot(reference, energy, field, climb !== undefined, heats, monitor)) ?? -1];
  }
}

/** What was found for some stationary points. */
export interface Vibrations {
  /** The spectra of each, in the same cells. Absent if they could not be found, and the warnings then say why. */
  readonly spectra?: readonly Spectra[];
  readonly warnings: readonly string[];
}

function softWarnings(all: readonly Series[], { units }: HeatRequest): string[] {
  return all.flatMap(({ point, tooHot }) =>
    tooHot === undefined
      ? []
      : `A mode of ${point.name} is too soft for the harmonic approximation at ${Number(tooHot.toPrecision(4))}${units.planck ? " K" : ""} and above: at its thermal amplitude the energy is far from a parabola. Do not trust its entropy, or the rates that follow from it, there.`,
  );
}

/**
 * Takes the spectra of some stationary points in growing periodic cells, until the limits are known well enough.
 * @param watched - The entropies whose errors the tolerance bounds.
 */
export async function vibrate(
  points: readonly Stationary[],
  request: HeatRequest,
  watched: (spectra: readonly Spectra[]) => Sequence[],
  watchers: Watchers,
): Promise<Vibrations> {
  const [{ reference }] = points;
  const sizes = new Sizes(reference);
  const probes = probesOf(reference.crystal, request.masses);
  const afresh = (): Series[] => points.map((point) => new Series(point, request));
  let all = afresh();
  for (let cells = sizes.withGap(FIRST_GAP); ; ) {
    const shape = sizes.shape(cells);
    const done = all[0].cells.length;
    const blocks = Math.min(...all.map(({ last }) => last?.blocks ?? 1));
    const rows = (reference.crystal.lattice.basis.length * shape.sites) / blocks;
    if (!sizes.fits(cells) || rows > MOST_ROWS || (done >= LEAST_CELLS && blocks * rows ** 3 > MOST_WORK)) {
      if (done >= LEAST_CELLS - 1) break;
      const why = `they need a cell of ${shape.sites} sites, and the limit is ${MOST_ROWS / 3} without symmetry`;
      return { warnings: [`The defects are too wide for their vibrations to be computed: ${why}.`] };
    }
    const watch = createMonitor({ method: "harmonic", coreRadius: shape.width / 2 }, watchers, `cells = ${cells}`);
    const monitor = { ...watch, fail: (what: string): never => watch.fail(what, "The state may be too soft") };
    try {
      const used = probes.slice(0, done === 0 ? 2 : 1);
      const perfect: Float64Array[] = [];
      for (const probe of used) perfect.push(await perfectCellModes(probe, shape));
      for (const series of all) await series.grow(shape, used, perfect, monitor);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      // A small cell may upset a state that larger ones hold.
      if (cells > sizes.trusted) return { warnings: [`No entropy or attempt frequency is given. ${error.message}`] };
      all = afresh();
    }
    const isEnough = all[0].cells.length >= LEAST_CELLS;
    if (isEnough && watched(all).every((own) => !growthFor(limitOf(own).budget, request.tolerance))) break;
    cells = sizes.least(({ sites }) => sites >= GROWTH * shape.sites, cells);
  }
  return { spectra: all, warnings: softWarnings(all, request) };
}

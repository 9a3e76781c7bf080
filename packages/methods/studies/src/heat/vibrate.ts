import { ConvergenceError } from "@optatc/core";
import { probesOf, Sizes } from "@optatc/corrected-cell";
import { growthFor } from "@optatc/estimates";
import { createMonitor, type Watchers } from "@optatc/search";
import type { Ensemble, HeatRequest } from "./request.js";
import { perfectFrequencies, Series, type Stationary } from "./series.js";
import { limitOf, type Sequence, type Spectra } from "./sums.js";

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

/** One state's spectra in each ensemble that was asked for. */
export type Ensembles = ReadonlyMap<Ensemble, Spectra>;

/** What was found for some stationary points. */
export interface Vibrations {
  /** The spectra of each, in the same cells. Absent if they could not be found, and the warnings then say why. */
  readonly spectra?: readonly Ensembles[];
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
  watched: (spectra: readonly Ensembles[]) => Sequence[],
  watchers: Watchers,
): Promise<Vibrations> {
  const [{ reference }] = points;
  const sizes = new Sizes(reference);
  const probes = probesOf(reference.crystal, request.masses);
  const afresh = (): Series[] => points.map((point) => new Series(point, request));
  let all = afresh();
  const spectra = (): Ensembles[] => all.map((series) => series.spectra);
  const count = (): number => all[0].spectra.get("pressure")?.cells.length ?? 0;
  for (let cells = sizes.withGap(FIRST_GAP); ;) {
    const shape = sizes.shape(cells);
    const done = count();
    const blocks = Math.min(...all.map(({ last }) => last?.blocks ?? 1));
    const rows = (reference.crystal.lattice.basis.length * shape.sites) / blocks;
    if (!sizes.fits(cells) || rows > MOST_ROWS || (done >= LEAST_CELLS && blocks * rows ** 3 > MOST_WORK)) {
      if (done >= LEAST_CELLS - 1) break;
      const why = `they need a cell of ${shape.sites} sites, and the limit is ${MOST_ROWS / 3} without symmetry`;
      return { warnings: [`The defects are too wide for their vibrations to be computed: ${why}.`] };
    }
    const watch = createMonitor(
      { method: "harmonic", coreRadius: shape.width / 2 },
      watchers,
      `cells = ${cells}`,
    );
    const monitor = {
      ...watch,
      fail: (what: string): never => watch.fail(what, "The state may be too soft"),
    };
    try {
      const used = probes.slice(0, done === 0 ? 2 : 1);
      const perfect: Float64Array[] = [];
      for (const probe of used) perfect.push(await perfectFrequencies(probe, shape, request));
      for (const series of all) await series.grow(shape, used, perfect, monitor);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      // A small cell may upset a state that larger ones hold.
      if (cells > sizes.trusted)
        return { warnings: [`No entropy or attempt frequency is given. ${error.message}`] };
      all = afresh();
    }
    const isEnough = count() >= LEAST_CELLS;
    if (isEnough && watched(spectra()).every((own) => !growthFor(limitOf(own).budget, request.tolerance)))
      break;
    cells = sizes.least(({ sites }) => sites >= GROWTH * shape.sites, cells);
  }
  return { spectra: spectra(), warnings: softWarnings(all, request) };
}

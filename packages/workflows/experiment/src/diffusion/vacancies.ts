// The diffusion of a vacancy, and of the atoms that it moves.
import { InputError } from "@optatc/core";
import { firstShell, placeDefects, type PointDefect } from "@optatc/defects";
import { motifOf, sitePosition, spaceGroup, type SiteId } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { defined } from "@optatc/results";
import { isExchange, Sublattice, type Channel, type FreeLevel, type Hop, type Walk } from "@optatc/studies";
import type { DefectTable, Experiment } from "../input/types.js";
import { ROUGH, type Exploration } from "./exploration.js";
import { coordinatesOf, unrelaxedFootprint } from "./tables.js";

const MOST_HOPS = 60;
/** An atom with four neighbours leaves broken bonds. Its neighbours may then bond with one another, if they start this share of the way towards it. */
const CONTRACTING = { neighbours: 4, inward: 0.2 };

type Path = NonNullable<ReturnType<Exploration["path"]>>;

/** The hops of a vacancy on one element's sites, with or without a solute, and their paths. */
class Hops {
  readonly sublattice: Sublattice;
  /** By the kind of the hop. */
  readonly paths: (Path | undefined)[] = [];

  constructor(
    private readonly exploration: Exploration,
    private readonly table: DefectTable,
    private readonly vacancy: DefectTable,
    reach?: number,
  ) {
    const { crystal } = exploration;
    const [{ removed }] = placeDefects(crystal, [table as PointDefect]);
    this.sublattice = new Sublattice(crystal, motifOf(crystal)[removed[0].index].species, reach);
  }

  /** The defect of the table on a site, or else a vacancy. */
  at(site: SiteId, kind: "solute" | "vacancy"): DefectTable {
    const { crystal } = this.exploration;
    const at = coordinatesOf(crystal, sitePosition(crystal.lattice, site));
    return { ...(kind === "solute" ? this.table : this.vacancy), at };
  }

  /** Finds the paths of those of some hops that are of new kinds. */
  add(hops: readonly Hop[]): void {
    const { sublattice, paths, exploration } = this;
    for (const hop of hops) sublattice.kindOf(hop);
    if (sublattice.kinds.length > MOST_HOPS)
      throw new InputError(
        `There are ${sublattice.kinds.length} distinct hops to compute, and the limit is ${MOST_HOPS}. Lessen --shells or --reach.`,
      );
    for (const hop of sublattice.kinds.slice(paths.length)) {
      const { from, to, solute } = hop;
      const ends = [
        [from, solute],
        [to, isExchange(hop) ? from : solute],
      ] as [SiteId, SiteId?][];
      const [defect, final] = ends.map(([empty, taken]) => [
        ...(taken ? [this.at(taken, "solute")] : []),
        this.at(empty, "vacancy"),
      ]);
      const names = ends.map(([empty, taken]) =>
        taken ? `pair ${this.shellOf(empty, taken)}nn` : "vacancy",
      );
      const label = `path ${paths.length + 1} (${isExchange(hop) ? "exchange" : names.join(" to ")})`;
      const between = solute ? "split pair" : "split vacancy";
      paths.push(
        exploration.path({ label, defect, final, optional: false }, (_, end) => names[end ?? -1] ?? between),
      );
    }
  }

  /** The saddles of a kind of hop. One whose path rests at another site is several hops, and has none of its own. */
  channelOf(kind: number): Channel {
    const { network, points } = this.exploration;
    const { steps, minima } = this.paths[kind] as Path;
    const ends = new Set(this.paths.flatMap((path) => [path?.minima[0], path?.minima.at(-1)]));
    if (minima.slice(1, -1).some((state) => ends.has(state))) return { saddles: [] };
    const pathsOver = (step: number): number =>
      network.saddles.count(step) /
      (this.sublattice.kinds[kind].count * steps.filter((own) => own === step).length);
    return { saddles: steps.map((step) => ({ level: points.saddles[step], paths: pathsOver(step) })) };
  }

  private shellOf(one: SiteId, other: SiteId): number {
    const distance = this.sublattice.distance(one, other);
    return this.sublattice.shells(distance).filter((length) => length < distance * (1 + 1e-5)).length;
  }
}

/**
 * A hop beyond those that were computed is taken to be a lone vacancy's. Its saddle may be off by as much as the
 * outermost pairs are bound, which this level of no energy holds as its error.
 */
function rangeLevel({ points, parts, conditions }: Exploration, outer: readonly number[]): FreeLevel {
  const largest = (key: "energy" | "entropy"): number =>
    Math.max(
      0,
      ...outer.map((kind) =>
        Math.abs(
          (parts.get(kind) ?? []).reduce(
            (sum, part) => sum - points.states[part][key],
            points.states[kind][key],
          ),
        ),
      ),
    );
  return {
    free: conditions.temperatures.map(() => 0),
    errors: {
      energy: [{ name: "range", size: largest("energy") }],
      entropy: [{ name: "range", size: largest("entropy") }],
    },
  };
}

/** Finds the states and paths of a solute beside a vacancy, and returns what builds its walk. */
function soluteWalk(exploration: Exploration, hops: Hops, shells?: number): () => Walk {
  const { crystal, points, parts } = exploration;
  const { sublattice, paths } = hops;
  const lone = sublattice.kinds.length;
  const near = sublattice.hopsBeside(shells);
  hops.add(near);
  const firstOf = (index: number): number =>
    Math.min(...spaceGroup(crystal).map(({ images }) => images[index].to));
  const distinct = [...new Set(sublattice.indices.map(firstOf))];
  const solutes = distinct.map((index, k) => {
    const table = hops.at({ cell: vec.zero, index }, "solute");
    return exploration.state(`solute ${k + 1}`, "solute", table, unrelaxedFootprint(crystal, table));
  });
  return () => {
    const soluteAt = ({ index }: Pick<SiteId, "index">): number =>
      solutes[distinct.indexOf(firstOf(index))] as number;
    const vacancyAt = ({ index }: SiteId): number => {
      const isThere = (site: SiteId): boolean => firstOf(site.index) === firstOf(index);
      const kind = sublattice.kinds.findIndex(({ from, to }) => isThere(from) || isThere(to));
      return paths[kind]?.minima.at(isThere(sublattice.kinds[kind].from) ? 0 : -1) as number;
    };
    const inner = new Set<number>();
    sublattice.kinds.forEach((hop, kind) => {
      const { minima } = paths[kind] as Path;
      if (!hop.solute) return;
      parts.set(minima[0], [soluteAt(hop.solute), vacancyAt(hop.from)]);
      parts.set(minima[minima.length - 1], [
        soluteAt(isExchange(hop) ? hop.from : hop.solute),
        vacancyAt(hop.to),
      ]);
      inner.add(minima[0]);
    });
    const range = rangeLevel(
      exploration,
      [...parts.keys()].filter((kind) => !inner.has(kind)),
    );
    const own = sublattice.kinds.map((_, kind) => hops.channelOf(kind));
    const far = solutes.flatMap((kind) =>
      own.slice(0, lone).map((channel) => ({ ...channel, beside: [points.states[kind as number], range] })),
    );
    return {
      graphs: sublattice.pairGraphs(
        near,
        (kind, index) => own.length + lone * distinct.indexOf(firstOf(index)) + kind,
      ),
      // A lone vacancy's own channels have no edge here, and their free energies lack the solute's.
      channels: [...own.map((channel, kind) => (kind < lone ? { saddles: [] } : channel)), ...far],
      states: sublattice.indices.map((index) => ({ level: points.states[soluteAt({ index })], count: 1 })),
    };
  };
}

/** The table of a vacancy's lower state, if it may have two. Nothing while that is not known yet. */
function lowerStart(exploration: Exploration, table: DefectTable): DefectTable | undefined {
  const { lattice } = exploration.crystal;
  const { neighbours, inward } = CONTRACTING;
  const mayContract = lattice.dimension === 3 && firstShell(lattice, vec.zero).length === neighbours;
  if (table.inward !== undefined || !mayContract) return table;
  const starts = [table, { ...table, inward }];
  const [plain, contracted] = starts.map(
    (own, k) => exploration.relaxed(`start ${k + 1} (vacancy)`, own)?.energy ?? Infinity,
  );
  return exploration.isWaiting ? undefined : starts[Number(contracted < plain - 2 * ROUGH)];
}

/**
 * Finds the paths of a vacancy on the sites of one element, and those beside a solute if the table is one.
 * @returns What builds the walk, once every calculation has its answer.
 */
export function vacancyWalk(
  exploration: Exploration,
  table: DefectTable,
  { self, reach, shells }: NonNullable<Experiment["diffusion"]>,
): () => Walk {
  const vacancy: DefectTable = table.kind === "vacancy" ? table : defined({ kind: "vacancy", at: table.at });
  const start = lowerStart(exploration, vacancy);
  const hops = new Hops(exploration, table, start ?? vacancy, reach);
  const { sublattice } = hops;
  // No walk is asked for while a calculation is awaited.
  if (!start) return () => exploration.walkOverStates();
  hops.add(sublattice.hops());
  if (table.kind === "substitution") return soluteWalk(exploration, hops, shells);
  if (!self) return () => exploration.walkOverStates();
  return () => ({
    graphs: sublattice.pairGraphs([], (kind) => kind),
    channels: sublattice.kinds.map((_, kind) => hops.channelOf(kind)),
    states: [{ count: sublattice.indices.length }],
  });
}

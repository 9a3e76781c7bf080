// The hops of a vacancy on one element's sites, and the walk of an atom that they move.
import { getOrCompute, type Vector3 } from "@optatc/core";
import {
  motifOf,
  siteKey,
  sitePosition,
  sitesAround,
  spaceGroup,
  TIE,
  type Crystal,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { rankOf, type Edge, type Graph } from "./walk.js";

/** Hops up to this many times the shortest are always taken. That is both of hcp's, and not bcc's second neighbours. */
const FIRST_SHELL = 1.1;
/** By default a solute changes the hops to and from sites within this many times the shortest hop: two shells in bcc. */
const RANGE = 1.2;
/** The walk of a pair is solved in periodic cells of about this many sites, whose errors fall like 1 / N. */
const BOXES = [500, 1700, 4100];

/** A vacancy's move between two sites. If `solute` is the second, the solute moves into the first. */
export interface Hop {
  readonly from: SiteId;
  readonly to: SiteId;
  readonly solute?: SiteId;
}

/** The hops that the crystal's symmetry makes equal. */
export interface HopKind extends Hop {
  /** How many a primitive cell has. A hop and its reverse count as one. */
  readonly count: number;
}

const siteOf = (index: number): SiteId => ({ cell: vec.zero, index });
const moved = ({ cell, index }: SiteId, by: Vector3, factor = 1): SiteId => ({
  cell: vec.add(cell, by, factor),
  index,
});

/** Whether a hop is a solute's own. */
export function isExchange({ solute, to }: Hop): boolean {
  return solute !== undefined && siteKey(solute) === siteKey(to);
}

/** A text that is equal for a hop, its reverse, and their images under lattice vectors. */
function keyOf(hop: Hop): string {
  const { from, to, solute } = hop;
  const isOwn = !solute || isExchange(hop);
  const spelt = (sites: readonly SiteId[]): string =>
    sites.map((site) => siteKey(moved(site, sites[0].cell, -1))).join(" ");
  const [key] = [
    [from, to],
    [to, from],
  ]
    .map((ends) => spelt(isOwn ? ends : [solute, ...ends]))
    .sort();
  return solute ? `solute ${key}` : key;
}

/** The sites of one element, and the hops of a vacancy between them. */
export class Sublattice {
  /** Its places in the motif. */
  readonly indices: readonly number[];
  /** The distinct hops that have been asked for. */
  readonly kinds: HopKind[] = [];
  /** The sites that a vacancy reaches from each place of the motif, in the cell at the origin. */
  private readonly neighbours = new Map<number, SiteId[]>();
  private readonly numbers = new Map<string, number>();

  /** @param reach - The longest hop. Default: the least with which the vacancy goes everywhere. */
  constructor(
    private readonly crystal: Crystal,
    species: number,
    reach = 0,
  ) {
    this.indices = motifOf(crystal).flatMap((site, index) => (site.species === species ? index : []));
    const lengths = this.shells();
    const longest = Math.max(reach, FIRST_SHELL * lengths[0]);
    for (const length of [longest, ...lengths.filter((own) => own > longest)]) {
      for (const index of this.indices) this.neighbours.set(index, this.around(index, length));
      const edges = this.hops().map((hop) => ({
        from: hop.from.index,
        to: hop.to.index,
        channel: 0,
        shift: this.way(hop),
      }));
      if (rankOf(motifOf(crystal).length, edges) === crystal.lattice.dimension) break;
    }
  }

  /** The distinct distances between its sites, up to `least` or the longest period at least. */
  shells(least = 0): number[] {
    const { basis, spacing } = this.crystal.lattice;
    const radius = Math.max(least, ...basis.map(vec.norm));
    return this.indices
      .flatMap((index) => this.around(index, radius).map((site) => this.distance(siteOf(index), site)))
      .sort((a, b) => a - b)
      .filter((length, k, all) => k === 0 || length > all[k - 1] + 10 * TIE * spacing);
  }

  /** The undeformed distance between two sites. */
  distance(one: SiteId, other: SiteId): number {
    const { lattice } = this.crystal;
    return vec.norm(vec.sub(sitePosition(lattice, one), sitePosition(lattice, other)));
  }

  /** The hops of a lone vacancy from one cell. */
  hops(): Hop[] {
    return this.indices.flatMap((index) => this.hopsFrom(siteOf(index)));
  }

  /** The hops of a vacancy that begin within some shells of a solute, and all its exchanges. */
  hopsBeside(shells?: number): Hop[] {
    const lengths = this.shells((shells ?? 0) * this.crystal.lattice.spacing);
    const longest = Math.max(...this.hops().map(({ from, to }) => this.distance(from, to)));
    const range = Math.max(
      longest,
      shells ? lengths[Math.min(shells, lengths.length) - 1] : RANGE * lengths[0],
    );
    return this.indices.flatMap((index) =>
      this.around(index, range).flatMap((site) =>
        this.hopsFrom(site).map((hop) => ({ ...hop, solute: siteOf(index) })),
      ),
    );
  }

  /** The number of a hop's kind, which may be a new one. */
  kindOf(hop: Hop): number {
    return getOrCompute(this.numbers, keyOf(hop), () => {
      const keys = spaceGroup(this.crystal).map(({ turn, images }) => {
        const image = ({ cell, index }: SiteId): SiteId => ({
          cell: vec.add(mat.apply(turn, cell), images[index].offset),
          index: images[index].to,
        });
        return keyOf({ from: image(hop.from), to: image(hop.to), solute: hop.solute && image(hop.solute) });
      });
      for (const key of keys) this.numbers.set(key, this.kinds.length);
      return this.kinds.push({ ...hop, count: new Set(keys).size }) - 1;
    });
  }

  /**
   * The walk of one atom and one vacancy, in growing periodic cells. A node is the atom's place in the motif with the
   * vacancy's site, and only the atom's moves count.
   * @param near - The hops that the atom changes. Each has the number of its kind as its channel.
   * @param farChannel - The channel of any other hop, from its kind without the atom and from the atom's place.
   */
  pairGraphs(
    near: readonly Hop[],
    farChannel: (kind: number, index: number) => number,
  ): { sites: number; graph: Graph }[] {
    const { dimension } = this.crystal.lattice;
    const extent = Math.max(
      ...[...near, ...this.hops()].flatMap(({ from, to }) => [...from.cell, ...to.cell].map(Math.abs)),
    );
    return BOXES.map((sites, k) => {
      const side = Math.max(
        Math.round((sites / this.indices.length) ** (1 / dimension)),
        2 * (extent + k) + 1,
      );
      return { sites: side ** dimension, graph: this.pairGraph(side, near, farChannel) };
    });
  }

  private pairGraph(
    side: number,
    near: readonly Hop[],
    farChannel: (kind: number, index: number) => number,
  ): Graph {
    const { indices } = this;
    const cells = side ** this.crystal.lattice.dimension;
    const nodeOf = (atom: SiteId, { cell, index }: SiteId): number => {
      const [i, j, k] = vec.sub(cell, atom.cell).map((steps) => ((steps % side) + side) % side);
      return (
        (indices.indexOf(atom.index) * indices.length + indices.indexOf(index)) * cells +
        i +
        side * (j + side * k)
      );
    };
    const nodes = indices.length ** 2 * cells;
    const endsOf = ({ from, to }: Hop, atom: SiteId): number[] =>
      nodeOf(atom, to) === nodeOf(atom, atom)
        ? [nodeOf(atom, from), nodeOf(from, to)]
        : [from, to].map((site) => nodeOf(atom, site));
    const changed = new Map<number, number>();
    const stiff = new Set<number>();
    for (const hop of near) {
      const [one, other] = endsOf(hop, hop.solute as SiteId);
      changed.set(one * nodes + other, this.kindOf(hop)).set(other * nodes + one, this.kindOf(hop));
      stiff.add(one).add(other);
    }
    const edges: Edge[] = [];
    for (const hop of this.hops()) {
      const [kind, way] = [this.kindOf(hop), this.way(hop)];
      for (const atom of indices.map(siteOf)) {
        for (let code = 0; code < cells; code++) {
          const cell: Vector3 = [code % side, Math.floor(code / side) % side, Math.floor(code / side ** 2)];
          const own = { from: moved(hop.from, cell), to: moved(hop.to, cell) };
          const [from, to] = endsOf(own, atom);
          if (from === nodeOf(atom, atom) || from > to) continue;
          const shift = nodeOf(atom, own.to) === nodeOf(atom, atom) ? vec.scale(way, -1) : vec.zero;
          edges.push({
            from,
            to,
            shift,
            channel: changed.get(from * nodes + to) ?? farChannel(kind, atom.index),
          });
        }
      }
    }
    return { nodes, edges, stiff };
  }

  private around(index: number, radius: number): SiteId[] {
    const { lattice } = this.crystal;
    return sitesAround(lattice, sitePosition(lattice, siteOf(index)), radius + 10 * TIE * lattice.spacing)
      .slice(1)
      .map(({ site }) => site)
      .filter((site) => this.indices.includes(site.index));
  }

  private hopsFrom(from: SiteId): Hop[] {
    return (this.neighbours.get(from.index) ?? []).map((site) => ({ from, to: moved(site, from.cell) }));
  }

  /** The deformed vector of a hop. */
  private way({ from, to }: Hop): Vector3 {
    const { lattice } = this.crystal;
    return mat.apply(lattice.deformation, vec.sub(sitePosition(lattice, to), sitePosition(lattice, from)));
  }
}

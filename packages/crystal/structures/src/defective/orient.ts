import { cached, type Matrix3, type Vector3 } from "@optatc/core";
import { nearestSites, type Lattice, type NearbySite } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { decompose, fitAffine, mapped, type Affine, type Pair } from "./affine.js";
import { neighboursOf, type Neighbour, type Sample } from "./sample.js";

/** The atoms of a neighbourhood in two and three dimensions. Three shells tell fcc from hcp and average out heat. */
const NEIGHBOURHOOD = { 2: 19, 3: 27 };
/** An atom within this many spacings of a site is on it. The first round is wider, as its frame rests on three atoms. */
const ROUNDS = [0.4, 0.3, 0.25];
/** The share of a neighbourhood that must lie on sites. hcp has at most three quarters of fcc's. */
const ON_SITES = 0.88;
/** The most strain that is taken out. The Bain strain between bcc and fcc is 0.28. */
const MOST_STRAIN = 0.12;
/** A bond may be this much longer or shorter than its image, and the cosine between two may be off by as much. */
const BOND_SLACK = 0.22;

/** Whether an atom is of the element that the crystal has at a site of its motif. */
export type Belongs = (atom: number, index: number) => boolean;

/** An atom whose neighbours lie on the lattice. */
export interface Seed {
  /** Its number. */
  readonly atom: number;
  /** Takes positions relative to it to the crystal. */
  readonly map: Affine;
  /** Its neighbours, relative to it, and their sites. */
  readonly pairs: readonly Pair[];
  /** Greater for a better match. */
  readonly merit: number;
}

/** An atom and its nearest neighbours. Finding them takes a pass over all atoms, so the lattices that are tried share them. */
const neighbourhoodOf = cached((sample: Sample, atom: number): Neighbour[] =>
  neighboursOf(sample, vec.at(sample.positions, atom), NEIGHBOURHOOD[3]),
);

/** The orthonormal frame, by rows, that two bonds span. */
function frameOf(first: Vector3, second: Vector3): Matrix3 {
  const [x, z] = [vec.unit(first), vec.unit(vec.cross(first, second))];
  return [x, vec.cross(z, x), z];
}

const cosine = (u: Vector3, v: Vector3): number => vec.dot(vec.unit(u), vec.unit(v));

/** Finds how the lattice lies around single atoms of a structure. */
export class Orienter {
  private readonly size: number;
  private readonly shells: NearbySite[][];

  constructor(
    private readonly lattice: Lattice,
    private readonly belongs: Belongs,
  ) {
    this.size = NEIGHBOURHOOD[lattice.basis.length === 3 ? 3 : 2];
    this.shells = (lattice.motif ?? [vec.zero]).map((atom) => nearestSites(lattice, atom, this.size, 1.25));
  }

  /** The lattice around an atom, if it lies on one. Of equivalent orientations it takes the least rotated. */
  seed(sample: Sample, atom: number): Seed | undefined {
    const near = neighbourhoodOf(sample, atom).slice(0, this.size);
    if (near.length < this.size) return undefined;
    let best: Omit<Seed, "atom"> | undefined;
    this.shells.forEach((shell, index) => {
      for (const guess of this.guesses(near, shell)) {
        const match = this.refine(near, shell, guess);
        if (!match || match.merit <= (best?.merit ?? 0)) continue;
        const origin = this.lattice.motif?.[index] ?? vec.zero;
        const pairs = match.pairs.map(([from, to]): Pair => [from, vec.add(to, origin)]);
        best = { ...match, pairs, map: fitAffine(pairs, match.map) };
      }
    });
    return best && { ...best, atom };
  }

  /** The similarities that take two of an atom's bonds to two like bonds of a site. */
  private *guesses(near: readonly Neighbour[], shell: readonly NearbySite[]): Generator<Affine> {
    const total = (list: readonly { offset: Vector3 }[]): number =>
      list.slice(0, this.size).reduce((sum, { offset }) => sum + vec.norm(offset), 0);
    const scale = total(shell) / total(near);
    // The nearest neighbour is the one that heat or a solute has moved most, so pass it over.
    const [, , first, ...others] = near.map(({ offset }) => offset);
    const second = others.find((other) => Math.abs(cosine(first, other)) < 0.7);
    if (!second) return;
    const like = (bond: Vector3): Vector3[] =>
      shell
        .map(({ offset }) => offset)
        .filter((image) => Math.abs(vec.norm(image) / (scale * vec.norm(bond)) - 1) < BOND_SLACK);
    const [frame, seconds] = [frameOf(first, second), like(second)];
    for (const u of like(first)) {
      for (const v of seconds) {
        if (!(Math.abs(cosine(u, v) - cosine(first, second)) < BOND_SLACK)) continue;
        const rotation = mat.multiply(mat.transpose(frameOf(u, v)), frame);
        yield { linear: mat.of((i, j) => scale * rotation[i][j]), shift: vec.zero };
      }
    }
  }

  /** Pairs atoms with their nearest sites and refits, in rounds. Nothing comes of it if too few lie on sites. */
  private refine(
    near: readonly Neighbour[],
    shell: readonly NearbySite[],
    guess: Affine,
  ): Omit<Seed, "atom"> | undefined {
    const { spacing, basis } = this.lattice;
    let [map, pairs, natives] = [guess, [] as Pair[], 0];
    for (const [round, tolerance] of ROUNDS.entries()) {
      [pairs, natives] = [[], 0];
      const limit = (tolerance * spacing) ** 2;
      for (const { atom, offset } of near) {
        const [x, y, z] = mapped(map, offset);
        const home = shell.find(
          ({ offset: at }) => (at[0] - x) ** 2 + (at[1] - y) ** 2 + (at[2] - z) ** 2 < limit,
        );
        if (!home) continue;
        pairs.push([offset, home.offset]);
        natives += Number(this.belongs(atom, home.site.index));
      }
      if (pairs.length < (round === 0 ? 0.5 : ON_SITES) * this.size) return undefined;
      map = fitAffine(pairs, map);
    }
    const { rotation, strain } = decompose(map.linear, basis.length);
    if (!(strain < MOST_STRAIN)) return undefined;
    const trace = rotation[0][0] + rotation[1][1] + rotation[2][2];
    return { map, pairs, merit: pairs.length + natives + trace / 10 };
  }
}

/** Up to `wanted` seeds among at most `tries` atoms, which are spread evenly through the list. */
export function seedsOf(orienter: Orienter, sample: Sample, wanted: number, tries: number): Seed[] {
  const seeds: Seed[] = [];
  const golden = (Math.sqrt(5) - 1) / 2;
  for (let k = 0; k < Math.min(tries, sample.count) && seeds.length < wanted; k++) {
    const atom = sample.count <= tries ? k : Math.floor((((k + 1) * golden) % 1) * sample.count);
    const seed = orienter.seed(sample, atom);
    if (seed) seeds.push(seed);
  }
  return seeds.sort((a, b) => b.merit - a.merit);
}

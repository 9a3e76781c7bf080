import { ConvergenceError, type Matrix3, type Vector3 } from "@optatc/core";
import { addScaled, dot, mat, vec } from "@optatc/linalg";

/** Conjugate gradients stop at this share of the first squared residual. The tensor's error is of that order. */
const CONVERGED = 1e-14;
const MOST_STEPS = 20_000;

/** A jump between two nodes, which may be one. It is taken as often one way as the other. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  /** Its number among the fluxes. */
  readonly channel: number;
  /** How far it moves the walker that is watched. */
  readonly shift: Vector3;
}

/** The states and jumps of a random walk, in one primitive cell. */
export interface Graph {
  readonly nodes: number;
  readonly edges: readonly Edge[];
  /** The nodes whose fluxes may differ by many powers of ten. They are eliminated exactly, and the rest by iteration. */
  readonly stiff: ReadonlySet<number>;
}

/** How fast a walk spreads. Divided by the weight of all its states, `tensor` is the diffusion coefficient. */
export interface Spread {
  readonly tensor: Matrix3;
  /** What each channel adds to the diagonal of `tensor`. That is also the derivative by the logarithm of its flux. */
  readonly parts: readonly Vector3[];
  /** The same if no jump depended on the one before. */
  readonly uncorrelated: readonly Vector3[];
}

type Link = Omit<Edge, "channel"> & { readonly flux: number };

/**
 * Eliminates the stiff nodes by the star-mesh transformation, which subtracts no flux from another.
 * Returns the links that remain, and each eliminated node's links at its turn, the last first.
 */
function reduced(links: readonly Link[], stiff: ReadonlySet<number>): { rest: Link[]; stars: Link[][] } {
  const touches = ({ from, to }: Link): boolean => stiff.has(from) || stiff.has(to);
  const near = links.filter(touches);
  const nodes = [...new Set([...stiff, ...near.flatMap(({ from, to }) => [from, to])])];
  const [size, numbers] = [nodes.length, new Map(nodes.map((node, k) => [node, k]))];
  const [fluxes, drifts] = [new Float64Array(size * size), new Float64Array(3 * size * size)];
  const join = (i: number, j: number, flux: number, shift: Vector3): void => {
    const at = Math.min(i, j) * size + Math.max(i, j);
    fluxes[at] += flux;
    for (let c = 0; c < 3; c++) drifts[3 * at + c] += (i < j ? flux : -flux) * shift[c];
  };
  const starOf = (i: number): Link[] =>
    nodes.slice(i + 1).flatMap((to, k) => {
      const at = i * size + i + 1 + k;
      return fluxes[at] > 0
        ? { from: nodes[i], to, flux: fluxes[at], shift: vec.scale(vec.at(drifts, at), 1 / fluxes[at]) }
        : [];
    });
  const numberOf = (node: number): number => numbers.get(node) as number;
  for (const { from, to, flux, shift } of near) join(numberOf(from), numberOf(to), flux, shift);
  const stars = [...stiff].map((_, i) => {
    const star = starOf(i);
    const [total, ends] = [star.reduce((sum, { flux }) => sum + flux, 0), star.map(({ to }) => numberOf(to))];
    for (let k = 0; k < star.length; k++)
      for (let l = 0; l < k; l++)
        join(ends[l], ends[k], star[l].flux * (star[k].flux / total), vec.sub(star[k].shift, star[l].shift));
    return star;
  });
  const meshed = nodes.flatMap((_, i) => (i < stiff.size ? [] : starOf(i)));
  return { rest: [...links.filter((link) => !touches(link)), ...meshed], stars: stars.reverse() };
}

/** The offset of each node along one axis that minimises Σ flux (shift + the change of the offset)², by conjugate gradients. */
function offsetsOf(nodes: number, links: readonly Link[], axis: number): Float64Array {
  const [offsets, residual, diagonal, image] = [0, 0, 0, 0].map(() => new Float64Array(nodes));
  for (const { from, to, flux, shift } of links) {
    residual[from] += flux * shift[axis];
    residual[to] -= flux * shift[axis];
    diagonal[from] += flux;
    diagonal[to] += flux;
  }
  const scaled = (): Float64Array => residual.map((value, k) => value && value / diagonal[k]);
  const enough = CONVERGED * links.reduce((sum, { flux, shift }) => sum + flux * vec.dot(shift, shift), 0);
  let direction = scaled();
  for (let left = dot(residual, direction), steps = 0; left > enough; steps++) {
    if (steps === MOST_STEPS)
      throw new ConvergenceError("The random walk did not converge, since its rates are too unlike.", []);
    image.fill(0);
    for (const { from, to, flux } of links) {
      const flow = flux * (direction[from] - direction[to]);
      image[from] += flow;
      image[to] -= flow;
    }
    const length = left / dot(direction, image);
    addScaled(offsets, length, direction);
    addScaled(residual, -length, image);
    const next = scaled();
    const before = left;
    left = dot(residual, next);
    addScaled(next, left / before, direction);
    direction = next;
  }
  return offsets;
}

/**
 * Solves a walk that meets detailed balance. Its spread is the least of Σ flux (shift + Δη)² over an offset η for each
 * node, and the offsets hold all the correlations (Trinkle's variational principle).
 * @param fluxes - For each channel, the weight of a state times the rate of its jump.
 */
export function spreadOf({ nodes, edges, stiff }: Graph, fluxes: readonly number[]): Spread {
  const links = edges
    .map(({ from, to, shift, channel }) => ({ from, to, shift, flux: fluxes[channel] }))
    .filter(({ from, to }) => from !== to);
  const { rest, stars } = reduced(links, stiff);
  const offsets = [0, 1, 2].map((axis) => offsetsOf(nodes, rest, axis));
  for (const star of stars) {
    const total = star.reduce((sum, { flux }) => sum + flux, 0);
    for (const { from, to, flux, shift } of star)
      offsets.forEach((own, c) => (own[from] += (flux / total) * (own[to] + shift[c])));
  }
  const tensor = new Float64Array(9);
  const [parts, uncorrelated] = [0, 0].map(() => fluxes.map(() => [0, 0, 0]));
  for (const { from, to, shift, channel } of edges) {
    const way = offsets.map((own, c) => shift[c] + (own[to] - own[from]));
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) tensor[3 * i + j] += fluxes[channel] * way[i] * way[j];
      parts[channel][i] += fluxes[channel] * way[i] ** 2;
      uncorrelated[channel][i] += fluxes[channel] * shift[i] ** 2;
    }
  }
  return { tensor: mat.at(tensor), parts: parts.map(vec.from), uncorrelated: uncorrelated.map(vec.from) };
}

/** The graph of a walk with so few nodes that all are eliminated exactly. */
export function smallGraph(nodes: number, edges: readonly Edge[]): Graph {
  return { nodes, edges, stiff: new Set(Array(nodes).keys()) };
}

/** In how many directions some jumps lead on without end. */
export function rankOf(nodes: number, edges: readonly Edge[]): number {
  const { tensor } = spreadOf(
    smallGraph(
      nodes,
      edges.map((edge) => ({ ...edge, channel: 0 })),
    ),
    [1],
  );
  const least = 1e-9 * edges.reduce((sum, { shift }) => sum + vec.dot(shift, shift), 0);
  const axes: Vector3[] = [];
  for (const row of tensor) {
    const rest = axes.reduce((own, axis) => vec.add(own, axis, -vec.dot(own, axis)), row);
    if (vec.norm(rest) > least) axes.push(vec.unit(rest));
  }
  return axes.length;
}

import { ConvergenceError, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { deformedCell, isDeformed, fractionsOf, SiteIndex, type Dislocation } from "@optatc/lattice";
import { columnNet, type Column } from "./columns.js";

/** A dislocation's core, in its frame. Positions are those of the displaced crystal. */
export interface CoreAnalysis {
  /** The centre of the Burgers vector's distribution. */
  readonly position: Vector3;
  /** If it started split: the points where a quarter and three quarters of the slip are done. */
  readonly partials?: readonly Vector3[];
  /** For neighbouring columns near the core: their relative displacement along b, in units of b, between ±½. */
  readonly differentialDisplacements: readonly { from: Vector3; to: Vector3; value: number }[];
}

/** The share of the Burgers vector that passes through one triangle of columns. */
interface Share {
  readonly x: number;
  readonly y: number;
  readonly weight: number;
}

/** Differential displacements are listed within this many spacings of the core or its fault. */
const MAP_RADIUS = 5;

/** The plastic part of a relative displacement in units of b: a smooth staircase, flat at whole numbers. */
function plastic(relative: number): number {
  return relative - Math.sin(2 * Math.PI * relative) / (2 * Math.PI);
}

/** The two partials, on the axis along which the Burgers vector is spread. `blur` is the width of one share. */
function locatePartials(shares: readonly Share[], [cx, cy]: Vector3, blur: number): Vector3[] {
  let [difference, product] = [0, 0];
  for (const { x, y, weight } of shares) {
    difference += weight ** 2 * ((x - cx) ** 2 - (y - cy) ** 2);
    product += weight ** 2 * 2 * (x - cx) * (y - cy);
  }
  const angle = Math.atan2(product, difference) / 2;
  const axis: Vector3 = [Math.cos(angle), Math.sin(angle), 0];
  const along = shares.map(({ x, y }) => (x - cx) * axis[0] + (y - cy) * axis[1]);
  const reach = along.reduce((most, distance) => Math.max(most, Math.abs(distance)), blur);
  return [1 / 4, 3 / 4].map((done) => {
    let [low, high] = [-reach, reach];
    while (high - low > 1e-6 * blur) {
      const middle = (low + high) / 2;
      const passed = shares.reduce(
        (sum, { weight }, k) => sum + weight * Math.min(1, Math.max(0, (middle - along[k]) / blur + 0.5)),
        0,
      );
      if (passed < plastic(done)) low = middle;
      else high = middle;
    }
    return vec.add([cx, cy, 0], axis, low);
  });
}

/**
 * Finds the core from the atoms' positions in the perfect crystal and their total displacements. The plastic slip
 * round each triangle of columns is the part of b that passes through it, wherever the core has gone.
 */
export function analyseCore(
  dislocation: Dislocation,
  positions: Float64Array,
  displacements: Float64Array,
): CoreAnalysis {
  const { crystal, burgers, slip, cores } = dislocation;
  const inverse = mat.inverse(deformedCell(crystal.lattice));
  const columns = new SiteIndex();
  const atomOf: number[] = [];
  const net = columnNet(crystal.lattice);
  const fractions = fractionsOf(crystal.lattice);
  for (let atom = 0; atom < positions.length / 3; atom++) {
    const place = mat.apply(inverse, vec.at(positions, atom));
    for (const m of net.sites) {
      const site = vec.sub(place, fractions[m]);
      const [i, j] = site.map(Math.round);
      if (Math.abs(site[0] - i) + Math.abs(site[1] - j) < 1e-3) atomOf[columns.add(i, j, m)] = atom;
    }
  }
  const siteOf = (column: number): number => columns.coordinates[3 * column + 2];
  const step = (column: number, [i, j, m]: Column): number =>
    columns.find(columns.coordinates[3 * column] + i, columns.coordinates[3 * column + 1] + j, m);
  const along = atomOf.map(
    (atom) => vec.dot(vec.at(displacements, atom), burgers) / vec.dot(burgers, burgers),
  );
  const places = atomOf.map((atom) => vec.add(vec.at(positions, atom), vec.at(displacements, atom)));

  const shares: Share[] = [];
  let [total, momentX, momentY] = [0, 0, 0];
  for (let a = 0; a < columns.count; a++) {
    for (const [first, second, third] of net.triangles) {
      if (first[2] !== siteOf(a)) continue;
      const [b, c] = [step(a, second), step(a, third)];
      if (b < 0 || c < 0) continue;
      const weight =
        -plastic(along[b] - along[a]) - plastic(along[c] - along[b]) - plastic(along[a] - along[c]);
      const x = (places[a][0] + places[b][0] + places[c][0]) / 3;
      const y = (places[a][1] + places[b][1] + places[c][1]) / 3;
      total += weight;
      momentX += weight * x;
      momentY += weight * y;
      if (Math.abs(weight) > 1e-7) shares.push({ x, y, weight });
    }
  }
  if (!(Math.abs(total - 1) < 0.25)) {
    throw new ConvergenceError(
      `The dislocation's core is not inside the atomistic region. Raise r_core${isDeformed(crystal.lattice) ? ", or lower the stress" : ""}.`,
    );
  }
  const position: Vector3 = [momentX / total, momentY / total, 0];
  const { spacing } = crystal.lattice;
  const partials = cores.length > 1 ? locatePartials(shares, position, spacing) : undefined;

  const [start, end] = partials ?? [position, position];
  const ribbon = vec.sub(end, start);
  const isNear = ([x, y]: Vector3): boolean => {
    const offset = vec.sub([x, y, 0], start);
    const share = Math.min(1, Math.max(0, vec.dot(offset, ribbon) / (vec.dot(ribbon, ribbon) || 1)));
    return vec.norm(vec.add(offset, ribbon, -share)) < MAP_RADIUS * spacing;
  };
  const differentialDisplacements = places.flatMap((from, a) =>
    (isNear(from) ? net.edges : []).flatMap(([first, side]) => {
      const before = first[2] === siteOf(a) ? step(a, side) : -1;
      if (before < 0) return [];
      // Where the crystal has slipped by whole Burgers vectors, another column has become the neighbour.
      const b = step(a, vec.add(side, [slip[0], 0, 0], -Math.round(along[before] - along[a])));
      if (b < 0 || !isNear(places[b])) return [];
      const value = along[b] - along[a];
      return [{ from, to: places[b], value: value - Math.round(value) }];
    }),
  );
  return { position, ...(partials ? { partials } : {}), differentialDisplacements };
}

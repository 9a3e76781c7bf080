import { InputError, type Matrix3, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { fromAxes, nearestSite, cellMatrix, deformedCell, planeNormal, type Lattice } from "@optatc/lattice";
import { gapsBetween } from "./cut.js";

/** A Burgers vector, line and slip plane, as users give them. */
export interface SlipOptions {
  /** The Burgers vector in the conventional cell's axes. It must be a lattice vector. */
  readonly burgers: readonly number[];
  /** The line's direction in those axes. Default: along `burgers`. A two-dimensional lattice takes none. */
  readonly line?: readonly number[];
  /** The slip plane's Miller or Miller-Bravais indices. Default: that of `burgers` and `line`; for a screw, that with the widest gap. */
  readonly plane?: readonly number[];
}

/** A lattice turned so that the line runs along z and the slip plane is normal to y. */
export interface SlipSystem {
  /** The turned lattice, still with its own dimension. */
  readonly lattice: Lattice;
  /** The rows are the new axes in the deformed crystal. */
  readonly frame: Matrix3;
  /** The same before deformation. */
  readonly undeformedFrame: Matrix3;
  /** The Burgers vector in the new basis. */
  readonly slip: Vector3;
}

/** Directions and planes have integer coordinates up to this size. */
const LARGEST_INDEX = 60;
/** The longest Burgers vector, in spacings. */
const LONGEST_BURGERS = 6;
/** How far a given vector may be from the exact one, so that 0.3333 can stand for a third. */
const TOLERANCE = 2e-3;

const written = (values: readonly number[]): string => `[${values.join(", ")}]`;
const rounded = (v: Vector3): Vector3 => vec.from(v.map((value) => Math.round(value) + 0));

/** The shortest integer vector along a direction, if there is one. */
export function primitive(direction: Vector3): Vector3 | undefined {
  const unit = vec.scale(direction, 1 / Math.max(...direction.map(Math.abs)));
  for (let length = 1; length <= LARGEST_INDEX; length++) {
    const candidate = vec.scale(unit, length);
    if (vec.norm(vec.sub(candidate, rounded(candidate))) < TOLERANCE) return rounded(candidate);
  }
  return undefined;
}

/** Completes a primitive integer row m: returns integer vectors [a, b, c] of determinant ±1 with m · a = 1, m · b = m · c = 0. */
export function completed(m: Vector3): Vector3[] {
  const vectors = [...mat.identity];
  const size = (v: Vector3): number => Math.abs(vec.dot(m, v));
  for (;;) {
    vectors.sort((v, w) => size(w) - size(v));
    if (size(vectors[1]) === 0)
      return [vec.scale(vectors[0], vec.dot(m, vectors[0])), vectors[1], vectors[2]];
    vectors[0] = vec.add(
      vectors[0],
      vectors[1],
      -Math.trunc(vec.dot(m, vectors[0]) / vec.dot(m, vectors[1])),
    );
  }
}

/** Three steps of a plane lattice that add up to zero and make no acute angle: the sides of its Delaunay triangles. */
export function shortestSides(
  first: Vector3,
  second: Vector3,
  inner: (v: Vector3, w: Vector3) => number,
): Vector3[] {
  for (;;) {
    if (inner(second, second) < inner(first, first) * (1 - 1e-9)) [first, second] = [second, first];
    const ratio = inner(first, second) / inner(first, first);
    if (Math.abs(ratio) <= 0.5 + 1e-9) break;
    second = vec.add(second, first, -Math.round(ratio));
  }
  if (inner(first, second) > 0) second = vec.scale(second, -1);
  return [first, second, vec.scale(vec.add(first, second), -1)];
}

function burgersCoordinates(lattice: Lattice, burgers: readonly number[]): Vector3 {
  const vector = fromAxes(lattice, burgers, "The dislocation's burgers");
  const {
    site: { cell: site },
    shift,
  } = nearestSite({ ...lattice, motif: undefined }, vector);
  if (vec.norm(vector) === 0 || vec.norm(vector) > LONGEST_BURGERS * lattice.spacing) {
    throw new InputError(
      `The Burgers vector ${written(burgers)} must be non-zero and at most ${LONGEST_BURGERS} atomic spacings long. Give it in units of the cell's axes.`,
    );
  }
  if (vec.norm(site) > 0 && vec.norm(shift) < TOLERANCE * lattice.spacing) return rounded(site);
  const example = mat
    .apply(mat.inverse(mat.transpose(mat.from(lattice.axes))), lattice.basis[0])
    .slice(0, lattice.dimension)
    .map((value) => Number(value.toFixed(6)));
  throw new InputError(
    `The Burgers vector ${written(burgers)} is no lattice vector of the ${lattice.name} lattice. ` +
      `Give one that joins two like sites, such as ${written(example)}. For partials, give their sum.`,
  );
}

/** The line's period, in integer coordinates. */
function lineCoordinates(lattice: Lattice, { line, burgers }: SlipOptions): Vector3 {
  if (lattice.dimension === 2) {
    if (!line || (line.length === 3 && line[0] === 0 && line[1] === 0 && line[2] > 0)) return [0, 0, 1];
    throw new InputError(
      "In a two-dimensional lattice the dislocation's line is the z axis. Leave out line.",
    );
  }
  const direction = fromAxes(lattice, line ?? burgers, "The dislocation's line");
  const period = primitive(mat.apply(mat.inverse(cellMatrix(lattice)), direction));
  if (period) return period;
  throw new InputError(
    `The line ${written(line ?? burgers)} is no lattice direction with indices up to ${LARGEST_INDEX}. Give small whole numbers, such as [1, 1, -2].`,
  );
}

/** The slip plane, as the primitive integer row that numbers the planes of sites. */
function planeCoordinates(lattice: Lattice, options: SlipOptions, slip: Vector3, period: Vector3): Vector3 {
  const cell = cellMatrix(lattice);
  const inverse = mat.inverse(cell);
  const { plane } = options;
  if (plane) {
    const normal = planeNormal(lattice, plane, "The dislocation's plane");
    const row = primitive(mat.apply(mat.transpose(cell), normal));
    if (row && vec.dot(row, slip) === 0 && vec.dot(row, period) === 0) return row;
    throw new InputError(
      `The plane ${written(plane)} is no lattice plane that holds both the Burgers vector and the line. Give one that does, or leave out plane.`,
    );
  }
  const spanned = vec.scale(vec.cross(period, slip), Math.sign(mat.determinant(cell)));
  if (vec.norm(spanned) > 0) {
    const divisor = (a: number, b: number): number => (b === 0 ? Math.abs(a) : divisor(b, a % b));
    return rounded(vec.scale(spanned, 1 / spanned.reduce(divisor)));
  }
  const normalOf = (row: Vector3): Vector3 => mat.apply(mat.transpose(inverse), row);
  const [, first, second] = completed(period);
  const widestGap = (row: Vector3): number => {
    const normal = normalOf(row);
    const heights = (lattice.motif ?? [vec.zero]).map((place) => vec.dot(place, vec.unit(normal)));
    return Math.max(
      ...gapsBetween(heights, 1 / vec.norm(normal), lattice.spacing).map((gap) => gap.above - gap.below),
    );
  };
  return shortestSides(first, second, (v, w) => vec.dot(normalOf(v), normalOf(w))).reduce((best, row) =>
    widestGap(row) > widestGap(best) * (1 + 1e-6) ? row : best,
  );
}

/** The axes in which a cell's line runs along z and its planes of sites are stacked along y. */
function frameOf(cell: Matrix3, period: Vector3, plane: Vector3): Matrix3 {
  const y = vec.unit(mat.apply(mat.transpose(mat.inverse(cell)), plane));
  const z = vec.unit(mat.apply(cell, period));
  return [vec.cross(y, z), y, z];
}

/** Turns a lattice into the frame and the basis that `Dislocation` describes. */
export function slipSystem(lattice: Lattice, options: SlipOptions): SlipSystem {
  if (lattice.dimension < 2)
    throw new InputError("A chain has no dislocations. Use a lattice in two or three dimensions.");
  if (lattice.dimension === 2 && options.burgers[2])
    throw new InputError(
      "A plane lattice moves in its plane only, so it has no screw. The example anti-plane-screw gives it columns that slide: optatc run anti-plane-screw.",
    );
  const slip = burgersCoordinates(lattice, options.burgers);
  const period = lineCoordinates(lattice, options);
  const { cell, ...turned } = turnedTo(lattice, period, planeCoordinates(lattice, options, slip, period));
  return { ...turned, slip: rounded(mat.apply(mat.inverse(mat.transpose(cell)), slip)) };
}

/**
 * Turns a lattice so that a `period` runs along z and a `plane` that holds it is normal to y. Both are primitive, and in
 * integer coordinates. So is `cell`, the new basis.
 */
export function turnedTo(
  lattice: Lattice,
  period: Vector3,
  plane: Vector3,
): Omit<SlipSystem, "slip"> & { cell: Matrix3 } {
  const undeformedFrame = frameOf(cellMatrix(lattice), period, plane);
  const frame = frameOf(deformedCell(lattice), period, plane);
  const turned = mat.multiply(undeformedFrame, cellMatrix(lattice));
  const along = (v: Vector3, axis: number): number => vec.dot(turned[axis], v);
  const level = (v: Vector3): Vector3 =>
    vec.add(v, period, -Math.round(along(v, 2) / along(period, 2) + 1e-9));

  // Euclid's algorithm on the period's coordinates in the slip plane leaves the period and one more vector.
  const [up, first, second] = completed(plane);
  const [, p, q] = rounded(mat.apply(mat.inverse(mat.transpose([up, first, second])), period));
  const [[s, t]] = completed([q, -p, 0]);
  const sideways = vec.combine([first, second], [s, t]);
  const glide = level(vec.scale(sideways, Math.sign(along(sideways, 0))));
  const climb = level(vec.add(up, glide, -Math.ceil(along(up, 0) / along(glide, 0) - 1e-9)));

  const tidy = (value: number): number => (Math.abs(value) < 1e-12 * lattice.spacing ? 0 : value);
  const basis = [glide, climb, period].map((v) => vec.from(mat.apply(turned, v).map(tidy)));
  const full = mat.multiply(mat.multiply(frame, lattice.deformation), mat.transpose(undeformedFrame));
  const deformation = mat.of((i, j) => {
    const nearest = Number(i === j);
    return Math.abs(full[i][j] - nearest) < 1e-14 ? nearest : full[i][j];
  });
  return {
    lattice: {
      ...lattice,
      basis: basis.slice(0, lattice.dimension),
      axes: lattice.axes.map((axis) => mat.apply(undeformedFrame, axis)),
      deformation,
      ...(lattice.motif && { motif: lattice.motif.map((place) => mat.apply(undeformedFrame, place)) }),
    },
    frame,
    undeformedFrame,
    cell: [glide, climb, period],
  };
}

/** The Miller indices of a turned lattice's slip plane, if they are small whole numbers. They are for the `cell` with these vectors in its axes. */
export function slipPlaneOf({ axes }: Lattice, cell: readonly Vector3[] = mat.identity): Vector3 | undefined {
  return axes.length === 3 ? primitive(vec.from(cell.map((own) => vec.combine(axes, own)[1]))) : undefined;
}

/** The sides of the Delaunay triangles of a turned lattice seen along z, as integer steps in anticlockwise order. */
export function projectedSides(lattice: Lattice): Vector3[] {
  const [x, y] = cellMatrix(lattice);
  const inner = (v: Vector3, w: Vector3): number =>
    vec.dot(x, v) * vec.dot(x, w) + vec.dot(y, v) * vec.dot(y, w);
  const [a, b, c] = shortestSides([1, 0, 0], [0, 1, 0], inner);
  return vec.cross(a, b)[2] > 0 ? [a, b, c] : [b, a, c];
}

import { AtomisticModel, EngineModel, engineOf, positionsOf, type Atoms } from "@optatc/atomistic";
import { EngineError, type SitePotential, type Vector3 } from "@optatc/core";
import {
  deformedCell,
  fixedStencilOf,
  motifOf,
  stencil,
  type Crystal,
  type Dislocation,
} from "@optatc/lattice";
import { dot, mat, vec } from "@optatc/linalg";

/** A window is 1 out to this share of its radius, and falls smoothly from there. */
const FLAT = 0.4;
/** The steps of the quadrature of a window against dr / r. */
const STEPS = 400;
/** A disc is summed in strips of about this many atoms, whose lists of neighbours take under 100 MB. */
const STRIP = 25_000;

/** The window χ at a share of its radius. It has four continuous derivatives, so that a lattice sums it like a continuum. */
function window(share: number): number {
  const t = Math.min(1, Math.max(0, (1 - share) / (1 - FLAT)));
  return t ** 5 * (126 + t * (-420 + t * (540 + t * (-315 + 70 * t))));
}

/** ∫ χ(r / radius) dr / r, from r₀ outward. */
export function windowLogarithm(radius: number, r0: number): number {
  const step = -Math.log(FLAT) / STEPS;
  let sum = Math.log((FLAT * radius) / r0);
  for (let k = 0; k < STEPS; k++) sum += step * window(FLAT * Math.exp((k + 0.5) * step));
  return sum;
}

/** The atoms' energies summed under each set of weights. Nothing if an engine does not give the energy of each atom. */
function weightedSums(
  atoms: Atoms,
  potential: SitePotential,
  weights: readonly Float64Array[],
): number[] | undefined {
  const rest = new Float64Array(atoms.shifts.length);
  const source = engineOf(potential);
  if (!source.sites) {
    const model = new EngineModel(atoms, source);
    try {
      const { energies } = model.answer(rest);
      return energies && weights.map((weight) => dot(weight, energies));
    } finally {
      model.dispose();
    }
  }
  const anywhere = weights[0].map((_, atom) => Number(weights.some((weight) => weight[atom] > 0)));
  const shared = new AtomisticModel(atoms, potential, anywhere);
  try {
    return weights.map((weight) =>
      new AtomisticModel(atoms, potential, weight, shared).evaluate(rest, rest.slice()),
    );
  } finally {
    shared.dispose();
  }
}

/** Whole cells of a crystal, each site moved by `displacement`. They repeat along the basis vectors from `firstPeriodic` on. */
function atomsOf(
  crystal: Crystal,
  cells: readonly Vector3[],
  firstPeriodic: number,
  displacement: (position: Vector3, site: number) => Vector3,
): Atoms {
  const { lattice } = crystal;
  const [cell, motif] = [deformedCell(lattice), motifOf(crystal)];
  const places = motif.map(({ position }) => mat.apply(lattice.deformation, position));
  const count = cells.length * motif.length;
  const [sites, shifts] = [new Int32Array(3 * count), new Float64Array(3 * count)];
  cells.forEach((coordinates, k) => {
    const origin = mat.apply(cell, coordinates);
    places.forEach((place, m) => {
      sites.set(coordinates, 3 * (k * places.length + m));
      shifts.set(vec.add(place, displacement(vec.add(origin, place), m)), 3 * (k * places.length + m));
    });
  });
  return {
    cell,
    sites,
    shifts,
    species: new Int32Array(count).map((_, atom) => motif[atom % motif.length].species),
    periodic: vec.zero.map((_, axis) => axis >= firstPeriodic && axis < lattice.basis.length),
    fixedStencil: fixedStencilOf(crystal),
  };
}

/** The energy of each site of the perfect crystal's motif. Nothing if an engine does not give the energy of each atom. */
export function perfectSiteEnergies(crystal: Crystal): number[] | undefined {
  const atoms = atomsOf(crystal, [vec.zero], 0, () => vec.zero);
  const alone = Array.from(atoms.species, (_, m) => Float64Array.from(atoms.species, (_, k) => +(k === m)));
  return weightedSums(atoms, crystal.potential, alone);
}

/** The cells of a turned crystal whose vertices lie within a radius of the z axis. */
function disc({ lattice }: Crystal, radius: number): Vector3[] {
  const [[width, lean], [, height]] = deformedCell(lattice);
  const cells: Vector3[] = [];
  for (let j = -Math.floor(radius / height); j * height <= radius; j++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (j * height) ** 2));
    for (let i = Math.ceil((-half - j * lean) / width); i * width + j * lean <= half; i++)
      cells.push([i, j, 0]);
  }
  return cells;
}

/**
 * What the atoms at the predictor u₀ have more than the perfect crystal's `perfect` site energies, under a smooth window of each radius.
 * The windows lie in the displaced crystal, where an edge's field is smooth across its cut, and odd powers of 1 / r cancel.
 */
export function windowEnergies(
  dislocation: Dislocation,
  perfect: readonly number[],
  radii: readonly number[],
): number[] {
  const { crystal, centre, burgers, displacement } = dislocation;
  const { lattice } = crystal;
  const largest = Math.max(...radii);
  const ring = Array.from({ length: 16 }, (_, k) => ((k + 0.5) * Math.PI) / 8).map((angle) =>
    displacement(vec.add(centre, [Math.cos(angle), Math.sin(angle), 0], largest / 2)),
  );
  const middle = ring.reduce((sum, u) => vec.add(sum, u, 1 / ring.length), centre);
  const reach = Math.max(
    ...motifOf(crystal).map(
      ({ position }, m) =>
        Math.hypot(position[0], position[1]) +
        stencil(crystal, 0.1, m).reduce((most, { vector }) => Math.max(most, vec.norm(vector)), 0),
    ),
  );
  const margin = reach + Math.abs(burgers[0]) + Math.hypot(centre[0], centre[1]) + lattice.spacing;
  const cells = disc(crystal, largest + margin);
  const rows = Math.ceil((reach + lattice.spacing) / deformedCell(lattice)[1][1]);
  const sums = radii.map(() => 0);
  for (let first = 0, length = Math.ceil(STRIP / perfect.length); first < cells.length; first += length) {
    const last = Math.min(first + length, cells.length) - 1;
    const [low, high] = [cells[first][1] - rows, cells[last][1] + rows];
    const start = cells.findIndex(([, j]) => j >= low);
    const strip = cells.slice(start, cells.findLastIndex(([, j]) => j <= high) + 1);
    const atoms = atomsOf(crystal, strip, 2, displacement);
    const at = positionsOf(atoms);
    // The atoms around the strip's own only give those their neighbours.
    const distances = Float64Array.from(atoms.species, (_, k) => {
      const cell = start + Math.floor(k / perfect.length);
      return cell < first || cell > last
        ? Infinity
        : Math.hypot(at[3 * k] - middle[0], at[3 * k + 1] - middle[1]);
    });
    const windows = radii.map((radius) => distances.map((distance) => window(distance / radius)));
    const bulk = distances.map((_, atom) => perfect[atom % perfect.length]);
    const own = weightedSums(atoms, crystal.potential, windows);
    if (!own)
      throw new EngineError(
        `${crystal.potential.name} gave the energy of each atom for a crystal, but not for a cluster.`,
      );
    own.forEach((sum, k) => (sums[k] += sum - dot(windows[k], bulk)));
  }
  return sums;
}

import { InputError } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { fractionsOf, stencil, type Bond } from "@optatc/lattice";
import type { Resolution } from "../options.js";
import type { Layout } from "./layout.js";
import { checkOrder } from "./order.js";
import { ballsInUnion } from "./union.js";

/** The most nodes, atoms and mesh vertices together, that one solve takes. */
export const MAX_NODES = 1_500_000;
/** The most bytes that a solve may plan to take of a 4 GiB WebAssembly heap. The pair records of many atoms have their own. */
const MAX_KERNEL_BYTES = 4e9;
/** The outer radius in spacings, at most, so that lattice coordinates fit 32-bit integers. */
export const MAX_OUTER = 2 ** 26;

/** R_a is at least this many times R_core, unless it is given. */
const PROPORTIONATE = 1.3;
/** In a strained far field, quadratic elements reach this many times further. Truncation would else be half their error. */
const FURTHER = 8;

/** A resolution with its defaults filled in, but for the radii that depend on the actual sites. */
export interface Grading {
  /** The rate at which the strain of what is coupled decays. */
  readonly decay: number;
  /** The decay rate γ that the mesh is graded for. */
  readonly gamma: number;
  /** The norm that the mesh is optimal for. */
  readonly norm: "energy" | "max";
  /** The degree of the elements. */
  readonly order: 1 | 2;
  /** Element size grows like the distance to this power. */
  readonly exponent: number;
  /** The optimal R_c is R_a to this power, in spacings. */
  readonly outerExponent: number;
  /** Whether the far field is subtracted before coupling. */
  readonly form: "corrector" | "total";
}

/** Checks a resolution and derives the paper's optimal exponents. */
export function grade(layout: Layout, resolution: Partial<Resolution>): Grading {
  const {
    coreRadius,
    atomisticRadius,
    overlapRatio,
    continuumRadius,
    meshFactor,
    norm = "energy",
    order = 1,
  } = resolution;
  const keys = {
    r_core: coreRadius,
    r_atomistic: atomisticRadius,
    overlap_ratio: overlapRatio,
    r_continuum: continuumRadius,
    mesh_factor: meshFactor,
  };
  for (const [key, value] of Object.entries(keys)) {
    if (value !== undefined && !(value > 0 && Number.isFinite(value)))
      throw new InputError(`method.${key} is ${value}. Give a positive number.`);
  }
  const form = resolution.form ?? (resolution.gamma === 1 ? "total" : "corrector");
  const { demands, farField } = layout.reference;
  const decay = Math.min(demands.decay, form === "total" ? farField.decay : Infinity);
  const { gamma = decay } = resolution;
  const half = layout.crystal.lattice.dimension / 2;
  checkOrder(layout, order, form);
  if (!(gamma > 0)) {
    throw new InputError(
      `The strain would not decay (gamma = ${gamma}). Give a positive method.gamma, and balance the forces or use a finite body.`,
    );
  }
  const chosen = { decay, gamma, norm, form, order };
  if (norm === "max")
    return { ...chosen, exponent: (order + gamma) / order, outerExponent: 1 + order / gamma };
  if (gamma <= half) {
    throw new InputError(
      `With gamma = ${gamma} in ${2 * half} dimensions, 2 gamma ≤ d: the energy norm is infinite and no mesh is optimal for it. Set method.norm = "max", or a gamma above ${half}.`,
    );
  }
  return {
    ...chosen,
    exponent: (order + gamma) / (order + half),
    // Truncation is to fall like the error of the rest, which with quadratic elements is R_a^(d/2 − γ − 2).
    outerExponent: (order === 1 ? 1 + gamma : 2 + gamma - half) / (gamma - half),
  };
}

/** The bonds that an atom at the region's edge may come to interact along, and how far they reach. */
export interface Interactions {
  /** For each site of the motif, longest first. */
  readonly bonds: readonly (readonly Bond[])[];
  readonly reach: number;
}

const known = new WeakMap<Layout, Interactions>();

function findInteractions({ crystal, reference, cell }: Layout): Interactions {
  const { dimension } = crystal.lattice;
  const motif = fractionsOf(crystal.lattice);
  const bonds = motif.map((_, m) => stencil(crystal, reference.demands.edgeStrain, m).reverse());
  if (bonds.some((star) => star.length === 0))
    throw new InputError("No neighbour lies within the potential's cutoff. Check crystal.a and the cutoff.");
  const lengthOf = ({ offset, to }: Bond, from: number): number =>
    vec.norm(mat.apply(cell, vec.from(vec.add(offset, vec.sub(motif[to], motif[from])).slice(0, dimension))));
  const reach = Math.max(...bonds.map((star, from) => Math.max(...star.map((bond) => lengthOf(bond, from)))));
  return { bonds, reach };
}

/** The {@link Interactions} of a layout's crystal. */
export function interactions(layout: Layout): Interactions {
  const found = known.get(layout) ?? findInteractions(layout);
  known.set(layout, found);
  return found;
}

/** R_a as the user gave it, if they did. */
export function givenAtomisticRadius({
  atomisticRadius,
  overlapRatio,
  coreRadius,
}: Resolution): number | undefined {
  return atomisticRadius ?? (overlapRatio === undefined ? undefined : overlapRatio * coreRadius);
}

/** Where the search for an R_a that fits begins. A wide core keeps a proportionate overlap, as stability asks. */
export function leastAtomisticRadius(layout: Layout, coreRadius: number): number {
  return Math.max(
    coreRadius + 2 * interactions(layout).reach + layout.motifRadius,
    PROPORTIONATE * coreRadius,
  );
}

/** The largest R_core whose R_a is about as given. It undoes {@link leastAtomisticRadius}, or the user's ratio. */
export function coreRadiusWithin(layout: Layout, atomisticRadius: number, overlapRatio?: number): number {
  if (overlapRatio) return atomisticRadius / overlapRatio;
  return Math.min(atomisticRadius - leastAtomisticRadius(layout, 0), atomisticRadius / PROPORTIONATE);
}

/** Where the mesh is cut off: at the user's R_c, or the paper's optimum well clear of all centres, or nowhere if the crystal ends. */
export function outerRadius(
  layout: Layout,
  grading: Grading,
  atomisticRadius: number,
  given?: number,
  enough?: (atomisticRadius: number, gamma: number) => number,
): number {
  const { spacing } = layout.crystal.lattice;
  if (layout.reference.boundary.radius < Infinity) return Infinity;
  if (given !== undefined) {
    const [least, most] = [atomisticRadius + 2 * layout.edge, MAX_OUTER * spacing];
    if (given >= least && given <= most) return given;
    throw new InputError(
      `method.r_continuum is ${given}. Give a value from ${least.toPrecision(4)}, just beyond r_atomistic, to ${most.toPrecision(3)}.`,
    );
  }

  const inner = atomisticRadius / spacing;
  const further = grading.order === 2 && layout.reference.farField.strength > 0 ? FURTHER : 1;
  const optimal = Math.max(
    Math.min(further * inner ** grading.outerExponent, enough?.(inner, grading.gamma) ?? Infinity),
    (2 * atomisticRadius + 10 * layout.spread) / spacing,
  );
  return spacing * Math.min(MAX_OUTER, Math.ceil(optimal * (1 - 1e-13)));
}

/**
 * Finer linear elements pay where the crystal is strained far from its cores: in a far field, and between distant defects.
 * Quadratic ones are finest where the Cauchy-Born error is smallest, around a point defect in a sheet. The values give about the least error for their nodes.
 */
export function defaultMeshFactor(
  { reference, spread, crystal }: Layout,
  { coreRadius, order }: Resolution,
): number {
  const isStrained = reference.farField.strength > 0;
  if (order !== 2) return isStrained || spread > 4 * coreRadius ? 1.3 : 2;
  if (reference.demands.softMode) return 1.7;
  return isStrained || crystal.lattice.dimension === 3 ? 2.5 : 1.5;
}

/** Roughly how many nodes a resolution gives, how many bytes its solve takes, and whether that is within the limits. */
export function estimateSize(
  layout: Layout,
  resolution: Resolution,
): { nodes: number; bytes: number; fits: boolean } {
  const { dimension } = layout.crystal.lattice;
  const radius =
    (givenAtomisticRadius(resolution) ?? leastAtomisticRadius(layout, resolution.coreRadius)) +
    layout.edge / 3;
  const widest = layout.balls.reduce((most, { extra }) => Math.max(most, extra), 0);
  const separate = Math.max(
    ballsInUnion(layout.centres, radius, dimension),
    (1 + widest / radius) ** dimension,
  );
  const volume = Math.min(
    separate * [2, Math.PI, (4 * Math.PI) / 3][dimension - 1] * radius ** dimension,
    2 * layout.reference.boundary.volume,
  );
  const cells = volume / Math.abs(mat.determinant(layout.cell));
  const factor = resolution.meshFactor ?? defaultMeshFactor(layout, resolution);
  const nodes = cells * (layout.motif.length + [0.8, 1, 0.6][dimension - 1] * (2 / factor) ** dimension);
  // Measured: the pair records, then the stiffness matrix and four multigrid hierarchies.
  const perBond = layout.crystal.potential.tables ? [40, 45, 50][dimension - 1] : 0;
  const pairs = perBond * cells * interactions(layout).bonds.flat().length;
  const matrices = [1300, 2000, 3400][dimension - 1] * nodes;
  return {
    nodes,
    bytes: 1e8 + pairs + matrices + 1500 * nodes,
    fits: nodes <= MAX_NODES && Math.max(pairs, matrices) <= MAX_KERNEL_BYTES,
  };
}

/** Refuses a request that is beyond the limit, before anything is allocated. */
export function checkSize(layout: Layout, resolution: Resolution): void {
  const { nodes, bytes, fits } = estimateSize(layout, resolution);
  if (fits) return;
  throw new InputError(
    `r_core = ${resolution.coreRadius} needs about ${nodes.toPrecision(2)} nodes and ${(bytes / 1e9).toPrecision(2)} GB; the limit is ${MAX_NODES} nodes, and 4 GB each for the pairs of atoms and the matrices. Use a smaller r_core or overlap${layout.centres.length > 1 ? ", or a smaller defect" : ""}.`,
  );
}

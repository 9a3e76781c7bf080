import { engineOf } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import {
  allNumbers,
  type AtomFields,
  type ErrorBudget,
  type Monitor,
  type Search,
  type Vector3,
} from "@optatc/core";
import {
  areaScale,
  atomAt,
  distanceTo,
  moduliOf,
  spanOf,
  type Displacements,
  type Layout,
} from "@optatc/defects";
import { roundingTerm, singlePrecision, TABLE_SMOOTHING } from "@optatc/estimates";
import { dot, vec } from "@optatc/linalg";
import { repairError } from "@optatc/material";
import { createMonitor, minimise, nudge, stabilityOf, type Stability, type Watchers } from "@optatc/search";
import { Slab, type SlabOptions } from "./slab.js";

/** The method's name. */
export const SLAB = "slab";

/** A search stops at a step that this many times an engine's force noise would cause. */
const NOISE_STEPS = 3;
/** A search that ends with a step of more strain than this still to go has failed. Less goes into the estimate. */
const STALLED = 1e-3;
/** The energy that the next step predicts counts this many times, since a sliding boundary is softer than the preconditioner. */
const SOFTER = 20;
/** The most saddles that are followed down, one after another. */
const MOST_DESCENTS = 12;
/** Soft modes are sought with forces on the atoms within this many spacings of the plane. */
const NEAR = 2.5;

/** How slabs are solved. */
export interface SlabSettings extends SlabOptions, Watchers {
  /** The error that is allowed. Default: as little as a slab can give. */
  readonly tolerance?: number;
  /** At a saddle, follow the soft mode down to a minimum. */
  readonly followSoftMode?: boolean;
}

/** A slab at a stationary point. Energies are per area, in the unit of results. */
export interface Relaxed {
  readonly layout: Layout;
  /** The depth to which the atoms are free. */
  readonly depth: number;
  readonly energy: number;
  /** The energy's derivative by a rigid shift of the upper half. */
  readonly slope: Vector3;
  /** The errors of the energy, beside that of the depth. */
  readonly budget: ErrorBudget;
  /** The strain of the step that would come next. */
  readonly left: number;
  readonly displacements: Displacements;
  readonly atoms: AtomFields;
  /** What the engine has to say of the state. */
  readonly warnings: readonly string[];
}

/** The monitor of one depth. */
export function monitorAt(depth: number, watchers: Watchers): Monitor {
  const monitor = createMonitor(
    { method: SLAB, coreRadius: depth },
    watchers,
    `r_core = ${Number(depth.toPrecision(4))}`,
  );
  const usual = "Check that the potential's forces match its energy (optatc check)";
  return { ...monitor, fail: (what, cure = usual) => monitor.fail(what, cure) };
}

/** The strain of a step at which an energy is well within a tolerance in J/m²: 1e-5 leaves about 1e-7 J/m² in a metal. */
export function accuracyFor({ tolerance = 0 }: SlabSettings): number {
  return Math.max(1e-8, Math.min(1e-5, 1e-3 * Math.sqrt(tolerance)));
}

/** The step that the preconditioner would take next, and the energy that it predicts to gain. */
function remainder(slab: Slab, field: Float64Array): { energy: number; left: number; gain: number } {
  const [gradient, step] = [field.slice(), field.slice()];
  const energy = slab.evaluate(field, gradient);
  slab.precondition(gradient, step);
  return { energy, left: slab.strain(step) / slab.stiffness, gain: dot(gradient, step) / slab.stiffness / 2 };
}

/** Moves `field` to a stationary point, until the strain of a step is under `accuracy` or under the noise. */
export async function settle(
  slab: Slab,
  field: Float64Array,
  accuracy: number,
  monitor: Monitor,
  search: Search = minimise,
): Promise<void> {
  const { crystal } = slab.layout.stack;
  const jitter = engineOf(crystal.potential).noise / (moduliOf(crystal)[1] * crystal.lattice.spacing ** 2);
  const tolerance = Math.max(accuracy, NOISE_STEPS * jitter);
  await search(slab, field, tolerance, monitor, "relaxation");
  const { energy, left } = remainder(slab, field);
  allNumbers({ energy }, monitor);
  if (!(left <= Math.max(STALLED, 10 * tolerance)))
    monitor.fail("The relaxation stalled before the forces vanished");
}

/** Whether a stationary point is a minimum in its own slab. Modes are sought near some `centres`, or else all along the plane. */
export function stabilityIn(
  slab: Slab,
  field: Float64Array,
  monitor: Monitor,
  centres?: readonly Vector3[],
): Promise<Stability> {
  const { positions, nodes, free } = slab.atoms();
  const { stack } = slab.layout;
  const distanceOf = (k: number): number =>
    centres
      ? distanceTo(centres, positions, k)
      : Math.abs(atomAt(stack, slab.members[k].n).position[2]) - stack.gap / 2;
  const near = nodes.filter((_, k) => free[k] && distanceOf(k) < NEAR * stack.crystal.lattice.spacing);
  return stabilityOf(slab, field, near, monitor);
}

/** Follows soft modes from a stationary point until it is no saddle. */
export async function descend(
  slab: Slab,
  field: Float64Array,
  accuracy: number,
  monitor: Monitor,
  centres?: readonly Vector3[],
): Promise<Stability> {
  for (let descents = 0; descents <= MOST_DESCENTS; descents++) {
    const stability = await stabilityIn(slab, field, monitor, centres);
    if (stability.kind !== "saddle") return stability;
    nudge(slab, field, stability.mode);
    await settle(slab, field, accuracy, monitor);
  }
  return monitor.fail(`No minimum lies below ${MOST_DESCENTS} saddles in a row`, "Try --search");
}

/** Measures a stationary point. */
export function measure(slab: Slab, field: Float64Array): Relaxed {
  const { layout, depth } = slab;
  const { crystal, area } = layout.stack;
  const scale = areaScale(crystal) / (area * layout.copies[0] * layout.copies[1]);
  const { energy, left, gain } = remainder(slab, field);
  const { slope, total, warnings } = slab.inspect(field);
  const { positions, species, free } = slab.atoms();
  // The layers on either side of a plane hold about two atoms for each square spacing.
  const perAtom = (2 * areaScale(crystal)) / crystal.lattice.spacing ** 2;
  const rounding = roundingTerm(densityOf(crystal).energyPerAtom);
  return {
    layout,
    depth,
    energy: scale * energy,
    slope: vec.scale(slope, scale),
    budget: [
      { name: "iteration", size: SOFTER * scale * gain },
      { name: "noise", size: engineOf(crystal.potential).noise ? scale * singlePrecision(total) : 0 },
      { ...rounding, size: perAtom * rounding.size },
      { name: TABLE_SMOOTHING, size: perAtom * repairError(crystal) },
    ],
    left,
    displacements: slab.displacementsOf(field),
    atoms: { positions, displacements: slab.moved(field), species, free, cell: spanOf(layout) },
    warnings,
  };
}

/** Does some work on a slab from a start, and frees the slab. */
export async function withSlab<Result>(
  layout: Layout,
  depth: number,
  start: Displacements | undefined,
  options: SlabOptions,
  work: (slab: Slab, field: Float64Array) => Promise<Result>,
): Promise<Result> {
  const slab = new Slab(layout, depth, options);
  try {
    return await work(slab, slab.fieldOf(start));
  } finally {
    slab.dispose();
  }
}

/** Relaxes a layout from a start, with no test of its stability. */
export function relax(
  layout: Layout,
  depth: number,
  start: Displacements | undefined,
  settings: SlabSettings,
  monitor: Monitor,
  accuracy = accuracyFor(settings),
): Promise<Relaxed> {
  return withSlab(layout, depth, start, settings, async (slab, field) => {
    await settle(slab, field, accuracy, monitor);
    return measure(slab, field);
  });
}

import type { State, Vector3 } from "@optatc/core";
import {
  alongPeriods,
  atomAt,
  atomsOf,
  reservoirOf,
  scattered,
  wrapped,
  type Displacements,
  type Layout,
  type SlabAtom,
  type Stack,
} from "@optatc/defects";
import { vec } from "@optatc/linalg";
import { doubled, type Start } from "./exterior.js";
import {
  descend,
  measure,
  monitorAt,
  relax,
  settle,
  withSlab,
  type Relaxed,
  type SlabSettings,
} from "./relax.js";
import type { Plane } from "./request.js";

/** A boundary's shifts lie about this many spacings apart, but number from 4 to 8 along each period. */
const SHIFTS = { apart: 0.3, least: 4, most: 8 };
/** Of two atoms across a boundary that are closer than one of these, in spacings, one is removed. In fcc they are 0.5 and 0.6 a. */
const MERGED = [0, 0.7, 0.85];
/** The grains start so far apart that no two atoms are closer than this many spacings. Fitted potentials can collapse below it. */
const CLOSEST = 0.75;
/** How far atoms are moved at random, in spacings: to leave a symmetry, and for a perturbed start. */
const RATTLE = { slight: 0.01, strong: 0.2 };
/** The atoms within this many spacings of the plane are so moved. */
const RATTLED = 1.5;
/** The strain at which a start is relaxed enough to be ranked. It leaves about 1e-4 J/m². */
const ROUGH = 2e-4;
/** The strain at which the lowest are compared. It is the same at every tolerance, so that all choose one state. */
const FINE = 1e-5;
/** Starts whose rough energies differ by less than this share have reached one state, as have atoms within this many spacings. */
const SAME = 1e-3;
/** The lowest so many states are relaxed fully, and listed. */
const MOST_STATES = 8;

/** A start with its name. */
interface Trial extends Start {
  readonly words: string;
}

function rattled({ stack }: Layout, size: number, seed: number): Displacements {
  const { spacing } = stack.crystal.lattice;
  return ({ n, copy }) =>
    Math.abs(atomAt(stack, n).position[2]) > RATTLED * spacing
      ? vec.zero
      : vec.from([0, 1, 2].map((axis) => size * spacing * scattered([seed, axis, n, ...copy])));
}

/** The bonds from the atoms just below a boundary to those just above it, the shortest first. */
function bondsAcross(layout: Layout): { below: SlabAtom; above: SlabAtom; bond: Vector3 }[] {
  const { periods, motif, step, crystal } = layout.stack;
  const reach = 1.2 * crystal.lattice.spacing;
  const count = motif.length * Math.ceil(reach / step[2]);
  const uppers = atomsOf(layout, [0, count]);
  const images = [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => vec.combine(periods, [i, j])));
  const bonds = atomsOf(layout, [-count, 0]).flatMap((below) =>
    uppers.flatMap((above) => {
      const nearest = wrapped(periods, vec.sub(above.position, below.position));
      return images
        .map((image) => vec.add(nearest, image))
        .filter((bond) => vec.norm(bond) < reach)
        .map((bond) => ({ below, above, bond }));
    }),
  );
  return bonds.sort((one, other) => vec.norm(one.bond) - vec.norm(other.bond));
}

/** A boundary less the upper atom of each close pair, and opened as far as the other pairs need. Nothing if that changes a compound's composition. */
function merged(layout: Layout, within: number): Layout | undefined {
  const { stack } = layout;
  const { spacing } = stack.crystal.lattice;
  const paired = new Set<number>();
  for (const { below, above, bond } of bondsAcross(layout))
    if (vec.norm(bond) < within * spacing && !paired.has(below.n) && !paired.has(above.n))
      paired.add(below.n).add(above.n);
  const removed = [...paired].filter((n) => n >= 0);
  if (
    !reservoirOf(
      stack.crystal,
      removed.map((n) => atomAt(stack, n)),
    ).isStoichiometric
  )
    return undefined;
  const opening = bondsAcross({ ...layout, removed }).reduce((most, { bond: [x, y, z] }) => {
    const room = (CLOSEST * spacing) ** 2 - x * x - y * y;
    return room > 0 ? Math.max(most, Math.sqrt(room) - z) : most;
  }, 0);
  return { ...layout, removed, shift: vec.add(layout.shift, [0, 0, opening]) };
}

function shiftsOf({ periods, crystal }: Stack): Vector3[] {
  const [first, second] = periods.map((period) => {
    const wanted = 2 * Math.ceil(vec.norm(period) / (2 * SHIFTS.apart * crystal.lattice.spacing));
    const count = Math.max(SHIFTS.least, Math.min(SHIFTS.most, wanted));
    return Array.from({ length: count }, (_, k) => k / count);
  });
  return first.flatMap((u) => second.map((v) => vec.combine(periods, [u, v])));
}

/** A boundary at some shifts, as it is and with close pairs merged. Starts that have the same bonds are one. */
function boundaryTrials(
  plane: Plane,
  given: Layout,
  shifts: readonly Vector3[],
  rattle: number,
  seed = 0,
): Trial[] {
  const trials = new Map<string, Trial>();
  const { stack } = given;
  for (const shift of shifts)
    for (const layout of MERGED.flatMap((within) => merged({ ...given, shift }, within) ?? [])) {
      const lengths = bondsAcross(layout).map(
        ({ below, above, bond }) => `${below.species + above.species}:${vec.norm(bond).toFixed(4)}`,
      );
      const key = [layout.removed.length, ...lengths.sort()].join();
      const shares = alongPeriods(stack.periods, shift).map((share) => Number(share.toFixed(3)) + 0);
      const words = [
        ...(plane.layouts.length > 1 ? [`cut ${plane.stacks.indexOf(stack) + 1}`] : []),
        `shifted by (${shares.join(", ")}) periods`,
        ...(layout.removed.length > 0 ? [`${layout.removed.length} removed`] : []),
      ].join(", ");
      if (!trials.has(key)) trials.set(key, { layout, words, displacements: rattled(layout, rattle, seed) });
    }
  return [...trials.values()];
}

/** The starts of a plane, with `perturbed` seeded ones. A surface is tried in a doubled cell too, where it can reconstruct. */
function trialsOf(plane: Plane, perturbed: number): Trial[] {
  const { planar, layouts } = plane;
  const seeds = Array.from({ length: perturbed }, (_, k) => k + 1);
  if (planar.kind === "boundary")
    return [
      ...layouts.flatMap((layout) => boundaryTrials(plane, layout, shiftsOf(layout.stack), RATTLE.slight)),
      ...seeds.map((seed) => {
        const layout = layouts[seed % layouts.length];
        const shift = vec.combine(
          layout.stack.periods,
          [0, 1].map((axis) => (1 + scattered([seed, axis])) / 2),
        );
        const trials = boundaryTrials(plane, layout, [shift], RATTLE.strong, seed);
        const trial = trials[Math.floor(seed / layouts.length) % trials.length];
        return { ...trial, words: `perturbed start ${seed}` };
      }),
    ];
  const layout = planar.kind === "surface" ? doubled(layouts[0]) : layouts[0];
  return [
    { layout, words: "as given" },
    ...seeds.map((seed) => ({
      layout,
      words: `perturbed start ${seed}`,
      displacements: rattled(layout, RATTLE.strong, seed),
    })),
  ];
}

/** A state of a doubled cell in a single period, if it repeats with that. */
function narrowed({ layout, displacements = () => vec.zero }: Start): Start {
  const { motif, step, crystal } = layout.stack;
  const { spacing } = crystal.lattice;
  const count = motif.length * Math.ceil((RATTLED * spacing) / step[2]);
  const repeats = atomsOf(layout, [-count, layout.upper === "none" ? 0 : count]).every(
    (atom) =>
      vec.norm(vec.sub(displacements(atom), displacements({ ...atom, copy: [0, 0] }))) < SAME * spacing,
  );
  return { layout: repeats ? { ...layout, copies: [1, 1] } : layout, displacements };
}

/** What a search for the lowest state of a plane finds. */
export interface Found {
  /** The lowest state. */
  readonly lowest: Start;
  /** The lowest few, from that one up, with their energies in the thinnest slab. */
  readonly states: readonly State[];
  /** The number of starts. */
  readonly count: number;
}

/** Relaxes a plane from each of its starts, and follows the lowest few down to minima. */
export async function lowestState(plane: Plane, perturbed: number, settings: SlabSettings): Promise<Found> {
  const { depth } = plane;
  const trials = trialsOf(plane, perturbed);
  const rough: { relaxed: Relaxed; words: string }[] = [];
  for (const { layout, displacements, words } of trials) {
    const relaxed = await relax(layout, depth, displacements, settings, monitorAt(depth, settings), ROUGH);
    const same = rough.findIndex(
      (other) => Math.abs(other.relaxed.energy - relaxed.energy) <= SAME * Math.abs(relaxed.energy),
    );
    if (same < 0) rough.push({ relaxed, words });
    else if (relaxed.layout.removed.length < rough[same].relaxed.layout.removed.length)
      rough[same] = { relaxed, words };
  }
  const minima: (State & Start)[] = [];
  for (const { relaxed, words } of rough
    .sort((one, other) => one.relaxed.energy - other.relaxed.energy)
    .slice(0, MOST_STATES)) {
    const monitor = monitorAt(depth, settings);
    const minimum = await withSlab(
      relaxed.layout,
      depth,
      relaxed.displacements,
      settings,
      async (slab, field) => {
        await settle(slab, field, FINE, monitor);
        const { kind } = await descend(slab, field, FINE, monitor);
        const { layout, displacements, energy } = measure(slab, field);
        return { layout, displacements, energy, stable: kind === "minimum", start: words };
      },
    );
    minima.push(minimum);
  }
  minima.sort((one, other) =>
    Math.abs(one.energy - other.energy) < FINE * Math.abs(one.energy) ? 0 : one.energy - other.energy,
  );
  return {
    lowest: narrowed(minima[0]),
    states: minima.map(({ energy, stable, start }) => ({ energy, stable, start })),
    count: trials.length,
  };
}

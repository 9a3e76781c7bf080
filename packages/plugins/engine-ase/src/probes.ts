// An ASE calculator states neither its precision nor its range, so both are measured.
import {
  closePackedSpacing,
  elementHint,
  EngineError,
  reason,
  type Configuration,
  type Evaluation,
  type Vector3,
} from "@optatc/core";
import { maxAbs, vec } from "@optatc/linalg";

type Probe = (configuration: Configuration) => Evaluation;

/** The longest range that is looked for, in Å. */
export const LONGEST_RANGE = 24;
/** Forces below this, in eV/Å, are the rounding of double precision. */
const ROUNDING = 1e-10;
/** A force is taken for real at this many times the noise, which is the largest of only a few dozen samples. */
const SIGNAL = 5;
/** How closely the cutoff is bracketed, in Å. */
const PRECISION = 0.02;

/** The distance for an element without a simple crystal, in Å: a typical metal's. */
const USUAL_SPACING = 2.7;

function spacingOf(element: string): number {
  return closePackedSpacing(elementHint(element)) ?? USUAL_SPACING;
}

/** A slightly shaken stack of fcc (001) layers, one atom each. Open at both ends, or else repeating. */
function stack(spacing: number, layers: number, repeats: boolean): Configuration {
  const height = spacing / Math.SQRT2;
  const positions = new Float64Array(3 * layers).map((_, k) => {
    const layer = Math.floor(k / 3);
    return (
      (k % 3 === 2 ? layer * height : (layer % 2) * (spacing / 2)) + 0.02 * spacing * Math.sin(k * k + 1)
    );
  });
  const cell: Vector3[] = [
    [spacing, 0, 0],
    [0, spacing, 0],
    [0, 0, layers * height],
  ];
  return { positions, species: new Int32Array(layers), cell, periodic: [true, true, repeats] };
}

/** The largest change of a force when a crystal is moved as a whole, or 0 if that is within double precision. */
export function measureNoise(probe: Probe, element: string): number {
  const crystal = stack(spacingOf(element), 12, true);
  const [here, there] = [0, 0.7371].map(
    (shift) => probe({ ...crystal, positions: crystal.positions.map((x) => x + shift) }).forces,
  );
  // A calculator that only rounds its answer to float32 gives the same rounded numbers twice.
  const rounded = here.every((force) => Math.fround(force) === force) ? 2 ** -23 * maxAbs(here) : 0;
  const noise = Math.max(rounded, maxAbs(here.map((force, k) => force - there[k])));
  return noise > ROUNDING ? noise : 0;
}

/** The distance at which two atoms cease to feel each other. */
function pairRange(probe: Probe, first: number, second: number, from: number, threshold: number): number {
  const feels = (distance: number): boolean =>
    maxAbs(
      probe({ positions: Float64Array.of(0, 0, 0, distance, 0, 0), species: Int32Array.of(first, second) })
        .forces,
    ) > threshold;
  let [near, far] = [from, LONGEST_RANGE];
  while (far - near > PRECISION) {
    const middle = (near + far) / 2;
    if (feels(middle)) near = middle;
    else far = middle;
  }
  return far;
}

/** How far through a crystal the move of one layer changes the forces, up to the first layer that is left alone. */
function forceReach(probe: Probe, spacing: number, threshold: number): number {
  const height = spacing / Math.SQRT2;
  const slab = stack(spacing, Math.ceil((2 * LONGEST_RANGE) / height) + 1, false);
  const before = probe(slab).forces;
  const after = probe({
    ...slab,
    positions: slab.positions.map((x, k) => (k === 2 ? x + 0.1 * spacing : x)),
  }).forces;
  const last = slab.species.findLastIndex(
    (_, layer) => vec.norm(vec.sub(vec.at(after, layer), vec.at(before, layer))) > threshold,
  );
  return last * height;
}

/**
 * The range: the cutoff between two atoms, or half the reach of the forces in a crystal where that is more,
 * as it is for a network that passes messages from neighbour to neighbour.
 */
export function measureRange(probe: Probe, species: readonly string[], noise: number, name: string): number {
  const threshold = Math.max(ROUNDING, SIGNAL * noise);
  const spacing = spacingOf(species[0]);
  const cure = "Give its cutoff as potential.range, in Å.";
  let range: number;
  try {
    const pairs = species.flatMap((_, k) =>
      [...new Set([0, k])].map((other) => pairRange(probe, k, other, spacing, threshold)),
    );
    const [cutoff, reach] = [Math.max(...pairs), forceReach(probe, spacing, threshold)];
    // The true reach ends somewhere before the next layer.
    range = reach > 2 * cutoff ? (reach + spacing / Math.SQRT2) / 2 : cutoff;
  } catch (error) {
    throw new EngineError(`${reason(error)}\nThat was while its range was measured. ${cure}`, {
      cause: error,
    });
  }
  if (range < LONGEST_RANGE) return Math.ceil(100 * range) / 100;
  throw new EngineError(
    `The forces of ${name} do not end within ${LONGEST_RANGE} Å. Long-range Coulomb sums are not supported. If the tail does not matter: ${cure}`,
  );
}

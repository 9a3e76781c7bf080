import type { Monitor } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { stabilityOf, survives, type Stability } from "@optatc/search";
import type { CellEnergy } from "./cell-energy.js";
import type { DefectCell } from "./defect-cell.js";

/** A soft mode has weight within this many spacings of its defect. */
const REACH = 2.2;

/** What a test of stability found, and at which state. */
export interface Verdict {
  /** The verdict. */
  readonly stability: Stability;
  /** The displacement of each atom near the defects, by its unrelaxed position. */
  readonly core: ReadonlyMap<string, readonly number[]>;
}

/** The atoms near the defects. */
function coreOf({ crystal, positions, firstAdded, siteOf, editedPositions: near }: DefectCell): Int32Array {
  const reach = REACH * crystal.lattice.spacing;
  const isNear = (atom: number): boolean => {
    for (let k = 0; 3 * k < near.length; k++) {
      const isAbreast = Math.abs(positions[3 * atom] - near[3 * k]) < reach;
      if (isAbreast && vec.norm(vec.sub(vec.at(positions, atom), vec.at(near, k))) < reach) return true;
    }
    return false;
  };
  return siteOf.map((_, atom) => atom).filter((atom) => atom >= firstAdded || isNear(atom));
}

/** The largest change in the strain of a bond between two states of the same core, or infinity if the atoms differ. */
function strainBetween(a: Verdict["core"], b: Verdict["core"], spacing: number): number {
  if (a.size !== b.size) return Infinity;
  const changes = [...a].map(([key, own]) => ({
    position: vec.from(key.split(",").map(Number)),
    change: vec.sub(vec.from(own), vec.from(b.get(key) ?? [Infinity])),
  }));
  let most = 0;
  changes.forEach(({ position, change }, k) => {
    if (!Number.isFinite(change[0])) most = Infinity;
    for (let l = 0; l < k; l++) {
      const distance = vec.norm(vec.sub(position, changes[l].position));
      if (distance < 1.2) most = Math.max(most, vec.norm(vec.sub(change, changes[l].change)) / spacing);
    }
  });
  return most;
}

/**
 * Tests whether a stationary point is a minimum. A test in a smaller cell stands if its softest mode is stiffer than
 * the change of the core since then could undo, which saves an engine most of its force calls.
 */
export async function judge(
  energy: CellEnergy,
  field: Float64Array,
  monitor: Monitor,
  earlier?: Verdict,
): Promise<Verdict> {
  const { cell } = energy;
  const { spacing } = cell.crystal.lattice;
  const nodes = coreOf(cell);
  const core = new Map(
    Array.from(nodes, (atom) => [
      vec
        .at(cell.positions, atom)
        .map((value) => Math.round((1e3 * value) / spacing + 0.1) / 1e3)
        .join(),
      vec.at(field, atom),
    ]),
  );
  if (earlier && survives(earlier.stability, strainBetween(core, earlier.core, spacing))) return earlier;
  return { stability: await stabilityOf(energy, field, nodes, monitor), core };
}

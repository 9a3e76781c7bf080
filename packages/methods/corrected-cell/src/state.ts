import { readSite, type SiteField, type Solution } from "@optatc/core";
import { addScaled, maxAbs, vec } from "@optatc/linalg";
import type { CellEnergy } from "./cell-energy.js";
import type { DefectCell } from "./defect-cell.js";
import type { Relaxed } from "./relax.js";
import type { Verdict } from "./verdict.js";

/** A start within this many spacings of the defects' symmetry is given it. A mesh breaks that of nickel's dumbbell by 0.004. */
const NEARLY_SYMMETRIC = 0.01;

/** What is kept of one cell's solve, for the estimates and for the next cell. */
export interface CellState {
  /** All the defects together. */
  readonly whole: Relaxed;
  /** Each of several defects alone, in the same cell. Like defects share an entry. */
  readonly parts: readonly Relaxed[];
  /** The excess energy before any relaxation. */
  readonly unrelaxedEnergy: number;
  /** Absent where a saddle was sought. */
  readonly verdict?: Verdict;
}

/** The atom that stands for each site, or −1, and the added atoms that share a site with it. */
function tenantsOf({ atomAt, siteOf, firstAdded }: DefectCell): { owners: Int32Array; extras: number[] } {
  const [owners, extras] = [atomAt.slice(), [] as number[]];
  for (let atom = firstAdded; atom < siteOf.length; atom++) {
    if (owners[siteOf[atom]] < 0) owners[siteOf[atom]] = atom;
    else extras.push(atom);
  }
  return { owners, extras };
}

/** A cell's state as any method reads it: the cell's own displacements around the defects, and none in its images. */
export class CellField implements SiteField {
  private readonly tenants: ReturnType<typeof tenantsOf>;

  constructor(readonly state: CellState) {
    this.tenants = tenantsOf(state.whole.cell);
  }

  valueAt(i: number, j: number, k: number, out: Float64Array, m = 0): boolean {
    const { cell, field } = this.state.whole;
    const site = cell.indexOf({ cell: [i, j, k], index: m });
    const isOwn = m < cell.motifSize && [i, j, k].every((x, c) => x === cell.siteCells[3 * site + c]);
    const atom = this.tenants.owners[site];
    out.set(isOwn && atom >= 0 ? vec.at(field, atom) : vec.zero);
    return !isOwn || atom >= 0;
  }

  extra(index: number): ArrayLike<number> | undefined {
    const atom = this.tenants.extras.at(index);
    return atom === undefined ? undefined : vec.at(this.state.whole.field, atom);
  }
}

/** The state behind a solution, unless another method made it. */
export function stateOf(solution: Solution | undefined): CellState | undefined {
  const field = solution?.state?.();
  return field instanceof CellField ? field.state : undefined;
}

/** A first field of a cell, from the state of any method. */
export function sampled(start: SiteField, energy: CellEnergy): Float64Array {
  const { siteCells, siteOf, motifSize, crystal } = energy.cell;
  const { owners, extras } = tenantsOf(energy.cell);
  const [field, value] = [new Float64Array(energy.size), new Float64Array(3)];
  owners.forEach((atom, site) => {
    if (atom >= 0 && readSite(start, vec.at(siteCells, site), site % motifSize, value))
      field.set(value, 3 * atom);
  });
  extras.forEach((atom, k) => field.set(start.extra(k) ?? vec.at(field, owners[siteOf[atom]]), 3 * atom));
  const [symmetric, broken] = [field.slice(), field.slice()];
  energy.project(symmetric);
  addScaled(broken, -1, symmetric);
  return maxAbs(broken) < NEARLY_SYMMETRIC * crystal.lattice.spacing ? symmetric : field;
}

import { EngineModel, engineOf, Neighbours, type Atoms } from "@optatc/atomistic";
import {
  cached,
  type ApproximateInverse,
  type Equilibrium,
  type FieldAtoms,
  type Inverse,
  type LinearMap,
  type Preconditioner,
  type Vector3,
} from "@optatc/core";
import { atomAt, type Stack } from "@optatc/defects";
import { volumePerAtom, type Crystal } from "@optatc/lattice";
import { addScaled, dot, mat, positionKey, Triplets, vec } from "@optatc/linalg";
import { bulkProperties } from "@optatc/material";
import { multigrid } from "@optatc/multigrid";
import {
  atomsOf,
  layoutOf,
  periodsOf,
  rangeOf,
  reservoirOf,
  turned,
  type Layout,
  type SlabAtom,
} from "./layout.js";

/** The preconditioner joins atoms within this many spacings. */
const BONDED = 1.5;
/** A bond's weight falls by e to this power over one spacing, as in Packwood et al., J. Chem. Phys. 144, 164109. */
const FALL = 3;
/** No bond weighs more than one of this many spacings, since the close pairs of a start soon part. */
const SHORTEST = 0.8;
/** The weight of a bond across a gap that is wider than the others reach: about that of the longest. */
const ACROSS = 0.2;
/** Each atom is also tied to its place by this share of a bond, so that no layer can float. */
const TIE = 1e-6;

/** How a slab is relaxed. */
export interface SlabOptions {
  /** Whether the atoms move along the normal alone. */
  readonly alongNormal?: boolean;
  /** What inverts the Laplacian. Default: multigrid. */
  readonly preconditioner?: Preconditioner;
  /** Makes point defects of the layout's atoms. */
  readonly edit?: (atoms: readonly SlabAtom[]) => SlabAtom[];
  /** What a field is measured from. Default: nothing. */
  readonly base?: Displacements;
}

/** The displacement of any atom of a stack, as one slab has it. */
export type Displacements = (atom: SlabAtom) => Vector3;

function configured(layout: Layout, atoms: readonly SlabAtom[]): Atoms {
  return {
    cell: mat.transpose([...periodsOf(layout), [0, 0, 1]]),
    sites: new Int32Array(3 * atoms.length),
    shifts: Float64Array.from(atoms.flatMap(({ position }) => position)),
    species: Int32Array.from(atoms, ({ species }) => species),
    periodic: [true, true, false],
  };
}

/** The energy and the gradient of a range of the perfect stack. Only its two faces feel a force. */
interface Perfect {
  readonly energy: number;
  readonly gradient: Float64Array;
}

const perfectOf = cached((stack: Stack, range: string): Perfect => {
  const layout = layoutOf(stack, "shifted");
  const atoms = atomsOf(layout, range.split(",").map(Number));
  const model = new EngineModel(configured(layout, atoms), engineOf(stack.crystal.potential));
  try {
    const gradient = new Float64Array(3 * model.nodeCount);
    return { energy: model.evaluate(gradient.slice(), gradient), gradient };
  } finally {
    model.dispose();
  }
});

/** A crystal's modulus for a stretch and for a shear, roughly. */
export const moduliOf = cached((crystal: Crystal): readonly [number, number] => {
  const diagonal = bulkProperties(crystal).voigt.map((row, k) => row[k] / 3);
  return [diagonal[0] + diagonal[1] + diagonal[2], diagonal[3] + diagonal[4] + diagonal[5]];
});

/**
 * The energy of a planar defect over that of the perfect crystal, in a slab that repeats along the plane. The atoms are
 * free to some depth. Below them a block is held, and above them a block moves as one, so that the defect can open and
 * slide. The forces that the blocks' outer faces feel in the perfect crystal are taken off, so those faces do nothing.
 */
export class Slab implements Equilibrium {
  readonly size: number;
  readonly stiffness: number;
  readonly precondition: Inverse;
  readonly layout: Layout;
  /** The depth to which the atoms are free. */
  readonly depth: number;
  readonly members: readonly SlabAtom[];
  /** The node of the upper block. The free atoms' come before it, and the held atoms share the one after it. */
  readonly top: number;
  private readonly nodes: Int32Array;
  private readonly rest: Atoms;
  private readonly model: EngineModel;
  private readonly range: readonly [number, number];
  private readonly load: Float64Array;
  private readonly base: Float64Array;
  private readonly zero: number;
  private readonly bonds: number[] = [];
  private readonly alongNormal: boolean;
  private readonly isEdited: boolean;
  private inverse?: ApproximateInverse;

  constructor(layout: Layout, depth: number, options: SlabOptions) {
    const { alongNormal = false, preconditioner = multigrid, edit, base = () => vec.zero } = options;
    const { stack, upper, removed, copies } = layout;
    const { crystal } = stack;
    this.layout = layout;
    this.depth = depth;
    this.alongNormal = alongNormal;
    this.isEdited = edit !== undefined;
    const [from] = (this.range = rangeOf(layout, depth));
    const whole = atomsOf(layout, this.range);
    const members = (this.members = edit?.(whole) ?? whole);
    this.base = Float64Array.from(members.flatMap(base));
    const heights = members.map(({ n }) => atomAt(stack, n).position[2]);
    this.top = heights.filter((z) => Math.abs(z) < depth).length;
    let count = 0;
    this.nodes = Int32Array.from(heights, (z) =>
      Math.abs(z) < depth ? count++ : this.top + Number(z < 0 || upper === "parted"),
    );
    this.size = 3 * (this.top + 2);

    const perfect = perfectOf(stack, this.range.join());
    const isLoaded = (n: number): boolean => upper !== "none" || n < from / 2;
    this.load = Float64Array.from(
      members.flatMap(({ n, isAdded }) =>
        isLoaded(n) && !isAdded ? turned(layout, n, vec.at(perfect.gradient, n - from)) : vec.zero,
      ),
    );
    const lost = reservoirOf(
      crystal,
      removed.map((n) => atomAt(stack, n)),
    );
    const periods = copies[0] * copies[1];
    // The lower of a surface's two like faces stays unrelaxed, and has half of their energy.
    this.zero =
      upper === "none"
        ? (periods * perfect.energy + reservoirOf(crystal, whole).energy) / 2
        : periods * (perfect.energy - lost.energy);

    this.rest = configured(layout, members);
    const { laplacian, modulus } = this.laplacian();
    const [stretch, shear] = moduliOf(crystal);
    this.stiffness = (alongNormal ? stretch : (stretch + 2 * shear) / 3) / modulus;
    this.precondition = Object.assign(
      (force: Float64Array, out: Float64Array): void => {
        this.inverse?.apply(this.hold(force.slice()), out);
        this.hold(out);
      },
      {
        ready: async (): Promise<string> => {
          this.inverse ??= await preconditioner.prepare(laplacian.build());
          return preconditioner.name;
        },
      },
    );
    this.model = new EngineModel(this.rest, engineOf(crystal.potential));
  }

  evaluate(field: Float64Array, residual: Float64Array): number {
    const moved = this.moved(field);
    const gradient = new Float64Array(moved.length);
    const energy = this.model.evaluate(moved, gradient);
    addScaled(gradient, -1, this.load);
    this.gather(gradient, residual);
    return energy - this.zero - dot(this.load, moved);
  }

  linearize(field: Float64Array): LinearMap {
    const apply = this.model.linearize(this.moved(field));
    const forces = new Float64Array(this.load.length);
    return (direction, out) => {
      apply(this.spread(direction), forces);
      this.gather(forces, out);
    };
  }

  strain(step: Float64Array): number {
    const { bonds } = this;
    let most = 0;
    for (let k = 0; k < bonds.length; k += 2) {
      const [a, b] = [3 * bonds[k], 3 * bonds[k + 1]];
      most = Math.max(
        most,
        (step[a] - step[b]) ** 2 + (step[a + 1] - step[b + 1]) ** 2 + (step[a + 2] - step[b + 2]) ** 2,
      );
    }
    return Math.sqrt(most) / this.layout.stack.crystal.lattice.spacing;
  }

  atoms(): FieldAtoms {
    const { rest, nodes, top, base } = this;
    return {
      positions: rest.shifts,
      displacements: base,
      species: rest.species,
      nodes,
      free: Uint8Array.from(nodes, (node) => Number(node < top)),
    };
  }

  /** The displacement of each atom at a field. */
  moved(field: Float64Array): Float64Array {
    const moved = this.spread(field);
    addScaled(moved, 1, this.base);
    return moved;
  }

  /** The field that gives each atom its displacement. The upper block takes that of its last atom. */
  fieldOf(displacements: Displacements = () => vec.zero): Float64Array {
    const field = new Float64Array(this.size);
    this.members.forEach((atom, k) => field.set(displacements(atom), 3 * this.nodes[k]));
    return this.hold(field);
  }

  /** A field in the form that a deeper or wider slab can start from. A plane's repeats, and that of point defects ends with this slab. */
  displacementsOf(field: Float64Array): Displacements {
    const { members, range, layout, isEdited } = this;
    const [p, q] = layout.copies;
    const keyOf = ({ n, copy, position }: SlabAtom): string =>
      isEdited
        ? positionKey(position)
        : [Math.max(range[0], Math.min(range[1] - 1, n)), copy[0] % p, copy[1] % q].join();
    const values = this.spread(field);
    const numbers = new Map(members.map((atom, k) => [keyOf(atom), k]));
    return (atom) => {
      const k = numbers.get(keyOf(atom));
      return k === undefined ? vec.zero : vec.at(values, k);
    };
  }

  /** The derivative of the energy by a rigid shift of the upper half, with the engine's total energy and its warnings. */
  inspect(field: Float64Array): { slope: Vector3; total: number; warnings: readonly string[] } {
    const { energy, forces, warnings = [] } = this.model.answer(this.moved(field));
    const slope = this.members.reduce(
      (sum, { n }, k) => (n < 0 ? sum : vec.sub(sum, vec.at(forces, k))),
      vec.zero,
    );
    return { slope, total: energy, warnings };
  }

  /** Frees the engine's session and the preconditioner. */
  dispose(): void {
    this.model.dispose();
    this.inverse?.dispose?.();
  }

  /** Zeroes the entries that cannot move. */
  private hold(field: Float64Array): Float64Array {
    if (this.alongNormal) for (let k = 0; k < field.length; k += 3) field.fill(0, k, k + 2);
    return field.fill(0, 3 * this.top + (["none", "parted"].includes(this.layout.upper) ? 0 : 3));
  }

  private spread(field: Float64Array): Float64Array {
    const { nodes } = this;
    const values = new Float64Array(3 * nodes.length);
    for (let k = 0; k < values.length; k++) values[k] = field[3 * nodes[Math.floor(k / 3)] + (k % 3)];
    return values;
  }

  private gather(forces: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (let k = 0; k < forces.length; k++) out[3 * this.nodes[Math.floor(k / 3)] + (k % 3)] += forces[k];
    this.hold(out);
  }

  /** The Laplacian of the bonds between nodes, and the modulus of a continuum that is as stiff. */
  private laplacian(): { laplacian: Triplets; modulus: number } {
    const { rest, nodes, top, members } = this;
    const { stack, copies, upper } = this.layout;
    const { lattice } = stack.crystal;
    const all = new Float64Array(nodes.length).fill(1);
    const list = new Neighbours(rest, BONDED * lattice.spacing, all, true).at(rest.shifts);
    const laplacian = new Triplets(top + 2);
    for (let node = 0; node < top + 2; node++) laplacian.add(node, node, node > top ? 1 : TIE);
    const join = (a: number, b: number, weight: number): void => {
      if (a === b) return;
      this.bonds.push(a, b);
      for (const node of [a, b]) laplacian.add(node, node, weight);
      if (Math.max(a, b) > top) return;
      laplacian.add(a, b, -weight);
      laplacian.add(b, a, -weight);
    };
    const highest = Int32Array.from(nodes.keys());
    let modulus = 0;
    nodes.forEach((node, i) => {
      for (let k = list.start[i]; k < list.start[i + 1]; k++) {
        const j = list.others[k];
        const bond = vec.add(
          vec.at(list.vectors, list.offsets[k]),
          vec.sub(vec.at(rest.shifts, j), vec.at(rest.shifts, i)),
        );
        const weight = Math.exp(FALL * (1 - Math.max(SHORTEST, vec.norm(bond) / lattice.spacing)));
        modulus += (weight * bond[2] ** 2) / (nodes.length * volumePerAtom(lattice));
        if (!members[Math.max(i, j)].isAdded)
          highest[Math.min(i, j)] = Math.max(highest[Math.min(i, j)], i, j);
        join(node, nodes[j], weight);
      }
    });
    // A gap that no bond spans, as between the sheets of a layered crystal, gets one in each period.
    const periods = copies[0] * copies[1];
    let reached = 0;
    members.forEach(({ n, isAdded }, i) => {
      const isGap = i > reached && n !== members[i - 1].n && !isAdded && !(upper === "parted" && n === 0);
      for (let k = i; isGap && k < Math.min(i + periods, nodes.length); k++)
        join(nodes[Math.max(0, k - periods)], nodes[k], ACROSS);
      reached = Math.max(reached, highest[i]);
    });
    return { laplacian, modulus: Math.max(modulus, ACROSS / lattice.spacing) };
  }
}

import { EngineModel, engineOf, type Atoms } from "@optatc/atomistic";
import { densityOf } from "@optatc/cauchy-born";
import { cached, type FieldAtoms, type LinearMap, type Vector3 } from "@optatc/core";
import type { Crystal } from "@optatc/lattice";
import { addScaled, dot, mat, positionKey, vec, VOIGT } from "@optatc/linalg";
import {
  atomsOf,
  layoutOf,
  rangeOf,
  reservoirOf,
  spanOf,
  turned,
  type Layout,
  type SlabAtom,
} from "./layout.js";
import { atomAt, type Stack } from "./stack.js";

/** The strain at which the moduli are measured. */
const STRAIN = 1e-5;

/** Which atoms a slab has, and how they may move. */
export interface SlabAtoms {
  /** Whether the atoms move along the normal alone. */
  readonly alongNormal?: boolean;
  /** Makes point defects of the layout's atoms. */
  readonly edit?: (atoms: readonly SlabAtom[]) => SlabAtom[];
  /** What a field is measured from. Default: nothing. */
  readonly base?: Displacements;
}

/** The displacement of any atom of a stack, as one slab has it. */
export type Displacements = (atom: SlabAtom) => Vector3;

function configured(layout: Layout, atoms: readonly SlabAtom[]): Atoms {
  return {
    cell: mat.transpose([...spanOf(layout), [0, 0, 1]]),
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
  const [density, tangent] = [densityOf(crystal), new Float64Array(81)];
  density.tangent(new Float64Array(9), tangent, density.step(STRAIN));
  const diagonal = VOIGT.map(([i, j]) => tangent[10 * (3 * i + j)] / 3);
  return [diagonal[0] + diagonal[1] + diagonal[2], diagonal[3] + diagonal[4] + diagonal[5]];
});

/**
 * The energy of a planar defect over that of the perfect crystal, in a slab that repeats along the plane. The atoms are
 * free to some depth. Below them a block is held, and above them a block moves as one, so that the defect can open and
 * slide. The forces that the blocks' outer faces feel in the perfect crystal are taken off, so those faces do nothing.
 */
export class SlabEnergy {
  readonly size: number;
  readonly layout: Layout;
  /** The depth to which the atoms are free. */
  readonly depth: number;
  readonly members: readonly SlabAtom[];
  /** The node of the upper block. The free atoms' come before it, and the held atoms share the one after it. */
  readonly top: number;
  protected readonly nodes: Int32Array;
  protected readonly rest: Atoms;
  private readonly model: EngineModel;
  private readonly range: readonly [number, number];
  private readonly load: Float64Array;
  private readonly base: Float64Array;
  private readonly zero: number;
  private readonly alongNormal: boolean;
  private readonly isEdited: boolean;

  constructor(layout: Layout, depth: number, options: SlabAtoms) {
    const { alongNormal = false, edit, base = () => vec.zero } = options;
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

  /** Frees the engine's session. */
  dispose(): void {
    this.model.dispose();
  }

  /** Zeroes the entries that cannot move. */
  protected hold(field: Float64Array): Float64Array {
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
}

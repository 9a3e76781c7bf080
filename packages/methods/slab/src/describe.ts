import { engineOf } from "@optatc/atomistic";
import type { PlanarLayer, PlanarStructure, Termination, Vector3 } from "@optatc/core";
import {
  atomAt,
  atomsOf,
  inCellAxes,
  rangeOf,
  sigmaOf,
  wrapped,
  type Layout,
  type Stack,
} from "@optatc/defects";
import { vec } from "@optatc/linalg";
import type { Relaxed } from "./relax.js";
import { surfaceReservoir, type Plane } from "./request.js";

/** Atoms lie in one layer if their heights differ by less than this share of the stack's period. */
const SAME_LAYER = 1e-4;
/** A fault has slid if its shift changes by this many spacings. Stable faults that no symmetry pins move by a third of it. */
const SLID = 0.1;

/** The numbers of a range of atoms, layer by layer from the lowest. */
function layersIn(stack: Stack, numbers: readonly number[]): number[][] {
  const layers: number[][] = [];
  const heightOf = (n: number): number => atomAt(stack, n).position[2];
  for (const n of numbers) {
    const last = layers.at(-1);
    if (last && heightOf(n) - heightOf(last[0]) < SAME_LAYER * stack.step[2]) last.push(n);
    else layers.push([n]);
  }
  return layers;
}

function elementsOf(stack: Stack, layer: readonly number[]): string[] {
  const { potential, element } = stack.crystal;
  const names = potential.species ? engineOf(potential).species : [element ?? "X"];
  return [...new Set(layer.map((n) => names[atomAt(stack, n).species]))].sort();
}

function terminationOf(stack: Stack, rank: number): Termination {
  const below = stack.motif.map((_, m) => m - stack.motif.length);
  const stoichiometric = surfaceReservoir(stack)?.isStoichiometric;
  return {
    cut: rank + 1,
    gap: stack.gap,
    elements: elementsOf(stack, layersIn(stack, below).at(-1) ?? []),
    ...(stoichiometric !== undefined && { stoichiometric }),
  };
}

/** How far the upper block has moved from where the layout puts it. */
function slideOf({ layout, depth, displacements }: Relaxed): Vector3 {
  const [, end] = rangeOf(layout, depth);
  return displacements(atomsOf(layout, [end - 1, end])[0]);
}

/** The whole shift of a relaxed slab's upper half, along the plane. */
export function shiftOf(relaxed: Relaxed): Vector3 {
  const [x, y] = vec.add(relaxed.layout.shift, slideOf(relaxed));
  return [x, y, 0];
}

function layersOf({ layout, depth, displacements }: Relaxed): PlanarLayer[] {
  const { stack } = layout;
  const numbers = new Set(atomsOf(layout, rangeOf(layout, depth)).map(({ n }) => n));
  const free = [...numbers].filter((n) => Math.abs(atomAt(stack, n).position[2]) < depth);
  return layersIn(stack, free).map((layer) => {
    const members = layer.flatMap((n) => atomsOf(layout, [n, n + 1]));
    return {
      height: members[0].position[2],
      elements: elementsOf(stack, layer),
      displacement: members.reduce(
        (sum, atom) => vec.add(sum, displacements(atom), 1 / members.length),
        vec.zero,
      ),
    };
  });
}

/** What a result says of a relaxed planar defect. */
export function structureOf({ planar: { kind }, stacks }: Plane, relaxed: Relaxed): PlanarStructure {
  const { stack, copies, removed } = relaxed.layout;
  const shift = shiftOf(relaxed);
  const sigma = kind === "boundary" ? sigmaOf(stack) : undefined;
  return {
    kind,
    frame: stack.frame,
    periods: stack.periods,
    copies,
    cut: stacks.indexOf(stack) + 1,
    terminations: stacks.map(terminationOf),
    ...(kind === "fault" && { shift: inCellAxes(stack, shift) }),
    ...(kind === "boundary" && {
      shift: inCellAxes(stack, wrapped(stack.periods, shift)),
      removed: removed.length,
    }),
    ...(sigma && { sigma }),
    layers: layersOf(relaxed),
  };
}

/** Why a surface has no energy of its own, if it has none, with the elements whose chemical potentials it lacks. */
export function cleavageRemark({
  stack,
  upper,
}: Layout): { warning: string; missing?: readonly string[] } | undefined {
  if (upper !== "parted") return undefined;
  const missing = surfaceReservoir(stack)?.missing;
  const only =
    "only the cleavage energy is given, which is the sum of the energies of the two faces that the cut makes.";
  if (!missing) return { warning: `The plane is polar: no slab has two like faces. So ${only}` };
  return {
    missing,
    warning:
      `This termination is not stoichiometric, so its energy needs the chemical potential of ${missing.join(" or of ")}, and ${only} ` +
      `Set crystal.chemical_potentials = { ${missing[0]} = "bulk" }, or give a number.`,
  };
}

/** A warning if a fault did not stay where it was put. */
export function slideWarnings({ planar: { kind } }: Plane, relaxed: Relaxed): string[] {
  const { stack, shift } = relaxed.layout;
  const rest = shiftOf(relaxed);
  if (kind !== "fault" || vec.norm(vec.sub(rest, shift)) < SLID * stack.crystal.lattice.spacing) return [];
  const spelt = inCellAxes(stack, rest).map((value) => Number(value.toFixed(3)) + 0);
  return [
    `The fault is not stable at the shift that was given. It slid to [${spelt.join(", ")}], and the energy is that of the fault there. To hold the shift, use optatc gamma.`,
  ];
}

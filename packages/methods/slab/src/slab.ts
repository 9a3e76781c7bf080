import { Neighbours } from "@optatc/atomistic";
import type { ApproximateInverse, Equilibrium, Inverse, Preconditioner } from "@optatc/core";
import { moduliOf, SlabEnergy, type Layout, type SlabAtoms } from "@optatc/defects";
import { volumePerAtom } from "@optatc/lattice";
import { Triplets, vec } from "@optatc/linalg";
import { multigrid } from "@optatc/multigrid";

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
export interface SlabOptions extends SlabAtoms {
  /** What inverts the Laplacian. Default: multigrid. */
  readonly preconditioner?: Preconditioner;
}

/** A slab's energy as the searches need it, with the Laplacian of its bonds as the preconditioner. */
export class Slab extends SlabEnergy implements Equilibrium {
  readonly stiffness: number;
  readonly precondition: Inverse;
  private readonly bonds: number[] = [];
  private inverse?: ApproximateInverse;

  constructor(layout: Layout, depth: number, options: SlabOptions) {
    super(layout, depth, options);
    const { alongNormal, preconditioner = multigrid } = options;
    const { laplacian, modulus } = this.laplacian();
    const [stretch, shear] = moduliOf(layout.stack.crystal);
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

  /** Frees the engine's session and the preconditioner. */
  override dispose(): void {
    super.dispose();
    this.inverse?.dispose?.();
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

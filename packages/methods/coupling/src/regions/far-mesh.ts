import { densityOf } from "@optatc/cauchy-born";
import { dot, addScaled } from "@optatc/linalg";
import type { Layout } from "./layout.js";

/** The strain step of the far field's elastic constants, and one that averages over a table's noise. */
const [FINE, WIDE] = [1e-5, 1e-3];
/** Elements span at most this times (spacing / R_a)² over the roughness of their distance. That matches their error to the near mesh's, in aluminium. */
const BALANCE = 0.8;
/** Quadratic elements match that error at this factor times that share to this power: the noise keeps them short of second order. */
const QUADRATIC = { factor: 1.2, power: 0.6 };
/** The finest and the coarsest such share. The first bounds the mesh, at about 20,000 nodes for each doubling of the distance. */
const [FINEST, COARSEST] = [0.015, 0.5];

/** A bound on the elements in a strained far field. */
export interface FarMesh {
  /** The most that an element's edge may be, as a share of its distance. */
  readonly share: number;
  /** The distance up to which that holds. The mesh reaches at least twice as far. */
  readonly reach: number;
}

const known = new WeakMap<Layout, number>();

/** How much the elastic constants at the least strains differ from their average over a table's noise, as a share. */
function roughness(layout: Layout): number {
  const density = densityOf(layout.crystal);
  const [fine, wide] = [FINE, WIDE].map((step) => {
    const tangent = new Float64Array(81);
    density.tangent(new Float64Array(9), tangent, density.step(step));
    return tangent;
  });
  addScaled(fine, -1, wide);
  return Math.sqrt(dot(fine, fine) / dot(wide, wide));
}

/**
 * With a noisy table, the elastic constants depend on the strain until that is under about 1e-5. A dislocation's
 * corrector then falls only like 1 / r for 10⁴ spacings, and more atoms help little. Finer far elements do, and
 * this bound on them keeps the error falling like R_a⁻². Nothing if the usual mesh is fine enough.
 */
export function farMesh(layout: Layout, atomisticRadius: number, order: number): FarMesh | undefined {
  const { strength, decay } = layout.reference.farField;
  if (strength === 0) return undefined;
  const reach = (strength / FINE) ** (1 / decay);
  const rough = known.get(layout) ?? roughness(layout);
  known.set(layout, rough);
  const linear = (BALANCE * (layout.crystal.lattice.spacing / atomisticRadius) ** 2) / rough;
  const share = order === 1 ? linear : QUADRATIC.factor * linear ** QUADRATIC.power;
  return share < COARSEST ? { share: Math.max(FINEST, share), reach } : undefined;
}

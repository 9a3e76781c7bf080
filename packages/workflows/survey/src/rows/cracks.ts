import { createSlit, type CrackGeometry } from "@optatc/defects";
import { planeText, unitIn, vectorText } from "@optatc/results";
import { theoryOf } from "@optatc/studies";
import type { Host } from "../host.js";
import { readCrack, type Desk, type Finding, type PlannedRow } from "../quantity.js";

const GROUP = "Cracks";

/** The usual cracks of each structure. Those that would heal before they emit are blunt. */
// prettier-ignore
const CRACKS: Readonly<Record<string, readonly Required<Omit<CrackGeometry, "periods">>[]>> = {
  fcc: [{ plane: [1, 1, 1], front: [1, -1, 0], blunt: 2 }],
  bcc: [{ plane: [1, 0, 0], front: [0, 1, 1], blunt: 0 }, { plane: [1, 1, 0], front: [1, -1, 0], blunt: 0 }],
  hcp: [{ plane: [1, 0, -1, 0], front: [1, -2, 1, 0], blunt: 0 }],
  diamond: [{ plane: [1, 1, 1], front: [1, -1, 0], blunt: 0 }],
};

const tagOf = (indices: readonly number[]): string => indices.map(Math.abs).join("");
const familyOf = (name: string): string => [...name.replace(/\D/g, "")].sort().join("");

/** The stress intensity whose square is `factor` times a planar energy. */
function rootOf(energy: Finding, factor: number): Finding {
  const { value, error_estimate: error = 0, stable, status, note } = energy;
  if (value === undefined) return energy;
  const k = Math.sqrt(factor * value);
  return { value: k, error_estimate: (k * error) / (2 * value), stable, status, note };
}

/** Griffith's and Rice's K of the usual cracks, from the rows of the `planes`, and on request their K+. */
export function crackRows({ bulk, crystal, units }: Host, planes: readonly PlannedRow[]): PlannedRow[] {
  const common = { group: GROUP, unit: unitIn(units, "MPa√m") || "reduced" };
  const named = (name: string): PlannedRow | undefined => planes.find((row) => row.name === name);
  return (CRACKS[bulk.lattice] ?? []).flatMap((crack) => {
    const { plane, front, blunt } = crack;
    const [tag, words] = [`${tagOf(plane)}_${tagOf(front)}`, `${planeText(plane)}${vectorText(front)}`];
    let known: ReturnType<typeof theoryOf> | undefined;
    const theory = (): ReturnType<typeof theoryOf> => (known ??= theoryOf(createSlit(crystal, crack)));
    const surface = named(`surface_${tagOf(plane)}`);
    // The table's unstable faults are named by the families of their planes.
    const faultOf = (slip: readonly number[]): PlannedRow | undefined =>
      planes.find(
        ({ name }) =>
          name.startsWith("unstable_fault_") &&
          familyOf(name) === familyOf(tagOf(slip).padStart(plane.length, "0")),
      );
    const rice = (desk: Desk): Finding =>
      theory()
        .slips.flatMap((slip) => {
          const fault = faultOf(slip.plane);
          return fault ? rootOf(fault.find(desk), slip.factor) : [];
        })
        .reduce((least, own) => ((own.value ?? -1) < (least.value ?? -1) ? own : least));
    const hasFaults = planes.some(({ name }) => name.startsWith("unstable_fault_"));
    return [
      surface && {
        ...common,
        name: `griffith_${tag}`,
        description: `Crack ${words}, Griffith's K`,
        find: (desk: Desk) => rootOf(surface.find(desk), 2 * theory().cleavage),
      },
      hasFaults && {
        ...common,
        name: `rice_${tag}`,
        description: `Crack ${words}, Rice's K${bulk.lattice === "hcp" ? " for basal slip" : ""}`,
        find: rice,
      },
      {
        ...common,
        name: `crack_${tag}`,
        description: `Crack ${words}${blunt > 0 ? `, ${blunt} planes blunt` : ""}, K+`,
        onRequest: true as const,
        find: (desk: Desk) => readCrack(desk.ask({ label: `crack_${tag}`, defect: [], crack })),
      },
    ].flatMap((row) => row || []);
  });
}

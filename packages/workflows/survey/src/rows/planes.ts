import { atomAt, inPlane, stacksOf, wrapped } from "@optatc/defects";
import type { DefectTable } from "@optatc/experiment";
import { vec } from "@optatc/linalg";
import { unitIn } from "@optatc/results";
import type { Host } from "../host.js";
import { noted, read, readGamma, type Desk, type Finding, type PlannedRow } from "../quantity.js";
import { crackRows } from "./cracks.js";

const GROUP = "Planar defects";
/** The shifts of a γ-line. Its top is refined between them, so more would only cost time. */
const POINTS = 7;

type Indices = readonly number[];

/** The planes that a structure's table has. */
interface Planes {
  /** For a compound, only those that have the crystal's composition. */
  readonly surfaces: readonly Indices[];
  /** The slip planes, each with the shortest slip to a minimum. */
  readonly slips?: readonly (readonly [plane: Indices, along: Indices])[];
  /** Whether the first slip leaves a stacking fault. */
  readonly hasFault?: true;
  readonly twin?: Indices;
}

// prettier-ignore
const CUBIC = [[1, 0, 0], [1, 1, 0], [1, 1, 1]];

// prettier-ignore
const PLANES: Readonly<Record<string, Planes>> = {
  fcc: { surfaces: CUBIC, slips: [[[1, 1, 1], [1 / 6, 1 / 6, -1 / 3]]], hasFault: true, twin: [1, 1, 1] },
  bcc: { surfaces: CUBIC, slips: [[[1, 1, 0], [0.5, -0.5, 0.5]], [[1, 1, 2], [0.5, 0.5, -0.5]]], twin: [1, 1, 2] },
  hcp: {
    surfaces: [[0, 0, 0, 1], [1, 0, -1, 0], [1, 1, -2, 0]],
    slips: [[[0, 0, 0, 1], [1 / 3, -1 / 3, 0, 0]]],
    hasFault: true,
    twin: [1, 0, -1, 2],
  },
  diamond: { surfaces: CUBIC, twin: [1, 1, 1] },
  sc: { surfaces: CUBIC },
  b2: { surfaces: [[1, 1, 0]] },
  l12: { surfaces: [[1, 1, 1]] },
  zincblende: { surfaces: [[1, 1, 0]] },
};

const tagOf = (plane: Indices): string => plane.map(Math.abs).join("");
const wordsOf = (plane: Indices): string => `(${plane.join("")})`;

/** A partial slip, or its opposite if that keeps the atoms of the two layers further apart. Which one does depends on how a file stacks them. */
function intoHollows({ crystal }: Host, plane: Indices, along: Indices): Indices {
  const [stack] = stacksOf(crystal, { plane });
  const across = vec.sub(atomAt(stack, 0).position, atomAt(stack, -1).position);
  const [forth, back] = [1, -1].map((sign) =>
    vec.norm(wrapped(stack.periods, vec.add(across, inPlane(stack, along, "The slip"), sign))),
  );
  return forth > back ? along : along.map((index) => 0 - index);
}

/** The surfaces, the stacking fault, the twin and the unstable faults of a common structure. */
export function planeRows(host: Host): PlannedRow[] {
  const { bulk, crystal, tables, units } = host;
  const planes = PLANES[bulk.lattice];
  if (!planes || crystal.potential.shells !== undefined) return [];
  const row = (
    name: string,
    description: string,
    find: (desk: Desk, label: string) => Finding,
  ): PlannedRow => ({
    name,
    group: GROUP,
    description,
    unit: unitIn(units, "J/m²") || "reduced",
    find: (desk) => find(desk, name),
  });
  const energyOf = (defect: DefectTable) => (desk: Desk, label: string) => {
    const finding = read(desk.ask({ label, defect: [defect], isPlanar: true }), "planar_energy");
    if (defect.kind === "boundary" && !finding.error)
      return noted(finding, "The lowest that a search found, which the error does not cover.");
    return defect.kind === "surface" && finding.stable === false
      ? noted(finding, "It would reconstruct.")
      : finding;
  };
  // A free surface or a twin cannot carry the stress of a lattice constant that was set.
  const { a, c, deformation } = Object(tables.crystal);
  const isFree = (a ?? c ?? deformation) === undefined;
  const slips = (planes.slips ?? []).map(([plane, along]) => ({
    plane,
    along: planes.hasFault ? intoHollows(host, plane, along) : along,
  }));
  const rows = [
    ...(isFree ? planes.surfaces : []).map((plane) =>
      row(
        `surface_${tagOf(plane)}`,
        `Surface ${wordsOf(plane)}, energy`,
        energyOf({ kind: "surface", plane }),
      ),
    ),
    ...(planes.hasFault ? slips : []).map(({ plane, along }) =>
      row(
        "stacking_fault",
        `Intrinsic stacking fault ${wordsOf(plane)}, energy`,
        energyOf({ kind: "fault", plane, shift: along }),
      ),
    ),
    ...(isFree && planes.twin ? [planes.twin] : []).map((plane) =>
      row("twin", `Twin boundary ${wordsOf(plane)}, energy`, energyOf({ kind: "boundary", plane })),
    ),
    ...slips.map(({ plane, along }) =>
      row(`unstable_fault_${tagOf(plane)}`, `Unstable fault ${wordsOf(plane)}, energy`, (desk, label) =>
        readGamma(desk.ask({ label, defect: [], gamma: { plane, along, points: POINTS }, isPlanar: true })),
      ),
    ),
  ];
  return [...rows, ...(isFree ? crackRows(host, rows) : [])];
}

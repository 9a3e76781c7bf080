import type { DefectTable, RunResult } from "@optatc/experiment";
import { fromAxes } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { GPA } from "@optatc/material";
import type { SweepPoint } from "@optatc/sweep";
import type { Host } from "../host.js";
import {
  isPending,
  noted,
  read,
  readBarrier,
  unanswered,
  type Desk,
  type Finding,
  type PlannedRow,
} from "../quantity.js";

/** One way to start a screw dislocation. */
interface Start {
  /** Tells it from the other starts. */
  readonly words: string;
  readonly plane: readonly number[];
  /** A lattice vector that leads to the next valley in the slip plane. */
  readonly across: readonly number[];
  readonly at?: readonly number[];
}

/** The screw dislocation that carries a structure's plastic flow. Of its starts, the one that relaxes lowest counts. */
interface Screw {
  readonly words: string;
  readonly burgers: readonly number[];
  readonly starts: readonly Start[];
  /** The tolerance of its core energy over the survey's. */
  readonly slack: number;
}

/** A core energy converges slowly, and that of a wide core more so: magnesium's needs 35 Å of atoms for 10 tolerances. */
const SLACK = { compact: 10, wide: 50 };
/** Below this c / a, as in titanium and zirconium, the screw may prefer a prism plane. Above it, it only slips back. */
const PRISMATIC = 1.61;

const OCTAHEDRAL_PLANE = { words: "on {111}", plane: [1, -1, 1], across: [0, 1 / 2, 1 / 2] };
const HALF_110 = { words: "1/2<110>", burgers: [1 / 2, 1 / 2, 0] };
const SHUFFLE: Screw = {
  ...HALF_110,
  slack: SLACK.compact,
  starts: [
    { ...OCTAHEDRAL_PLANE, words: "in a hexagonal channel" },
    { ...OCTAHEDRAL_PLANE, words: "on a bond of the shuffle set", at: [-1 / 8, 1 / 8, -1 / 8] },
  ],
};

const SCREWS: Readonly<Record<string, Screw>> = {
  bcc: {
    words: "1/2<111>",
    slack: SLACK.compact,
    burgers: [1 / 2, 1 / 2, 1 / 2],
    starts: [{ words: "on {110}", plane: [1, -1, 0], across: [0, 0, 1] }],
  },
  fcc: { ...HALF_110, slack: SLACK.wide, starts: [OCTAHEDRAL_PLANE] },
  hcp: {
    words: "1/3<11-20>",
    slack: SLACK.wide,
    burgers: [1, 0, 0],
    starts: [
      { words: "on the basal plane", plane: [0, 0, 0, 1], across: [0, 1, 0] },
      { words: "on a prism plane", plane: [0, 1, -1, 0], across: [0, 0, 1] },
    ],
  },
  diamond: SHUFFLE,
  zincblende: SHUFFLE,
  b2: {
    words: "<100>",
    slack: SLACK.compact,
    burgers: [1, 0, 0],
    starts: [{ words: "on {011}", plane: [0, 1, -1], across: [0, 1, 1] }],
  },
};

/** The first stress that is tried on a split core does this many tolerances of work from one valley to the next. */
const FIRST_WORK = 10;
/** The stress that moves it is only wanted as a bound, so its bracket may be as wide as this share of it. */
const GLIDE_PRECISION = 0.8;

/** A metastable core lies above this share of the barrier. The path's energies are good to a quarter of it. */
const METASTABLE = 0.02;

/** A start and how it relaxed. */
interface Core {
  readonly start: Start;
  readonly table: DefectTable;
  readonly point: SweepPoint;
  readonly run?: RunResult;
  /** Whether the start led to a saddle, and the run is that of the minimum below it. */
  readonly fell?: boolean;
}

/** Relaxes one start. If it ends on a saddle, the minimum below that counts, where one is found. */
function relaxed(desk: Desk, { burgers, slack }: Screw, start: Start, optional: boolean): Core {
  const table: DefectTable = {
    kind: "dislocation",
    burgers,
    plane: start.plane,
    ...(start.at && { at: start.at }),
  };
  const request = {
    label: `screw ${start.words}`,
    defect: [table],
    method: { target: "energy", follow_soft_mode: false },
    slack,
    optional,
  };
  const point = desk.ask(request);
  const core = { start, table, point, run: point.runs.at(-1) };
  if (!core.run || core.run.stable || core.run.stability_unknown) return core;
  const fall = desk.ask({
    ...request,
    label: `${request.label}, after its soft mode`,
    method: { ...request.method, follow_soft_mode: true },
    optional: true,
  });
  return fall.status === "failed" && fall.runs.length === 0
    ? core
    : { ...core, point: fall, run: fall.runs.at(-1), fell: true };
}

/** The stable core of lowest energy. While any start is awaited it is that one, and if none is stable, the first. */
function lowestCore(desk: Desk, screw: Screw): Core {
  const cores = screw.starts.map((start, k) => relaxed(desk, screw, start, k > 0));
  const energy = ({ run }: Core): number => (run?.stable ? run.core_energy : undefined) ?? Number.MAX_VALUE;
  return (
    cores.find(({ point }) => isPending(point)) ?? cores.sort((one, other) => energy(one) - energy(other))[0]
  );
}

function partialsApart({ run }: Core): number | undefined {
  const [one, other] = run?.core?.partials ?? [];
  return one && other && vec.norm(vec.sub(one, other));
}

function coreEnergy({ units, bulk }: Host, screw: Screw, core: Core): Finding {
  const finding = read(core.point, "core_energy");
  if (finding.error) return finding;
  const apart = partialsApart(core);
  if (apart === undefined && core.fell && bulk.lattice === "bcc") {
    const message = `The symmetric core of the ${screw.words} screw is a saddle: the core spreads to one of lower symmetry.`;
    return { ...finding, flag: { kind: "split_core", message } };
  }
  if (apart === undefined)
    return screw.starts.length > 1 ? noted(finding, `The lowest core started ${core.start.words}.`) : finding;
  const message = `The ${screw.words} screw splits ${core.start.words}, into partials about ${apart.toFixed(0)} ${units.length} apart.`;
  return { ...finding, flag: { kind: "split_core", message } };
}

/**
 * Bounds the barrier of a split core by the work of the stress that moves it: the energy cannot rise faster along the
 * way to the next valley than that stress pushes.
 */
function boundByStress(
  { crystal: { lattice }, units, tolerance }: Host,
  desk: Desk,
  { start, table, run }: Core,
): Finding {
  const [b, across] = [table.burgers ?? [], start.across].map((vector) =>
    fromAxes(lattice, vector, "The screw"),
  );
  const workPerStress = (vec.norm(b) * vec.norm(vec.cross(b, across))) / (units.stress === "GPa" ? GPA : 1);
  const rounded = (value: number): number => Number(value.toPrecision(2));
  const point = desk.ask({
    label: `screw ${start.words}, under stress`,
    defect: [table],
    load: {
      kind: "peierls",
      step: rounded((FIRST_WORK * tolerance) / workPerStress),
      precision: GLIDE_PRECISION,
    },
    method: { r_core: run?.r_core, tolerance: undefined },
  });
  if (!point.peierls) return unanswered(point);
  const { upper } = point.peierls;
  return {
    value: 0,
    error_estimate: upper * workPerStress,
    stable: true,
    status: "done",
    note: `The core is split, and its barrier is below the error: ${upper.toPrecision(2)} ${units.stress} of shear stress moves it.`,
  };
}

function peierlsBarrier(host: Host, desk: Desk, screw: Screw): Finding {
  const core = lowestCore(desk, screw);
  if (!core.run) return unanswered(core.point);
  const isSplit = partialsApart(core) !== undefined;
  const point = desk.ask({
    label: `screw ${core.start.words}, barrier`,
    defect: [core.table],
    final: [{ ...core.table, at: undefined }],
    method: { follow_soft_mode: core.fell },
    optional: isSplit,
  });
  const finding = readBarrier(point);
  const { value = 0, error_estimate: error = 0 } = finding;
  if (isSplit && finding.status === "failed") return boundByStress(host, desk, core);
  if (finding.error) return finding;
  if (value <= error)
    return noted(finding, `${isSplit ? "The core is split, and its" : "The"} barrier is below the error.`);
  // A minimum as deep as the ends is the same core with its polarity reversed.
  const rest = point.barrier?.path
    .slice(1, -1)
    .find(({ kind, energy }) => kind === "minimum" && energy > METASTABLE * value);
  if (!rest || host.bulk.lattice !== "bcc") return finding;
  const message =
    `The ${screw.words} screw has a metastable split core between two valleys, ${rest.energy.toPrecision(2)} ${host.units.energy} ` +
    "a period above its own, so its Peierls barrier has two humps.";
  return { ...finding, flag: { kind: "split_core", message } };
}

/** The rows of the main screw dislocation, in the structures that have one. */
export function dislocationRows(host: Host): PlannedRow[] {
  const { lattice, a, c = 0 } = host.bulk;
  const known = SCREWS[lattice];
  if (!known) return [];
  const screw = c > PRISMATIC * a ? { ...known, starts: known.starts.slice(0, 1) } : known;
  const shared = { group: "Dislocation", unit: host.units.energy };
  return [
    {
      ...shared,
      name: "screw_core_energy",
      description: `${screw.words} screw, core energy per period`,
      find: (desk) => coreEnergy(host, screw, lowestCore(desk, screw)),
    },
    {
      ...shared,
      name: "screw_peierls_barrier",
      description: `${screw.words} screw, Peierls barrier per period`,
      find: (desk) => peierlsBarrier(host, desk, screw),
    },
  ];
}

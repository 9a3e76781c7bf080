import { isAbout } from "@optatc/core";
import type { DefectTable, RunResult } from "@optatc/experiment";
import { measured, quantityIn, unitIn, type QuantityKey } from "@optatc/results";
import type { Host } from "../host.js";
import {
  isPending,
  noted,
  read,
  readBarrier,
  readEnergy,
  unanswered,
  type Desk,
  type Finding,
  type PlannedRow,
  type Request,
} from "../quantity.js";
import { endingOf, type State } from "./ending.js";

/** The group of the relaxation volumes. */
export const VOLUMES = "Relaxation volumes";

/** The state that a saddle falls into is only to be recognised, so it takes this many tolerances. */
const FALL_SLACK = 10;

/** The experiment that relaxes a state within its symmetry. */
export function relaxing({ name, defect }: State): Request {
  return { label: name, defect };
}

/** The experiment that follows a saddle down to a minimum. */
export function falling({ name, defect }: State): Request {
  return {
    label: `${name} after its soft mode`,
    defect,
    method: { follow_soft_mode: true },
    slack: FALL_SLACK,
    optional: true,
  };
}

/** Whether two runs agree, within their errors, in energy and in the invariants of the dipole tensor. */
export function isSameState(one: RunResult, other: RunResult): boolean {
  const [first, second] = [one, other].map((run) => {
    const dipole = run.dipole_tensor ?? [];
    const error = dipole.length * (run.dipole_tensor_error_estimate ?? Infinity);
    return [
      [run.excess_energy ?? NaN, run.energy_error_estimate ?? NaN],
      [dipole.reduce((trace, row, k) => trace + row[k], 0), error],
      [Math.hypot(...dipole.flat()), error],
    ];
  });
  return first.every(([value, error], k) => Math.abs(value - second[k][0]) <= error + second[k][1]);
}

/** The energy of a state, and which of its `rivals`, the other arrangements of the same atoms, it turns into. */
function fate(desk: Desk, state: State, rivals: readonly State[], unit: string): Finding {
  const point = desk.ask(relaxing(state));
  const run = point.runs.at(-1);
  let finding = readEnergy(point);
  if (!run || finding.error) return finding;
  const twin = (of: RunResult, among: readonly State[]): State | undefined =>
    among.find((rival) => {
      const other = desk.peek(relaxing(rival)).runs.at(-1);
      return other?.stable === of.stable && isSameState(of, other);
    });
  const same = twin(run, rivals.slice(0, rivals.indexOf(state)));
  if (same) return noted({ ...finding, becomes: same.name }, `It relaxes into the state of ${same.name}.`);
  if (point.warnings?.some((warning) => isAbout(warning, "rearranged")))
    finding = noted(finding, "Its atoms have moved far from where they were put.");
  if (run.stable || run.stability_unknown) return finding;
  const fall = desk.ask(falling(state));
  if (isPending(fall)) return finding;
  const end = fall.runs.at(-1);
  if (!end?.stable) return noted(finding, "A saddle. No minimum was found along its soft mode.");
  const target = twin(end, rivals);
  if (target)
    return noted({ ...finding, becomes: target.name }, `A saddle, which falls into ${target.name}.`);
  const { value = NaN, error_estimate: error = NaN } = readEnergy(fall);
  return noted(
    { ...finding, fallsTo: { value, error } },
    `A saddle, which falls into a state that has no row, at ${value.toFixed(3)} ± ${error.toPrecision(1)} ${unit}.`,
  );
}

/** A row of a state, named for the arrangement in which that ends if it is another than its own. */
function renamed(host: Host, row: PlannedRow, state: State, rivals: readonly State[]): PlannedRow {
  const find = (desk: Desk): Finding => {
    const finding = row.find(desk);
    const ending = finding.error ? undefined : endingOf(host, state, rivals, desk.peek(relaxing(state)));
    if (!ending) return finding;
    const { near, distances } = ending;
    const words = `Near the site of ${near.name}, started as ${state.name}`;
    const named = {
      ...finding,
      ends_near: near.name,
      description: row.description.replace(state.words, words),
    };
    const [to, from] = distances.map((distance) => measured(distance.toFixed(2), host.units.length));
    return row.group === VOLUMES
      ? named
      : noted(
          named,
          `Its extra atom ends ${to} from the site of ${near.name}, and ${from} from that of ${state.name}.`,
        );
  };
  return { ...row, find };
}

/** The row of one quantity of a relaxed state. Its words and its unit are those of the table of quantities. */
function quantityRow(
  { units, crystal }: Host,
  group: string,
  state: State,
  key: QuantityKey<"run">,
): PlannedRow {
  const { label = key, unit } = quantityIn(key) ?? {};
  return {
    name: state.name,
    group,
    description: `${state.words}, ${label.toLowerCase()}`,
    unit: unitIn(units, unit, crystal.lattice.dimension) || "reduced",
    find: (desk) => read(desk.ask(relaxing(state)), key),
  };
}

/** The rows of some arrangements of the same atoms: their energies, and their relaxation volumes in a group apart. */
export function stateRows(
  host: Host,
  group: string,
  states: readonly State[],
  energy = "formation energy",
): PlannedRow[] {
  const unit = host.units.energy;
  return states.flatMap((state): PlannedRow[] =>
    [
      {
        name: state.name,
        group,
        description: `${state.words}, ${energy}`,
        unit,
        find: (desk: Desk) => fate(desk, state, states, unit),
      },
      { ...quantityRow(host, VOLUMES, state, "relaxation_volume"), name: `${state.name}_relaxation_volume` },
    ].map((row) => renamed(host, row, state, states)),
  );
}

/** The row of the energy that binds the parts of a state. */
export function bindingRow(host: Host, group: string, state: State): PlannedRow {
  return quantityRow(host, group, state, "binding_energy");
}

/** The row of the barrier from a state to another. */
export function barrierRow(
  { units }: Host,
  group: string,
  state: State,
  final: readonly DefectTable[],
): PlannedRow {
  return {
    name: state.name,
    group,
    description: `${state.words}, barrier`,
    unit: units.energy,
    find: (desk) => readBarrier(desk.ask({ ...relaxing(state), final })),
  };
}

/** The excess energy of the lowest minimum among some experiments, and its number among them. */
export function lowestOf(desk: Desk, requests: readonly Request[]): Finding & { index?: number } {
  const points = requests.map((request) => desk.ask(request));
  const awaited = points.find(isPending);
  if (awaited) return unanswered(awaited);
  const found = points.map((point, index) => ({ ...read(point, "excess_energy"), index }));
  const failed = found.find(({ value }) => value === undefined);
  const rank = ({ value = 0, stable }: Finding): number => (stable ? value : Infinity);
  return failed ?? found.reduce((best, other) => (rank(other) < rank(best) ? other : best));
}

/** The experiment that gives a state's minimum: its own, or else the one that follows its soft mode. */
export function settling(desk: Desk, state: State): Request {
  const run = desk.ask(relaxing(state)).runs.at(-1);
  return run && !run.stable && !run.stability_unknown ? falling(state) : relaxing(state);
}

import { basename } from "node:path";
import { isPlanar, slipPlaneOf, type Problem } from "@optatc/defects";
import type { Crystal, Dislocation } from "@optatc/lattice";
import { defaultMethod, meshOf } from "@optatc/studies";
import type { DefectTable, Experiment, LoadTable, MethodTable } from "../input/types.js";
import { argumentsOf } from "../options/arguments.js";
import { defined } from "@optatc/results";
import { allowingForNoise } from "@optatc/core";

/** The tolerance where neither it nor a radius is given: in energy for point defects, else in strain error. */
const DEFAULT_TOLERANCE = { energy: 1e-4, strain: 3e-3 };
/** A loop's minima lie hundredths of an eV apart, so more digits would tell nothing. */
const LOOP_TOLERANCE = 1e-2;
/** Energies on a dislocation are published to a meV, and converge more slowly than those in the bulk. */
const LINE_TOLERANCE = 1e-3;
/** A plane's own energy is published to 1e-3 J/m². The energies of point defects on it converge as those on a line do. */
const PLANE_TOLERANCE = 1e-4;
/** The share of a crack's K that is allowed as error. */
const CRACK_TOLERANCE = 1e-3;

function methodDefaults(
  { method = {}, defect = [], final, gamma, crack }: Experiment,
  potential: Crystal["potential"],
): MethodTable {
  if (crack)
    return {
      kind: "optimization",
      ...((method.r_core ?? method.cells) === undefined && { tolerance: CRACK_TOLERANCE }),
      ...method,
    };
  const { noise } = potential.engine ?? {};
  if (gamma || defect.some(isPlanar)) {
    const tolerance = allowingForNoise(defect.length > 1 ? LINE_TOLERANCE : PLANE_TOLERANCE, noise);
    return { kind: "auto", ...((method.r_core ?? method.cells) === undefined && { tolerance }), ...method };
  }
  const dislocation = defect.some(({ kind }) => kind === "dislocation");
  const energy = defect.some(({ kind }) => kind === "loop") ? LOOP_TOLERANCE : DEFAULT_TOLERANCE.energy;
  const noPoints = defect.every(({ kind }) => kind === "dislocation");
  const onStrain = !final && (method.target ?? (noPoints ? "strain" : "energy")) === "strain";
  const onLine = dislocation && !(final && noPoints);
  const tolerance = onStrain
    ? DEFAULT_TOLERANCE.strain
    : allowingForNoise(onLine ? LINE_TOLERANCE : energy, noise);
  return defined({
    ...method,
    kind:
      method.kind ??
      (method.plugin
        ? undefined
        : defaultMethod(potential, { cells: method.cells, coreRadius: method.r_core })),
    tolerance:
      method.tolerance ??
      ((method.r_core ?? method.cells ?? method.max_dof) === undefined ? tolerance : undefined),
    // An adaptive run also estimates its strain error, so its result must say which is meant.
    target: method.target ?? (method.adapt && !final && !noPoints ? "energy" : undefined),
    form: method.form ?? (dislocation ? (method.gamma === 1 ? "total" : "corrector") : undefined),
  });
}

function loadDefaults({ load, method }: Experiment, dimension: number): LoadTable | undefined {
  if (load?.kind !== "manufactured") return load;
  return {
    ...load,
    amplitude: load.amplitude ?? 0.1,
    gamma: load.gamma ?? method?.gamma ?? (dimension + 2) / 2,
  };
}

/** A checked experiment without its sweep, and with the defaults that decide its result filled in. */
export function withDefaults(
  experiment: Experiment,
  { lattice, element, potential: forces }: Crystal,
): Experiment {
  const { title, crystal, potential, defect, final, gamma, crack, body, solver } = experiment;
  return defined({
    title,
    crystal: crystal?.file
      ? crystal
      : defined({
          ...crystal,
          lattice: crystal?.basis ? undefined : lattice.name,
          element: crystal?.elements ? undefined : element,
          a: lattice.a,
          c: lattice.c,
        }),
    potential: potential.plugin ? potential : { kind: "eam", ...potential },
    defect,
    final,
    gamma,
    crack,
    load: loadDefaults(experiment, lattice.dimension),
    body,
    method: methodDefaults(experiment, forces),
    solver: { ...(!solver?.plugin && { backend: "auto" }), strategy: "auto", ...solver },
  });
}

/** Whether an experiment's problem is solved on polar elements. */
export function isOnPolarElements(experiment: Experiment, problem: Problem): boolean {
  const { method = {}, solver } = withDefaults(experiment, problem.crystal);
  const options = { ...argumentsOf("method", method), ...argumentsOf("solver", solver) };
  return meshOf(problem, options, [method.kind ?? [], method.plugin ?? []].flat()) === "polar";
}

/** A third or a sixth as a fraction, as its decimals never end. Any other number stays as it is. */
function asFraction(value: number): string {
  const denominator = [1, 2, 3, 6].find((n) => Math.abs(n * value - Math.round(n * value)) < 1e-9) ?? 1;
  return denominator > 2 ? `${Math.round(denominator * value)}/${denominator}` : String(value);
}

const spelt = (indices: readonly number[]): string => indices.map(asFraction).join(", ");

function describeDefect(table: DefectTable): string {
  const { kind, element, site, type, count, radius, burgers, file, plane = [], shift } = table;
  if (isPlanar(table)) return `${kind} (${spelt(plane)})${shift ? ` with the shift [${spelt(shift)}]` : ""}`;
  return [
    element,
    site,
    kind === "loop" && (type ?? "interstitial"),
    kind,
    count && `of ${count} ${count === 1 ? "atom" : "atoms"}`,
    radius && `of radius ${radius}`,
    burgers && `with b = [${spelt(burgers)}]`,
    kind === "dislocation" && plane.length > 0 && `on (${spelt(plane)})`,
    file && `from ${basename(file)}`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** A dislocation's table, with the slip plane that was chosen for it if it names none. */
function withPlane(table: DefectTable, plane: readonly number[] | undefined): DefectTable {
  if (table.kind !== "dislocation" || !plane) return table;
  const [h, k, l] = plane;
  return { ...table, plane: table.plane ?? (table.burgers?.length === 4 ? [h, k, 0 - h - k, l] : plane) };
}

/** A heading for an experiment that has no title. */
export function describeExperiment(
  experiment: Experiment,
  crystal: Crystal,
  dislocation?: Dislocation,
): string {
  const { final, gamma, crack, load, body } = experiment;
  const cell = experiment.crystal?.frame === "file" ? crystal.file?.axes : undefined;
  const found = dislocation && slipPlaneOf(dislocation.crystal.lattice, cell);
  const defect = (experiment.defect ?? []).map((table) => withPlane(table, found));
  const kinds = [...new Set(defect.map(({ kind }) => kind))];
  const [first] = defect;
  let subject = load ? `${load.kind === "points" ? "point" : load.kind} load` : "no defect";
  const line = defect.find((table) => table.kind === "dislocation" || isPlanar(table));
  const point = defect.find((table) => table !== line);
  if (line && point && defect.length === 2) subject = `${describeDefect(point)} at a ${describeDefect(line)}`;
  else if (defect.length > 1) subject = `${defect.length} defects (${kinds.join(", ")})`;
  else if (first) subject = describeDefect(first);
  if (gamma)
    subject = `the γ-${gamma.along ? `line along [${spelt(gamma.along)}]` : "surface"} of (${spelt(gamma.plane)})`;
  if (crack) {
    const { plane, front, blunt } = crack;
    const own = `${blunt ? "blunt " : ""}crack on (${spelt(plane)})${front ? ` along [${spelt(front)}]` : ""}`;
    subject = first ? `${subject} at a ${own}` : own;
  }
  if (final)
    subject =
      first?.kind === "dislocation" && defect.length === 1
        ? `Peierls barrier of the ${subject}`
        : `barrier for ${subject}`;
  const { name } = crystal.lattice;
  const elements = crystal.elements?.join("-") ?? crystal.element;
  const host = elements
    ? `${body ? "finite " : ""}${name} ${elements}`
    : `the ${body ? "finite " : ""}${name} lattice`;
  return `${subject[0].toUpperCase()}${subject.slice(1)} in ${host}, with ${crystal.potential.name}`;
}

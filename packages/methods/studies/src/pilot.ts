import { firstStage, type Coupling, type CouplingOptions } from "@optatc/coupling";
import {
  centresOf,
  compile,
  refitDislocation,
  snapshotOf,
  type Problem,
  type Reference,
  type Snapshot,
} from "@optatc/defects";
import { exteriorOf, type MethodOptions } from "./methods.js";
import { minimumAt } from "./states/one-state.js";

/** Whether a study takes a lone dislocation to a tolerance, with the far field and the grading that suit it. */
function isPlainLine(
  { dislocation, defects = [] }: Problem,
  { tolerance, form, gamma, mesh }: CouplingOptions,
): boolean {
  return (
    !!dislocation &&
    mesh !== "polar" &&
    defects.length === 0 &&
    tolerance !== undefined &&
    form !== "total" &&
    gamma === undefined
  );
}

/** The degree of a study's elements. Around a lone dislocation quadratic ones meet a tolerance sooner, unless a mesh factor for linear ones is given. */
export function orderOf(
  problem: Problem,
  options: MethodOptions,
  methods: readonly (string | Coupling)[],
): 1 | 2 | undefined {
  const isOwn = methods.every((method) => method === "optimization" || method === "auto");
  const wantsLinear = options.meshFactor !== undefined || options.adapt || options.indicators;
  return options.order ?? (isOwn && !wantsLinear && isPlainLine(problem, options) ? 2 : undefined);
}

/**
 * The reference configuration of a study. A split or gliding core comes to rest away from where elasticity put it.
 * For a series to a tolerance it is relaxed once at the least size, and the far field and regions are rebuilt on that.
 * The series may start from that `core`.
 */
export async function fittedReference(
  problem: Problem,
  options: CouplingOptions,
): Promise<{ reference: Reference; core?: Snapshot }> {
  const reference = compile(problem);
  const { dislocation } = problem;
  if (!dislocation || !reference.demands.softMode || !isPlainLine(problem, options)) return { reference };
  // Any tolerance is met at the least size.
  const least = { ...options, tolerance: Number.MAX_VALUE, adapt: false };
  // A symmetric start may sit on top of the Peierls barrier.
  const exterior = exteriorOf(reference, firstStage, { ...least, followSoftMode: true });
  const size = exterior.nextSize([]);
  const pilot = size === undefined ? undefined : await minimumAt(reference, exterior, size);
  if (!pilot?.core) return { reference };
  const fitted = compile({
    ...problem,
    dislocation: refitDislocation(dislocation, pilot.core, pilot.mesh()),
  });
  return { reference: fitted, core: snapshotOf(pilot.atoms(), centresOf(fitted), pilot.coreRadius) };
}

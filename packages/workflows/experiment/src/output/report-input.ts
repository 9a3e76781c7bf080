import type { Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { placeDefects, type PointDefect } from "@optatc/defects";
import { fromAxes } from "@optatc/lattice";
import type { ReportInput } from "@optatc/report";
import { crystalFacts, measured } from "@optatc/results";
import { BARRIER_FILES, framesOf } from "./barrier-output.js";
import { CRACK_FILE } from "./crack-output.js";
import { inCrystalFrame } from "../load/frame.js";
import type { Outcome } from "../result.js";
import { stringify } from "smol-toml";

const FILES = [
  ["result.json", "Every number, with the input"],
  ["runs.csv", "A row for each run"],
  ["atoms.extxyz", "The relaxed atoms of the last run, for OVITO and ASE"],
  ["atoms.data", "The same atoms, for LAMMPS"],
  ["mesh.vtu", "The mesh of the last run, for ParaView"],
  ["figures/", "Each plot as SVG"],
] as const;

/** Where the defects and point loads are, or else the origin. */
function centresOf({ input, crystal, solution, crack }: Outcome): Vector3[] {
  if (crack) return [crack.tip];
  if (solution.planar) return [...(solution.planar.centres ?? [vec.zero])];
  if (solution.core) return [...(solution.core.partials ?? [solution.core.position])];
  const { defect = [], load } = inCrystalFrame(input, crystal);
  // A structure's atoms are not kept, but it was centred on its `at`.
  const structures = defect.filter(({ kind }) => kind === "structure");
  const points = defect.filter(
    (entry): entry is PointDefect => !["dislocation", "structure"].includes(entry.kind),
  );
  const centres = [
    ...structures.map(({ at }) => (at ? fromAxes(crystal.lattice, at, "defect.at") : vec.zero)),
    ...placeDefects(crystal, points).flatMap(({ centres }) => centres),
    ...(load?.kind === "points"
      ? load.points.map(({ at }) => fromAxes(crystal.lattice, at, "load.points"))
      : []),
  ];
  return centres.length > 0
    ? centres.map((centre) => mat.apply(crystal.lattice.deformation, centre))
    : [vec.zero];
}

function centreName({ input: { defect = [], load }, solution }: Outcome): string {
  if (solution.core) return solution.core.partials ? "partial" : "core";
  const names = [defect.length > 0 && "defect", load?.kind === "points" && "point force"];
  return names.filter(Boolean).join(" or ") || "origin";
}

/** The exponent p of |u| ∼ rᵖ in the infinite crystal: that of the manufactured solution, a dislocation or a dipole. */
function decayExponent({
  input: { defect = [], load, body },
  crystal,
  solution,
}: Outcome): number | undefined {
  if (load?.kind === "manufactured" && load.gamma !== undefined) return 1 - load.gamma;
  if (solution.core) return 0;
  const { dimension } = crystal.lattice;
  return defect.length > 0 && !load && !body && !solution.cells && dimension > 1 ? 1 - dimension : undefined;
}

function referenceOf({ input: { body, load, method }, result }: Outcome): string | undefined {
  if (!result.runs.some((run) => run.error_energy_norm !== undefined)) return undefined;
  const radius = method?.reference_r_core;
  if (radius === undefined || (load?.kind === "manufactured" && !body?.strain && !body?.gradient))
    return "the exact solution";
  return measured(`a reference run at R_core = ${radius}`, result.units.length);
}

function vectorText(vector: readonly number[]): string {
  return `(${vector.map((entry) => Number(entry.toFixed(4))).join(", ")})`;
}

function description({ input: { defect = [], load, body }, result, solution }: Outcome): string {
  const { lattice, elements, element = elements?.join(" and ") } = result.crystal;
  const tally = new Map<string, number>();
  for (const { kind } of defect) tally.set(kind, (tally.get(kind) ?? 0) + 1);
  const counted = [...tally].map(([kind, n]) =>
    n > 1 ? `${n} ${kind.replace(/y$/, "ie")}s` : `one ${kind}`,
  );
  const crystal = lattice === "chain" ? "chain" : `${lattice} crystal`;
  const host = `${body ? "A finite" : "An infinite"} ${crystal}${element ? ` of ${element}` : ""}`;
  if (result.crack)
    return `${host} with a straight crack under an opening load${counted.length > 0 ? `, and ${new Intl.ListFormat("en-GB").format(counted)} near its tip` : ""}. The crack lies along −x, and its front runs along z.`;
  if (result.gamma)
    return `${host}, whose upper half is shifted along a plane. The normal of the plane is z.`;
  const loads = { points: "point forces", stress: "an applied stress", peierls: "a rising shear stress" };
  const loading =
    load && (load.kind in loads ? loads[load.kind as keyof typeof loads] : `a ${load.kind} load`);
  return [
    `${host} with ${new Intl.ListFormat("en-GB").format(counted) || "no defect"}${loading ? `, under ${loading}` : ""}.`,
    body ? "Its boundary is held." : "",
    solution.regions > 1 ? `It has ${solution.regions} separate atomistic regions.` : "",
    result.dislocation ? "The line runs along z, and the slip plane is normal to y." : "",
    result.planar ? "The normal of the plane is z." : "",
  ]
    .filter(Boolean)
    .join(" ");
}

function factsOf({ result, crystal, version, potentialSha256 }: Outcome): [string, string][] {
  const { units, dislocation, planar, crack } = result;
  const facts: [string, string | undefined][] = [
    ["Potential", crystal.potential.name],
    ["Its SHA-256", potentialSha256],
    ...crystalFacts(result.crystal, units),
    ["x, y, z in the crystal's axes", (dislocation ?? planar ?? crack)?.frame.map(vectorText).join(", ")],
    ["Burgers vector (x, y, z)", dislocation && measured(vectorText(dislocation.burgers), units.length)],
    ["Program", `optatc ${version}`],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

/** Clamped atoms have a mesh only to measure errors on, and the report must not show it as a continuum. */
function emptied({ dimension }: ReportInput["fields"]["mesh"]): ReportInput["fields"]["mesh"] {
  const none = new Float64Array();
  return {
    dimension,
    positions: none,
    displacements: none,
    elements: new Int32Array(),
    zones: new Uint8Array(),
    mismatch: none,
  };
}

/** What the report of an outcome shows. */
export function reportInput(
  outcome: Outcome,
  { atoms, mesh }: Pick<ReportInput["fields"], "atoms" | "mesh">,
): ReportInput {
  const { result, input, solution } = outcome;
  return {
    ...result,
    description: description(outcome),
    spacing: outcome.crystal.lattice.spacing,
    finiteBody: input.body !== undefined,
    reference: referenceOf(outcome),
    decayExponent: decayExponent(outcome),
    fields: {
      atoms: { ...atoms, speciesNames: outcome.speciesNames },
      mesh: solution.method === "clamped" ? emptied(mesh) : mesh,
      centres: centresOf(outcome),
      centreName: centreName(outcome),
      core: solution.core,
      frames: outcome.barrier && framesOf(outcome.barrier),
      stepAtoms: outcome.crack?.steps.map((step) => step.atoms),
      history: solution.history,
      indicators: outcome.indicators,
    },
    facts: factsOf(outcome),
    input: stringify(input),
    files: [
      ...(outcome.barrier ? BARRIER_FILES : []),
      ...(outcome.crack ? [CRACK_FILE] : []),
      ...FILES,
    ].filter(([name]) => name !== "mesh.vtu" || (solution.cells === undefined && !solution.planar)),
  };
}

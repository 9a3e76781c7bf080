import { InputError } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { crystalOf } from "./dislocation/on-line.js";
import { PROBLEM_LIMITS } from "./limits.js";
import { bodyPart } from "./parts/body.js";
import { dislocationPart } from "./parts/dislocation.js";
import { pointForcePart, spreadForcePart } from "./parts/forces.js";
import { manufacturedPart } from "./parts/manufactured.js";
import { pointDefectPart } from "./parts/point-defects.js";
import type { Problem } from "./problem.js";
import {
  NO_ENERGY_PROBE,
  NO_FAR_FIELD,
  UNBOUNDED,
  type Contribution,
  type Demands,
  type Reference,
} from "./reference.js";

/** Each reads its own keys of a problem. A part sees the boundary of those before it, and the first to give a value wins. */
const PARTS = [dislocationPart, bodyPart, pointDefectPart, pointForcePart, spreadForcePart, manufacturedPart];

/** Bonds at the edge of the atomistic region are strained by less than this around any compact defect. */
const EDGE_STRAIN = 0.02;

/** The strictest of the parts' demands. A strain that no part speaks of decays like a force dipole's. */
function strictest(asked: readonly Partial<Demands>[], dimension: number): Demands {
  const all = <Key extends keyof Demands>(key: Key): Demands[Key][] =>
    asked.flatMap((demands) => (demands[key] === undefined ? [] : [demands[key]]));
  return {
    decay: all("decay").length > 0 ? Math.min(...all("decay")) : dimension,
    coreWidth: Math.max(0, ...all("coreWidth")),
    centreGap: Math.max(0, ...all("centreGap")),
    slipStrain: Math.min(...all("slipStrain")),
    edgeStrain: Math.max(EDGE_STRAIN, ...all("edgeStrain")),
    descentStrain: Math.min(...all("descentStrain")),
    valleys: all("valleys").includes(true),
    softMode: all("softMode").includes(true),
  };
}

/** Compiles a problem into its reference configuration, and refuses one whose parts do not fit together. */
export function compile(problem: Problem): Reference {
  if ((problem.defects?.length ?? 0) + (problem.load?.points?.length ?? 0) > PROBLEM_LIMITS.defects)
    throw new InputError(
      `At most ${PROBLEM_LIMITS.defects} defects and point forces fit in one problem. Use fewer.`,
    );
  if (problem.planar)
    throw new InputError(
      "A planar defect is relaxed in a slab, which has no mesh. Pass it to solve, study or barrier.",
    );
  const crystal = crystalOf(problem);
  const parts: Contribution[] = [];
  const first = <Key extends keyof Contribution>(key: Key): Contribution[Key] | undefined =>
    parts.find((part) => part[key])?.[key];
  for (const part of PARTS) parts.push(part(problem, crystal, first("boundary") ?? UNBOUNDED) ?? {});
  const boundary = first("boundary") ?? UNBOUNDED;
  const centres = parts.flatMap((part) => part.centres ?? []);
  const defects = parts.flatMap((part) => part.defects ?? []);
  return {
    crystal,
    defects,
    energy: defects.length > 0 ? "defects" : boundary === UNBOUNDED ? "whole" : "none",
    centres: centres.length > 0 ? centres : [boundary.depth(vec.zero) > 0 ? vec.zero : boundary.middle],
    farField: first("farField") ?? NO_FAR_FIELD,
    boundary,
    prescribed: first("prescribed"),
    loads: parts.flatMap((part) => part.loads ?? []),
    exact: first("exact"),
    demands: strictest(
      parts.map((part) => part.demands ?? {}),
      crystal.lattice.dimension,
    ),
    probes: parts.flatMap((part) => part.probes ?? []),
    energyProbe: first("energyProbe") ?? NO_ENERGY_PROBE,
    parts: first("parts") ?? (() => []),
    keeps: (isometry, points) => parts.every((part) => part.keeps?.(isometry, points) ?? true),
  };
}

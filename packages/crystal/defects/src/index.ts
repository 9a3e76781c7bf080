export { compile } from "./compile.js";
export { analyseCore, type CoreAnalysis } from "./dislocation/core-analysis.js";
export { createDislocation, type DislocationOptions } from "./dislocation/create.js";
export { sitesOnLine, sitesOnUnrelaxedLine, type LineSite } from "./dislocation/line-sites.js";
export { inAxes, linePoint, periodsOf } from "./dislocation/on-line.js";
export { GlideError } from "./dislocation/probe.js";
export { refitDislocation } from "./dislocation/refit.js";
export { slipPlaneOf, type SlipOptions } from "./dislocation/slip-system.js";
export { editsOf, namedEdits } from "./edits.js";
export { frameWarning, fromFileFrame, type Placement } from "./file-frame.js";
export { spreadVacancies } from "./dislocation/spread.js";
export { formationEnergies, hostsGained } from "./formation.js";
export { PROBLEM_LIMITS } from "./limits.js";
export { perturbationOf, scattered } from "./perturbation.js";
export { asOne, type AddedAtom, type PlacedDefect } from "./point/edit.js";
export {
  DEFECT_KINDS,
  MAPPED_KINDS,
  type DefectKey,
  type DefectKind,
  type PointDefect,
} from "./point/kinds.js";
export { placeDefects } from "./point/place.js";
export { firstShell } from "./point/vacancy.js";
export type * from "./problem.js";
export * from "./reference.js";
export { compileGlide } from "./transition/glide.js";
export { compileHop } from "./transition/hop.js";
export type { Motion, Transition } from "./transition/transition.js";
export * from "./snapshot.js";
export { standardForm } from "./standard-pose.js";
export * from "./alone.js";
export { motifShifts } from "./dislocation/motif-shifts.js";
export * from "./planar/layout.js";
export * from "./planar/planar.js";
export * from "./planar/slab-energy.js";
export * from "./planar/stack.js";
export { assign } from "./transition/assignment.js";
export * from "./footprint.js";
export { checkedField } from "./parts/fields.js";
export { HOLES, holesOf } from "./point/holes.js";
export { editsOf as placedEditsOf } from "./transition/match.js";
export { createSlit, type CrackGeometry, type Slit } from "./crack/create.js";
export { identify, millerIndices, type Damage, type Mechanism, type SlippedBond } from "./crack/mechanism.js";
export { compileCrack, crackField, type Faces, type UnloadedCrack } from "./crack/reference.js";

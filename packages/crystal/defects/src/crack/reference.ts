import { densityOf } from "@optatc/cauchy-born";
import { InputError, type Vector3 } from "@optatc/core";
import { isEmptied, motifSize, repeated, sitePosition, type FarField } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { compile } from "../compile.js";
import { motifShifts } from "../dislocation/motif-shifts.js";
import { periodsOf, placeOnLine } from "../dislocation/on-line.js";
import type { PointDefect } from "../point/kinds.js";
import type { Reference } from "../reference.js";
import type { Slit } from "./create.js";

/** The shifts of a motif are switched on within this many spacings of the tip, and the faces' relaxation within twice as many. */
const RAMP = 2;
/** The step of the differences that give ∇∇u₀, in spacings. It is far too short to reach across the slit. */
const STEP = 1e-4;

/** What a crack's faces do far behind its tip, as flat surfaces would. */
export interface Faces {
  /** Their mean surface stress along x. */
  readonly tension: number;
  /** How far the relaxation moves the atom of a site against the crystal under it. */
  offset(position: Vector3): Vector3;
}

/** A crack with all but its load. */
export interface UnloadedCrack {
  readonly slit: Slit;
  /** Default: the far field is the elastic one alone. */
  readonly faces?: Faces;
  readonly defects: readonly PointDefect[];
}

const fadeIn = (share: number): number => {
  const t = Math.max(0, Math.min(1, share));
  return t * t * (3 - 2 * t);
};

/** The far field of a crack under the load K, in energy and lengths of the potential's own units. */
export function crackField({ slit, faces }: UnloadedCrack, k: number): FarField {
  const { crystal, tip, notch, field } = slit;
  const { spacing } = crystal.lattice;
  const [shifts, sites] = [motifShifts(crystal), motifSize(crystal.lattice)];
  const gradientAt = (x: number, y: number): Float64Array =>
    Float64Array.from(field.at(x, y).gradient.flat(), (entry) => k * entry);
  const motifShift = (x: number, y: number, site: number): Vector3 => {
    if (!shifts) return vec.zero;
    const [step, slopes] = [STEP * spacing, new Float64Array(27)];
    [
      [step, 0],
      [0, step],
    ].forEach(([dx, dy], axis) => {
      const behind = gradientAt(x - dx, y - dy);
      slopes.set(
        gradientAt(x + dx, y + dy).map((entry, e) => (entry - behind[e]) / (2 * step)),
        9 * axis,
      );
    });
    const { first, second } = shifts(site % sites, gradientAt(x, y), slopes);
    const share = Math.hypot(x, y) / (RAMP * spacing);
    return vec.add(vec.scale(first, fadeIn(share)), second, fadeIn(share / 2) ** 2);
  };
  return {
    seam: {
      origin: tip,
      span: [-Infinity, 0],
      faces: "free",
      jump: vec.zero,
      slip: 0,
      notch,
      tension: faces?.tension,
    },
    strength: k * field.compliance[1][1] * Math.sqrt(2 / Math.PI),
    decay: 0.5,
    displacement(position, site) {
      const [x, y] = vec.sub(position, tip);
      const { displacement, gradient } = field.at(x, y);
      if (site === undefined) return vec.scale(displacement, k);
      // The relaxed layers turn with their face.
      const offset =
        faces && x < 0 ? vec.scale(faces.offset(position), fadeIn(-x / (RAMP * spacing) - 1)) : vec.zero;
      return vec.add(
        vec.add(motifShift(x, y, site), offset),
        vec.add(displacement, mat.apply(gradient, offset)),
        k,
      );
    },
    at(position) {
      const gradient = mat.at(gradientAt(position[0] - tip[0], position[1] - tip[1]));
      const [stress, rest] = [field.stress(gradient), densityOf(crystal).restStress];
      return { gradient, stress: mat.of((i, j) => stress[i][j] + rest[3 * i + j]) };
    },
  };
}

/** A crack's reference configuration under each load K. It refuses point defects that do not fit. */
export function compileCrack(crack: UnloadedCrack): (k: number) => Reference {
  const { slit } = crack;
  const crystal = repeated(slit.crystal, periodsOf({ dislocation: slit, defects: crack.defects }));
  const defects = placeOnLine(slit, crystal, crack.defects);
  const { seam } = crackField(crack, 1);
  const sites = defects.flatMap(({ removed, added }) => [...removed, ...added.map(({ site }) => site)]);
  if (sites.some((site) => isEmptied(seam, sitePosition(crystal.lattice, site))))
    throw new InputError(
      "A point defect lies in the notch of the blunt crack, where there are no atoms. Give it a place ahead of the tip with at (--at).",
    );
  const perfect = compile({ crystal });
  const corners = slit.notch.map((y): Vector3 => [slit.tip[0], y, 0]);
  return (k) => ({
    ...perfect,
    defects,
    centres: [...corners, ...defects.flatMap(({ centres }) => centres)],
    farField: crackField(crack, k),
    demands: { ...perfect.demands, decay: 1, edgeStrain: 0.05 },
    keeps: () => false,
  });
}

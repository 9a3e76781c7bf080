import type { Vector3 } from "@optatc/core";
import type { Damage } from "@optatc/defects";
import { motifOf, type Seam } from "@optatc/lattice";
import { vec } from "@optatc/linalg";
import { nearBonds } from "../polar/bonds.js";
import type { Loading } from "./loading.js";

/** A bond across the crack's plane goes from whole to broken as it opens from the first to the second of these, in spacings. */
const BREAKS = [0.2, 0.6] as const;
/** A bond has slipped if the corrector moves its ends by this many spacings. Twinning in bcc gives 0.33, and elasticity under 0.1. */
const SLIPPED = 0.2;
/** Slip within this many spacings of the tip is part of the tip's own structure. */
export const TIP_ZONE = 3.5;
/** So is that within this many spacings of a face, which may reconstruct, or of a point defect. */
const SKIN = 1.2;
/** The opening is a mean over the faces' atoms, with weights that fall by e within this many spacings of the tip. */
const WINDOW = 1.5;

/** A bond of the perfect crystal between two atoms. */
interface Bond {
  readonly from: number;
  readonly to: number;
  /** Its middle, from the centre of the far field. */
  readonly middle: Vector3;
  /** It points upwards. */
  readonly vector: Vector3;
  readonly crosses: boolean;
}

/** How a tip lies. */
export interface Reading {
  /** How far it has advanced from the centre of the far field, by the count of broken bonds. */
  readonly position: number;
  /** How far from it the furthest bond has slipped. */
  readonly reach: number;
}

/** Measures the atoms around a crack's tip. Its methods take the atoms' displacements as the regions' models do. */
export class TipGauge {
  private readonly bonds: Bond[] = [];
  /** The bonds that cross each length of the crack's plane in the perfect crystal. */
  private readonly density: number;
  /** The weight of each atom's displacement along y in the opening. */
  private readonly window = new Map<number, number>();
  private readonly farField: Float64Array;
  private readonly notch: readonly number[];
  private readonly defects: readonly Vector3[];
  private readonly spacing: number;

  constructor({ regions, cluster }: Loading, faces: readonly number[]) {
    const { reference, sites, radii } = regions;
    const { basis, spacing } = reference.crystal.lattice;
    const { origin, notch = [origin[1], origin[1]] } = reference.farField.seam as Seam;
    const { atomOn, farField } = cluster.atomSet;
    [this.farField, this.spacing] = [farField, spacing];
    this.notch = notch.map((y) => y - origin[1]);
    this.defects = reference.defects.flatMap(({ centres }) =>
      centres.map((centre) => vec.sub(centre, origin)),
    );
    const near = nearBonds(reference.crystal);
    this.density = near.reduce((count, { offset }) => count + Math.abs(offset[1]), 0) / basis[0][0];
    const starting = motifOf(reference.crystal).map((_, m) => near.filter(({ from }) => from === m));
    const sides: [number, number][][] = [[], []];
    for (let site = 0; site < sites.count; site++) {
      const [i, j, m] = vec.at(sites.coordinates, site);
      const [x, y] = vec.sub(regions.position(i, j, m), origin);
      const atom = atomOn[site];
      if (atom < 0) continue;
      const side = faces.findIndex((height) => Math.abs(height - origin[1] - y) < 1e-3 * spacing);
      sides[side]?.push([atom, Math.exp(-((x / (WINDOW * spacing)) ** 2))]);
      for (const { to, offset, vector } of starting[m]) {
        const other = atomOn[sites.find(i + offset[0], j + offset[1], to)] ?? -1;
        const middle: Vector3 = [x + vector[0] / 2, y + vector[1] / 2, 0];
        if (other < 0 || vec.norm(middle) > radii.free - spacing) continue;
        const ends = vector[1] < 0 ? { from: other, to: atom } : { from: atom, to: other };
        this.bonds.push({
          ...ends,
          middle,
          vector: vec.scale(vector, vector[1] < 0 ? -1 : 1),
          crosses: y < 0 !== y + vector[1] < 0,
        });
      }
    }
    sides.forEach((weights, side) => {
      const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
      for (const [atom, weight] of weights) this.window.set(atom, (side ? weight : -weight) / total);
    });
  }

  /** How far the two faces have moved apart at the tip. */
  opening(atoms: Float64Array): number {
    let sum = 0;
    for (const [atom, weight] of this.window)
      sum += weight * (atoms[3 * atom + 1] + this.farField[3 * atom + 1]);
    return sum;
  }

  /** Where the tip lies and how far slip reaches. `corrector` is what the atoms add to the far field of their own load. */
  read(atoms: Float64Array, corrector: Float64Array): Reading {
    const position = this.positionOf(atoms);
    let reach = 0;
    for (const bond of this.bonds) reach = Math.max(reach, this.reachOf(bond, corrector, position));
    return { position, reach };
  }

  /** The bonds, with what has slipped. */
  damage(atoms: Float64Array, corrector: Float64Array): Damage {
    const position = this.positionOf(atoms);
    return this.bonds
      .filter((bond) => !(bond.crosses && bond.middle[0] < position))
      .map((bond) => ({
        middle: vec.sub(bond.middle, [position, 0, 0]),
        vector: bond.vector,
        jump: vec.sub(vec.at(corrector, bond.to), vec.at(corrector, bond.from)),
        isFar: this.reachOf(bond, corrector, position) > (TIP_ZONE - 1) * this.spacing,
      }));
  }

  /** The largest change that some displacements make to a bond. */
  largestChange(change: Float64Array): number {
    return this.bonds.reduce(
      (most, { from, to }) => Math.max(most, vec.norm(vec.sub(vec.at(change, to), vec.at(change, from)))),
      0,
    );
  }

  private positionOf(atoms: Float64Array): number {
    const { farField, spacing } = this;
    let count = 0;
    for (const { from, to, middle, crosses } of this.bonds) {
      if (!crosses) continue;
      const opened = atoms[3 * to + 1] + farField[3 * to + 1] - atoms[3 * from + 1] - farField[3 * from + 1];
      const broken = Math.max(0, Math.min(1, (opened / spacing - BREAKS[0]) / (BREAKS[1] - BREAKS[0])));
      count += broken - Number(middle[0] < 0);
    }
    return count / this.density;
  }

  /** How far a bond lies from the way that the tip has gone, if it has slipped, and else zero. */
  private reachOf({ from, to, middle, crosses }: Bond, corrector: Float64Array, position: number): number {
    const { spacing, notch } = this;
    let square = 0;
    for (let c = 0; c < 3; c++) square += (corrector[3 * to + c] - corrector[3 * from + c]) ** 2;
    if (square < (SLIPPED * spacing) ** 2) return 0;
    const [x, y] = middle;
    const across = Math.max(0, notch[0] - y, y - notch[1]);
    if (x < position && (crosses || across < SKIN * spacing)) return 0;
    if (this.defects.some(([a, b]) => Math.hypot(x - a, y - b) < 2 * SKIN * spacing)) return 0;
    return Math.hypot(Math.max(0, x - Math.max(0, position), Math.min(0, position) - x), across);
  }
}

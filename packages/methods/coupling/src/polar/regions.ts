import { engineOf } from "@optatc/atomistic";
import { InputError, type Vector3 } from "@optatc/core";
import type { Reference } from "@optatc/defects";
import {
  cellVolume,
  deformedCell,
  isEmptied,
  motifOf,
  motifSize,
  SiteIndex,
  stencil,
  unitOf,
  type SiteId,
} from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import { roughnessOf } from "@optatc/material";
import { PolarMesh, Rings, type Polar } from "@optatc/mesh";

/** The atoms are free for this many spacings into the mesh. Less leaves the ring of controls to the atoms' own controls. */
export const FREE_OVERLAP = 2;
/** The elements around a compact core at a radius of five spacings. Their error then falls as the model's does if they grow in number like the root of the radius. */
const SECTORS = 10;
/** The stiffness of a rough table varies with the strain, and so from point to point. Above this roughness the elements grow in number like the radius. `Al_mm` has 0.1. */
const ROUGH = 0.05;
/** Each layer of elements is this much deeper, in ln ρ, than the one inside it. */
const GROWTH = 1.4;
/** No layer is deeper than this, in ln ρ, at a radius of five spacings. */
const DEEPEST = 3;
/** The mesh ends at this many times its inner radius, beyond which lies under 1e-4 of the corrector's strain. A crack needs the square. */
const REACH = 1e4;
/** The most atoms of one solve, as on the lattice mesh. */
const MOST_ATOMS = 1_500_000;

/** The rings at which the regions around a line end. */
export interface Radii {
  /** The mesh begins here, and only atoms lie inside. */
  readonly core: number;
  /** The atoms are in equilibrium up to here. */
  readonly free: number;
  /** Their energies count up to here. */
  readonly weighted: number;
  /** They end here. */
  readonly atoms: number;
}

/** How far an atom's neighbours lie from it in the plane normal to the line, with room for the strain at the region's edge. */
function reachOf({ crystal, demands: { edgeStrain } }: Reference): number {
  const unit = unitOf(crystal);
  const bonds = motifOf(unit).flatMap((_, m) => stencil(unit, edgeStrain, m));
  return (1 + edgeStrain) * Math.max(...bonds.map(({ vector: [x, y] }) => Math.hypot(x, y)));
}

/** The rings around a line's centres, and the regions' radii for a given R_core. With them comes a rough count of the atoms. */
function sketch(reference: Reference, coreRadius: number): { rings: Rings; radii: Radii; count: number } {
  const { crystal, farField } = reference;
  const { lattice } = crystal;
  if (!farField.seam)
    throw new InputError('Polar elements lie around a dislocation. Use method.mesh = "lattice" without one.');
  const centres = reference.centres.map((centre) => mat.apply(lattice.deformation, centre));
  const rings = new Rings(centres, farField.seam);
  const reach = reachOf(reference);
  const core = rings.holding(centres, coreRadius);
  const free = rings.beyond(core, FREE_OVERLAP * lattice.spacing);
  const weighted = rings.beyond(free, reach);
  const atoms = rings.beyond(weighted, reach);
  const [[width], [, height]] = deformedCell(lattice);
  const count = (Math.PI * atoms * (atoms + rings.elongation) * motifSize(lattice)) / (width * height);
  return { rings, radii: { core, free, weighted, atoms }, count };
}

/** Whether the atoms around a line are within the limit at an R_core. */
export function atomsFit(reference: Reference, coreRadius: number): boolean {
  return sketch(reference, coreRadius).count <= MOST_ATOMS;
}

/** The rings around a line's centres, and the regions' radii for a given R_core. It refuses too many atoms. */
export function planRegions(reference: Reference, coreRadius: number): { rings: Rings; radii: Radii } {
  const { count, ...plan } = sketch(reference, coreRadius);
  if (!(count <= MOST_ATOMS))
    throw new InputError(
      `r_core = ${coreRadius} needs about ${Math.round(count)} atoms, and the limit is ${MOST_ATOMS}. Use a smaller one.`,
    );
  return plan;
}

/** The regions around a line: the sites that atoms fill, and the polar mesh that overlaps them. */
export class PolarRegions {
  /** The reference configuration. */
  readonly reference: Reference;
  /** R_core: how far the mesh keeps from every centre. */
  readonly coreRadius: number;
  /** Where each region ends. */
  readonly radii: Radii;
  /** The elements. */
  readonly mesh: PolarMesh;
  /** The sites, each as its cell's two coordinates and its place in the motif. */
  readonly sites = new SiteIndex();
  /** Where each site lies among the rings. */
  readonly places: Polar[] = [];
  private readonly motif: readonly Vector3[];
  private readonly cell: ReturnType<typeof deformedCell>;

  constructor(reference: Reference, coreRadius: number) {
    const { lattice } = reference.crystal;
    const { rings, radii } = planRegions(reference, coreRadius);
    this.reference = reference;
    this.coreRadius = coreRadius;
    this.radii = radii;
    this.cell = deformedCell(lattice);
    this.motif = motifOf(reference.crystal).map(({ position }) => mat.apply(lattice.deformation, position));

    // Around a long core, the elements keep the width that they would have around a round one.
    const girth = (radii.core + rings.elongation / 2) / coreRadius;
    const width = coreRadius / (5 * lattice.spacing);
    const fineness = Math.sqrt(width * Math.max(1, (width * roughnessOf(unitOf(reference.crystal))) / ROUGH));
    // Around a crack, the first layer ends where the atoms' energy does, and an engine counts that of all.
    const isWhole = rings.isOpen && !engineOf(reference.crystal.potential).sites;
    const layers = [radii.core, isWhole ? radii.atoms : radii.weighted];
    for (
      let depth = (2 * Math.PI) / (SECTORS * fineness);
      layers[layers.length - 1] < REACH ** (1 / reference.farField.decay) * radii.core;
      depth *= GROWTH
    )
      layers.push(layers[layers.length - 1] * Math.exp(Math.min(depth, DEEPEST / fineness)));
    this.mesh = new PolarMesh(lattice, rings, layers, 2 * Math.ceil((SECTORS * fineness * girth) / 2));

    const edge = Array.from(
      { length: 64 },
      (_, k) => rings.place({ radius: radii.atoms, angle: (Math.PI * k) / 32 }).position,
    );
    const [[left, right], [bottom, top]] = [0, 1].map((axis) => [
      Math.min(...edge.map((point) => point[axis])) - lattice.spacing,
      Math.max(...edge.map((point) => point[axis])) + lattice.spacing,
    ]);
    const [[step, lean], [, height]] = this.cell;
    const below = Math.min(...this.motif.map(([, y]) => y));
    for (
      let j = Math.floor((bottom - Math.max(...this.motif.map(([, y]) => y))) / height);
      j * height + below < top;
      j++
    ) {
      for (let i = Math.floor((left - j * lean) / step) - 1; (i - 1) * step + j * lean < right; i++) {
        for (let m = 0; m < this.motif.length; m++) {
          const position = this.position(i, j, m);
          const place = rings.locate(position);
          if (place.radius < radii.atoms && !isEmptied(reference.farField.seam, position))
            this.places[this.sites.add(i, j, m)] = place;
        }
      }
    }
  }

  /** The position of a site in the deformed crystal. */
  position(i: number, j: number, m: number): Vector3 {
    return vec.add(mat.apply(this.cell, [i, j, 0]), this.motif[m]);
  }

  /** The site that has this number. */
  siteAt(number: number): SiteId {
    const [i, j, index] = vec.at(this.sites.coordinates, number);
    return { cell: [i, j, 0], index };
  }

  /** The cell whose first site is nearest to a position, on the same side of the seam. */
  cellNear([x, y]: Vector3): Vector3 {
    const [[width, lean], [, height]] = this.cell;
    const [first] = this.motif;
    const row = Math.round((y - first[1]) / height);
    const j = y >= (this.reference.farField.seam?.origin[1] ?? 0) ? Math.max(1, row) : Math.min(0, row);
    return [Math.round((x - first[0] - j * lean) / width), j, 0];
  }

  /** The volume of a cell. */
  get cellVolume(): number {
    return cellVolume(this.reference.crystal.lattice);
  }
}

/** A step from 0 at `from` to 1 at `to`, with two continuous derivatives in ln ρ. */
export function rising(radius: number, from: number, to: number): number {
  const t = Math.max(0, Math.min(1, Math.log(radius / from) / Math.log(to / from)));
  return t ** 3 * (10 + t * (6 * t - 15));
}

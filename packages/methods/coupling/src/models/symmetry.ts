import type { Matrix3, Vector3 } from "@optatc/core";
import {
  SAME_PLACE,
  symmetriesAbout,
  symmetriser,
  type AtomSymmetry,
  type Projection,
} from "@optatc/harmonic";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, meanOf } from "@optatc/lattice";
import type { PlacedDefect } from "@optatc/defects";
import { ABSENT, FREE } from "../regions/decomposition.js";
import type { AtomSet } from "./atom-set.js";
import type { Domain } from "./domain.js";
import { indicesWhere } from "./fields.js";
import { flatten } from "../regions/layout.js";

/** A soft mode lives within this many spacings of its defect. */
const REACH = 3.3;
/** A load is compared with its image at this many vertices. One that they miss only delays the descent: Newton's method feels it. */
const SAMPLES = 500;

/**
 * The symmetry that point defects share with the rest of the problem, imposed on the atoms near them. The mesh has less symmetry than the lattice,
 * so a minimiser left alone would slide off a symmetric saddle that the user asked about.
 */
export class Symmetry {
  /** Replaces a field, near the defects, by its mean over the symmetries. */
  project: Projection;
  private readonly atoms: Int32Array;
  private group: AtomSymmetry[] = [];

  constructor(
    { decomposition: { layout, mesh, sites }, siteRoles }: Domain,
    { atoms, homeOf, atomOfSite, roles }: AtomSet,
    defects: readonly PlacedDefect[],
  ) {
    const { lattice } = mesh;
    const toSites = mat.inverse(atoms.cell);
    const place = (atom: number): Vector3 =>
      vec.add(vec.at(atoms.sites, atom), mat.apply(toSites, vec.at(atoms.shifts, atom)));
    const points = defects.flatMap((defect) => defect.centres);
    const middle = mat.apply(mat.inverse(cellMatrix(lattice)), meanOf(points));
    const around = flatten(points);
    const isNear = (atom: number): boolean =>
      layout.distance(...place(atom), around) < REACH * lattice.spacing;
    const near = indicesWhere(roles.length, isNear);
    const stride = Math.ceil(mesh.vertices.count / SAMPLES);
    const samples = (): Vector3[] =>
      Array.from({ length: Math.floor(mesh.vertices.count / stride) }, (_, k) =>
        mat.apply(atoms.cell, vec.at(mesh.vertices.coordinates, k * stride)),
      );
    const isAt = (atom: number, target: Vector3): boolean =>
      atom >= 0 && vec.norm(vec.sub(place(atom), target)) < SAME_PLACE;
    const offLattice = near.filter(
      (atom) => !isAt(atom, vec.add(vec.at(atoms.sites, atom), layout.motif[sites.indexOf(homeOf[atom])])),
    );
    const atomAtPlace = (target: Vector3): number => {
      for (const [index, offset] of layout.motif.entries()) {
        const atom = atomOfSite({ cell: vec.from(vec.sub(target, offset).map(Math.round)), index });
        if (isAt(atom, target)) return atom;
      }
      return offLattice.find((atom) => isAt(atom, target)) ?? -1;
    };
    const centre = mat.apply(atoms.cell, middle);
    for (const { turn, rotation } of near.length > 0 ? symmetriesAbout(layout.crystal, centre) : []) {
      const images = new Map<number, number>();
      const maps = near.every((atom) => {
        const image = atomAtPlace(vec.add(middle, mat.apply(turn, vec.sub(place(atom), middle))));
        images.set(atom, image);
        return atoms.species[image] === atoms.species[atom] && isNear(image);
      });
      if (maps && layout.reference.keeps({ rotation, centre }, samples))
        this.group.push({ rotation, imageOf: (atom) => images.get(atom) ?? atom });
    }
    const isFree = (atom: number): boolean => roles[atom] === FREE && siteRoles[homeOf[atom]] !== ABSENT;
    this.atoms = near.filter((atom) => this.group.every(({ imageOf }) => isFree(imageOf(atom))));
    this.project = symmetriser(this.group, this.atoms);
  }

  /** Lets the atoms leave the symmetry from now on. */
  lift(): void {
    this.restrict(() => false);
  }

  /** Keeps only some of the rotations from now on. They must form a group. */
  restrict(keeps: (rotation: Matrix3) => boolean): void {
    this.group = this.group.filter(({ rotation }) => keeps(rotation));
    this.project = symmetriser(this.group, this.atoms);
  }
}

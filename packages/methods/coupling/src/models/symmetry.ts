import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { cellMatrix, spaceGroup, type SpaceOperation } from "@optatc/lattice";
import type { PlacedDefect } from "@optatc/defects";
import { ABSENT, FREE } from "../regions/decomposition.js";
import type { AtomSet } from "./atom-set.js";
import type { Domain } from "./domain.js";
import { indicesWhere } from "./fields.js";
import { flatten } from "../regions/layout.js";

/** A soft mode lives within this many spacings of its defect. */
const REACH = 3.3;
/** Lengths that agree to this share of a spacing are equal. */
const TOLERANCE = 1e-8;
/** A load is compared with its image at this many vertices. One that they miss only delays the descent: Newton's method feels it. */
const SAMPLES = 500;

/** A symmetry of a defect: it turns displacements by `rotation`, and takes each listed atom to its entry in `images`. */
interface Operation {
  readonly rotation: Matrix3;
  readonly images: Int32Array;
}

/**
 * The symmetry that point defects share with the rest of the problem, imposed on the atoms near them. The mesh has less symmetry than the lattice,
 * so a minimiser left alone would slide off a symmetric saddle that the user asked about.
 */
export class Symmetry {
  private readonly atoms: Int32Array;
  private operations: Operation[];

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
    const centres = points.map((centre) => mat.apply(mat.inverse(cellMatrix(lattice)), centre));
    const middle = vec.scale(
      centres.reduce((sum, centre) => vec.add(sum, centre), vec.zero),
      1 / centres.length,
    );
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
      atom >= 0 && vec.norm(vec.sub(place(atom), target)) < TOLERANCE;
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
    const keepsMiddle = ({ turn, translation }: SpaceOperation): boolean =>
      vec
        .sub(vec.add(mat.apply(turn, middle), mat.apply(toSites, translation)), middle)
        .every((gap) => Math.abs(gap - Math.round(gap)) < TOLERANCE);
    const operations: Operation[] = [];
    for (const { turn, rotation } of near.length > 0 ? spaceGroup(layout.crystal).filter(keepsMiddle) : []) {
      const images = new Int32Array(near.length);
      const maps = near.every((atom, k) => {
        images[k] = atomAtPlace(vec.add(middle, mat.apply(turn, vec.sub(place(atom), middle))));
        return atoms.species[images[k]] === atoms.species[atom] && isNear(images[k]);
      });
      if (maps && layout.reference.keeps({ rotation, centre: mat.apply(atoms.cell, middle) }, samples))
        operations.push({ rotation, images });
    }
    const isFree = (k: number): boolean =>
      operations.every(({ images }) => roles[images[k]] === FREE && siteRoles[homeOf[images[k]]] !== ABSENT);
    this.atoms = near.filter((_, k) => isFree(k));
    this.operations = operations.map(({ rotation, images }) => ({
      rotation,
      images: images.filter((_, k) => isFree(k)),
    }));
  }

  /** Lets the atoms leave the symmetry from now on. */
  lift(): void {
    this.operations = [];
  }

  /** Keeps only some of the rotations from now on. They must form a group. */
  restrict(keeps: (rotation: Matrix3) => boolean): void {
    this.operations = this.operations.filter(({ rotation }) => keeps(rotation));
  }

  /** Replaces a field, near the defects, by its mean over the operations. `nodeOf` gives each atom's place in it. */
  project(field: Float64Array, nodeOf?: Int32Array): void {
    const { atoms, operations } = this;
    if (operations.length < 2) return;
    const mean = new Float64Array(3 * atoms.length);
    for (const { rotation, images } of operations) {
      const r = Float64Array.from(rotation.flat());
      for (let k = 0; k < atoms.length; k++) {
        const at = 3 * (nodeOf ? nodeOf[images[k]] : images[k]);
        for (let c = 0; c < 3; c++)
          mean[3 * k + c] += r[c] * field[at] + r[3 + c] * field[at + 1] + r[6 + c] * field[at + 2];
      }
    }
    atoms.forEach((atom, k) => {
      for (let c = 0; c < 3; c++)
        field[3 * (nodeOf ? nodeOf[atom] : atom) + c] = mean[3 * k + c] / operations.length;
    });
  }
}

import { InputError, type Vector3 } from "@optatc/core";
import { nearestSites, sitesAround, TIE, type Lattice } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";

/** The names of the interstitial sites. */
export const HOLES = ["octahedral", "tetrahedral"] as const;

/** The corners of a hole that touches an atom are among this many of its neighbours. */
const NEIGHBOURS = 18;
/** The next atom lies this much further than a hole's corners, at least. In diamond's tetrahedral site it is 1.15. */
const CLEARANCE = 1.1;
/** How far from regular a hole may be, as a cosine or a sum of unit vectors. bcc's flat tetrahedron passes. */
const DISTORTION = 0.25;

/** Whether the directions to six atoms are those of three perpendicular axes. */
function isOctahedron(corners: readonly Vector3[]): boolean {
  return corners.every((u) =>
    corners.every((v) => Math.abs(vec.dot(u, v) - Math.round(vec.dot(u, v))) < DISTORTION),
  );
}

/** Whether the directions to four atoms balance, and lie in no plane. */
function isTetrahedron(corners: readonly Vector3[]): boolean {
  const sum = vec.sum(corners);
  return vec.norm(sum) < 2 * DISTORTION && Math.abs(mat.determinant(mat.from(corners))) > 2 * DISTORTION;
}

/** The points as far from the origin as from some three of `bonds`. */
function* circumcentres(bonds: readonly Vector3[]): Generator<Vector3> {
  for (let i = 0; i < bonds.length; i++) {
    for (let j = 0; j < i; j++) {
      for (let k = 0; k < j; k++) {
        const rows = mat.from([bonds[i], bonds[j], bonds[k]]);
        if (Math.abs(mat.determinant(rows)) > 0.1 * vec.norm(bonds[0]) ** 3)
          yield mat.apply(mat.inverse(rows), vec.from(rows.map((bond) => vec.dot(bond, bond) / 2)));
      }
    }
  }
}

/** Each kind of hole: its number of corners, where it may lie beside an atom with these bonds, and its shape. */
const SHAPES = {
  octahedral: {
    corners: 6,
    candidates: (bonds: Vector3[]) => bonds.map((bond) => vec.scale(bond, 0.5)),
    fits: isOctahedron,
  },
  tetrahedral: { corners: 4, candidates: circumcentres, fits: isTetrahedron },
};

/** The holes of one kind that touch the atoms of one cell. */
export function holesOf(lattice: Lattice, name: keyof typeof SHAPES): Vector3[] {
  const { corners, candidates, fits } = SHAPES[name];
  return (lattice.motif ?? [vec.zero]).flatMap((atom) => {
    const around = nearestSites(lattice, atom, NEIGHBOURS + 1, 1.5).map(({ offset }) => offset);
    return [...candidates(around.slice(1, NEIGHBOURS + 1))]
      .filter((centre) => {
        const clear = (1 - TIE) * vec.norm(centre);
        if (around.some((other) => vec.norm(vec.sub(other, centre)) < clear)) return false;
        const rays = around.map((other) => vec.sub(other, centre)).sort((u, v) => vec.norm(u) - vec.norm(v));
        return (
          vec.norm(rays[corners]) > CLEARANCE * vec.norm(rays[corners - 1]) &&
          fits(rays.slice(0, corners).map(vec.unit))
        );
      })
      .map((centre) => vec.add(atom, centre));
  });
}

/** The octahedral or tetrahedral hole nearest to an undeformed point. It is found from the atoms around it, in any crystal. */
export function nearestHole(lattice: Lattice, name: string, point: Vector3, label: string): Vector3 {
  const known = HOLES.find((hole) => hole === name);
  if (!known) throw new InputError(`${label}: site is "${name}". Use ${HOLES.join(" or ")}.`);
  const holes = lattice.basis.length === 3 ? holesOf(lattice, known) : [];
  if (holes.length === 0)
    throw new InputError(
      `${label}: the ${lattice.name} lattice has no ${name} site. Give the position with "at".`,
    );
  // Of equally near holes, the one that lies furthest along the first axis, then the second.
  const forward = vec.unit(vec.combine(lattice.axes, [1, 0.1, 0.01]));
  const rank = (offset: Vector3): number => vec.norm(offset) - 1e3 * TIE * vec.dot(offset, forward);
  const reach = Math.max(...lattice.basis.map(vec.norm));
  const offsets = sitesAround({ ...lattice, motif: holes }, point, reach).map(({ offset }) => offset);
  return vec.add(
    point,
    offsets.reduce((best, offset) => (rank(offset) < rank(best) ? offset : best)),
  );
}

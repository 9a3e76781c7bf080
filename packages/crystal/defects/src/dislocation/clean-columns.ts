import type { AtomFields } from "@optatc/core";
import { sitePosition, type Crystal, type Dislocation } from "@optatc/lattice";
import { mat, vec } from "@optatc/linalg";
import type { PlacedDefect } from "../point/edit.js";

/**
 * The atoms in the order in which a core is best read from them, where the last of a column counts: those furthest
 * along the line from the point defects come last. An emptied site gets a stand-in that moves as its nearest atom does.
 */
export function cleanColumns(
  { displacement }: Dislocation,
  { lattice }: Crystal,
  defects: readonly PlacedDefect[],
  atoms: AtomFields,
): Pick<AtomFields, "positions" | "displacements"> {
  if (defects.length === 0) return atoms;
  const real = Array.from(atoms.species, (_, atom) => ({
    position: vec.at(atoms.positions, atom),
    moved: vec.at(atoms.displacements, atom),
  }));
  const length = atoms.period?.[2] ?? Infinity;
  const along = (z: number): number =>
    length < Infinity ? Math.abs(z - length * Math.round(z / length)) : 0;
  const [emptied, filled] = [
    defects.flatMap(({ removed }) => removed),
    defects.flatMap(({ added }) => added.map(({ site }) => site)),
  ].map((sites) => sites.map((site) => mat.apply(lattice.deformation, sitePosition(lattice, site))));
  const standIns = emptied.map((position) => {
    const distance = ({ position: [x, y] }: (typeof real)[number]): number =>
      (x - position[0]) ** 2 + (y - position[1]) ** 2;
    const nearest = real.reduce((best, atom) => (distance(atom) < distance(best) ? atom : best));
    const corrector = vec.sub(nearest.moved, displacement(nearest.position));
    return { position, moved: vec.add(displacement(position), corrector) };
  });
  const levels = [...new Set([...emptied, ...filled].map(([, , z]) => z))];
  const ordered = real
    .map((atom) => ({
      ...atom,
      clear: levels.reduce((least, z) => Math.min(least, along(atom.position[2] - z)), Infinity),
    }))
    .sort((one, other) => one.clear - other.clear);
  const all = [...standIns, ...ordered];
  return {
    positions: Float64Array.from(all.flatMap(({ position }) => position)),
    displacements: Float64Array.from(all.flatMap(({ moved }) => moved)),
  };
}

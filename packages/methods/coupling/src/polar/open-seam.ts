import { getOrCompute, type MeshFields } from "@optatc/core";
import type { Seam } from "@optatc/lattice";
import { vec } from "@optatc/linalg";

type Triangles = Pick<MeshFields, "positions" | "displacements" | "elements">;

/**
 * Cuts a ring of triangles open along a slipped seam, so that none of them holds the jump of the displacement. One that
 * lies across the seam gets copies of its lower corners, which continue the field from above.
 */
export function openedAlong(seam: Seam | undefined, mesh: Triangles): Triangles {
  if (seam?.faces !== "joined") return mesh;
  const { origin, jump } = seam;
  const [positions, displacements] = [[...mesh.positions], [...mesh.displacements]];
  const copies = new Map<number, number>();
  const copied = (vertex: number): number => {
    displacements.push(...vec.sub(vec.at(mesh.displacements, vertex), jump));
    return positions.push(...vec.add(vec.at(mesh.positions, vertex), [jump[0], 0, 0])) / 3 - 1;
  };
  const isBelow = (vertex: number): boolean => positions[3 * vertex + 1] < origin[1];
  const elements = mesh.elements.map((vertex, corner) => {
    const first = corner - (corner % 3);
    const isAcross = !mesh.elements.subarray(first, first + 3).every(isBelow);
    return isAcross && isBelow(vertex) && positions[3 * vertex] > origin[0]
      ? getOrCompute(copies, vertex, () => copied(vertex))
      : vertex;
  });
  return {
    positions: Float64Array.from(positions),
    displacements: Float64Array.from(displacements),
    elements,
  };
}

import type { Overlap, OverlapElement, SparseMatrix, Vector3 } from "@optatc/core";
import { deformedCell } from "@optatc/lattice";
import { mat, submatrix, vec } from "@optatc/linalg";
import { laplacian } from "@optatc/mesh";
import { bondElement } from "@optatc/objective";
import { OVERLAP, type Decomposition } from "../regions/decomposition.js";
import { indicesWhere } from "./fields.js";

/** The overlap of a lattice mesh. */
export interface MeshOverlap extends Overlap {
  /** Its nodes among those of the sites: the vertices, then the rest of their cells. */
  readonly nodes: Int32Array;
}

/** The scalar Laplacian of some elements, with the bonds of a motif between the nodes that are included. */
export function laplacianOn(
  { mesh, sites }: Decomposition,
  covers: (element: number) => boolean,
  includes: (node: number) => boolean,
): SparseMatrix {
  return sites.laplacian(laplacian(mesh, covers), includes, covers);
}

/** The overlap as an objective sees it. With a motif, the bonds between the sites of a cell are elements too. */
export function overlapOf(decomposition: Decomposition): MeshOverlap {
  const { mesh, zones, sites, layout, distances, coreRadius, region } = decomposition;
  const { dimension, spacing } = mesh.lattice;
  const simplices = indicesWhere(zones.length, (e) => zones[e] === OVERLAP);
  const mass = new Float64Array(mesh.vertices.count);
  for (const e of simplices)
    for (let a = 0; a <= dimension; a++) mass[mesh.elements[4 * e + a]] += mesh.volume(e) / (dimension + 1);
  const inOverlap = (node: number): boolean => mass[sites.vertexOfNode[node]] > 0;
  const nodes = indicesWhere(sites.nodeCount, inOverlap);
  const cell = deformedCell(mesh.lattice);
  const positionOf = (node: number): Vector3 =>
    mat.apply(
      cell,
      vec.add(vec.at(mesh.vertices.coordinates, sites.vertexOfNode[node]), layout.motif[sites.indexOf(node)]),
    );
  const positions = new Float64Array(3 * nodes.length);
  nodes.forEach((node, k) => positions.set(positionOf(node), 3 * k));

  function* elements(): Generator<OverlapElement> {
    const placeOf = new Int32Array(sites.nodeCount);
    nodes.forEach((node, k) => (placeOf[node] = k));
    for (const e of simplices) {
      const shape = mesh.shapes.subarray(10 * mesh.shapeOf[e]);
      const slopes = Array.from({ length: dimension }, (_, a) => vec.at(shape, a));
      yield {
        nodes: Array.from(mesh.elements.subarray(4 * e, 4 * e + dimension + 1), (vertex) => placeOf[vertex]),
        gradients: [vec.scale(vec.sum(slopes), -1), ...slopes],
        volume: mesh.volume(e) / sites.perCell,
      };
    }
    for (const [k, length] of sites.bondLengths.entries()) {
      const [from, to] = sites.bonds.subarray(2 * k, 2 * k + 2);
      if (from === to || !inOverlap(from) || !inOverlap(to)) continue;
      // Positions leave out the part of a bond that runs along a line.
      const across = vec.sub(positionOf(to), positionOf(from));
      const along = dimension < 3 ? Math.sqrt(Math.max(0, length ** 2 - vec.dot(across, across))) : 0;
      const bond = vec.add(across, [0, 0, along]);
      yield bondElement(placeOf[from], placeOf[to], bond, sites.bondVolume / length ** 2);
    }
  }

  return {
    nodes,
    size: nodes.length,
    spacing,
    coreRadius,
    atomisticRadius: region.radius,
    positions,
    radii: Float64Array.from(nodes, (node) => distances[sites.vertexOfNode[node]]),
    volumes: Float64Array.from(nodes, (node) => mass[sites.vertexOfNode[node]] / sites.perCell),
    laplacian: submatrix(
      laplacianOn(decomposition, (e) => zones[e] === OVERLAP, inOverlap),
      nodes,
    ),
    elements,
  };
}

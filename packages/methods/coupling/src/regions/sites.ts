import type { SparseMatrix } from "@optatc/core";
import { cellVolume, motifSize, type SiteId } from "@optatc/lattice";
import { RowBuilder, Triplets, vec } from "@optatc/linalg";
import { laplacian, type Mesh } from "@optatc/mesh";
import type { Layout } from "./layout.js";
import { motifBonds } from "./motif-bonds.js";
import type { AtomisticRegion } from "./regions.js";

/**
 * The sites of the atomistic region, as nodes of one field. A vertex of the mesh is a cell, and is the node of that
 * cell's first site. The other sites of the region's cells follow the vertices.
 */
export class Sites {
  /** The number of sites in a cell. Site m of the region's cell c is number `perCell` · c + m. */
  readonly perCell: number;
  /** The number of vertices and further sites. */
  readonly nodeCount: number;
  /** Each site's node. */
  readonly nodeOf: Int32Array;
  /** The vertex of each of the region's cells. */
  readonly vertexOfCell: Int32Array;
  /** The vertex of each node's cell. */
  readonly vertexOfNode: Int32Array;
  /** 1 for each node whose displacement is prescribed. */
  readonly fixed: Uint8Array;
  /** The two nodes of each of the {@link motifBonds} within the region. */
  readonly bonds: Int32Array;
  /** The length of each of those bonds. */
  readonly bondLengths: Float64Array;
  private readonly mesh: Mesh;
  private readonly cellOfVertex: Int32Array;
  /** Over its squared length, a bond's weight in a Laplacian. The bonds then carry the share of all sites but the first. */
  readonly bondVolume: number;

  constructor(layout: Layout, { cells }: AtomisticRegion, mesh: Mesh) {
    const { lattice, vertices } = mesh;
    const perCell = (this.perCell = motifSize(lattice));
    const at = cells.coordinates;
    this.mesh = mesh;
    this.nodeCount = vertices.count + (perCell - 1) * cells.count;
    this.nodeOf = new Int32Array(perCell * cells.count);
    this.vertexOfCell = new Int32Array(cells.count);
    this.vertexOfNode = new Int32Array(this.nodeCount).map((_, node) => node);
    this.cellOfVertex = new Int32Array(vertices.count).fill(-1);
    this.fixed = new Uint8Array(this.nodeCount);
    this.fixed.set(mesh.fixed);
    for (let cell = 0, node = vertices.count; cell < cells.count; cell++) {
      const vertex = vertices.find(at[3 * cell], at[3 * cell + 1], at[3 * cell + 2]);
      this.nodeOf[perCell * cell] = this.vertexOfCell[cell] = vertex;
      this.cellOfVertex[vertex] = cell;
      for (let m = 1; m < perCell; m++, node++) {
        this.nodeOf[perCell * cell + m] = node;
        this.vertexOfNode[node] = vertex;
        this.fixed[node] = Number(layout.depth(...vec.add(vec.at(at, cell), layout.motif[m])) <= 0);
      }
    }
    const kinds = motifBonds(lattice);
    const [ends, lengths]: number[][] = [[], []];
    for (const { from, to, offset, length } of kinds) {
      for (let cell = 0; cell < cells.count; cell++) {
        const other = layout.neighbour(cells, cell, offset[0], offset[1], offset[2]);
        if (other < 0) continue;
        ends.push(this.nodeOf[perCell * cell + from], this.nodeOf[perCell * other + to]);
        lengths.push(length);
      }
    }
    this.bonds = Int32Array.from(ends);
    this.bondLengths = Float64Array.from(lengths);
    this.bondVolume = (lattice.basis.length * cellVolume(lattice) * (1 - 1 / perCell)) / kinds.length;
  }

  /** The number of a vertex's cell in the region, or −1. */
  cellAt(vertex: number): number {
    return this.cellOfVertex[vertex];
  }

  /** The node of site m of a vertex's cell, or −1 if that cell lies outside the region. */
  nodeAt(vertex: number, m: number): number {
    const cell = this.cellOfVertex[vertex];
    return cell >= 0 ? this.nodeOf[this.perCell * cell + m] : -1;
  }

  /** The node of a site of the crystal, or −1 outside the region. */
  find({ cell, index }: SiteId): number {
    return this.nodeAt(this.mesh.vertices.find(...cell), index);
  }

  /** A node's place in the motif. */
  indexOf(node: number): number {
    const further = node - this.mesh.vertices.count;
    return further < 0 ? 0 : 1 + (further % (this.perCell - 1));
  }

  /**
   * Extends a scalar Laplacian from the vertices to the nodes. Bonds between the chosen nodes take over the share of
   * all sites but the first, so a smooth field keeps about its norm, and a shift within a cell gains one.
   * @param includes - Whether the bonds of a node count.
   * @param covers - Whether those bonds fill an element.
   */
  laplacian(
    onVertices: SparseMatrix,
    includes: (node: number) => unknown,
    covers: (element: number) => boolean,
  ): SparseMatrix {
    const { bonds, bondLengths, nodeCount } = this;
    if (bonds.length === 0) return onVertices;
    const graph = new Triplets(nodeCount);
    const diagonal = new Float64Array(nodeCount);
    bondLengths.forEach((length, k) => {
      const [a, b, weight] = [bonds[2 * k], bonds[2 * k + 1], this.bondVolume / length ** 2];
      if (!includes(a) || !includes(b)) return;
      graph.add(a, b, -weight);
      graph.add(b, a, -weight);
      diagonal[a] += weight;
      diagonal[b] += weight;
    });
    const terms = [onVertices, laplacian(this.mesh, covers), graph.build()];
    const factors = [1, 1 / this.perCell - 1, 1];
    const sum = new RowBuilder(nodeCount);
    for (let row = 0; row < nodeCount; row++) {
      terms.forEach(({ size, rowStart, columns, values }, term) => {
        for (let k = rowStart[row]; row < size && k < rowStart[row + 1]; k++)
          sum.add(columns[k], factors[term] * values[k]);
      });
      if (diagonal[row] > 0) sum.add(row, diagonal[row]);
      sum.endRow();
    }
    return sum.build();
  }
}

import type { SparseMatrix } from "@optatc/core";
import { threaded, type Arena } from "@optatc/kernels";
import { condenseMatrix, type Dependents, type Mesh, type PolarMesh } from "@optatc/mesh";
import { kernels } from "./kernels.js";

/** Passes between a field on a mesh's vertices and the kernels' memory, which holds the nodes that depend on those too. */
export interface Completion {
  /** Copies a field in, and fills in the dependent nodes. */
  receive(field: Float64Array): void;
  /** Sums the parts' forces into `forces`, with none left on the dependent nodes. */
  deliver(forces: Float64Array): void;
  /** Does the same to a matrix on all nodes. */
  condense(matrix: SparseMatrix): SparseMatrix;
}

/** The kernels' field, and their forces with a copy for each of `parts`. */
interface Buffers {
  readonly u: Float64Array;
  readonly out: Float64Array;
  readonly parts: number;
}

/** The mesh's hanging vertices, starting with the `direct` ones: their parents do not hang, so any order will do. */
function directFirst({ hanging, vertices }: Mesh): { hanging: number[]; direct: number } {
  const placeOf = new Int32Array(vertices.count).fill(-1);
  for (let k = 0; k < hanging.length; k += 3) placeOf[hanging[k]] = k;
  const isDirect = (k: number): boolean => placeOf[hanging[k + 1]] < 0 && placeOf[hanging[k + 2]] < 0;
  const ordered: number[] = [];
  const take = (k: number): number => ordered.push(hanging[k], hanging[k + 1], hanging[k + 2]);
  for (const k of placeOf) if (k >= 0 && isDirect(k)) take(k);
  const direct = ordered.length / 3;
  for (let k = 0; k < hanging.length; k += 3) if (!isDirect(k)) take(k);
  return { hanging: ordered, direct };
}

function linear(mesh: Mesh, arena: Arena, { u, out, parts }: Buffers): Completion {
  const { hanging: ordered, direct } = directFirst(mesh);
  const hanging = arena.integers(ordered);
  return {
    receive(field) {
      threaded.copy(field, u);
      kernels.parallel("interpolate", parts, 0, direct, hanging, u);
      kernels.parallel("interpolate", 1, direct, hanging.length / 3, hanging, u);
    },
    deliver(forces) {
      kernels.parallel("condense", parts, hanging.length / 3, hanging, u.length, out);
      threaded.sum(parts, out, forces.subarray(0, u.length));
    },
    condense: (matrix) => condenseMatrix(mesh, matrix, 3),
  };
}

function sampled(
  length: number,
  dependents: Dependents,
  arena: Arena,
  { u, out, parts }: Buffers,
): Completion {
  const { nodes, start, parents, weights } = dependents;
  const table = [...[nodes, start, parents].map((list) => arena.integers(list)), arena.doubles(weights)];
  const total = parts > 1 ? arena.doubles(u.length) : out;
  return {
    receive(field) {
      u.set(field.subarray(0, length));
      kernels.call("combine", nodes.length, ...table, u);
    },
    deliver(forces) {
      if (parts > 1) threaded.sum(parts, out, total);
      kernels.call("distribute", nodes.length, ...table, total);
      forces.set(total.subarray(0, length));
    },
    condense(matrix) {
      const { rowStart, columns, values } = dependents.condenseMatrix(matrix);
      return { size: length, rowStart: rowStart.subarray(0, length + 1), columns, values };
    },
  };
}

/** The {@link Completion} of a mesh's elements. */
export function completionOf(mesh: Mesh | PolarMesh, arena: Arena, buffers: Buffers): Completion {
  const length = 3 * mesh.vertices.count;
  if ("dependents" in mesh) return sampled(length, mesh.dependents, arena, buffers);
  return mesh.quadratic
    ? sampled(length, mesh.quadratic.dependents, arena, buffers)
    : linear(mesh, arena, buffers);
}

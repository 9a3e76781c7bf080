import { endianness } from "node:os";

type Values = Float64Array | Int32Array | Uint8Array;

/** Segments, triangles or tetrahedra, with fields on them. */
export interface SimplexMesh {
  /** 1, 2 or 3. An element has one vertex more. */
  readonly dimension: number;
  /** x, y, z for each vertex. */
  readonly positions: Float64Array;
  /** The vertices of each element. */
  readonly elements: Int32Array;
  /** Fields by name, with x, y, z for each vertex. The first is the active vector, by which ParaView warps. */
  readonly vertexVectors: Readonly<Record<string, Float64Array>>;
  /** Fields by name, with one value for each element. */
  readonly elementScalars: Readonly<Record<string, Values>>;
}

/** VTK's numbers for a line, a triangle and a tetrahedron. */
const CELL_TYPES = [3, 5, 10];

/** The elements with their vertices ordered so that areas and volumes are positive, as VTK's filters assume. */
function oriented({ dimension, positions, elements }: SimplexMesh): Int32Array {
  const result = elements.slice();
  const m = new Float64Array([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  for (let start = 0; start < result.length; start += dimension + 1) {
    for (let edge = 0; edge < dimension; edge++) {
      for (let axis = 0; axis < dimension; axis++)
        m[3 * edge + axis] =
          positions[3 * result[start + edge + 1] + axis] - positions[3 * result[start] + axis];
    }
    const volume =
      m[0] * (m[4] * m[8] - m[5] * m[7]) -
      m[1] * (m[3] * m[8] - m[5] * m[6]) +
      m[2] * (m[3] * m[7] - m[4] * m[6]);
    if (volume < 0) {
      result[start] = elements[start + 1];
      result[start + 1] = elements[start];
    }
  }
  return result;
}

const safe = (name: string): string => name.replace(/\W/g, "_");

/** An array in VTK's inline binary form: its size in bytes and then its bytes, as one run of base 64. */
function* dataArray(name: string, values: Values, components = 1): Generator<string> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const width = components > 1 ? ` NumberOfComponents="${components}"` : "";
  yield `<DataArray type="${type}" Name="${safe(name)}"${width} format="binary">\n`;
  const bytes = Buffer.concat([
    new Uint8Array(BigUint64Array.of(BigInt(values.byteLength)).buffer),
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
  ]);
  // A multiple of three bytes needs no padding, so the pieces join into one run.
  const step = 3 << 18;
  for (let start = 0; start < bytes.length; start += step)
    yield bytes.toString("base64", start, start + step);
  yield "\n</DataArray>\n";
}

/** The mesh as a VTK unstructured grid, in pieces. */
export function* toVtu(mesh: SimplexMesh): Generator<string> {
  const corners = mesh.dimension + 1;
  const count = mesh.elements.length / corners;
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield `<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${order}" header_type="UInt64">\n`;
  yield `<UnstructuredGrid>\n<Piece NumberOfPoints="${mesh.positions.length / 3}" NumberOfCells="${count}">\n<Points>\n`;
  yield* dataArray("Points", mesh.positions, 3);
  yield "</Points>\n<Cells>\n";
  yield* dataArray("connectivity", oriented(mesh));
  yield* dataArray(
    "offsets",
    new Int32Array(count).map((_, k) => (k + 1) * corners),
  );
  yield* dataArray("types", new Uint8Array(count).fill(CELL_TYPES[mesh.dimension - 1]));
  const [active] = Object.keys(mesh.vertexVectors);
  yield `</Cells>\n<PointData${active === undefined ? "" : ` Vectors="${safe(active)}"`}>\n`;
  for (const [name, values] of Object.entries(mesh.vertexVectors)) yield* dataArray(name, values, 3);
  yield "</PointData>\n<CellData>\n";
  for (const [name, values] of Object.entries(mesh.elementScalars)) yield* dataArray(name, values);
  yield "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

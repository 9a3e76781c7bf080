/** Delays a computation until its first use, and keeps the result. */
export function lazy<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[found++] = index;
  return indices.slice(0, found);
}

/** Copies vector `indices[k]` of a field to place k of `out`, and returns that. */
export function gather(
  field: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(3 * indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++)
    for (let c = 0; c < 3; c++) out[3 * k + c] = field[3 * indices[k] + c];
  return out;
}

/** Adds `factor` times vector k of `values` to place `indices[k]` of `field`, and returns that. */
export function scatter(
  values: Float64Array,
  indices: Int32Array,
  field: Float64Array,
  factor = 1,
): Float64Array {
  for (let k = 0; k < indices.length; k++)
    for (let c = 0; c < 3; c++) field[3 * indices[k] + c] += factor * values[3 * k + c];
  return field;
}

/** Labels the connected parts of a graph, given a way to visit its edges. Each label is the part's first node. */
export function connectedParts(
  count: number,
  forEachEdge: (join: (a: number, b: number) => void) => void,
): Int32Array {
  const parent = new Int32Array(count).map((_, node) => node);
  const root = (node: number): number => {
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };
  forEachEdge((a, b) => {
    const [first, second] = [root(a), root(b)];
    parent[Math.max(first, second)] = Math.min(first, second);
  });
  return parent.map((_, node) => root(node));
}

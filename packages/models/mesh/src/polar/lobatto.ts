/** The degree of a polar element in each of its two directions. */
export const DEGREE = 4;

/** The Gauss–Lobatto points on [0, 1]. They are an element's nodes, and its integration points too. */
export const POINTS = [-1, -Math.sqrt(3 / 7), 0, Math.sqrt(3 / 7), 1].map((t) => (1 + t) / 2);

/** The weights of those points in an integral over [0, 1]. */
export const WEIGHTS = [1 / 20, 49 / 180, 16 / 45, 49 / 180, 1 / 20];

/** The value and the slope at `t` of each node's Lagrange polynomial. */
export function shapesAt(t: number): { values: number[]; slopes: number[] } {
  const [values, slopes]: number[][] = [[], []];
  for (const node of POINTS) {
    let [value, slope] = [1, 0];
    for (const other of POINTS) {
      if (other === node) continue;
      slope = (slope * (t - other) + value) / (node - other);
      value *= (t - other) / (node - other);
    }
    values.push(value);
    slopes.push(slope);
  }
  return { values, slopes };
}

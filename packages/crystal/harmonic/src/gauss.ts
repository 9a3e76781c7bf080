/** A quadrature rule on [−1, 1] that is symmetric about zero. Only the positive nodes are listed. */
export interface HalfRule {
  /** The positive nodes. */
  readonly nodes: Float64Array;
  /** The weight of each node, and of its mirror image. */
  readonly weights: Float64Array;
}

const rules = new Map<number, HalfRule>();

/** The Gauss–Legendre rule with at least `points` nodes, an even number. */
export function gaussRule(points: number): HalfRule {
  const pairs = Math.ceil(points / 2);
  const known = rules.get(pairs);
  if (known) return known;
  const order = 2 * pairs;
  const rule = { nodes: new Float64Array(pairs), weights: new Float64Array(pairs) };
  for (let k = 0; k < pairs; k++) {
    let x = Math.cos((Math.PI * (k + 0.75)) / (order + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 5; iteration++) {
      let previous = 1;
      let value = x;
      for (let degree = 2; degree <= order; degree++) {
        const next = ((2 * degree - 1) * x * value - (degree - 1) * previous) / degree;
        previous = value;
        value = next;
      }
      slope = (order * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    rule.nodes[k] = x;
    rule.weights[k] = 2 / ((1 - x * x) * slope * slope);
  }
  rules.set(pairs, rule);
  return rule;
}

import type { Preconditioner, SparseMatrix } from "@optatc/core";
import { guardPreconditioner } from "@optatc/guards";
import { addScaled, dot, maxAbs, Triplets } from "@optatc/linalg";
import fc from "fast-check";
import { Checklist, figure, type CheckOptions, type ConformanceReport, type Verdict } from "./report.js";
import { entriesOf, gridSystem } from "./systems.js";

/** Two results that differ by less than this share are equal but for rounding. */
const ROUNDING = 1e-8;

type Map3 = (rhs: Float64Array) => Float64Array;

/** Laplacians of connected graphs that are held at one node, with weights as unequal as a graded mesh's. */
function laplacians(): fc.Arbitrary<SparseMatrix> {
  const weight = fc.integer({ min: -20, max: 20 }).map((power) => 10 ** (power / 10));
  const edge = fc.tuple(fc.nat(1000), weight);
  return fc
    .tuple(weight, fc.array(fc.array(edge, { minLength: 1, maxLength: 3 }), { maxLength: 120, size: "max" }))
    .map(([hold, rows]) => {
      const entries = new Triplets(rows.length + 1);
      entries.add(0, 0, hold);
      rows.forEach((edges, k) => {
        for (const [choice, value] of edges) {
          const [row, column] = [k + 1, choice % (k + 1)];
          entries.add(row, row, value);
          entries.add(column, column, value);
          entries.add(row, column, -value);
          entries.add(column, row, -value);
        }
      });
      return entries.build();
    });
}

function describe(matrix: SparseMatrix): object {
  const { size } = matrix;
  return size > 30
    ? { size }
    : { size, entries: entriesOf(matrix).map(([i, j, value]) => [i, j, figure(value, 12)]) };
}

function differs(found: Float64Array, expected: Float64Array): boolean {
  return maxAbs(found.map((value, k) => value - expected[k])) > ROUNDING * maxAbs(expected);
}

/** Each property sees the map and two right-hand sides. */
const PROPERTIES: Record<string, (map: Map3, a: Float64Array, b: Float64Array) => Verdict> = {
  linear(map, a, b) {
    const [sum, expected] = [a.slice(), map(a)];
    addScaled(sum, -3, b);
    addScaled(expected, -3, map(b));
    return differs(map(sum), expected)
      ? "P(a − 3b) is not Pa − 3Pb. Use a fixed number of steps, and start each from zero."
      : undefined;
  },
  symmetric(map, a, b) {
    const [one, other] = [dot(a, map(b)), dot(b, map(a))];
    const scale = Math.sqrt(Math.abs(dot(a, map(a)) * dot(b, map(b))));
    return Math.abs(one - other) > ROUNDING * scale
      ? `a·Pb is ${figure(one)}, but b·Pa is ${figure(other)}. Sweep back as well as forth.`
      : undefined;
  },
  positive(map, a, b) {
    const least = Math.min(...[a, b, a.map(() => 1)].map((vector) => dot(vector, map(vector))));
    return least > 0 ? undefined : `r·Pr is ${figure(least)} for some r, and must be positive.`;
  },
  "components are treated alike and apart"(map, a) {
    const turned = (vector: Float64Array): Float64Array => vector.map((_, k) => (k % 3 ? vector[k - 1] : 0));
    return differs(map(turned(a)), turned(map(a)))
      ? "the right-hand sides are not three interleaved ones: entry 3 · row + c belongs to number c."
      : undefined;
  },
};

/** Tests a preconditioner against its contract, on generated Laplacians. A value that is none at all is refused with an `InputError`. */
export async function checkPreconditioner(
  plugin: Preconditioner,
  options: CheckOptions = {},
): Promise<ConformanceReport> {
  const preconditioner = guardPreconditioner(plugin, "plugin");
  const list = new Checklist(options);
  const check = (
    name: string,
    judge: (
      apply: (rhs: Float64Array, out: Float64Array) => void,
      a: Float64Array,
      b: Float64Array,
      changed: () => boolean,
    ) => Verdict,
  ): Promise<void> =>
    list.check(
      name,
      laplacians(),
      async (matrix) => {
        const given = structuredClone(matrix);
        const inverse = await preconditioner.prepare(given);
        const [a, b] = [0.7, 1.9].map((rate) =>
          new Float64Array(3 * matrix.size).map((_, k) => Math.sin(rate * (k + 1) ** 2)),
        );
        const changed = (): boolean => JSON.stringify(entriesOf(given)) !== JSON.stringify(entriesOf(matrix));
        try {
          return judge(inverse.apply, a, b, changed);
        } finally {
          inverse.dispose?.();
        }
      },
      describe,
      [gridSystem(16).matrix],
    );
  for (const [name, judge] of Object.entries(PROPERTIES)) {
    await check(name, (apply, a, b) => {
      const map: Map3 = (rhs) => {
        const out = new Float64Array(rhs.length).fill(1);
        apply(rhs.slice(), out);
        return out;
      };
      return judge(map, a, b);
    });
  }
  await check("inputs are left alone", (apply, a, b, changed) => {
    const rhs = a.slice();
    apply(rhs, b);
    if (changed()) return "it changes the matrix.";
    if (differs(rhs, a)) return "apply changes rhs, though out is another array.";
    apply(rhs, rhs);
    return differs(rhs, b) ? "the answer is another one when out is rhs itself." : undefined;
  });
  return list.report(preconditioner.name);
}

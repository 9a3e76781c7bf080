import { closePackedSpacing, type Configuration, type ForceEngine, type Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import fc from "fast-check";

/** A generated configuration, with a direction in which to move its atoms. */
export interface Case extends Required<Configuration> {
  readonly direction: Float64Array;
}

/** How far atoms and cell vectors stray from the perfect crystal's, in neighbour distances. */
const SHAKE = 0.06;

const numbers = (length: number): fc.Arbitrary<number[]> =>
  fc.array(
    fc.noBias(fc.integer({ min: -1000, max: 1000 })).map((k) => k / 1000),
    { minLength: length, maxLength: length },
  );

/** One to four atoms of a shaken crystal, in a thin, sheared cell of either hand that repeats along any of its vectors. */
export function engineCases(
  engine: ForceEngine,
  kinds: readonly number[],
  periodic?: readonly boolean[],
): fc.Arbitrary<Case> {
  const hinted = closePackedSpacing(engine.crystals?.[kinds[0]]);
  const spacing = Math.min(0.8 * engine.range, hinted ?? 0.55 * engine.range);
  const primitive = mat.of((i, j) => (i === j ? 0 : spacing / Math.SQRT2));
  return fc
    .record({
      count: fc.integer({ min: 1, max: 4 }),
      species: fc.array(fc.constantFrom(...kinds), { minLength: 4, maxLength: 4 }),
      periodic: periodic ? fc.constant(periodic) : fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
      mirrored: fc.boolean(),
      shear: fc.integer({ min: -2, max: 2 }),
      strain: numbers(9),
      shake: numbers(12),
      direction: numbers(12),
    })
    .map(({ count, species, periodic, mirrored, shear, strain, shake, direction }) => {
      const [u, v, w] = primitive.map((row, i) => vec.add(row, vec.at(strain, i), SHAKE * spacing));
      const sites = [vec.zero, u, v, vec.add(u, v)].slice(0, count);
      const [first, second] = [vec.scale(u, count > 1 ? 2 : 1), vec.scale(v, count > 2 ? 2 : 1)];
      const cell: Vector3[] = [
        first,
        second,
        vec.scale(vec.add(w, first, periodic[0] ? shear : 0), mirrored ? -1 : 1),
      ];
      return {
        positions: Float64Array.from(sites.flat(), (x, k) => x + SHAKE * spacing * shake[k]),
        species: Int32Array.from(species.slice(0, count)),
        cell,
        periodic,
        direction: Float64Array.from(direction.slice(0, 3 * count)),
      };
    });
}

/** A case as plain lists, for a report. */
export function describeCase({ positions, species, cell, periodic }: Case): object {
  return { positions: [...positions], species: [...species], cell, periodic };
}

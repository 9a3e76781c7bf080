import { cached, type Matrix3, type Vector3 } from "@optatc/core";
import { cellVolume, deformedCell, fractionsOf, unitOf, type Crystal } from "@optatc/lattice";
import { mat, solveDense, vec } from "@optatc/linalg";
import { forceConstants } from "./force-constants.js";

/**
 * What a lattice adds to elasticity for a long wave u(x, y): the energy's gradient per volume gains
 * Σ `third[q]` ∂ₓ³⁻ᑫ ∂ᵧᑫ u + Σ `fourth[q]` ∂ₓ⁴⁻ᑫ ∂ᵧᑫ u. The first sum vanishes in a crystal with a centre of symmetry.
 */
export interface Dispersion {
  readonly third: readonly Matrix3[];
  readonly fourth: readonly Matrix3[];
}

/** The term of each order up to the fourth for a wave along one direction, with the motif's shifts relaxed order by order. */
function seriesAlong(crystal: Crystal, direction: Vector3): Matrix3[] {
  const { atoms, from, to, offsets, blocks } = forceConstants(crystal);
  const { lattice } = crystal;
  const [cell, motif, components] = [deformedCell(lattice), fractionsOf(lattice), lattice.basis.length];
  const size = 3 * atoms;
  const zeros = (): number[] => new Array<number>(size).fill(0);
  const moments = [0, 1, 2, 3, 4].map(() => Array.from({ length: size }, zeros));
  from.forEach((m, pair) => {
    const bond = mat.apply(cell, vec.add(vec.at(offsets, pair), vec.sub(motif[to[pair]], motif[m])));
    for (let order = 0, power = 1; order <= 4; power *= vec.dot(bond, direction) / ++order)
      for (let i = 0; i < components; i++)
        for (let j = 0; j < components; j++)
          moments[order][3 * m + i][3 * to[pair] + j] += power * blocks[9 * pair + 3 * i + j];
  });
  // A spring on the mean, and on the components that a sheet lacks, makes the shifts' equations regular.
  const optical = moments[0].map((row, k) =>
    row.map((value, l) => value + Number(k % 3 < components ? k % 3 === l % 3 : k === l)),
  );
  const columns = [0, 1, 2].map((polarity) => {
    const waves = [zeros().map((_, k) => Number(k % 3 === polarity))];
    return moments.map((_, order) => {
      const forces = zeros();
      for (let n = 1; n <= order; n++)
        for (let k = 0; k < size; k++)
          for (let l = 0; l < size; l++) forces[k] += moments[n][k][l] * waves[order - n][l];
      const total = [0, 1, 2].map((i) =>
        forces.reduce((sum, force, k) => sum + (k % 3 === i ? force : 0), 0),
      );
      if (order > 0 && order < 4)
        waves.push(
          solveDense(
            optical,
            forces.map((force, k) => total[k % 3] / atoms - force),
          ),
        );
      return total;
    });
  });
  return moments.map((_, order) => mat.of((i, j) => columns[j][order][i] / cellVolume(lattice)));
}

/** The {@link Dispersion} of a crystal's waves in the xy plane, from its force constants. */
export const dispersionOf = cached((crystal: Crystal): Dispersion => {
  const unit = unitOf(crystal);
  const directions = [0, 1, 2, 3, 4].map((k): Vector3 => [
    Math.cos(0.2 * Math.PI * k),
    Math.sin(0.2 * Math.PI * k),
    0,
  ]);
  const series = directions.map((direction) => seriesAlong(unit, direction));
  const [third, fourth] = [3, 4].map((order) => {
    const used = directions.slice(0, order + 1);
    const powers = used.map(([x, y]) => used.map((_, q) => x ** (order - q) * y ** q));
    return used.map((_, q) =>
      mat.of(
        (i, j) =>
          solveDense(
            powers,
            used.map((_, k) => series[k][order][i][j]),
          )[q],
      ),
    );
  });
  return { third, fourth };
});

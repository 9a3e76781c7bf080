import { engineOf } from "@optatc/atomistic";
import { cached, type ForceEngine, type Matrix3, type Vector3 } from "@optatc/core";
import { noisyStep } from "@optatc/cauchy-born";
import { mat, maxAbs, vec } from "@optatc/linalg";
import {
  bondsWithin,
  congruences,
  deformedCell,
  Grid,
  motifOf,
  neighboursWithin,
  SiteIndex,
  spaceGroup,
  type Bond,
  type Crystal,
  type Decorated,
  type SpaceOperation,
} from "@optatc/lattice";
import { matchedToElasticity } from "./long-waves.js";
import { completed, pairKey, type ForceConstants } from "./pair-blocks.js";

/** The least move of an atom, in spacings: 5e-4 Å in a metal, which leaves an error of 1e-6 in smooth potentials. */
const STEP = 2e-4;
/** Noise falls on every distant pair, so the move is this many times the best for a single derivative. */
const NOISY_FACTOR = 2;
/** A cell that holds the forces' whole reach is used at once if it has no more atoms than this. */
const SMALL_CELL = 750;
/** Otherwise the reach starts at this many spacings, and grows by this factor until the forces have died. */
const FIRST_REACH = 3.1;
const GROWTH = 1.3;
/** They have died if, over the outermost spacing, their second moment is under this share of the whole. */
const DEAD = 1e-5;
/** A force below this many times the engine's noise is no sign of life. */
const NOISE_MARGIN = 4;
/** Noise above this share of the force on the moved atom spoils the stiffness of long waves by 1e-4. */
const NOISY = 1e-6;
/** A chain or a sheet repeats across a vacuum of this many ranges. */
const VACUUM = 2;

/** What has been measured with each engine. It lasts as long as the engine, so that a sweep measures once. */
const measuredWith = cached(
  (_engine: ForceEngine): { crystal: Decorated; step: number; constants: ForceConstants }[] => [],
);

/** The numbers of cells along each basis vector for which a site's images are over twice `reach` away. */
function repeats({ lattice }: Crystal, reach: number): Vector3 {
  const basis = mat.transpose(deformedCell(lattice));
  const counts = basis.map((vector, k) =>
    k < lattice.basis.length ? Math.floor((2 * reach) / vec.norm(vector)) + 1 : 1,
  );
  for (;;) {
    const wide = { ...lattice, basis: lattice.basis.map((vector, k) => vec.scale(vector, counts[k])) };
    const [short] = bondsWithin(wide, 2 * reach, "deformed");
    if (!short) return vec.from(counts);
    const widths = counts.map((count, k) => (short.offset[k] ? count * vec.norm(basis[k]) : Infinity));
    counts[widths.indexOf(Math.min(...widths))]++;
  }
}

/** The sum of d ⊗ d over the images of the moves, made invertible along the directions that the lattice lacks. */
function coverage(moves: readonly Vector3[], group: readonly SpaceOperation[], components: number): Matrix3 {
  const images = moves.flatMap((move) => group.map(({ rotation }) => mat.apply(rotation, move)));
  return mat.of((i, j) => images.reduce((sum, d) => sum + d[i] * d[j], Number(i === j && i >= components)));
}

/** The fewest directions whose images under a site's group span space, each with its opposite. */
function fewestMoves(crystal: Crystal, group: readonly SpaceOperation[]): Vector3[] {
  const { lattice } = crystal;
  const components = lattice.basis.length;
  const axes = lattice.axes.map((axis) => vec.unit(mat.apply(lattice.deformation, axis)));
  const sums = axes.flatMap((a, k) => axes.slice(0, k).flatMap((b) => [vec.add(a, b), vec.sub(a, b)]));
  const directions = [...axes, ...sums, vec.combine(axes, [1, 1, 1])].map(vec.unit);
  const withOpposite = (d: Vector3): Vector3[] =>
    group.some(({ rotation }) => vec.norm(vec.add(mat.apply(rotation, d), d)) < 1e-6)
      ? [d]
      : [d, vec.scale(d, -1)];
  const singles = directions.map(withOpposite);
  const pairs = singles.flatMap((first, k) => singles.slice(0, k).map((second) => [...second, ...first]));
  const spans = (moves: Vector3[]): boolean =>
    mat.determinant(coverage(moves, group, components)) >
    0.2 * ((moves.length * group.length) / components) ** components;
  const all = mat.identity.slice(0, components).flatMap(withOpposite);
  return [...singles, ...pairs].reduce(
    (best, moves) => (moves.length < best.length && spans(moves) ? moves : best),
    all,
  );
}

/** Adds a block, turned by a rigid motion of the crystal, to the list. */
function addTurned(
  { pairs, blocks }: { pairs: SiteIndex; blocks: number[] },
  { rotation, turn, images }: SpaceOperation,
  from: number,
  { to, offset }: Pick<Bond, "to" | "offset">,
  block: Matrix3,
): void {
  const cell = vec.add(mat.apply(turn, offset), vec.sub(images[to].offset, images[from].offset));
  pairs.add(...pairKey(images.length, images[from].to, images[to].to, cell));
  blocks.push(...mat.turn(rotation, block).flat());
}

/** The force constants within `reach`, from one periodic cell, and whether the forces have died by then. */
function measure(
  crystal: Crystal,
  engine: ForceEngine,
  step: number,
  reach: number,
): [ForceConstants, boolean] {
  const { lattice } = crystal;
  const motif = motifOf(crystal);
  const counts = repeats(crystal, reach);
  const basis = mat.transpose(deformedCell(lattice));
  const grid = new Grid(mat.of((i, j) => (i === j ? counts[i] : 0)));
  const atomAt = (cell: Vector3, m: number): number => motif.length * grid.indexOf(...cell) + m;
  const species = new Int32Array(motif.length * grid.size).map(
    (_, atom) => motif[atom % motif.length].species,
  );
  const positions = new Float64Array(3 * species.length);
  species.forEach((_, atom) => {
    const corner = vec.combine(basis, grid.cellAt(Math.floor(atom / motif.length)));
    positions.set(
      vec.add(corner, mat.apply(lattice.deformation, motif[atom % motif.length].position)),
      3 * atom,
    );
  });
  const cell = basis.map((vector, k) =>
    vec.scale(vector, k < lattice.basis.length ? counts[k] : VACUUM * engine.range),
  );
  const session = engine.open({ positions, species, cell });
  const group = spaceGroup(crystal);
  const list = { pairs: new SiteIndex(), blocks: [] as number[] };
  let [whole, tail] = [0, 0];
  try {
    for (let m = 0; m < motif.length; m++) {
      if (group.some(({ images }) => images[m].to < m)) continue;
      const own = group.filter(({ images }) => images[m].to === m);
      const moves = fewestMoves(crystal, own);
      const bonds = neighboursWithin(lattice, reach, "deformed", m);
      const sums = new Float64Array(9 * species.length);
      for (const move of moves) {
        const moved = positions.slice();
        moved.set(vec.add(vec.at(positions, m), move, step), 3 * m);
        const { forces } = session.evaluate(moved);
        for (const { rotation, turn, images } of own) {
          const d = mat.apply(rotation, move);
          for (const { offset, to } of bonds) {
            const force = mat.apply(rotation, vec.at(forces, atomAt(offset, to)));
            const image = vec.add(mat.apply(turn, offset), vec.sub(images[to].offset, images[m].offset));
            const at = 9 * atomAt(image, images[to].to);
            for (let c = 0; c < 9; c++) sums[at + c] -= (d[(c / 3) | 0] * force[c % 3]) / step;
          }
        }
      }
      const weights = mat.inverse(coverage(moves, own, lattice.basis.length));
      const others = group.filter(
        ({ images }, k) => group.findIndex((other) => other.images[m].to === images[m].to) === k,
      );
      for (const bond of bonds) {
        const block = mat.multiply(weights, mat.at(sums, atomAt(bond.offset, bond.to)));
        const size = maxAbs(Float64Array.from(block.flat()));
        whole += size * bond.length ** 2;
        const alive = size * step > NOISE_MARGIN * (engine.noise ?? 0);
        if (alive && bond.length > reach - lattice.spacing) tail += size * bond.length ** 2;
        for (const operation of others) addTurned(list, operation, m, bond, block);
      }
    }
  } finally {
    session.dispose();
  }
  return [completed(motif.length, list.pairs, list.blocks), tail <= DEAD * whole];
}

/** The force constants of a crystal's image under a rigid motion. */
function turned(
  { atoms, from, to, offsets, blocks }: ForceConstants,
  operation: SpaceOperation,
): ForceConstants {
  const list = { pairs: new SiteIndex(), blocks: [] as number[] };
  from.forEach((m, p) =>
    addTurned(list, operation, m, { to: to[p], offset: vec.at(offsets, p) }, mat.at(blocks, p)),
  );
  return completed(atoms, list.pairs, list.blocks);
}

/** A reach that splits no shell of neighbours, so that symmetric sites are all in or all out. */
function betweenShells({ lattice }: Crystal, reach: number): number {
  const lengths = (lattice.motif ?? [vec.zero]).flatMap((_, m) =>
    neighboursWithin(lattice, reach * 1.01, "deformed", m).map((bond) => bond.length),
  );
  while (lengths.some((length) => Math.abs(length / reach - 1) < 1e-7)) reach *= 1 + 3e-7;
  return reach;
}

/** The move of an atom from which an engine's force constants are taken. */
export function constantsStep({ lattice, potential }: Crystal): number {
  return lattice.spacing * Math.max(STEP, NOISY_FACTOR * noisyStep(engineOf(potential).noise));
}

/**
 * Force constants from forces alone: each inequivalent atom of a periodic cell is moved in as few directions as the
 * space group allows. What the engine has given for a congruent crystal is reused.
 */
export function measuredConstants(
  crystal: Crystal,
  engine: ForceEngine,
  step = constantsStep(crystal),
): ForceConstants {
  const { lattice } = crystal;
  const motifSpecies = motifOf(crystal).map((atom) => atom.species);
  const known = measuredWith(engine);
  for (const entry of known) {
    const [operation] =
      Math.abs(entry.step / step - 1) < 1e-6 ? congruences(entry.crystal, { lattice, motifSpecies }) : [];
    if (operation) return turned(entry.constants, operation);
  }
  const longest = motifSpecies.map(
    (_, m) => neighboursWithin(lattice, engine.range + step, "deformed", m).at(-1)?.length ?? 0,
  );
  const full = 2 * Math.max(lattice.spacing, ...longest) * (1 + 1e-6);
  const small =
    repeats(crystal, full).reduce((atoms, count) => atoms * count, motifSpecies.length) <= SMALL_CELL;
  for (let reach = small ? full : FIRST_REACH * lattice.spacing; ; reach *= GROWTH) {
    const last = reach * Math.sqrt(GROWTH) >= full;
    const [raw, dead] = measure(crystal, engine, step, betweenShells(crystal, last ? full : reach));
    if (!last && !dead) continue;
    const constants =
      (engine.noise ?? 0) > NOISY * step * raw.blocks[0] ? matchedToElasticity(crystal, raw) : raw;
    known.push({ crystal: { lattice, motifSpecies }, step, constants });
    return constants;
  }
}

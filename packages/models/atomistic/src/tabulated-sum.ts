import type { EmbeddedAtomForm, LinearMap } from "@optatc/core";
import { Total } from "@optatc/linalg";
import {
  Arena,
  KernelModule,
  packTables,
  partsFor,
  spareHeap,
  threaded,
  type KernelArgument,
} from "@optatc/kernels";
import type { Atoms } from "./atoms.js";
import { Neighbours, type NeighbourList } from "./neighbours.js";
import { binary, type Name } from "./generated/embedded-atom.js";

const kernels = new KernelModule<Name>(binary);

/** The pair records of more atoms would crowd the main heap. */
const MANY_ATOMS = 100_000;
/** An atom crosses a jump of F within this share of its density for less than about 1 meV. */
const NEAR_STEP = 0.01;

/** The arrays that depend on the neighbour list. */
interface Pairs {
  readonly list: NeighbourList;
  readonly parts: number;
  /** The arguments that every kernel starts with. */
  readonly layout: KernelArgument[];
  readonly bonds: KernelArgument[];
  readonly sums: Float64Array;
  readonly out: Float64Array;
  readonly energies: Float64Array;
}

/** Sums a tabulated pair or embedded-atom potential in WebAssembly. `moved` is shift plus displacement. */
export class TabulatedSum {
  /** Whether the last evaluation met a density beyond the embedding table. */
  extrapolated = false;
  /** The largest jump of the embedding table that a density lay next to in the last evaluation, or zero. */
  nearStep = 0;
  private readonly arena: Arena;
  private readonly pairArena: Arena;
  private readonly species: Int32Array;
  private readonly form: EmbeddedAtomForm;
  private readonly cutoff: number;
  private readonly neighbours: Neighbours;
  private readonly potential: KernelArgument[];
  private readonly weights: Float64Array;
  private readonly input: Float64Array;
  private readonly slopes: Float64Array;
  private readonly bends: Float64Array;
  private readonly changes: Float64Array;
  private pairs?: Pairs;
  private recordsServe?: LinearMap;

  constructor(atoms: Atoms, form: EmbeddedAtomForm, cutoff: number, active: Float64Array) {
    const count = atoms.species.length;
    const heap = count > MANY_ATOMS ? spareHeap : undefined;
    const arena = (this.arena = new Arena(heap));
    this.pairArena = new Arena(heap);
    const present = [...new Set(atoms.species)];
    this.species = atoms.species;
    this.form = form;
    this.cutoff = cutoff;
    this.neighbours = new Neighbours(atoms, cutoff, active, true);
    this.weights = arena.doubles(count);
    this.input = arena.doubles(3 * count);
    this.slopes = arena.doubles(count);
    this.bends = arena.doubles(count);
    this.changes = arena.doubles(count);
    const kinds = arena.integers(atoms.species.map((species) => present.indexOf(species)));
    this.potential = [kinds, this.weights, ...packTables(arena, form, present)];
  }

  /** Returns the weighted energy and overwrites `gradient`. */
  evaluate(moved: Float64Array, weights: Float64Array, gradient: Float64Array): number {
    const { parts, layout, bonds, sums, out, energies } = this.prepare(moved);
    this.recordsServe = undefined;
    this.weights.set(weights);
    this.input.set(moved);
    kernels.parallel(
      "measure",
      parts,
      ...layout,
      sums,
      ...this.potential,
      ...bonds,
      this.input,
      this.cutoff ** 2,
      energies,
    );
    threaded.sum(parts, sums, sums.subarray(0, weights.length));
    const energy = energies.reduce((sum, part) => sum + part, this.embed(sums));
    kernels.parallel("pull", parts, ...layout, out, this.slopes);
    threaded.sum(parts, out, gradient);
    return energy;
  }

  /** The action of the Hessian. */
  linearize(moved: Float64Array, weights: Float64Array): LinearMap {
    const at = moved.slice();
    const apply: LinearMap = (direction, out) => {
      // Every evaluation overwrites the pair records, so they are remade when another call has come between.
      if (this.recordsServe !== apply) {
        this.evaluate(at, weights, out);
        const { parts, layout } = this.pairs as Pairs;
        kernels.parallel("stiffen", parts, ...layout, this.slopes, ...this.potential);
        this.recordsServe = apply;
      }
      const pairs = this.pairs as Pairs;
      const { parts, layout, sums } = pairs;
      threaded.copy(direction, this.input);
      if (this.form.embedding) {
        kernels.parallel("perturb", parts, ...layout, sums, this.input);
        kernels.parallel("embedChanges", parts, weights.length, sums, this.bends, this.changes);
      }
      kernels.parallel("respond", parts, ...layout, pairs.out, this.changes, this.input);
      threaded.sum(parts, pairs.out, out);
    };
    return apply;
  }

  /** Frees the pair records until they are next needed. */
  release(): void {
    this.pairs = this.recordsServe = undefined;
    this.pairArena.dispose();
  }

  /** Frees the shared memory. */
  dispose(): void {
    this.arena.dispose();
    this.pairArena.dispose();
  }

  /** Returns the embedding energy and stores the weighted F′ and F″. */
  private embed(densities: Float64Array): number {
    const { weights, slopes, bends, species } = this;
    const { embedding } = this.form;
    if (!embedding) return 0;
    const f = new Float64Array(3);
    const { lastDensity: last, steps } = embedding;
    const hasSteps = steps?.some((own) => own.length > 0);
    const energy = new Total();
    this.extrapolated = false;
    this.nearStep = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] === 0) {
        slopes[i] = bends[i] = 0;
        continue;
      }
      embedding.energy(species[i], densities[i], f);
      if (last && densities[i] > last[species[i]]) this.extrapolated = true;
      if (steps && hasSteps)
        for (const { density, size } of steps[species[i]])
          if (Math.abs(densities[i] - density) < NEAR_STEP * density)
            this.nearStep = Math.max(this.nearStep, size);
      energy.add(weights[i] * f[0]);
      slopes[i] = weights[i] * f[1];
      bends[i] = weights[i] * f[2];
    }
    return energy.value;
  }

  private prepare(moved: Float64Array): Pairs {
    const list = this.neighbours.at(moved);
    if (this.pairs?.list === list) return this.pairs;
    const arena = this.pairArena;
    arena.dispose();
    const count = this.weights.length;
    const size = list.others.length;
    const parts = partsFor(5 * size);
    const split = arena.integers(parts + 1).fill(count);
    for (let part = 0; part < parts; part++)
      split[part] = list.start.findIndex((first) => first >= (part * size) / parts);
    return (this.pairs = {
      list,
      parts,
      layout: [split, count, arena.integers(list.start), arena.integers(count), arena.doubles(8 * size)],
      bonds: [arena.integers(list.others), arena.integers(list.offsets), arena.doubles(list.vectors)],
      sums: arena.doubles(parts * count),
      out: arena.doubles(3 * parts * count),
      energies: arena.doubles(parts),
    });
  }
}

import type { Vector3 } from "@optatc/core";
import {
  centreOf,
  motionsOnto,
  movedFootprint,
  translationOnto,
  type Footprint,
  type Motion,
} from "@optatc/defects";
import { spaceGroup, type Crystal } from "@optatc/lattice";
import { mat, positionKey, vec } from "@optatc/linalg";
import type { Edge } from "./walk.js";

/** A mark's image under a symmetry lies within this many spacings of a mark. */
const IMAGE = 0.1;

/** One of the forms that the crystal's symmetry gives a state or a saddle, up to lattice vectors. */
export interface Variant {
  /** The number of the state or saddle. */
  readonly kind: number;
  /** What makes it of that. */
  readonly motion: Motion;
  readonly footprint: Footprint;
}

/** A variant, moved by a lattice vector. */
export interface Place {
  readonly variant: number;
  readonly shift: Vector3;
}

/** A footprint whose marks are moved so that its symmetries hold exactly. */
function symmetrised(crystal: Crystal, footprint: Footprint): Footprint {
  const images = motionsOnto(crystal, footprint, footprint).flatMap((motion) =>
    movedFootprint(motion, footprint),
  );
  return footprint.map((mark) => {
    const isImage = ({ species, position }: Footprint[number]): boolean =>
      species === mark.species &&
      vec.norm(vec.sub(position, mark.position)) < IMAGE * crystal.lattice.spacing;
    return { ...mark, position: vec.mean(images.filter(isImage).map(({ position }) => position)) };
  });
}

/** Footprints, sorted into kinds by the crystal's symmetry. */
export class Orbits {
  /** One footprint of each kind, as it was first met. */
  readonly kinds: Footprint[] = [];
  /** All their variants in one primitive cell. */
  readonly variants: Variant[] = [];

  constructor(private readonly crystal: Crystal) {}

  /** Which variant a footprint is, if it is of a known kind. */
  find(footprint: Footprint): Place | undefined {
    for (const [variant, own] of this.variants.entries()) {
      const shift = translationOnto(this.crystal, own.footprint, footprint);
      if (shift) return { variant, shift };
    }
    return undefined;
  }

  /** Which variant a footprint is. If it is of no known kind, it becomes one. */
  place(given: Footprint): Place {
    const known = this.find(given);
    if (known) return known;
    const first = symmetrised(this.crystal, given);
    const [kind, variant] = [this.kinds.push(first) - 1, this.variants.length];
    for (const { rotation, translation } of [
      { rotation: mat.identity, translation: vec.zero },
      ...spaceGroup(this.crystal),
    ]) {
      const footprint = movedFootprint({ rotation, translation }, first);
      if (this.variants.length === variant || !this.find(footprint))
        this.variants.push({ kind, motion: { rotation, translation }, footprint });
    }
    return { variant, shift: vec.zero };
  }

  /** The kind of a footprint, which may be a new one. */
  kindOf(footprint: Footprint): number {
    return this.variants[this.place(footprint).variant].kind;
  }

  /** A footprint with the exact symmetry of its kind, which may be a new one. */
  exact(footprint: Footprint): Footprint {
    return this.at(this.place(footprint));
  }

  /** The footprint at a place. */
  at({ variant, shift }: Place): Footprint {
    return movedFootprint({ rotation: mat.identity, translation: shift }, this.variants[variant].footprint);
  }

  /** How many variants a kind has in a primitive cell. */
  count(kind: number): number {
    return this.variants.filter((variant) => variant.kind === kind).length;
  }
}

/** One image of a step, between two variants of states. */
export interface Crossing {
  readonly from: number;
  readonly to: number;
  /** The lattice vector by which the second is moved. */
  readonly shift: Vector3;
  /** The saddle's variant. */
  readonly saddle: number;
}

/** A saddle between two minima. */
export interface Step {
  /** The kinds of its two states. */
  readonly ends: readonly [from: number, to: number];
  /** The first state, the saddle and the second state, as they lie on one path. */
  readonly footprints: readonly Footprint[];
  /** Its images in one primitive cell, each listed in one direction. */
  readonly crossings: readonly Crossing[];
  /** The share of a saddle's flux that each has. It is under 1 where the way down from the saddle forks. */
  readonly weight: number;
}

/** The states of a defect and the steps between them, with all their images in the crystal. */
export class Network {
  readonly states: Orbits;
  readonly saddles: Orbits;
  /** One for each kind of saddle. */
  readonly steps: Step[] = [];

  /** @param walker - The species whose position is that of a state which holds it. Default: the middle of the defect. */
  constructor(
    readonly crystal: Crystal,
    private readonly walker?: number,
  ) {
    [this.states, this.saddles] = [new Orbits(crystal), new Orbits(crystal)];
  }

  /** Where a variant of a state is. */
  positionOf(variant: number): Vector3 {
    const { footprint } = this.states.variants[variant];
    return footprint.find(({ species }) => species === this.walker)?.position ?? centreOf(footprint);
  }

  /** The number of the step over a saddle, which may be a new one. */
  add(first: Footprint, saddle: Footprint, second: Footprint): number {
    const { states, saddles } = this;
    const kind = saddles.kindOf(saddle);
    if (this.steps[kind]) return kind;
    const ends = [states.kindOf(first), states.kindOf(second)] as const;
    const footprints = [states.exact(first), saddles.kinds[kind], states.exact(second)];
    const crossings = new Map<string, Crossing>();
    for (const motion of spaceGroup(this.crystal)) {
      const [from, top, to] = footprints.map((own, k) =>
        (k === 1 ? saddles : states).place(movedFootprint(motion, own)),
      );
      const keys = [from, to].map(
        ({ variant, shift }) => `${variant} ${positionKey(vec.sub(shift, top.shift))}`,
      );
      const key = `${top.variant} ${keys.sort().join(" ")}`;
      if (!crossings.has(key))
        crossings.set(key, {
          from: from.variant,
          to: to.variant,
          shift: vec.sub(to.shift, from.shift),
          saddle: top.variant,
        });
    }
    this.steps[kind] = {
      ends,
      footprints,
      crossings: [...crossings.values()],
      weight: saddles.count(kind) / crossings.size,
    };
    return kind;
  }

  /** How far a crossing moves the walker. */
  wayOf({ from, to, shift }: Omit<Crossing, "saddle">): Vector3 {
    return vec.sub(vec.add(this.positionOf(to), shift), this.positionOf(from));
  }

  /** The edges of the walk over the variants of the states. A step's number is its channel. */
  edges(): Edge[] {
    return this.steps.flatMap(({ crossings }, channel) =>
      crossings.map((crossing) => ({
        from: crossing.from,
        to: crossing.to,
        channel,
        shift: this.wayOf(crossing),
      })),
    );
  }
}

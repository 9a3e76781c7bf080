import type { Vector3 } from "@optatc/core";
import type { Seam } from "@optatc/lattice";
import { vec } from "@optatc/linalg";

/** A ring holds a disc if it holds this many points of its edge. */
const DISC_POINTS = 24;
/** Bounds the iterations that invert a map, each of which gains a digit or more. */
const MOST_STEPS = 60;

/** A point by its ring, and its angle on that ring from 0 to 2π. */
export interface Polar {
  readonly radius: number;
  readonly angle: number;
}

/**
 * Nested ellipses around a line's core. The ring of radius ρ has the half-axes ρ + e and ρ, so the rings hug a split
 * core and become circles far away. They close across a slipped seam: each point is moved along x by its share of the jump.
 * Around the tip of a slit they are circles that open behind it, and run from its lower face to its upper.
 */
export class Rings {
  /** e, which is zero around a compact core. */
  readonly elongation: number;
  /** Whether the rings end on the free faces of a slit. */
  readonly isOpen: boolean;
  private readonly middle: Vector3;
  private readonly axis: Vector3;
  private readonly origin: Vector3;
  /** How far a point moves along x for each radian around the seam's end. */
  private readonly twist: number;

  /** @param centres - The points of the deformed crystal that make up the core. The seam must end among them. */
  constructor(centres: readonly Vector3[], seam: Seam) {
    this.isOpen = seam.faces === "free";
    if (this.isOpen) centres = [seam.origin];
    const furthest = (from: Vector3): Vector3 =>
      centres.reduce((best, next) =>
        vec.norm(vec.sub(next, from)) > vec.norm(vec.sub(best, from)) ? next : best,
      );
    const first = furthest(centres[0]);
    const span = vec.sub(furthest(first), first);
    this.axis = vec.norm(span) > 0 ? vec.unit(span) : [this.isOpen ? -1 : 1, 0, 0];
    const axes = [this.axis, vec.cross([0, 0, 1], this.axis)];
    const [along, across] = axes.map((axis) => {
      const places = centres.map((centre) => vec.dot(centre, axis));
      const [low, high] = [Math.min(...places), Math.max(...places)];
      return { middle: (low + high) / 2, half: (high - low) / 2 };
    });
    this.middle = vec.combine(axes, [along.middle, across.middle]);
    this.elongation = Math.max(0, along.half - across.half);
    this.origin = seam.origin;
    this.twist = seam.jump[0] / (2 * Math.PI);
  }

  /** The least ring that holds a disc of some radius around each point. */
  holding(points: readonly Vector3[], radius: number): number {
    let least = 0;
    for (const [x, y] of points) {
      for (let k = 0; k < DISC_POINTS; k++) {
        const angle = (2 * Math.PI * k) / DISC_POINTS;
        least = Math.max(
          least,
          this.onRing(x + radius * Math.cos(angle), y + radius * Math.sin(angle)).radius,
        );
      }
    }
    return least;
  }

  /** The least ring that lies everywhere some distance beyond another. */
  beyond(radius: number, distance: number): number {
    const long = radius + this.elongation;
    return radius + (distance * (radius + long)) / (2 * Math.sqrt(radius * long));
  }

  /** The ring and the angle of a position in the deformed crystal. */
  locate([x, y]: Vector3): Polar {
    let closed = x;
    for (let step = 0, change = Infinity; step < MOST_STEPS && change > 1e-12; step++) {
      const next = x + this.shift(closed, y);
      [closed, change] = [next, Math.abs(next - closed)];
    }
    return this.onRing(closed, y);
  }

  /** The position of a point of a ring, and its derivatives by ln ρ and by the angle. */
  place({ radius, angle }: Polar): { position: Vector3; outward: Vector3; around: Vector3 } {
    const { axis, origin, twist } = this;
    const turned = (along: number, across: number): Vector3 => [
      along * axis[0] - across * axis[1],
      along * axis[1] + across * axis[0],
      0,
    ];
    const [cosine, sine, long] = [Math.cos(angle), Math.sin(angle), radius + this.elongation];
    const [x, y] = vec.add(this.middle, turned(long * cosine, radius * sine));
    const [dx, dy] = [x - origin[0], y - origin[1]];
    const opened = ([a, b]: Vector3): Vector3 => [
      a - (twist * (dx * b - dy * a)) / (dx * dx + dy * dy),
      b,
      0,
    ];
    return {
      position: [x - this.shift(x, y), y, 0],
      outward: opened(turned(radius * cosine, radius * sine)),
      around: opened(turned(-long * sine, radius * cosine)),
    };
  }

  /** The move that closes the seam, at the point where it ends. A point on the seam counts as above it. */
  private shift(x: number, y: number): number {
    return this.twist * Math.atan2(-(y - this.origin[1]), this.origin[0] - x);
  }

  /** The ring through a point of the closed plane, by Newton's method from inside. */
  private onRing(x: number, y: number): Polar {
    const { axis, middle, elongation } = this;
    const along = (x - middle[0]) * axis[0] + (y - middle[1]) * axis[1];
    const across = (y - middle[1]) * axis[0] - (x - middle[0]) * axis[1];
    let radius = Math.max(Math.abs(across), Math.hypot(along, across) - elongation, 1e-9);
    for (let step = 0, change = Infinity; step < MOST_STEPS && change > 1e-13 * radius; step++) {
      const [a, b] = [(along / (radius + elongation)) ** 2, (across / radius) ** 2];
      change = Math.max(0, (a + b - 1) / (2 * (a / (radius + elongation) + b / radius)));
      radius += change;
    }
    return { radius, angle: Math.PI + Math.atan2(-across / radius, -along / (radius + elongation)) };
  }
}

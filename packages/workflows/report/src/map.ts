// What the pictures of a two-dimensional crystal, or of a slice of a three-dimensional one, have in common.
import * as Plot from "@observablehq/plot";
import type { Vector3 } from "@optatc/core";
import { vec } from "@optatc/linalg";
import { measured } from "@optatc/results";
import { extent, linearAxis } from "./axes.js";
import { chart, COLOURS, MAP_SIZE, type Chart } from "./chart.js";
import type { Cloud, Polygons } from "./drawing.js";
import type { Scene } from "./scene.js";
import { planeThrough, project, slice, type Plane } from "./slice.js";
import { reachOfHost } from "./species.js";
import { labelled, number, point } from "./text.js";

/** A square window: its centre and half its side. */
export interface View {
  readonly x: number;
  readonly y: number;
  readonly half: number;
}

/** A scene in the plane of its maps. */
export interface FlatScene extends Scene {
  readonly plane: Plane;
  readonly shapes: Polygons;
  /** The atoms. Those out of the plane have no x. */
  readonly sites: Cloud;
  /** The centres in the plane. */
  readonly marked: readonly (readonly [number, number])[];
  /** The window on the first atomistic region. */
  readonly near: View;
  /** The window on all of them. */
  readonly atomistic: View;
  /** The window on the whole mesh. */
  readonly whole: View;
  /** A sentence that names the slice, or nothing. */
  readonly where: string;
}

/** The window round some points, widened by `factor`, with half a side of `least` or more. */
export function viewOf(xs: Iterable<number>, ys: Iterable<number>, factor: number, least: number): View {
  const [[left, right], [bottom, top]] = [extent(xs), extent(ys)];
  const half = (factor * Math.max(right - left, top - bottom)) / 2;
  return { x: (left + right) / 2 || 0, y: (bottom + top) / 2 || 0, half: Math.max(half, least) };
}

/** Cuts a scene with the plane that shows most of it. */
export function flatten(scene: Scene): FlatScene {
  const { atoms, mesh, centres, spacing, units, run } = scene;
  const plane = planeThrough(centres, mesh.dimension, spacing);
  const heights = project(atoms.positions, plane.normal);
  // A compound's species may lie in different planes, and the nearest atoms of a relaxed cell not quite in one.
  const compound =
    1.05 *
    reachOfHost(
      atoms,
      heights.map((height) => Math.abs(height - plane.offset)),
    );
  const depth = Math.max(0.45 * spacing, compound);
  const inPlane = (height: number): boolean => mesh.dimension < 3 || Math.abs(height - plane.offset) < depth;
  const xs = project(atoms.positions, plane.across).map((x, k) => (inPlane(heights[k]) ? x : NaN));
  const ys = project(atoms.positions, plane.up).map((y, k) => (inPlane(heights[k]) ? y : NaN));
  const marked = centres
    .filter((centre) => inPlane(vec.dot(centre, plane.normal)))
    .map((centre) => [vec.dot(centre, plane.across), vec.dot(centre, plane.up)] as const);
  const atomistic = viewOf(xs, ys, 1.2, 2 * spacing);
  const first = { x: marked[0][0], y: marked[0][1], half: 1.3 * run.r_atomistic };
  const name =
    plane.axis === undefined
      ? `normal to ${point(plane.normal, 3)} through ${point(centres[0], 3)}`
      : `${"xyz"[plane.axis]} = ${measured(number(Number(plane.offset.toFixed(6))), units.length)}`;
  const shown =
    marked.length < centres.length ? `, which holds ${marked.length} of the ${centres.length} centres` : "";
  const slab =
    depth === compound
      ? ` The atoms within ${measured(number(depth, 2), units.length)} of it are shown.`
      : "";
  const shapes = slice(mesh, plane, spacing);
  const coordinates = (axis: number): Float64Array =>
    new Float64Array(shapes.corners.length / 2).map((_, k) => shapes.corners[2 * k + axis]);
  return {
    ...scene,
    plane,
    shapes,
    sites: { count: xs.length, x: (k) => xs[k], y: (k) => ys[k] },
    marked,
    near: !scene.core && centres.length > 1 && atomistic.half > 2 * first.half ? first : atomistic,
    atomistic,
    whole: viewOf(coordinates(0), coordinates(1), 1.04, 0),
    where: mesh.dimension < 3 ? "" : ` Slice in the plane ${name}${shown}.${slab}`,
  };
}

/** Draws a window of the plane, with one scale on both axes. */
export function map({ plane, units }: FlatScene, { x, y, half }: View, spec: Omit<Chart, "x" | "y">): string {
  const name = (direction: Vector3): string =>
    labelled(
      plane.axis === undefined ? `Along ${point(direction, 3)}` : "xyz"[direction.indexOf(1)],
      units.length,
    );
  return chart({
    ...spec,
    map: true,
    x: linearAxis(name(plane.across), [x - half, x + half], 0),
    y: linearAxis(
      name(plane.up),
      [-1, 1].map((side) => y + (side * half * (spec.height ?? MAP_SIZE)) / MAP_SIZE),
      0,
    ),
  });
}

/** Whether a point is in a window. */
export const inside = (view: View, x: number, y: number): boolean =>
  Math.abs(x - view.x) <= view.half && Math.abs(y - view.y) <= view.half;

/** The pixels in a unit of length. */
export const zoom = (view: View): number => MAP_SIZE / (2 * view.half);

/** Marks those of some points that are in a window. */
export function stars(points: readonly (readonly number[])[], view: View): Plot.Markish {
  const shown = points.filter(([x, y]) => inside(view, x, y));
  return Plot.dot(shown, {
    symbol: "star",
    r: 4,
    fill: COLOURS.vermilion,
    stroke: "white",
    strokeWidth: 0.6,
  });
}

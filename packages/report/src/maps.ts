// Pictures of a two-dimensional crystal, or of a slice of a three-dimensional one.
import * as Plot from "@observablehq/plot";
import { vec, type Vector3 } from "@optatc/core";
import { extent, linearAxis, logAxis } from "./axes.js";
import {
  chart,
  COLOURS,
  MAP_SIZE,
  RAMP,
  rampIndex,
  type Chart,
  type Frame,
  type LegendEntry,
} from "./chart.js";
import { arrow, arrows, dots, pixel, polygons, type Cloud, type Polygons } from "./drawing.js";
import { heldLabel, lengths, ZONE_PAINTS, zoneLegend, type Scene } from "./scene.js";
import { planeThrough, project, slice, type Plane } from "./slice.js";
import { labelled, measured, number, point } from "./text.js";
import type { Figure } from "./types.js";

/** A square window: its centre and half its side. */
interface View {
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
  /** A sentence that names the slice, or nothing. */
  readonly where: string;
}

function viewOf(xs: Iterable<number>, ys: Iterable<number>, factor: number, least: number): View {
  const [[left, right], [bottom, top]] = [extent(xs), extent(ys)];
  const half = (factor * Math.max(right - left, top - bottom)) / 2;
  return { x: (left + right) / 2 || 0, y: (bottom + top) / 2 || 0, half: Math.max(half, least) };
}

/** Cuts a scene with the plane that shows most of it. */
export function flatten(scene: Scene): FlatScene {
  const { atoms, mesh, centres, spacing, units, run } = scene;
  const plane = planeThrough(centres, mesh.dimension, spacing);
  const inPlane = (height: number): boolean =>
    mesh.dimension < 3 || Math.abs(height - plane.offset) < 0.5 * spacing;
  const heights = project(atoms.positions, plane.normal);
  const xs = project(atoms.positions, plane.across).map((x, k) => (inPlane(heights[k]) ? x : NaN));
  const ys = project(atoms.positions, plane.up).map((y, k) => (inPlane(heights[k]) ? y : NaN));
  const marked = centres
    .filter((centre) => inPlane(vec.dot(centre, plane.normal)))
    .map((centre) => [vec.dot(centre, plane.across), vec.dot(centre, plane.up)] as const);
  const atomistic = viewOf(xs, ys, 1.2, 2 * spacing);
  const first = { x: marked[0][0], y: marked[0][1], half: 1.3 * run.atomisticRadius };
  const name =
    plane.axis === undefined
      ? `normal to ${point(plane.normal, 3)} through ${point(centres[0], 3)}`
      : `${"xyz"[plane.axis]} = ${measured(number(Number(plane.offset.toFixed(6))), units.length)}`;
  const shown =
    marked.length < centres.length ? `, which holds ${marked.length} of the ${centres.length} defects` : "";
  return {
    ...scene,
    plane,
    shapes: slice(mesh, plane, spacing),
    sites: { count: xs.length, x: (k) => xs[k], y: (k) => ys[k] },
    marked,
    near: centres.length > 1 && atomistic.half > 2 * first.half ? first : atomistic,
    atomistic,
    where: mesh.dimension < 3 ? "" : ` Slice in the plane ${name}${shown}.`,
  };
}

function map({ plane, units }: FlatScene, { x, y, half }: View, spec: Omit<Chart, "x" | "y">): string {
  const name = (direction: Vector3): string =>
    labelled(
      plane.axis === undefined ? `Along ${point(direction, 3)}` : "xyz"[direction.indexOf(1)],
      units.length,
    );
  return chart({
    ...spec,
    map: true,
    x: linearAxis(name(plane.across), [x - half, x + half], 0),
    y: linearAxis(name(plane.up), [y - half, y + half], 0),
  });
}

const inside = (view: View, x: number, y: number): boolean =>
  Math.abs(x - view.x) <= view.half && Math.abs(y - view.y) <= view.half;

/** The pixels in a unit of length. */
const zoom = (view: View): number => MAP_SIZE / (2 * view.half);

function stars(points: readonly (readonly number[])[], view: View): Plot.Markish {
  const shown = points.filter(([x, y]) => inside(view, x, y));
  return Plot.dot(shown, {
    symbol: "star",
    r: 4,
    fill: COLOURS.vermilion,
    stroke: "white",
    strokeWidth: 0.6,
  });
}

function regionMap(scene: FlatScene, view: View, inner?: View): string {
  const { mesh, atoms, sites, spacing } = scene;
  const gap = spacing * zoom(view);
  const withAtoms = gap >= 3;
  const legend = zoneLegend(scene);
  if (withAtoms) {
    legend.push({ label: "free atom", colour: COLOURS.blue, symbol: "circle" });
    legend.push({ label: heldLabel(scene), colour: COLOURS.black, symbol: "circle", hollow: true });
  }
  if (inner) legend.push({ label: "closer view", colour: COLOURS.vermilion });
  const draw = (frame: Frame): string => {
    const layers = [polygons(frame, scene.shapes, (element) => mesh.zones[element], ZONE_PAINTS)];
    if (withAtoms) {
      const radius = Math.min(6, 0.27 * gap);
      const held = { ...sites, x: (k: number) => (atoms.free[k] ? NaN : sites.x(k)) };
      layers.push(dots(frame, sites, radius, (k) => (atoms.free[k] ? COLOURS.blue : COLOURS.black)));
      layers.push(dots(frame, held, 0.62 * radius, "white"));
    }
    if (inner) {
      const side = pixel(Math.max(8, 2 * inner.half * zoom(view)));
      const corner = `x="${pixel(frame.x(inner.x) - side / 2)}" y="${pixel(frame.y(inner.y) - side / 2)}"`;
      const line = `stroke="${COLOURS.vermilion}" stroke-width="1.3" stroke-dasharray="5 3"`;
      layers.push(`<rect ${corner} width="${side}" height="${side}" fill="none" ${line}/>`);
    }
    return layers.join("");
  };
  return map(scene, view, { legend, draw });
}

/** The regions and the mesh: near the atoms, as a whole, and in between where those two are far apart. */
export function regionMaps(scene: FlatScene): Figure[] {
  const { near, atomistic, where, shapes } = scene;
  const coordinates = (axis: number): Float64Array =>
    new Float64Array(shapes.corners.length / 2).map((_, k) => shapes.corners[2 * k + axis]);
  const whole = viewOf(coordinates(0), coordinates(1), 1.04, 0);
  const caption = `The atomistic region, before relaxation.${where}`;
  const figures: Figure[] = [{ name: "regions-near", svg: regionMap(scene, near), caption }];
  if (whole.half < 1.1 * near.half) return figures;
  const between = { ...near, half: Math.sqrt(near.half * whole.half) };
  const several = near !== atomistic && whole.half > 1.5 * atomistic.half;
  const middle = several ? atomistic : whole.half > 15 * near.half ? between : undefined;
  const dense = "Where elements are too small to draw, their region is filled in a darker tone.";
  if (middle) {
    const caption = `${several ? "The atomistic regions and the mesh between them" : "The graded mesh round the atoms"}.${where}`;
    figures.push({ name: "regions-middle", svg: regionMap(scene, middle, near), caption });
  }
  const subject = scene.input.finiteBody
    ? "The whole finite body"
    : "The whole mesh, which stands for the infinite crystal";
  figures.push({
    name: "regions-whole",
    svg: regionMap(scene, whole, middle ?? near),
    caption: `${subject}.${where} ${dense}`,
  });
  return figures;
}

/** The atoms coloured by their displacement, with arrows; for a dislocation, by its largest component. */
export function displacementMap(scene: FlatScene): Figure[] {
  const { atoms, sites, plane, spacing, units, core, marked } = scene;
  const reach = Math.max(...marked.map(([x, y]) => Math.hypot(x - marked[0][0], y - marked[0][1])));
  const half = Math.min(scene.near.half / 1.15, 9 * spacing + (reach < 12 * spacing ? reach : 0));
  const view = core || half > 0.8 * scene.near.half ? scene.near : { x: marked[0][0], y: marked[0][1], half };
  const shown = [...atoms.free.keys()].filter((k) => inside(view, sites.x(k), sites.y(k)));
  const [dx, dy, dz] = [plane.across, plane.up, plane.normal].map((direction) =>
    project(atoms.displacements, direction),
  );
  const spread = (values: Float64Array): number => extent(values).reduce((low, high) => high - low);
  const component = spread(dz) > spread(dx) ? "z" : "x";
  const values = core ? { x: dx, z: dz }[component] : lengths(atoms.displacements);
  const [low, high] = extent(shown.map((k) => values[k]).filter((value) => core || value > 1e-9 * spacing));
  if (!core && !(high > 0)) return [];
  const label = labelled(core ? `Displacement along ${component}` : "Displacement |u|", units.length);
  const floor = Math.max(low, 1e-3 * high);
  const colourBar =
    core || high < 10 * low ? linearAxis(label, [low, high], 0) : logAxis(label, [floor, high]);
  const longest = extent(shown.map((k) => Math.hypot(dx[k], dy[k])))[1];
  const gain = core || !(longest > 1e-6 * high) ? 0 : Number(((0.9 * spacing) / longest).toPrecision(1));
  const draw = (frame: Frame): string => {
    const radius = Math.max(1.5, (core ? 0.45 : 0.26) * spacing * zoom(view));
    const scale = gain * zoom(view);
    const paths = shown
      .filter((k) => scale * Math.hypot(dx[k], dy[k]) > 3)
      .map((k) => arrow(frame.x(sites.x(k)), frame.y(sites.y(k)), scale * dx[k], -scale * dy[k]));
    return (
      dots(frame, sites, radius, (k) => RAMP[rampIndex(colourBar, values[k])]) + arrows(paths, COLOURS.black)
    );
  };
  const caption = core
    ? "The atoms seen along the line (z), coloured by their displacement from the perfect crystal. It jumps by the Burgers vector across the cut, where the lattice is whole again."
    : `The atoms before relaxation, coloured by how far they move.${gain ? ` Arrows are the displacement in the plane, times ${number(gain)}.` : ""}${scene.where}`;
  const legend: LegendEntry[] = [
    { label: core ? "core" : "centre", colour: COLOURS.vermilion, symbol: "star" },
  ];
  return [
    {
      name: "displacement",
      svg: map(scene, view, { legend, colourBar, draw, marks: [stars(marked, view)] }),
      caption,
    },
  ];
}

/** The strain mismatch of each element of the overlap. */
export function mismatchMap(scene: FlatScene): Figure[] {
  const { mesh, shapes } = scene;
  const values = Array.from(shapes.elements, (element) => mesh.mismatch[element]).filter(
    (value) => value > 0,
  );
  if (values.length === 0) return [];
  const [low, high] = extent(values);
  const colourBar = logAxis("Strain mismatch (dimensionless)", [Math.max(low, 1e-4 * high), high]);
  const classOf = (element: number): number =>
    mesh.zones[element] === 1 ? rampIndex(colourBar, mesh.mismatch[element]) : -1;
  const paints = RAMP.map((fill) => ({ fill }));
  const svg = map(scene, scene.near, {
    colourBar,
    draw: (frame) => polygons(frame, shapes, classOf, paints, 2),
  });
  const caption = `The difference between the atoms' and the continuum's strain in each element of the overlap.${scene.where}`;
  return [{ name: "mismatch", svg, caption }];
}

/** Vitek's map of a dislocation's core. */
export function differentialDisplacementMap(scene: FlatScene): Figure[] {
  const { core, spacing } = scene;
  if (!core || core.differentialDisplacements.length === 0) return [];
  const cores = core.partials ?? [core.position];
  const around = viewOf(
    cores.map(([x]) => x),
    cores.map(([, y]) => y),
    1,
    0,
  );
  const view = { ...around, half: around.half + 3.6 * spacing };
  const bonds = core.differentialDisplacements.filter(
    ({ from, to }) => inside(view, from[0], from[1]) || inside(view, to[0], to[1]),
  );
  const largest = extent(bonds.map(({ value }) => Math.abs(value)))[1];
  const ends = core.differentialDisplacements.flatMap(({ from, to }) => [from, to]);
  const draw = (frame: Frame): string => {
    const paths = bonds.flatMap(({ from, to, value }) => {
      const [x0, y0, x1, y1] = [frame.x(from[0]), frame.y(from[1]), frame.x(to[0]), frame.y(to[1])];
      const [dx, dy] = [x1 - x0, y1 - y0].map((step) => (0.72 * step * value) / largest);
      return Math.hypot(dx, dy) > 1.5 ? arrow((x0 + x1 - dx) / 2, (y0 + y1 - dy) / 2, dx, dy) : [];
    });
    const columns = { count: ends.length, x: (k: number) => ends[k][0], y: (k: number) => ends[k][1] };
    return (
      dots(frame, columns, Math.max(1.5, 0.09 * spacing * zoom(view)), COLOURS.sky) +
      arrows(paths, COLOURS.black)
    );
  };
  const legend: LegendEntry[] = [
    { label: "column of atoms", colour: COLOURS.sky, symbol: "circle" },
    { label: core.partials ? "partial" : "core", colour: COLOURS.vermilion, symbol: "star" },
  ];
  const caption = `Differential displacements, seen along the line. An arrow between two neighbours points to the one that has moved further along the Burgers vector b, and its length is that difference. The longest is ${number(largest, 3)} b.`;
  return [
    {
      name: "differential-displacement",
      svg: map(scene, view, { legend, draw, marks: [stars(cores, view)] }),
      caption,
    },
  ];
}

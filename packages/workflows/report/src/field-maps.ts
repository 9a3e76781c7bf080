import { extent, linearAxis, logAxis, type Axis } from "./axes.js";
import { COLOURS, MAP_SIZE, RAMP, rampIndex, starEntry, type Frame, type LegendEntry } from "./chart.js";
import { arrow, arrows, dots, polygons } from "./drawing.js";
import { inside, map, stars, viewOf, zoom, type FlatScene, type View } from "./map.js";
import { lengths } from "./scene.js";
import { project } from "./slice.js";
import { labelled, number } from "./text.js";
import type { Fields, Figure } from "./types.js";

/** The colours of a colour bar, as fills. */
export const RAMP_PAINTS = RAMP.map((fill) => ({ fill }));

/** A colour bar for sizes: logarithmic over at most `decades` if they differ widely. */
export function sizeBar(label: string, [low, high]: readonly [number, number], decades: number): Axis {
  return high < 10 * low
    ? linearAxis(label, [low, high], 0)
    : logAxis(label, [Math.max(low, high / 10 ** decades), high]);
}

/** The atoms round a dislocation, coloured by the component of their displacement that varies most. */
function dislocationMap(scene: FlatScene): Figure {
  const { atoms, sites, spacing, units, near } = scene;
  const [dx, dz] = [project(atoms.displacements, [1, 0, 0]), project(atoms.displacements, [0, 0, 1])];
  const spread = (values: Float64Array): number => extent(values).reduce((low, high) => high - low);
  const values = spread(dz) > spread(dx) ? dz : dx;
  const colourBar = linearAxis(
    labelled(`Displacement along ${values === dz ? "z" : "x"}`, units.length),
    values,
    0,
  );
  const radius = Math.max(1.5, 0.45 * spacing * zoom(near));
  const svg = map(scene, near, {
    legend: [starEntry(scene.centreName)],
    colourBar,
    draw: (frame) => dots(frame, sites, radius, (k) => RAMP[rampIndex(colourBar, values[k])]),
    marks: [stars(scene.marked, near)],
  });
  const caption =
    "The atoms seen along the line (z), coloured by their displacement from the perfect crystal. It jumps by the Burgers vector across the cut, where the lattice is whole again.";
  return { name: "displacement", svg, caption };
}

/** The atoms near the first centre, with their displacement as colours and arrows. */
export function displacementMap(scene: FlatScene): Figure[] {
  if (scene.core) return [dislocationMap(scene)];
  const { atoms, sites, plane, spacing, units, marked, near } = scene;
  const [x, y] = marked[0];
  const reach = Math.max(...marked.map((other) => Math.hypot(other[0] - x, other[1] - y)));
  const half = 7 * spacing + (reach < 12 * spacing ? reach : 0);
  const view = half > 0.8 * near.half ? near : { x, y, half };
  const shown = [...atoms.free.keys()].filter((k) => inside(view, sites.x(k), sites.y(k)));
  // A load can carry the whole region along, which would hide how its atoms move among themselves.
  const mean = [0, 1, 2].map(
    (axis) => shown.reduce((sum, k) => sum + atoms.displacements[3 * k + axis], 0) / shown.length,
  );
  const sizes = lengths(atoms.displacements);
  const carried = Math.hypot(...mean) > 0.3 * extent(shown.map((k) => sizes[k]))[1];
  const displacements = carried ? atoms.displacements.map((u, k) => u - mean[k % 3]) : atoms.displacements;
  const values = carried ? lengths(displacements) : sizes;
  const range = extent(shown.map((k) => values[k]).filter((value) => value > 1e-9 * spacing));
  if (!(range[1] > 0)) return [];
  const colourBar = sizeBar(
    labelled(carried ? "Displacement |u − mean u|" : "Displacement |u|", units.length),
    range,
    3,
  );
  const [dx, dy] = [project(displacements, plane.across), project(displacements, plane.up)];
  const longest = extent(shown.map((k) => Math.hypot(dx[k], dy[k])))[1];
  const gain = longest > 1e-6 * range[1] ? Number(((0.65 * spacing) / longest).toPrecision(1)) : 0;
  const draw = (frame: Frame): string => {
    const radius = Math.max(1.5, 0.26 * spacing * zoom(view));
    const scale = gain * zoom(view);
    const paths = shown
      .filter((k) => scale * Math.hypot(dx[k], dy[k]) > 3)
      .map((k) => arrow(frame.x(sites.x(k)), frame.y(sites.y(k)), scale * dx[k], -scale * dy[k]));
    return (
      dots(frame, sites, radius, (k) => RAMP[rampIndex(colourBar, values[k])]) + arrows(paths, COLOURS.black)
    );
  };
  const caption = [
    `The atoms before relaxation, coloured by how far they move${carried ? " from their common translation" : ""}.`,
    gain ? ` Arrows are the displacement in the plane, times ${number(gain)}.` : "",
    scene.where,
  ].join("");
  const svg = map(scene, view, {
    legend: [starEntry(scene.centreName)],
    colourBar,
    draw,
    marks: [stars(marked, view)],
  });
  return [{ name: "displacement", svg, caption }];
}

/** The size of the displacement over the whole of a finite body. */
export function bodyMap(scene: FlatScene): Figure[] {
  const { mesh, shapes, units, whole } = scene;
  if (!scene.input.finiteBody) return [];
  const corners = mesh.dimension + 1;
  const sizes = lengths(mesh.displacements);
  const sizeOf = (element: number): number => {
    let sum = 0;
    for (let k = corners * element; k < corners * (element + 1); k++) sum += sizes[mesh.elements[k]];
    return sum / corners;
  };
  const [, largest] = extent(Float64Array.from(shapes.elements, sizeOf));
  if (!(largest > 1e-9 * scene.spacing)) return [];
  const colourBar = linearAxis(labelled("Displacement |u|", units.length), [0, largest], 0);
  const draw = (frame: Frame): string =>
    polygons(frame, shapes, (element) => rampIndex(colourBar, sizeOf(element)), RAMP_PAINTS, 2);
  const svg = map(scene, whole, { colourBar, draw });
  const caption = `The mean displacement of each element of the body.${scene.where}`;
  return [{ name: "displacement-whole", svg, caption }];
}

/** The strain mismatch of each element of the overlap; of several, of the one where it is largest. */
export function mismatchMap(scene: FlatScene): Figure[] {
  const { mesh, shapes, near, marked } = scene;
  const pieces = Array.from(shapes.elements, (_, k) => k).filter(
    (k) => mesh.mismatch[shapes.elements[k]] > 0,
  );
  if (pieces.length === 0) return [];
  const valueOf = (k: number): number => mesh.mismatch[shapes.elements[k]];
  const cornerOf = (k: number): [number, number] => [
    shapes.corners[2 * shapes.starts[k]],
    shapes.corners[2 * shapes.starts[k] + 1],
  ];
  const worst = cornerOf(pieces.reduce((best, k) => (valueOf(k) > valueOf(best) ? k : best)));
  const gap = ([x, y]: readonly number[]): number => Math.hypot(x - worst[0], y - worst[1]);
  const [x, y] = marked.reduce((best, centre) => (gap(centre) < gap(best) ? centre : best));
  const several = near !== scene.atomistic;
  const view = several ? { ...near, x, y } : near;
  const range = extent(pieces.filter((k) => inside(view, ...cornerOf(k))).map(valueOf));
  const colourBar = sizeBar("Strain mismatch (dimensionless)", range, 4);
  const classOf = (element: number): number =>
    mesh.zones[element] === 1 ? rampIndex(colourBar, mesh.mismatch[element]) : -1;
  const svg = map(scene, view, {
    colourBar,
    draw: (frame) => polygons(frame, shapes, classOf, RAMP_PAINTS, 2),
  });
  const which = several ? " where it is largest" : "";
  const caption = `The difference between the atoms' and the continuum's strain in each element of the overlap${which}.${scene.where}`;
  return [{ name: "mismatch", svg, caption }];
}

type Core = NonNullable<Fields["core"]>;

/** The arrows of Vitek's map. The longest spans `share` of its bond, and `gap` is a spacing in pixels. */
export function vitekArrows(frame: Frame, core: Core, share: number, gap: number): string {
  const bonds = core.differentialDisplacements;
  const [, largest] = extent(bonds.map(({ value }) => Math.abs(value)));
  const paths = bonds.flatMap(({ from, to, value }) => {
    const [x0, y0, x1, y1] = [frame.x(from[0]), frame.y(from[1]), frame.x(to[0]), frame.y(to[1])];
    const [dx, dy] = [x1 - x0, y1 - y0].map((step) => (share * step * value) / largest);
    return Math.hypot(dx, dy) > 1.5 ? arrow((x0 + x1 - dx) / 2, (y0 + y1 - dy) / 2, dx, dy) : [];
  });
  return arrows(paths, COLOURS.black, gap > 30 ? 1.2 : 0.6);
}

function vitekMap(scene: FlatScene, core: Core, view: View, height = MAP_SIZE): string {
  const ends = core.differentialDisplacements.flatMap(({ from, to }) => [from, to]);
  const gap = scene.spacing * zoom(view);
  const columns = { count: ends.length, x: (k: number) => ends[k][0], y: (k: number) => ends[k][1] };
  const draw = (frame: Frame): string =>
    dots(frame, columns, Math.max(1.5, 0.09 * gap), COLOURS.sky) + vitekArrows(frame, core, 0.72, gap);
  const legend: LegendEntry[] = [
    { label: "column of atoms", colour: COLOURS.sky, symbol: "circle" },
    starEntry(core.partials ? "partial" : "core"),
  ];
  return map(scene, view, { legend, draw, height, marks: [stars(core.partials ?? [core.position], view)] });
}

/** Vitek's map of a dislocation's core, and of one partial if they are far apart. */
export function differentialDisplacementMaps(scene: FlatScene): Figure[] {
  const { core, spacing } = scene;
  if (!core || core.differentialDisplacements.length === 0) return [];
  const cores = core.partials ?? [core.position];
  const [xs, ys] = [0, 1].map((axis) => cores.map((point) => point[axis]));
  const around = viewOf(xs, ys, 1, 0);
  const margin = 3.6 * spacing;
  const view = { ...around, half: around.half + margin };
  const height = Math.min(MAP_SIZE, Math.max(200, Math.round(2 * margin * zoom(view))));
  const [, largest] = extent(core.differentialDisplacements.map(({ value }) => Math.abs(value)));
  const caption = `Differential displacements, seen along the line. An arrow between two neighbours points to the one that has moved further along the Burgers vector b, and its length is that difference, less any whole multiple of b. The longest is ${number(largest, 3)} b.`;
  const figures: Figure[] = [
    { name: "differential-displacement", svg: vitekMap(scene, core, view, height), caption },
  ];
  if (around.half < margin / 2) return figures;
  const svg = vitekMap(scene, core, { x: cores[0][0], y: cores[0][1], half: margin });
  return [
    ...figures,
    { name: "differential-displacement-partial", svg, caption: "The same, round one partial." },
  ];
}

// Pictures of a one-dimensional crystal.
import { extent, linearAxis, logAxis, symmetricLogAxis, type Axis } from "./axes.js";
import { chart, COLOURS, type Chart, type Frame } from "./chart.js";
import { dots, pixel, type Cloud } from "./drawing.js";
import { ATOM, continuumVertices, heldLabel, NODE, ZONE_PAINTS, zoneLegend, type Scene } from "./scene.js";
import { project } from "./slice.js";
import { labelled } from "./text.js";
import type { Figure } from "./types.js";

/** The x of end 0 or 1 of an element. */
function end({ mesh }: Scene, element: number, which: number): number {
  return mesh.positions[3 * mesh.elements[2 * element + which]];
}

function nearAxis({ atoms, units }: Scene): Axis {
  return linearAxis(labelled("x", units.length), project(atoms.positions, [1, 0, 0]), 0.25);
}

/** The linear axis over all the elements. A mesh may have further vertices that no element uses. */
function wholeAxis({ mesh, units }: Scene): Axis {
  const ends = Float64Array.from(mesh.elements, (vertex) => mesh.positions[3 * vertex]);
  return linearAxis(labelled("x", units.length), ends, 0.02);
}

/** The zones as upright bands. */
function bands(scene: Scene, frame: Frame): string {
  const resolution = 4;
  const zones = new Int8Array(resolution * frame.width).fill(-1);
  const column = (x: number): number => Math.max(0, Math.round(resolution * (frame.x(x) - frame.left)));
  scene.mesh.zones.forEach((zone, element) => {
    const [a, b] = [column(end(scene, element, 0)), column(end(scene, element, 1))];
    zones.fill(zone, Math.min(a, b), Math.max(a, b));
  });
  let svg = "";
  for (let start = 0, stop = 0; start < zones.length; start = stop) {
    while (stop < zones.length && zones[stop] === zones[start]) stop++;
    if (zones[start] < 0) continue;
    const place = `x="${frame.left + start / resolution}" y="${frame.top}" width="${(stop - start) / resolution}"`;
    svg += `<rect ${place} height="${frame.height}" fill="${ZONE_PAINTS[zones[start]].fill}"/>`;
  }
  return svg;
}

/** Draws a value of each element at its middle, over the zones. */
function perElement(scene: Scene, values: Float64Array, radius: number, colour: string): Chart["draw"] {
  const middle = (k: number): number => (end(scene, k, 0) + end(scene, k, 1)) / 2;
  const cloud: Cloud = { count: scene.mesh.zones.length, x: middle, y: (k) => values[k] };
  return (frame) => bands(scene, frame) + dots(frame, cloud, radius, colour);
}

function clouds({ atoms, mesh }: Scene): { sites: Omit<Cloud, "y">; nodes: Omit<Cloud, "y"> } {
  const used = continuumVertices(mesh);
  return {
    sites: { count: atoms.free.length, x: (k) => atoms.positions[3 * k] },
    nodes: { count: used.length, x: (k) => (used[k] ? mesh.positions[3 * k] : NaN) },
  };
}

/** The radius of a dot that leaves a gap between neighbouring atoms. */
function radiusIn(frame: Frame, spacing: number): number {
  return Math.min(4, Math.max(1.3, 0.4 * (frame.x(spacing) - frame.x(0))));
}

/** The atoms and the nodes near them, and the size of the elements over the whole mesh. */
export function chainRegions(scene: Scene): Figure[] {
  const { atoms, mesh, units, spacing } = scene;
  const { sites, nodes } = clouds(scene);
  const near = chart({
    x: nearAxis(scene),
    y: {
      label: "Model",
      type: "linear",
      domain: [-0.7, 1.7],
      ticks: [0, 1],
      format: (row) => (row ? "atoms" : "mesh"),
    },
    height: 150,
    legend: [
      ...zoneLegend(scene),
      { label: "free atom", colour: COLOURS.blue, symbol: "circle" },
      { label: heldLabel(scene), colour: COLOURS.black, symbol: "circle" },
      NODE,
    ],
    draw(frame) {
      const radius = radiusIn(frame, spacing);
      return (
        bands(scene, frame) +
        dots(frame, { ...sites, y: () => 1 }, radius, COLOURS.blue) +
        dots(frame, { ...sites, y: (k) => (atoms.free[k] ? NaN : 1) }, pixel(radius + 1), COLOURS.black) +
        dots(frame, { ...nodes, y: () => 0 }, radius, NODE.colour)
      );
    },
  });
  const figures: Figure[] = [
    { name: "regions-near", svg: near, caption: "The atoms, and the mesh near them." },
  ];
  if (!mesh.zones.includes(2)) return figures;
  const sizes = Float64Array.from(mesh.zones, (zone, k) =>
    zone ? Math.abs(end(scene, k, 1) - end(scene, k, 0)) : NaN,
  );
  const linear = wholeAxis(scene);
  const width = ({ domain }: Axis): number => domain[1] - domain[0];
  const whole = chart({
    x:
      width(linear) < 10 * width(nearAxis(scene))
        ? linear
        : symmetricLogAxis(`${linear.label}, logarithmic on both sides`, linear.domain),
    y: logAxis(labelled("Element size h", units.length), sizes),
    legend: [...zoneLegend(scene), { ...NODE, label: "element" }],
    draw: perElement(scene, sizes, 1.8, NODE.colour),
  });
  const subject = scene.input.finiteBody
    ? "whole finite body"
    : "whole mesh, which stands for the infinite chain";
  return [
    ...figures,
    { name: "regions-whole", svg: whole, caption: `The size of the elements over the ${subject}.` },
  ];
}

/** The displacement of the atoms and of the nodes near them; in a finite body, of all the nodes. */
export function chainDisplacement(scene: Scene): Figure[] {
  const { atoms, mesh, units } = scene;
  const { sites, nodes } = clouds(scene);
  const near = nearAxis(scene);
  const x = scene.input.finiteBody && nodes.count > 0 ? wholeAxis(scene) : near;
  const shown = (k: number): boolean => nodes.x(k) >= x.domain[0] && nodes.x(k) <= x.domain[1];
  const ofAtoms = project(atoms.displacements, [1, 0, 0]);
  const ofNodes = project(mesh.displacements, [1, 0, 0]).map((u, k) => (shown(k) ? u : NaN));
  const svg = chart({
    x,
    y: linearAxis(labelled("Displacement u", units.length), [...extent(ofAtoms), ...extent(ofNodes)]),
    legend: [...zoneLegend(scene), ATOM, NODE],
    draw: (frame) =>
      bands(scene, frame) +
      dots(frame, { ...nodes, y: (k) => ofNodes[k] }, 3, NODE.colour) +
      dots(frame, { ...sites, y: (k) => ofAtoms[k] }, 1.8, COLOURS.blue),
  });
  return [{ name: "displacement", svg, caption: "The displacement of the atoms and of the mesh's nodes." }];
}

/** The strain mismatch of each element of the overlap. */
export function chainMismatch(scene: Scene): Figure[] {
  const values = scene.mesh.mismatch.map((value) => (value > 0 ? value : NaN));
  const [low, high] = extent(values);
  if (!(high > 0)) return [];
  const svg = chart({
    x: nearAxis(scene),
    y: logAxis("Strain mismatch (dimensionless)", [Math.max(low, 1e-4 * high), high]),
    legend: zoneLegend(scene),
    draw: perElement(scene, values, 2, COLOURS.black),
  });
  const caption =
    "The difference between the atoms' and the continuum's strain in each element of the overlap.";
  return [{ name: "mismatch", svg, caption }];
}

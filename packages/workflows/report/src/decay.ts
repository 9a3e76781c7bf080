import * as Plot from "@observablehq/plot";
import { extent, logAxis } from "./axes.js";
import { chart, COLOURS, type LegendEntry } from "./chart.js";
import { dots } from "./drawing.js";
import { ATOM, continuumVertices, distances, lengths, NODE, type Scene } from "./scene.js";
import { labelled, number } from "./text.js";
import type { Fields, Figure } from "./types.js";

/** A size at each of some distances from the nearest centre. */
interface Profile extends LegendEntry {
  readonly radii: Float64Array;
  readonly sizes: Float64Array;
}

/** The centre of each element, and the Frobenius norm of the displacement's gradient in it. */
export function elementStrains(mesh: Fields["mesh"]): { middles: Float64Array; strains: Float64Array } {
  const { dimension, positions, displacements, elements } = mesh;
  const middles = new Float64Array(3 * mesh.zones.length);
  const strains = new Float64Array(mesh.zones.length);
  const [edges, steps] = [new Float64Array(9), new Float64Array(9)];
  for (let element = 0; element < strains.length; element++) {
    const start = element * (dimension + 1);
    const first = 3 * elements[start];
    for (let axis = 0; axis < 3; axis++) middles[3 * element + axis] = positions[first + axis];
    // Gram–Schmidt makes the edges orthonormal. The same steps turn their differences of u into derivatives.
    let square = 0;
    for (let i = 0; i < 3 * dimension; i += 3) {
      const vertex = 3 * elements[start + 1 + i / 3];
      for (let axis = 0; axis < 3; axis++) {
        edges[i + axis] = axis < dimension ? positions[vertex + axis] - positions[first + axis] : 0;
        steps[i + axis] = displacements[vertex + axis] - displacements[first + axis];
        middles[3 * element + axis] += edges[i + axis] / (dimension + 1);
      }
      for (let j = 0; j < i; j += 3) {
        const shared = edges[i] * edges[j] + edges[i + 1] * edges[j + 1] + edges[i + 2] * edges[j + 2];
        for (let axis = 0; axis < 3; axis++) {
          edges[i + axis] -= shared * edges[j + axis];
          steps[i + axis] -= shared * steps[j + axis];
        }
      }
      const length = Math.sqrt(edges[i] ** 2 + edges[i + 1] ** 2 + edges[i + 2] ** 2);
      for (let axis = 0; axis < 3; axis++) {
        edges[i + axis] /= length;
        steps[i + axis] /= length;
        square += steps[i + axis] ** 2;
      }
    }
    strains[element] = Math.sqrt(square);
  }
  return { middles, strains };
}

function profileChart(
  scene: Scene,
  label: string,
  all: readonly Profile[],
  exponent?: number,
): string | undefined {
  const { run, spacing, units, centres } = scene;
  const ranges = all.map(({ radii, sizes }) => {
    for (let k = 0; k < radii.length; k++)
      if (!(sizes[k] > 1e-15 && radii[k] > 0.2 * spacing)) radii[k] = sizes[k] = NaN;
    return { radii: extent(radii), sizes: extent(sizes) };
  });
  const profiles = all.filter((_, k) => ranges[k].sizes[1] > 0);
  const [nearest, furthest] = extent(ranges.flatMap(({ radii }) => radii));
  const [least, largest] = extent(ranges.flatMap(({ sizes }) => sizes));
  if (!(largest > 1e-12)) return undefined;
  // Symmetry leaves some sites at rest but for rounding, and they must not set the scale.
  const floor = Math.max(least, 1e-3 * largest * (furthest / nearest) ** Math.min(exponent ?? -2, 0));
  const origin = `the ${centres.length > 1 ? "nearest " : ""}${scene.centreName}`;
  const x = logAxis(labelled(`Distance r from ${origin}`, units.length), [nearest, run.r_core / 2, furthest]);
  const guide: [number, number][] = [];
  if (exponent !== undefined) {
    const from = Math.min(Math.max(nearest, 3 * spacing), furthest / 2);
    let factor = 0;
    for (const { radii, sizes } of profiles) {
      for (let k = 0; k < radii.length; k++)
        if (radii[k] >= from && radii[k] < 4 * from)
          factor = Math.max(factor, 1.8 * sizes[k] * radii[k] ** -exponent);
    }
    if (factor > 0) guide.push([from, factor * from ** exponent], [furthest, factor * furthest ** exponent]);
  }
  const radii = [
    { name: "R_core", radius: run.r_core, textAnchor: "end", dx: -4 } as const,
    { name: "R_a", radius: run.r_atomistic, textAnchor: "start", dx: 4 } as const,
  ].filter(({ radius }) => run.cells === undefined && radius > x.domain[0] && radius < x.domain[1]);
  const slope = { label: `slope ${number(exponent ?? 0, 3)} (theory)`, colour: COLOURS.black };
  return chart({
    x,
    y: logAxis(label, [floor, largest, ...guide.map(([, size]) => size)]),
    legend: guide.length > 0 ? [...profiles, slope] : profiles,
    marks: [
      radii.map(({ name, radius, ...place }) => [
        Plot.ruleX([radius], { stroke: COLOURS.grey, strokeDasharray: "1 3" }),
        Plot.text([name], { x: radius, frameAnchor: "bottom", dy: -5, ...place }),
      ]),
      Plot.line(guide, { stroke: COLOURS.black, strokeWidth: 1.1, strokeDasharray: "5 3" }),
    ],
    draw: (frame) =>
      profiles
        .toReversed()
        .map(({ radii, sizes, colour }) =>
          dots(frame, { count: radii.length, x: (k) => radii[k], y: (k) => sizes[k] }, 1.7, colour),
        )
        .join(""),
  });
}

/** Whether an element of a dislocation's mesh lies across the cut, which runs from the core towards +x. */
function crossesCut({ mesh, core }: Scene, element: number): boolean {
  if (!core) return false;
  let sides = 0;
  for (let k = 3 * element; k < 3 * element + 3; k++) {
    sides |= mesh.positions[3 * mesh.elements[k] + 1] > core.position[1] ? 1 : 2;
    if (mesh.positions[3 * mesh.elements[k]] > core.position[0]) sides |= 4;
  }
  return sides === 7;
}

/** The displacement and the strain against the distance from the nearest defect. */
export function decayFigures(scene: Scene): Figure[] {
  const { atoms, mesh, centres, core, units, input } = scene;
  const far = (flat: Float64Array): Float64Array => distances(flat, centres, mesh.dimension);
  const used = continuumVertices(mesh);
  const trend = input.decayExponent === undefined ? "The" : "The decay of the";
  const boundary =
    input.finiteBody || mesh.zones.length === 0
      ? ""
      : " Near the outer boundary, where the mesh is held, it departs from the infinite crystal's.";
  const { decayExponent } = input;
  const ofNodes = lengths(mesh.displacements).map((size, k) => size * used[k]);
  const profiles = [
    { ...ATOM, radii: far(atoms.positions), sizes: lengths(atoms.displacements) },
    { ...NODE, radii: far(mesh.positions), sizes: ofNodes },
  ];
  // A dislocation's displacement does not decay; its strain does.
  const displacement = core
    ? undefined
    : profileChart(scene, labelled("Displacement |u|", units.length), profiles, decayExponent);
  const { middles, strains } = elementStrains(mesh);
  const sizes = strains.map((size, k) => (mesh.zones[k] > 0 && !crossesCut(scene, k) ? size : 0));
  const strain = profileChart(
    scene,
    "Strain |∇u| (dimensionless)",
    [{ ...NODE, label: "element", radii: far(middles), sizes }],
    decayExponent === undefined ? undefined : decayExponent - 1,
  );
  const note = core
    ? " A dislocation's displacement does not decay. Elements across the cut are left out."
    : "";
  const figures = [
    { name: "decay", svg: displacement, caption: `${trend} displacement against distance.${boundary}` },
    { name: "strain-decay", svg: strain, caption: `${trend} continuum's strain against distance.${note}` },
  ];
  return figures.filter((figure): figure is Figure => figure.svg !== undefined);
}

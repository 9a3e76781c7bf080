import { COLOURS, starEntry, type Frame } from "./chart.js";
import { dots, pixel, polygons } from "./drawing.js";
import { map, stars, zoom, type FlatScene, type View } from "./map.js";
import { heldLabel, ZONE_PAINTS, zoneLegend } from "./scene.js";
import { speciesPaints } from "./species.js";
import type { Figure } from "./types.js";

function regionMap(scene: FlatScene, view: View, inner?: View): string {
  const { mesh, atoms, sites, spacing } = scene;
  const gap = spacing * zoom(view);
  const withAtoms = gap >= (inner ? 5 : 3);
  const legend = zoneLegend(scene);
  const paints = speciesPaints(atoms);
  const colourOf = (k: number): string => paints.get(atoms.species?.[k] ?? 0)?.colour ?? COLOURS.blue;
  if (withAtoms) {
    const kinds = paints.size > 0 ? [...paints.values()] : [{ label: "atom", colour: COLOURS.blue }];
    for (const { label, colour } of kinds) legend.push({ label: `free ${label}`, colour, symbol: "circle" });
    legend.push({ label: heldLabel(scene), colour: COLOURS.black, symbol: "circle", hollow: true });
  }
  if (inner) legend.push({ label: "closer view", colour: COLOURS.vermilion });
  const marked = !inner && scene.centreName !== "origin";
  if (marked) legend.push(starEntry(scene.centreName));
  const draw = (frame: Frame): string => {
    const layers = [polygons(frame, scene.shapes, (element) => mesh.zones[element], ZONE_PAINTS)];
    if (withAtoms) {
      const radius = Math.min(6, 0.27 * gap);
      const held = { ...sites, x: (k: number) => (atoms.free[k] ? NaN : sites.x(k)) };
      layers.push(dots(frame, sites, radius, (k) => (atoms.free[k] ? colourOf(k) : COLOURS.black)));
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
  return map(scene, view, { legend, draw, marks: marked ? [stars(scene.marked, view)] : [] });
}

/** The regions and the mesh: near the atoms, as a whole, and in between where those two are far apart. */
export function regionMaps(scene: FlatScene): Figure[] {
  const { near, atomistic, whole, where } = scene;
  const caption = `The ${near === atomistic ? "" : "first "}atomistic region, before relaxation.${where}`;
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

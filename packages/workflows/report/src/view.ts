// The 3D view of the atoms: a still picture, over which the browser puts one that turns.
import type { Matrix3, Vector3 } from "@optatc/core";
import { mat, vec } from "@optatc/linalg";
import { linearAxis, type Axis } from "./axes.js";
import { chart, COLOURS, MAP_SIZE, RAMP, rampIndex, WIDTH, type Frame, type LegendEntry } from "./chart.js";
import { pixel } from "./drawing.js";
import { speciesPaints } from "./species.js";
import { escape, labelled, number } from "./text.js";
import type { Figure } from "./types.js";
import { boxOf, shownAtoms, type ShownAtom, type ViewInput } from "./view-atoms.js";
import { VIEW_SCRIPTS, type Model } from "./view-script.js";

export type { ViewInput };

/** The radii of an undisturbed atom, the most disturbed one and a marked one, in spacings. The first lets the eye into the crystal. */
const [SMALL, LARGE, MARKED] = [0.07, 0.21, 0.27];
/** The colours of marked atoms, which the ramp does not have. */
const MARKS = [COLOURS.purple, COLOURS.orange, COLOURS.black, COLOURS.grey];
/** A track is drawn if it is this fraction of the longest. */
const TRACKED = 0.25;
/** The box is turned and tilted by these angles, in radians, at which no row of a common lattice hides itself. */
const [TURN, TILT] = [0.3, 0.24];

/** The rows are the picture's right, up and out. A line and a sheet are seen along z, and otherwise z points up. */
function orientation(isAlongZ: boolean): Matrix3 {
  const [c, s, ct, st] = [Math.cos(TURN), Math.sin(TURN), Math.cos(TILT), Math.sin(TILT)];
  const oblique = mat.from([
    [c, 0, -s],
    [-st * s, ct, -st * c],
    [ct * s, st, ct * c],
  ]);
  const zUp = mat.from([
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ]);
  return isAlongZ ? oblique : mat.multiply(oblique, zUp);
}

/** What to draw for some atoms, each in the colour that `paint` gives it, and the sides of the box around them. */
function modelOf(
  { spacing, periods = [], path = [] }: ViewInput,
  { atoms, empty }: ReturnType<typeof shownAtoms>,
  most: number,
  paint: (atom: ShownAtom) => string,
): { model: Model; sides: Vector3 } {
  const { low, high } = boxOf(atoms.map(({ track }) => track[0]));
  const sides = vec.sub(high, low);
  const turn = orientation(periods.length === 1 || sides[2] < spacing / 2);
  const seen = (x: Vector3): Vector3 =>
    vec.from(mat.apply(turn, vec.sub(x, vec.mean([low, high]))).map((own) => Number(own.toFixed(3))));
  const corner = (bits: number): Vector3 => vec.from(low.map((x, c) => (bits & (1 << c) ? high[c] : x)));
  const corners = Array.from({ length: 8 }, (_, bits) => corner(bits));
  const edges = corners.flatMap((from, bits) =>
    [1, 2, 4].flatMap((bit) => (bits & bit ? [] : [[from, corner(bits | bit)]])),
  );
  const axes = [0, 1, 2]
    .filter((c) => sides[c] > spacing / 2)
    .map((c) => ({ text: "xyz"[c], tip: vec.add(corner(1 << c), mat.identity[c], 0.07 * vec.norm(sides)) }));
  const labels = axes.map(({ text, tip }) => ({ text, at: seen(tip) }));
  const outermost = [...corners.map(seen), ...labels.map(({ at }) => at)];
  const moving = path.length > 0 ? atoms.filter(({ disturbance }) => disturbance > TRACKED * most) : [];
  const model: Model = {
    half: Math.max(...outermost.flatMap(([x, y]) => [Math.abs(x), Math.abs(y)])) + spacing / 3,
    balls: atoms.map((atom) => {
      const size = atom.isMarked ? MARKED : SMALL + ((LARGE - SMALL) * atom.disturbance) / most;
      const radius = Number((spacing * size).toPrecision(3));
      return { colour: paint(atom), radius, track: atom.track.map(seen) };
    }),
    rings: empty.map((site) => ({ colour: COLOURS.vermilion, radius: LARGE * spacing, at: seen(site) })),
    lines: [
      ...edges.map((edge) => ({ colour: "#aaaaaa", points: edge.map(seen) })),
      ...moving.map(({ track }) => ({ colour: COLOURS.black, points: track.map(seen) })),
    ],
    labels,
    steps: path.map(({ label }) => label),
  };
  return { model, sides };
}

/** A model as SVG, from back to front. */
function still({ balls, rings, lines, labels }: Model, { x, y }: Frame): string {
  const circle = (at: Vector3, radius: number, paint: string): { depth: number; svg: string } => ({
    depth: at[2],
    svg: `<circle cx="${pixel(x(at[0]))}" cy="${pixel(y(at[1]))}" r="${pixel(x(radius) - x(0))}" ${paint}/>`,
  });
  const pieces = [
    ...balls.map(({ track, radius, colour }) => circle(track[0], radius, `fill="${colour}"`)),
    ...rings.map(({ at, radius, colour }) =>
      circle(at, radius, `fill="${colour}" fill-opacity="0.25" stroke="${colour}" stroke-width="1.5"`),
    ),
    ...lines.map(({ colour, points }) => ({
      depth: vec.mean(points)[2],
      svg: `<path fill="none" stroke="${colour}" stroke-width="1.2" d="M${points.map((at) => `${pixel(x(at[0]))} ${pixel(y(at[1]))}`).join(" ")}"/>`,
    })),
  ].sort((a, b) => a.depth - b.depth);
  const names = labels.map(
    ({ text, at }) => `<text x="${pixel(x(at[0]))}" y="${pixel(y(at[1]) + 4)}">${text}</text>`,
  );
  return `<g stroke="#333" stroke-width="0.4">${pieces.map(({ svg }) => svg).join("")}</g>${names.join("")}`;
}

/** The legend's entry for each atom that is told by its colour: all those of a compound, and otherwise the marked ones. */
function paintOf(
  input: ViewInput,
  atoms: readonly ShownAtom[],
): (atom: ShownAtom) => LegendEntry | undefined {
  const paints = speciesPaints(input.atoms);
  const kinds = (isMarked: boolean): number[] => [
    ...new Set(atoms.filter((atom) => atom.isMarked === isMarked).map(({ species }) => species)),
  ];
  const [host, marked] = [kinds(false), kinds(true)];
  return ({ species, isMarked }) => {
    const { label = "added atom", colour = COLOURS.blue } = paints.get(species) ?? {};
    if (host.length > 1) return { label, colour, symbol: "circle" };
    return isMarked
      ? { label, colour: MARKS[marked.indexOf(species) % MARKS.length], symbol: "circle" }
      : undefined;
  };
}

const PLAYER = `<button type="button">Play</button> <input type="range" min="0" max="1" step="any" value="0" aria-label="Place on the path"> <output></output><br>`;

/** The atoms around a defect, as a figure that turns and plays its path in a page. There is none if no atom is near. */
export function atomView(input: ViewInput): Figure[] {
  const shown = shownAtoms(input);
  if (shown.atoms.length === 0) return [];
  const most = Math.max(1e-6 * input.spacing, ...shown.atoms.map(({ disturbance }) => disturbance));
  const measure = input.path ? "Distance moved" : "Change of neighbour distances";
  const paint = paintOf(input, shown.atoms);
  const entries = shown.atoms.map(paint);
  const bar = linearAxis(labelled(measure, input.unit), [0, most], 0);
  const { model, sides } = modelOf(
    input,
    shown,
    most,
    (atom) => paint(atom)?.colour ?? RAMP[rampIndex(bar, atom.disturbance)],
  );
  const axis: Axis = { ...linearAxis("", [-model.half, model.half], 0), ticks: [] };
  const legend = [...new Map(entries.flatMap((entry) => (entry ? [[entry.label, entry]] : []))).values()];
  if (shown.empty.length > 0)
    legend.push({ label: "empty site", colour: COLOURS.vermilion, symbol: "circle", hollow: true });
  let place = "";
  const svg = chart({
    title: "The atoms around the defect",
    x: axis,
    y: axis,
    map: true,
    legend,
    colourBar: entries.includes(undefined) ? bar : undefined,
    draw(frame) {
      // In the page's units of a hundredth of the figure's width.
      const [left, top, side] = [frame.left, frame.top, MAP_SIZE].map((size) => `${(100 * size) / WIDTH}cqw`);
      place = `left:${left};top:${top};width:${side};height:${side}`;
      return still(model, frame);
    },
  });
  const size = `${sides.map((side) => number(side, 2)).join(" × ")}${input.unit === "reduced" ? "" : ` ${input.unit}`}`;
  const meaning = input.path
    ? "the further it moves on the path. The black lines are tracks"
    : "the more the distances to its 12 nearest neighbours differ from those in the unrelaxed crystal";
  return [
    {
      name: "atoms",
      svg,
      caption: `The atoms in a box of ${size} around the defect. An atom is drawn larger ${meaning}.`,
      live: {
        html:
          `<div class="stage" hidden style="${place}" data-model='${escape(JSON.stringify(model))}'></div>` +
          `<div class="controls" hidden>${input.path ? PLAYER : ""}Drag to turn the atoms. Hold Ctrl and scroll to zoom.</div>`,
        scripts: VIEW_SCRIPTS,
      },
    },
  ];
}

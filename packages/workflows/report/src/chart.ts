import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Axis } from "./axes.js";
import { escape, printable } from "./text.js";

/** The palette of Okabe and Ito, whose colours stay apart under every common colour blindness. */
export const COLOURS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  black: "#222222",
  grey: "#767676",
} as const;

/** An entry of a legend: a symbol, or else a dashed line. */
export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly symbol?: Plot.SymbolName;
  /** Draws only the symbol's outline. */
  readonly hollow?: boolean;
}

/** The area inside the axes, in pixels. */
export interface Frame {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  x(value: number): number;
  y(value: number): number;
}

/** The legend of the stars that mark defects and cores. */
export const starEntry = (label: string): LegendEntry => ({
  label,
  colour: COLOURS.vermilion,
  symbol: "star",
});

/** What to draw. */
export interface Chart {
  /** What a screen reader calls it. Default: its axes. */
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** A frame without a grid, by default square, for a picture of the crystal. */
  readonly map?: boolean;
  /** The height of the frame. */
  readonly height?: number;
  /** Slants the labels of the x axis, for long names. */
  readonly slanted?: boolean;
  readonly legend?: readonly LegendEntry[];
  /** The axis of a bar that explains {@link RAMP}. */
  readonly colourBar?: Axis;
  readonly marks?: readonly Plot.Markish[];
  /** SVG that goes under the marks and is cut to the frame: the way to draw thousands of things. */
  draw?(frame: Frame): string;
}

/** The width of every chart, in pixels. */
export const WIDTH = 560;
const FONT = 13;

const ROW = 19;
/** The side of a map's frame. */
export const MAP_SIZE = 390;

const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, 23] } });
/** Viridis in steps: ordered in lightness, so it survives colour blindness and grey print. */
export const RAMP: readonly string[] = Array.from({ length: 24 }, (_, k) => String(viridis.apply(k)));

/** Where a value lies along an axis, from 0 to 1. */
function fraction({ type, domain: [low, high] }: Axis, value: number): number {
  return type === "log" ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** The index in {@link RAMP} of a value on a colour bar. */
export function rampIndex(bar: Axis, value: number): number {
  return Math.min(RAMP.length - 1, Math.max(0, Math.floor(RAMP.length * fraction(bar, value))));
}

/** About how many pixels wide a label is. */
function widthOf(label: string): number {
  const share = (character: string): number =>
    /[ .,:()ijlftr-]/.test(character) ? 0.32 : /[A-Zmw@%…]/.test(character) ? 0.8 : 0.57;
  return FONT * [...label].reduce((sum, character) => sum + share(character), 0);
}

function text(content: string, x: number, y: number, anchor: string, turned = false): string {
  const transform = `translate(${x.toFixed(1)},${y.toFixed(1)})${turned ? " rotate(-90)" : ""}`;
  return `<text transform="${transform}" text-anchor="${anchor}">${escape(content)}</text>`;
}

function colourBar(bar: Axis, { left, top, width, height }: Frame): string {
  const [x, step] = [left + width + 10, height / RAMP.length];
  const steps = RAMP.map((colour, k) => {
    const y = (top + height - (k + 1) * step).toFixed(2);
    return `<rect x="${x}" y="${y}" width="12" height="${step.toFixed(2)}" fill="${colour}" stroke="${colour}" stroke-width="0.5"/>`;
  });
  const ticks = bar.ticks.map((tick) =>
    text(bar.format(tick), x + 16, top + height * (1 - fraction(bar, tick)) + 4, "start"),
  );
  return `${steps.join("")}<g font-size="11">${ticks.join("")}</g>${text(bar.label, WIDTH - 6, top + height / 2, "middle", true)}`;
}

/** Lays a legend out in rows above the frame. */
function placeLegend(
  entries: readonly LegendEntry[],
  left: number,
): { entry: LegendEntry; x: number; y: number }[] {
  let [x, y] = [left, 14];
  return entries.map((entry) => {
    const width = (entry.symbol ? 16 : 26) + widthOf(entry.label);
    if (x > left && x + width > WIDTH) [x, y] = [left, y + ROW];
    const place = { entry, x, y };
    x += width + 16;
    return place;
  });
}

/** Draws a chart as a stand-alone SVG document with no style sheet, which drawing programs would ignore. */
export function chart(spec: Chart): string {
  const { x, y, map } = spec;
  const widest = (axis: Axis): number => Math.max(0, ...axis.ticks.map((tick) => widthOf(axis.format(tick))));
  const slant = spec.slanted ? widest(x) : 0;
  const left = Math.round(map ? 80 : Math.max(68, 42 + 1.1 * widest(y), 0.8 * slant - 20));
  const legend = placeLegend(spec.legend ?? [], Math.min(left, 80));
  const top = (legend.at(-1)?.y ?? 0) + 16;
  const [width, height] = map ? [MAP_SIZE, spec.height ?? MAP_SIZE] : [WIDTH - left - 24, spec.height ?? 310];
  const bottom = x.label || x.ticks.length > 0 ? Math.round(46 + 0.55 * slant) : 8;
  const total = top + height + bottom;
  const scale = ({ type, domain }: Axis): Plot.ScaleOptions => ({ type, domain, axis: null });
  const grid = { stroke: "#000", strokeOpacity: 0.08 };
  const plot = Plot.plot({
    document: parseHTML("<!doctype html><html></html>").document,
    width: WIDTH,
    height: total,
    marginLeft: left,
    marginRight: WIDTH - left - width,
    marginTop: top,
    marginBottom: bottom,
    x: scale(x),
    y: scale(y),
    marks: [
      map ? null : [Plot.gridX([...x.ticks], grid), Plot.gridY([...y.ticks], grid)],
      Plot.axisX([...x.ticks], {
        text: x.format,
        label: null,
        tickSize: 5,
        tickRotate: slant ? -35 : 0,
      }),
      Plot.axisY([...y.ticks], { text: y.format, label: null, tickSize: 5 }),
      Plot.frame({ stroke: "#444" }),
      ...(spec.marks ?? []),
      legend.map(({ entry: { symbol, colour, hollow }, ...place }) =>
        symbol === undefined
          ? null
          : Plot.dot([0], {
              frameAnchor: "top-left",
              dx: place.x + 6 - left,
              dy: place.y - top,
              symbol,
              r: 4.5,
              fill: hollow ? "white" : colour,
              stroke: hollow ? colour : "#444",
              strokeWidth: hollow ? 1.3 : 0.5,
            }),
      ),
    ],
  });
  plot.querySelector("style")?.remove();
  const apply = (name: "x" | "y"): ((value: number) => number) => plot.scale(name)?.apply ?? Number;
  const frame: Frame = { left, top, width, height, x: apply("x"), y: apply("y") };
  const box = `x="${left}" y="${top}" width="${width}" height="${height}" viewBox="${left} ${top} ${width} ${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${total}" viewBox="0 0 ${WIDTH} ${total}" role="img"`,
    ` aria-label="${escape(spec.title ?? `${y.label} against ${x.label}`)}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT}"`,
    ` color="#222" fill="#222" text-anchor="middle"><rect width="${WIDTH}" height="${total}" fill="#fff"/>`,
    spec.draw ? `<svg ${box} overflow="hidden">${spec.draw(frame)}</svg>` : "",
    printable(plot.innerHTML).replace(/>R_(core|a)</g, '>R<tspan dy="3" font-size="10">$1</tspan><'),
    text(x.label, left + width / 2, total - 8, "middle"),
    text(y.label, map ? Math.max(14, left - 18 - widest(y)) : 16, top + height / 2, "middle", true),
    ...legend.map(({ entry, x, y }) => {
      const dashes = `<path d="M${x.toFixed(1)} ${y}h20" stroke="${entry.colour}" stroke-width="1.3" stroke-dasharray="5 3"/>`;
      return (entry.symbol ? "" : dashes) + text(entry.label, x + (entry.symbol ? 16 : 26), y + 4.5, "start");
    }),
    spec.colourBar ? colourBar(spec.colourBar, frame) : "",
    "</svg>\n",
  ].join("");
}

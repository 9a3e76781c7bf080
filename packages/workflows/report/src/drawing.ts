// Thousands of shapes become a few paths, whose size is bounded by the pixels of the frame and not by the data.
import type { Frame } from "./chart.js";

/** A coordinate to a tenth of a pixel. */
export function pixel(value: number): number {
  return Math.round(10 * value) / 10;
}

/** Points, as a count and functions of the index. One with a coordinate that is not finite is left out. */
export interface Cloud {
  readonly count: number;
  x(index: number): number;
  y(index: number): number;
}

/** Draws discs of `radius` pixels, leaving out those that would lie on top of one already drawn. */
export function dots(
  frame: Frame,
  cloud: Cloud,
  radius: number,
  colour: string | ((index: number) => string),
): string {
  const cell = Math.max(1.5, radius);
  const [columns, rows] = [Math.floor(frame.width / cell) + 3, Math.floor(frame.height / cell) + 3];
  const taken = new Uint8Array(columns * rows);
  const paths = new Map<string, string>();
  for (let k = 0; k < cloud.count; k++) {
    const across = cloud.x(k);
    if (Number.isNaN(across)) continue;
    const x = frame.x(across);
    const y = frame.y(cloud.y(k));
    const column = Math.floor((x - frame.left) / cell) + 1;
    const row = Math.floor((y - frame.top) / cell) + 1;
    if (!(column >= 0 && column < columns && row >= 0 && row < rows) || taken[row * columns + column])
      continue;
    taken[row * columns + column] = 1;
    const stroke = typeof colour === "string" ? colour : colour(k);
    paths.set(stroke, `${paths.get(stroke) ?? ""}M${pixel(x)} ${pixel(y)}h.01`);
  }
  const style = `stroke-width="${pixel(2 * radius)}" stroke-linecap="round" fill="none"`;
  return [...paths].map(([stroke, path]) => `<path stroke="${stroke}" ${style} d="${path}"/>`).join("");
}

/** Convex polygons. Polygon k has the corners `starts[k]` up to `starts[k + 1]`, and is part of `elements[k]`. */
export interface Polygons {
  /** x, y for each corner. */
  readonly corners: ArrayLike<number>;
  readonly starts: ArrayLike<number>;
  readonly elements: ArrayLike<number>;
}

/** How a class of polygons is painted. */
export interface Paint {
  readonly fill: string;
  /** The colour of the edges. Default: `fill`. */
  readonly edge?: string;
  /** The colour where the polygons are too small to tell apart. Default: `fill`. */
  readonly dense?: string;
}

/** Polygons of fewer square pixels than this are not outlined. */
const LEAST_AREA = 9;

/** Whether (x, y) is in the convex polygon with `count` corners. */
function contains(xs: Float64Array, ys: Float64Array, count: number, x: number, y: number): boolean {
  let sides = 0;
  for (let i = 0, j = count - 1; i < count; j = i++) {
    const turn = (xs[i] - xs[j]) * (y - ys[j]) - (ys[i] - ys[j]) * (x - xs[j]);
    sides |= turn > 0 ? 1 : turn < 0 ? 2 : 0;
  }
  return sides === 1 || sides === 2;
}

/**
 * Draws polygons on linear axes in the paint of their element's class; a class of −1 is left out.
 * Small ones are sampled on a grid of `cell` pixels and merged into strips.
 */
export function polygons(
  frame: Frame,
  { corners, starts, elements }: Polygons,
  classOf: (element: number) => number,
  paints: readonly Paint[],
  cell = 1,
): string {
  const [columns, rows] = [Math.ceil(frame.width / cell), Math.ceil(frame.height / cell)];
  const grid = new Int8Array(columns * rows).fill(-1);
  const outlines = paints.map(() => "");
  const [xs, ys] = [new Float64Array(4), new Float64Array(4)];
  const [x0, y0] = [frame.x(0) - frame.left, frame.y(0) - frame.top];
  const [scaleX, scaleY] = [frame.x(1) - frame.x(0), frame.y(1) - frame.y(0)];
  for (let k = 0; k < elements.length; k++) {
    const kind = classOf(elements[k]);
    if (kind < 0) continue;
    const count = starts[k + 1] - starts[k];
    let left = Infinity;
    let right = -Infinity;
    let top = Infinity;
    let bottom = -Infinity;
    for (let i = 0; i < count; i++) {
      xs[i] = x0 + scaleX * corners[2 * (starts[k] + i)];
      ys[i] = y0 + scaleY * corners[2 * (starts[k] + i) + 1];
      left = Math.min(left, xs[i]);
      right = Math.max(right, xs[i]);
      top = Math.min(top, ys[i]);
      bottom = Math.max(bottom, ys[i]);
    }
    if (right < 0 || left > frame.width || bottom < 0 || top > frame.height) continue;
    let area = 0;
    for (let i = 0, j = count - 1; i < count; j = i++) area += ((xs[j] - xs[i]) * (ys[j] + ys[i])) / 2;
    if (Math.abs(area) >= LEAST_AREA) {
      for (let i = 0; i < count; i++) outlines[kind] += `${i ? " " : "M"}${pixel(xs[i])} ${pixel(ys[i])}`;
      outlines[kind] += "z";
      continue;
    }
    // A slice along a lattice plane grazes elements that only touch it.
    if (Math.abs(area) < 1e-4) continue;
    // A compact one also takes the empty cells that it touches, or gaps would show beside its outlined neighbours.
    const compact = right - left < 6 && bottom - top < 6;
    for (let row = Math.max(0, Math.floor(top / cell)); row < Math.min(rows, bottom / cell); row++) {
      for (
        let column = Math.max(0, Math.floor(left / cell));
        column < Math.min(columns, right / cell);
        column++
      ) {
        const at = row * columns + column;
        if ((compact && grid[at] < 0) || contains(xs, ys, count, (column + 0.5) * cell, (row + 0.5) * cell))
          grid[at] = kind;
      }
    }
  }
  const strips = paints.map(() => "");
  for (let row = 0; row < rows; row++) {
    for (let start = 0, end = 0; start < columns; start = end) {
      const kind = grid[row * columns + start];
      while (end < columns && grid[row * columns + end] === kind) end++;
      if (kind >= 0) strips[kind] += `M${start * cell} ${(row + 0.5) * cell}h${(end - start) * cell}`;
    }
  }
  const layers = [
    ...paints.map(({ fill, dense = fill }, kind) =>
      strips[kind]
        ? `<path stroke="${dense}" stroke-width="${cell + 0.6}" stroke-linecap="square" d="${strips[kind]}"/>`
        : "",
    ),
    ...paints.map(({ fill, edge = fill }, kind) =>
      outlines[kind]
        ? `<path fill="${fill}" stroke="${edge}" stroke-width="0.5" d="${outlines[kind]}"/>`
        : "",
    ),
  ];
  return `<g transform="translate(${frame.left},${frame.top})" stroke-linejoin="round">${layers.join("")}</g>`;
}

/** The path of an arrow from (x, y) by (dx, dy), in pixels. */
export function arrow(x: number, y: number, dx: number, dy: number): string {
  const length = Math.hypot(dx, dy);
  const head = Math.min(0.4, 7 / length);
  const barb = (side: number): string =>
    `${pixel(x + dx - head * (dx + side * dy))} ${pixel(y + dy - head * (dy - side * dx))}`;
  const tip = `${pixel(x + dx)} ${pixel(y + dy)}`;
  return `M${pixel(x)} ${pixel(y)} ${tip}M${barb(0.45)} ${tip} ${barb(-0.45)}`;
}

/** Draws paths made by {@link arrow}. */
export function arrows(paths: readonly string[], colour: string, width = 1.2): string {
  return `<path fill="none" stroke="${colour}" stroke-width="${pixel(width)}" stroke-linejoin="round" stroke-linecap="round" d="${paths.join("")}"/>`;
}

import type { Fail } from "./xyz-header.js";

/**
 * The columns of each LAMMPS atom style, before any image flags. Of those that are not read, `n` is a whole number,
 * `flag` 0 or 1, `+` a positive number, `v` part of a vector that is not zero, and `.` any number.
 * Where several styles read a file alike, the first counts.
 */
export const ATOM_STYLES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    atomic: "id type x y z",
    molecular: "id n type x y z",
    bond: "id n type x y z",
    angle: "id n type x y z",
    charge: "id type q x y z",
    sphere: "id type . + x y z",
    ellipsoid: "id type flag + x y z",
    full: "id n type q x y z",
    dipole: "id type q x y z v v v",
    spin: "id type x y z . v v v",
    hybrid: "id type x y z",
  }).map(([style, columns]) => [style, columns.split(" ")]),
);

/** The other styles of LAMMPS, whose particles are not atoms of a crystal. */
const OTHER_STYLES =
  /^(?:amoeba|body|dielectric|[emt]?dpd|electron|line|meso|mesont|oxdna|peri|rheo|smd|sph|template|tri|wavepacket)$/;

const WHOLE = /^[-+]?\d+$/;

/** Whether a line could be of a style. As in LAMMPS, a whole number has no decimal point. */
function fits(words: readonly string[], columns: readonly string[], typeCount: number): boolean {
  const flags = words.slice(columns.length);
  if (words.length !== columns.length && !(flags.length === 3 && flags.every((word) => WHOLE.test(word))))
    return false;
  const vector = words.filter((_, k) => columns[k] === "v");
  if (vector.length > 0 && vector.every((word) => Number(word) === 0)) return false;
  return columns.every((column, k) => {
    const word = words[k];
    if (/^[\p{L}_]/u.test(word)) return column === "type";
    if (column === "type") return WHOLE.test(word) && Number(word) >= 1 && Number(word) <= typeCount;
    if (column === "n") return WHOLE.test(word) && Number(word) >= 0;
    return column === "flag" ? /^[01]$/.test(word) : column !== "+" || Number(word) > 0;
  });
}

/** The styles that every line fits. It stops early once one is left, whose reader will then find any fault. */
function fitting(rows: () => Iterable<string[]>, typeCount: number): string[] {
  let styles = [...ATOM_STYLES].filter(([style]) => !["bond", "angle", "hybrid"].includes(style));
  for (const words of rows()) {
    const left = styles.filter(([, columns]) => fits(words, columns, typeCount));
    if (left.length <= 1) return left.map(([style]) => style);
    styles = left;
  }
  return styles.map(([style]) => style);
}

/** Whether two styles give every line the same type and position. */
function readAlike(rows: () => Iterable<string[]>, first: string, second: string): boolean {
  const [p, q] = [first, second].map((style) => ATOM_STYLES.get(style) ?? []);
  if (p.indexOf("x") !== q.indexOf("x") || p.length !== q.length) return false;
  const [i, j] = [p.indexOf("type"), q.indexOf("type")];
  for (const words of rows()) if (Number(words[i]) !== Number(words[j])) return false;
  return true;
}

/**
 * The style of an Atoms section: the one that its `comment` names, or else the one that its lines fit.
 * It refuses lines that fit several styles with different meanings. `rows` gives the words of each line.
 */
export function atomStyle(
  comment: string,
  rows: () => Iterable<string[]>,
  typeCount: number,
  fail: Fail,
): string {
  const words: string[] = comment.toLowerCase().match(/[a-z]+(?:\/\w+)?/g) ?? [];
  const names = words.map((word) => word.replace(/\/(?:kk|omp|gpu|intel|opt)$/, ""));
  const stated = names.length === 1 || names[0] === "hybrid" ? names[0] : "";
  if (ATOM_STYLES.has(stated)) return stated;
  if (OTHER_STYLES.test(stated) || stated.startsWith("bpm/"))
    fail(`the atom style "${stated}" is not one of ${[...ATOM_STYLES.keys()].join(", ")}.`);
  const styles = fitting(rows, typeCount);
  const hinted = styles.filter((style) => names.includes(style));
  const [first, ...others] = hinted.length > 0 ? hinted : styles;
  const rival = others.find((style) => !readAlike(rows, first, style));
  if (rival) {
    const [one, other] = [first, rival].sort();
    fail(
      `the columns fit the atom styles ${one} and ${other} alike. Name the style, as in "Atoms # ${one}".`,
    );
  }
  if (first) return first;
  // Nothing fits, so the usual style of that width either reads numbers such as 1.0 as types, or names the faulty line.
  const [{ length } = []] = rows();
  return ["charge", "full"][(length > 7 ? length - 3 : length) - 6] ?? "atomic";
}

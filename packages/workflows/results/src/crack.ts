import { unitIn } from "./keys.js";
import { fixed, measured, rounded } from "./numbers.js";
import { indicesText } from "./planar.js";
import type { Statement } from "./statement.js";
import type { CrackResult, Findings } from "./types.js";

/** The most rearrangements that an answer lists. A result holds them all. */
const MOST_LISTED = 8;

/** Whole indices as in print. Those of several digits are set apart. */
const packed = (indices: readonly number[]): string =>
  indices.join(indices.some((index) => Math.abs(index) > 9) ? " " : "");

/** A lattice plane as in print, such as `(11-1)`. */
export function planeText(plane: readonly number[]): string {
  return plane.every(Number.isInteger) ? `(${packed(plane)})` : `(${indicesText(plane).slice(1, -1)})`;
}

/** A vector as in print, such as `1/6[112]`, or in decimals if it is no simple fraction. */
export function vectorText(vector: readonly number[]): string {
  const parts = [1, 2, 3, 4, 6, 12].find((n) =>
    vector.every((index) => Math.abs(n * index - Math.round(n * index)) < 1e-4),
  );
  if (!parts) return indicesText(vector);
  return `${parts > 1 ? `1/${parts}` : ""}[${packed(vector.map((index) => Math.round(parts * index) + 0))}]`;
}

/** What a crack's tip does at K+, as the end of a sentence that begins with "The tip". */
export function eventText({
  event,
  event_plane: plane,
  angle = 0,
  burgers,
}: CrackResult): string | undefined {
  const where = plane && ` on ${planeText(plane)}, at ${fixed(Math.abs(angle), 1)}° to the crack`;
  if (event === "emission") return `emits a dislocation with b = ${vectorText(burgers ?? [])}${where}`;
  if (event === "cleavage") return `cleaves${where ?? " in its own plane"}`;
  return event && "transforms the crystal around it";
}

/** What an answer says of a crack beside its quantities. */
export function crackStatements({ crack, units, edits }: Findings): Statement[] {
  if (!crack) return [];
  const { k, event, rice_system: rice, rearrangements, at, periods, frame } = crack;
  const load = (value: number): string => measured(rounded(value, 4), unitIn(units, "MPa√m"));
  const hasDefects = Boolean(edits?.added.length || edits?.removed.length);
  const lines = Object.entries({
    "Under the load": k && `K = ${load(k)}`,
    Event: event && `${event}: the tip ${eventText(crack)}`,
    "Rice's slip system": rice && `${vectorText(rice.burgers)} on ${planeText(rice.plane)}`,
    Tip: `at (${at.join(", ")}) in the cell's axes, facing ${indicesText(frame[0])}`,
    Front:
      (periods > 1 || hasDefects) &&
      at.length > 2 &&
      `the atoms repeat every ${periods === 1 ? "period" : `${periods} periods`}`,
  }).flatMap(([label, text]) => (text ? { label, text } : []));
  const rows = rearrangements
    .slice(0, MOST_LISTED)
    .map(({ between: [from, to], size }) => [
      `K = ${rounded(from, 4)} to ${load(to)}:`,
      `a bond changes by ${measured(fixed(size, 2), units.length)}`,
    ]);
  const rest = rearrangements.length - rows.length;
  return [
    ...lines,
    ...(rows.length > 0
      ? [
          {
            label: "Rearrangements",
            rows,
            text: `${rest > 0 ? `and ${rest} more; ` : ""}the tip held after each`,
          },
        ]
      : []),
  ];
}

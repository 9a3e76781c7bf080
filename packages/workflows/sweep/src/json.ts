import { isTable } from "@optatc/experiment";

// A plugin's parameter may be `inf` or `nan`, which plain JSON would turn into null.

function tag(value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

/** JSON that {@link decode} turns back into the same input. */
export function encode(value: unknown): string {
  return JSON.stringify(value, (_, entry: unknown) => tag(entry));
}

/** Reads what {@link encode} wrote. */
export function decode(text: string): unknown {
  return JSON.parse(text, (_, entry: unknown) =>
    isTable(entry) && "$number" in entry ? Number(entry.$number) : entry,
  );
}

/** Text that is the same for equal inputs, whatever the order of their keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, entry: unknown) =>
    isTable(entry)
      ? Object.fromEntries(Object.entries(entry).sort(([a], [b]) => (a < b ? -1 : 1)))
      : tag(entry),
  );
}

/** A JSON document in pieces, with a line for each point. As one string it could be longer than JavaScript allows. */
export function* documentPieces(document: { readonly points: readonly unknown[] }): Generator<string> {
  const { points, ...head } = document;
  yield `${JSON.stringify(head, undefined, 2).slice(0, -2)},\n  "points": [`;
  for (let start = 0; start < points.length; start += 200) {
    const lines = points.slice(start, start + 200).map((point) => `\n    ${JSON.stringify(point)}`);
    yield (start > 0 ? "," : "") + lines.join(",");
  }
  yield "\n  ]\n}\n";
}

/** A seeded stream of numbers in [0, 1). */
export type Random = () => number;

/** The stream for a seed: a Weyl sequence through an integer hash. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed | 0, 0x2c9277b5);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Words that parsers tend to mishandle. */
const AWKWARD = [
  ...["", "0", "-0", "-1", "1", "2", "3", "5", "0.5", "1e12", "1000000000000", "4294967296", "999999"],
  ...["1e308", "-1e308", "1e999", "1e59", "-1e59", "1e-11", "1e-320", "1D+02", "1,5", "0x10", "1e", ".", "-"],
  ...["NaN", "inf", "Infinity", "null", "true", "__proto__", "constructor", "fcc", "Cu", "é", "\0", "\uFEFF"],
  ...["#", '"', "'", "=", "[", "]", "{", "}", "\\", "\n", "\r", "9".repeat(400)],
];

function mutateOnce(text: string, random: Random): string {
  const below = (count: number): number => Math.floor(random() * count);
  // Half of all changes fall near the start, where headers are.
  const place = (count: number): number => Math.floor((random() < 0.5 ? random() ** 4 : random()) * count);
  const edit = (parts: string[], change: (parts: string[], at: number) => unknown): string => {
    change(parts, place(parts.length));
    return parts.join("");
  };
  const lines = (): string[] => text.split(/(?<=\n)/);
  const at = place(text.length);
  const awkward = AWKWARD[below(AWKWARD.length)];
  const replaceWord = (change: (word: string) => string): string =>
    edit(text.split(/(\s+)/), (parts, k) => (parts[k & ~1] = change(parts[k & ~1])));
  const mutations = [
    () => text.slice(0, below(text.length)),
    () => text.slice(0, at) + text.slice(at + 1 + below(20)),
    () => text.slice(0, at) + String.fromCharCode(below(256)) + text.slice(at + 1),
    () => text.slice(0, at) + awkward + text.slice(at),
    () => replaceWord(() => awkward),
    () => replaceWord(() => awkward),
    () => replaceWord((word) => word.replace(/\d/g, (digit) => (random() < 0.3 ? String(below(10)) : digit))),
    () => edit(lines(), (parts, k) => parts.splice(k, 1)),
    () => edit(lines(), (parts, k) => parts.splice(k, 0, parts[k])),
    () => edit(lines(), (parts, k) => parts.splice(below(parts.length), 0, ...parts.splice(k, 1))),
  ];
  return mutations[below(mutations.length)]();
}

/** A text with one to three changes: truncated, or with characters, words or lines lost, replaced, repeated or moved. */
export function mutate(text: string, random: Random): string {
  let result = mutateOnce(text, random);
  for (let k = 0; k < 2 && random() < 0.3; k++) result = mutateOnce(result, random);
  return result;
}

/** A parser under test. */
export interface FuzzTarget {
  /** Small valid inputs. */
  readonly samples: readonly string[];
  /** Parses a text and uses the result. It throws an `InputError` to refuse it, and anything else on a fault. */
  run(text: string): void;
}

/** How the cases of a run ended. */
export interface FuzzSummary {
  accepted: number;
  refused: number;
  /** The longest that one case took, in milliseconds. */
  slowest: number;
  /** The first ten faults. Running one case from a fault's seed repeats it. */
  readonly faults: { seed: number; error: string; text: string }[];
}

/** Runs a target on `cases` mutated samples. Case k depends on `seed + k` alone. */
export function fuzz(target: FuzzTarget, cases: number, seed = 1): FuzzSummary {
  const summary: FuzzSummary = { accepted: 0, refused: 0, slowest: 0, faults: [] };
  for (let k = seed; k < seed + cases; k++) {
    const random = seededRandom(k);
    const text = mutate(target.samples[Math.floor(random() * target.samples.length)], random);
    const start = performance.now();
    try {
      target.run(text);
      summary.accepted++;
    } catch (error) {
      if (error instanceof Error && error.name === "InputError") summary.refused++;
      else if (summary.faults.length < 10) summary.faults.push({ seed: k, error: String(error), text });
    }
    summary.slowest = Math.max(summary.slowest, performance.now() - start);
  }
  return summary;
}

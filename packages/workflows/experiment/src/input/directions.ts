import { parseNumber } from "@optatc/core";
import { isTable } from "./keys.js";

/** The keys whose values are Miller indices. */
const INDEX_KEYS = ["direction", "burgers", "line", "plane"];

/** The keys whose values are vectors, in any table but the potential's. Each may be typed as in print. */
export const VECTOR_KEYS: readonly string[] = [...INDEX_KEYS, "at", "force", "normal"];

/** How messages say to write a vector. */
export const VECTOR_FORMS = "numbers such as 1/2,1/2,0, or a direction as in print such as 1/2[1-10]";

const LONGEST_TEXT = 200;
const BRACKETED = /^([^[(<{⟨〈]*)[[(<{⟨〈]([^\])>}⟩〉]*)[\])>}⟩〉]\s*(?:\/\s*(\d+))?$/;
const COMPACT = /^(?:-?\d){2,4}$/;

/** Writes typeset minus signs, overbars and fractions such as ½ in ASCII. */
function plain(text: string): string {
  return text
    .replace(/(\d)[\u0304\u0305]|[\u00af\u203e](\d)/g, "-$1$2")
    .normalize("NFKC")
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/[\u2044\u2215]/g, "/")
    .trim();
}

/** A decimal number or a fraction, or NaN. */
function fraction(text: string): number {
  const parts = text.split("/").map((part) => parseNumber(part.trim()) ?? NaN);
  return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
}

/** What stands before the bracket: nothing, a sign, `1/2`, `a/2` or `2a/3`. */
function factor(text: string): number {
  const bare = text.replace(/\s|\*$|a(?:_?0)?/g, "");
  return fraction(bare.replace(/^([+-]?)(?=\/|$)/, (sign) => `${sign}1`));
}

const indices = (text: string): number[] => (text.match(/-?\d/g) ?? []).map(Number);

/**
 * The vector that a text spells, or nothing: `1/2,1/2,0`, or as in print, like `1/2[111]`, `a/3<11-20>` and `(1 -1 0)`.
 * A lone number such as `[110]` is read digit by digit if `loneIsIndices`, which by default needs the brackets.
 */
export function parseVector(text: string, loneIsIndices?: boolean): number[] | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  const spelt = plain(text);
  const [whole, before = "", inside = spelt, divisor = "1"] = BRACKETED.exec(spelt) ?? [];
  const content = inside.trim();
  const compact =
    COMPACT.test(content) && (parseNumber(content) === undefined || (loneIsIndices ?? whole !== undefined));
  const entries = compact ? indices(content) : content.split(/\s*,\s*|\s+/).map(fraction);
  // Adding 0 turns -0 into 0, so that equal vectors name equal points of a sweep.
  const vector = entries.map((entry) => (entry * factor(before.trim())) / Number(divisor) + 0);
  return vector.every(Number.isFinite) ? vector : undefined;
}

function vectorOf(key: string, value: unknown, chain: boolean): unknown {
  const isIndices = INDEX_KEYS.includes(key);
  if (typeof value === "string")
    return parseVector(value, chain && !isIndices ? false : isIndices || undefined) ?? value;
  if (!Array.isArray(value)) return value;
  // TOML reads the unquoted [111] as a list of one number.
  const [first] = value as unknown[];
  if (isIndices && !chain && value.length === 1 && typeof first === "number" && COMPACT.test(String(first)))
    return indices(String(first));
  return value.map((entry: unknown) => {
    const number = typeof entry === "string" && entry.includes("/") ? fraction(plain(entry)) : NaN;
    return Number.isFinite(number) ? number : entry;
  });
}

/** A copy of an experiment's tables in which every vector is a list of numbers. What cannot be read stays as it is. */
export function withVectors(root: Record<string, unknown>): Record<string, unknown> {
  const { lattice, basis, file } = isTable(root.crystal) ? root.crystal : ({} as Record<string, unknown>);
  // In a chain, [110] is a position. A plugin may name the chain as its own lattice.
  const leftToPlugin = !(lattice ?? basis ?? file) && isTable(root.potential) && "plugin" in root.potential;
  const chain = lattice === "chain" || (Array.isArray(basis) && basis.length === 1);
  const convert = (key: string, value: unknown, depth: number): unknown => {
    if (VECTOR_KEYS.includes(key))
      return vectorOf(key, value, chain || (leftToPlugin && !INDEX_KEYS.includes(key)));
    if (depth === 0) return value;
    if (Array.isArray(value)) return value.map((item: unknown) => convert("", item, depth - 1));
    if (!isTable(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [name, convert(name, item, depth - 1)]),
    );
  };
  return Object.fromEntries(
    Object.entries(root).map(([key, value]) => [
      key,
      key === "potential" || key === "sweep" ? value : convert("", value, 3),
    ]),
  );
}

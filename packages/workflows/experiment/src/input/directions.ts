import { parseFraction, parseNumber } from "@optatc/core";

/** How messages say to write a vector. */
export const VECTOR_FORMS = "numbers such as 1/2,1/2,0, or a direction as in print such as 1/2[1-10]";

const LONGEST_TEXT = 200;
const BRACKETED = /^([^[(<{⟨〈]*)[[(<{⟨〈]([^\])>}⟩〉]*)[\])>}⟩〉]\s*(?:\/\s*(\d+))?$/;
/** Indices that are written without spaces, such as `1-10`. */
export const COMPACT = /^(?:-?\d){2,4}$/;

/** Writes typeset minus signs, overbars and fractions such as ½ in ASCII. */
export function plain(text: string): string {
  return text
    .replace(/(\d)[\u0304\u0305]|[\u00af\u203e](\d)/g, "-$1$2")
    .normalize("NFKC")
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/[\u2044\u2215]/g, "/")
    .trim();
}

/** What stands before the bracket: nothing, a sign, `1/2`, `a/2` or `2a/3`. */
function factor(text: string): number {
  const bare = text.replace(/\s|\*$|a(?:_?0)?/g, "");
  return parseFraction(bare.replace(/^([+-]?)(?=\/|$)/, (sign) => `${sign}1`));
}

/** The indices of a text that is written without spaces. */
export const indices = (text: string): number[] => (text.match(/-?\d/g) ?? []).map(Number);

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
  const entries = compact ? indices(content) : content.split(/\s*,\s*|\s+/).map(parseFraction);
  // Adding 0 turns -0 into 0, so that equal vectors name equal points of a sweep.
  const vector = entries.map((entry) => (entry * factor(before.trim())) / Number(divisor) + 0);
  return vector.every(Number.isFinite) ? vector : undefined;
}

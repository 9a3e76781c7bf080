/** The byte order of UTF-16 text, from its mark or from the zero bytes of its ASCII characters. */
function utf16Order(bytes: Uint8Array): "little" | "big" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "little";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "big";
  const pairs = Math.min(bytes.length >> 1, 2048);
  let little = 0;
  let big = 0;
  for (let k = 0; k < 2 * pairs; k += 2) {
    if (bytes[k] !== 0 && bytes[k + 1] === 0) little++;
    if (bytes[k] === 0 && bytes[k + 1] !== 0) big++;
  }
  if (2 * little > pairs) return "little";
  return 2 * big > pairs ? "big" : undefined;
}

function decode(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order === "little") return new TextDecoder("utf-16le").decode(bytes);
  if (order === "big") return new TextDecoder("utf-16le").decode(bytes.map((_, k) => bytes[k ^ 1] ?? 0));
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("latin1").decode(bytes.subarray(marked ? 3 : 0));
  }
}

/** The text of a file in UTF-8, UTF-16 or Latin-1, without its byte-order mark and with LF line ends. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
// Fortran writes D for E, and drops the letter when the exponent has three digits.
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))[dD]([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$/;

/** The finite number that a whole token spells, in C's or Fortran's decimal notation; otherwise nothing. */
export function parseNumber(token: string): number | undefined {
  let value = NaN;
  if (DECIMAL.test(token)) value = Number(token);
  else {
    const parts = FORTRAN.exec(token);
    if (parts) value = Number(`${parts[1] ?? parts[3]}e${parts[2] ?? parts[4]}`);
  }
  return Number.isFinite(value) ? value : undefined;
}

/** A decimal number or a fraction, whose minus signs may be typeset. NaN for any other text. */
export function parseFraction(text: string): number {
  const parts = text.split("/").map((part) => parseNumber(part.trim().replaceAll("\u2212", "-")) ?? NaN);
  return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
}

/** The entries of a text that commas part, without the spaces around them. */
export function commaList(text: string): string[] {
  return text.split(",").map((entry) => entry.trim());
}

/** The number of insertions, deletions, replacements and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
      );
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The sentence `Did you mean "…"?` for the candidate closest to `word`, or "" if none is within `mostEdits`, by default a few. */
export function didYouMean(word: string, candidates: Iterable<string>, mostEdits?: number): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_\s]/g, "");
  const typed = plain(word);
  let best: string | undefined;
  let limit = mostEdits ?? (typed.length < 3 ? 0 : Math.min(3, Math.max(1, Math.floor(typed.length / 3))));
  for (const candidate of candidates) {
    const known = plain(candidate);
    if (Math.abs(known.length - typed.length) > limit) continue;
    const distance = editDistance(typed, known);
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best === undefined ? "" : `Did you mean "${best}"?`;
}

/** A number's text with its unit, which a potential in reduced units has none of. */
export function withUnit(number: string, unit: string, { units }: { readonly units?: string }): string {
  return units === "reduced" ? number : `${number} ${unit}`;
}

import { withEstimate } from "@optatc/results";

/** Replaces the characters that XML forbids. */
export function printable(text: string): string {
  return text.replace(/[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, "\uFFFD");
}

/** Makes text safe in the content or a quoted attribute of HTML and SVG. */
export function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text of at most `limit` characters. The middle goes, since names and paths differ at their ends. */
export function shorten(text: string, limit: number): string {
  const head = Math.floor((limit - 1) / 2);
  return text.length <= limit ? text : `${text.slice(0, head)}…${text.slice(head + 1 - limit)}`;
}

/** Text with true minus signs. */
export function minus(text: string): string {
  return text.replaceAll("-", "−");
}

/** 10 to an integer power. */
export function powerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻")}`;
}

/** A number to `digits` significant digits, without trailing zeros. */
export function number(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  if (rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6)) return minus(String(rounded));
  const [mantissa, exponent] = rounded.toExponential().split("e");
  return `${minus(mantissa)}×${powerOfTen(Number(exponent))}`;
}

/** A number to exactly `digits` significant digits, so that a column of them lines up. */
export function aligned(value: number, digits: number): string {
  return Math.abs(value) >= 1e-3 && Math.abs(value) < 10 ** digits - 1
    ? minus(value.toPrecision(digits))
    : number(value, digits);
}

/** A whole number with its thousands marked. */
export function count(value: number): string {
  return String(value).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

/** Text in which numbers have true minus signs, and powers of ten in place of exponents. */
export function withSigns(text: string): string {
  return text
    .replace(/(?<=\d)e([+-]\d+)\b/g, (_, exponent: string) => `×${powerOfTen(Number(exponent))}`)
    .replace(/(?<![\w)])-(?=\d)/g, "−");
}

/** `value ± error`, with the error rounded up to two digits and the value to the same place. Without an error, four digits. */
export function withError(value: number, error: number | undefined): string {
  return error && error < Infinity ? withSigns(withEstimate(value, error)) : number(value);
}

/** A point's first `dimension` coordinates, to a thousandth. */
export function point(position: readonly number[], dimension: number): string {
  const coordinates = position.slice(0, dimension).map((x) => number(Number(x.toFixed(3)), 7));
  return `(${coordinates.join(", ")})`;
}

/** The label of an axis for a quantity that has a dimension. */
export function labelled(name: string, unit: string): string {
  return `${name} (${unit && unit !== "reduced" ? unit : "reduced units"})`;
}

/** A heading with its unit, if it has one. */
export function headed(name: string, unit = ""): string {
  return unit && unit !== "reduced" ? `${name} (${unit})` : name;
}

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

/** A radius: whole if it is large. */
export function radiusText(radius: number): string {
  return radius >= 1000 && radius < 1e12 ? count(Math.round(radius)) : number(radius);
}

/** A whole number with its thousands marked. */
export function count(value: number): string {
  return String(value).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

/** An error estimate rounded up to two digits. */
export function roundedUp(error: number): number {
  const place = 10 ** (Math.floor(Math.log10(error)) - 1);
  return error > 0 ? Math.ceil(error / place - 1e-9) * place : 0;
}

/** The decimal places that an error earns: its own first two. Without one, those of the value's first four digits. */
export function placesFor(value: number, error: number | undefined): number {
  const known = error !== undefined && error > 0 && error < Infinity;
  return Math.min(
    15,
    Math.max(0, known ? 1 - Math.floor(Math.log10(error)) : 3 - Math.floor(Math.log10(Math.abs(value) || 1))),
  );
}

/** A value to so many decimal places, with no minus sign on a zero. */
export function toPlaces(value: number, places: number): string {
  return minus(Number(value.toFixed(places)).toFixed(places));
}

/** `value ± error`, with the error rounded up to two digits and the value to the same place. Without an error, four digits. */
export function withError(value: number, error: number | undefined): string {
  if (error === undefined || !(error > 0 && error < Infinity)) return number(value);
  const places = placesFor(value, error);
  const bar = Math.max(1e-15, roundedUp(error));
  return `${toPlaces(value, places)} ± ${bar.toFixed(places)}`;
}

/** A point's first `dimension` coordinates, to a thousandth. */
export function point(position: readonly number[], dimension: number): string {
  const coordinates = position.slice(0, dimension).map((x) => number(Number(x.toFixed(3)), 7));
  return `(${coordinates.join(", ")})`;
}

/** The names of the units. They are empty in reduced units. */
export interface Units {
  readonly length: string;
  readonly energy: string;
  readonly volume: string;
  readonly stress: string;
}

/** The units of a system, for a crystal of `dimension` dimensions. */
export function unitsOf(system: "metal" | "reduced", dimension: number): Units {
  return system === "metal"
    ? { length: "Å", energy: "eV", volume: ["Å", "Å²", "Å³"][dimension - 1], stress: "GPa" }
    : { length: "", energy: "", volume: "", stress: "" };
}

/** The label of an axis for a quantity that has a dimension. */
export function labelled(name: string, unit: string): string {
  return `${name} (${unit || "reduced units"})`;
}

/** A quantity with its unit, if it has one. */
export function measured(value: string, unit: string): string {
  return unit ? `${value} ${unit}` : value;
}

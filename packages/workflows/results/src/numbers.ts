/** A number with so many decimals, and no minus sign on a zero. */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

/** A number rounded to so many significant digits, without trailing zeros. */
export function rounded(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}

/** A radius: whole if it is large. */
export function radiusText(radius: number): string {
  return radius < 1e4 ? rounded(radius, 4) : rounded(Math.round(radius), 12);
}

/** The coordinates of a point, to a thousandth. */
export function pointText(position: readonly number[]): string {
  return `(${position.map((x) => fixed(x, 3)).join(", ")})`;
}

function roundedUp(estimate: number, place: number): number {
  return Math.max(1, Math.ceil(estimate / place - 1e-9)) * place;
}

/** An error estimate, rounded up to two digits. */
export function bound(estimate: number): string {
  return (
    isKnown(estimate) ? roundedUp(estimate, 10 ** (Math.floor(Math.log10(estimate)) - 1)) : estimate
  ).toExponential(1);
}

/** A value whose error is not known is shown to this many digits. */
const UNCHECKED_DIGITS = 4;
/** A double holds no more decimals than this of a value near 1. */
const MOST_DECIMALS = 15;

function isKnown(estimate: number | undefined): boolean {
  return estimate !== undefined && estimate > 0 && estimate < Infinity;
}

/** The decimals that an error estimate earns: its own first two. Without one, those of the value's first few digits. */
export function decimalsFor(value: number, estimate = 0): number {
  const places = isKnown(estimate)
    ? 1 - Math.floor(Math.log10(estimate))
    : UNCHECKED_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value) || 1));
  return Math.min(MOST_DECIMALS, Math.max(0, places));
}

/** A value ± its error estimate. The estimate is rounded up to two digits, and the value to the same place. */
export function withEstimate(value: number, estimate = 0): string {
  const decimals = decimalsFor(value, estimate);
  const text = fixed(value, decimals);
  return isKnown(estimate) ? `${text} ± ${fixed(roundedUp(estimate, 10 ** -decimals), decimals)}` : text;
}

/** Text with a unit after it. Reduced units are named once, with the crystal, and not after each number. */
export function measured(text: string, unit: string): string {
  return unit === "" || unit === "reduced" ? text : `${text} ${unit}`;
}

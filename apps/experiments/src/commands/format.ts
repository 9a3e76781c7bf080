/** Rows of cells as lines, with each column aligned to the right. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, k) => rows.reduce((width, row) => Math.max(width, row[k].length), 0));
  return rows.map((row) =>
    row
      .map((cell, k) => cell.padStart(widths[k]))
      .join("  ")
      .trimEnd(),
  );
}

/** A label and its text as a line. */
export function labelled(label: string, text: string): string {
  return label.padEnd(20) + text;
}

/** A number with so many decimals, and no minus sign on a zero. */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

/** A number rounded to so many significant digits, without trailing zeros. */
export function rounded(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}

/** An error estimate, rounded up to two digits. */
export function bound(estimate: number): string {
  const place = 10 ** (Math.floor(Math.log10(estimate)) - 1);
  return (estimate > 0 ? Math.ceil(estimate / place - 1e-9) * place : 0).toExponential(1);
}

/** A value whose error is not known is shown to this many digits. */
const UNCHECKED_DIGITS = 4;

/** The decimals that an error estimate earns: its own first two. Without one, those of the value's first few digits. */
export function decimalsFor(value: number, estimate: number | undefined): number {
  const known = estimate !== undefined && estimate > 0 && estimate < Infinity;
  const places = known
    ? 1 - Math.floor(Math.log10(estimate))
    : UNCHECKED_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value) || 1));
  return Math.min(12, Math.max(0, places));
}

/** A value ± its error estimate. The estimate is rounded up to two digits, and the value to the same place. */
export function withEstimate(value: number, estimate: number | undefined): string {
  const decimals = decimalsFor(value, estimate);
  if (estimate === undefined || !(estimate > 0 && estimate < Infinity)) return fixed(value, decimals);
  const roundedUp = Math.ceil(estimate * 10 ** decimals - 1e-9) / 10 ** decimals;
  return `${fixed(value, decimals)} ± ${fixed(roundedUp, decimals)}`;
}

/** A unit after a number. Reduced units are named once, with the crystal. */
export function after(unit: string): string {
  return unit.startsWith("reduced") ? "" : ` ${unit}`;
}

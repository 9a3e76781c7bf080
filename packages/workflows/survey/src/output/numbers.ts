import { withError, withSigns } from "@optatc/report";
import { decimalsFor, fixed, rounded } from "@optatc/results";

/**
 * A computed value. With `digits` it has that many significant ones, or fewer if its error leaves fewer. The error is
 * then left out if it is at most half a unit of the last digit, and otherwise also covers the rounding.
 */
export function computedText(value: number, error = 0, digits?: number): string {
  if (digits === undefined) return withError(value, error);
  const short = Number(value.toPrecision(digits));
  const decimals = digits - 1 - Math.floor(Math.log10(Math.abs(short)));
  if (decimals >= decimalsFor(value, error) && error > 0) return withError(value, error);
  if (short === 0) return "0";
  const [unit, text] = [10 ** -decimals, (x: number): string => withSigns(fixed(x, Math.max(0, decimals)))];
  if (error <= unit / 2) return text(short);
  return `${text(short)} ± ${text(Math.ceil((error + Math.abs(value - short)) / unit - 1e-9) * unit)}`;
}

/** A value of the user's, with no digits added. One that has an uncertainty stays as it was given. */
export function givenText(value: number, uncertainty?: number, digits = 15): string {
  return withSigns(uncertainty ? `${value} ± ${uncertainty}` : rounded(value, digits));
}

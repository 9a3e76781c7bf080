/** The quintic that falls from 1 at `start` to 0 at `end`, with two continuous derivatives. */
export function taper(r: number, start: number, end: number): number {
  if (r <= start) return 1;
  if (r >= end) return 0;
  const t = (end - r) / (end - start);
  return t * t * t * (10 + t * (6 * t - 15));
}
